"""A symbol that stands in for a number, and writes down what is done to it."""

import re
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, reduce
from numbers import Number
from typing import Any

from exactbethe import limits
from exactbethe.adapters.parts import parts_of, without
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.printing import text_of
from exactbethe.arithmetic.syntax import FUNCTIONS
from exactbethe.errors import InputError

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
BRANCHES = (
    "it branches on t, with if, and, or, a < t < b, or Python's min or max; write a factor such as "
    "(t > 1) * (t < 2), or use np.where, np.minimum or np.maximum"
)
# Each attempt to branch is recorded here too, since the function may catch the error.
branchings: ContextVar[list[str]] = ContextVar("branchings")
# So is each number, since a short pulse lies near one of them.
numbers_met: ContextVar[list[Any]] = ContextVar("numbers_met")


def _binary(build: Callable[["Formula", "Formula"], Any], swap: bool = False) -> Any:
    def method(self: "Formula", other: Any) -> Any:
        if not isinstance(other, Formula | Number) and getattr(other, "ndim", None) != 0:
            return NotImplemented
        return build(Formula.of(other), self) if swap else build(self, Formula.of(other))

    return method


def _infix(sign: str, level: int, left: int, right: int) -> Callable[[Any, Any], "Formula"]:
    return lambda a, b: Formula(f"{a.within(left)}{sign}{b.within(right)}", level)


def _relation(sign: str) -> Any:
    return _binary(lambda a, b: Formula(f"({a.text} {sign} {b.text})", is_truth=True))


def _both(a: "Formula", b: "Formula") -> "Formula":
    return Formula(_times(a.truth(), b.truth()).text, _PRODUCT, is_truth=True)


def _either(a: "Formula", b: "Formula") -> "Formula":
    return Formula(f"max({a.truth().text}, {b.truth().text})", is_truth=True)


_plus, _minus = _infix(" + ", _SUM, _SUM, _SUM), _infix(" - ", _SUM, _SUM, _PRODUCT)
_times, _over = _infix("*", _PRODUCT, _PRODUCT, _POWER), _infix("/", _PRODUCT, _PRODUCT, _POWER)
_modulo, _power = _infix(" % ", _PRODUCT, _PRODUCT, _POWER), _infix("^", _POWER, _ATOM, _ATOM)


class Formula:
    """`text` is an expression, whose outermost operation binds as tightly as `level`."""

    def __init__(self, text: str, level: int = _ATOM, is_truth: bool = False) -> None:
        if len(text) > limits.EXPRESSION_CHARACTERS:
            raise InputError(
                f"its formula has more than {limits.EXPRESSION_CHARACTERS:,} characters; "
                "split it among several terms"
            )
        self.text, self.level, self.is_truth = text, level, is_truth

    @staticmethod
    def of(value: Any) -> "Formula":
        """A narrow NumPy float is widened to a double, exactly, as a solver would widen it."""
        if getattr(value, "ndim", None) == 0:
            value = value.item()
        if isinstance(value, Formula):
            return value
        if isinstance(value, bool):
            return Formula(str(int(value)), is_truth=True)
        if not isinstance(value, Number):
            raise InputError(f"expected a number, not a {type(value).__name__}")
        numbers_met.get([]).append(value)
        text = re.sub(r"\.0(?=$|[-+j])", "", Expression.of(value).text)
        text = re.sub(r"^-?0(?:\+|(?=-))", "", text)  # An imaginary number's real part.
        return Formula(text, _ATOM if set(text).isdisjoint("+-/") else _SUM)

    @staticmethod
    def written(text: str) -> "Formula":
        return Formula(text, _SUM)

    def within(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"

    def truth(self) -> "Formula":
        return self if self.is_truth else Formula(f"({self.text} != 0)", is_truth=True)

    __add__, __radd__ = _binary(_plus), _binary(_plus, swap=True)
    __sub__, __rsub__ = _binary(_minus), _binary(_minus, swap=True)
    __truediv__, __rtruediv__ = _binary(_over), _binary(_over, swap=True)
    __mod__, __rmod__ = _binary(_modulo), _binary(_modulo, swap=True)
    __pow__, __rpow__ = _binary(_power), _binary(_power, swap=True)
    __floordiv__ = _binary(lambda a, b: _call("floor", _over(a, b)))
    __and__ = __rand__ = _binary(_both)
    __or__ = __ror__ = _binary(_either)
    __lt__, __le__, __gt__, __ge__ = map(_relation, ("<", "<=", ">", ">="))
    __eq__, __ne__ = map(_relation, ("==", "!="))

    def __mul__(self, other: Any) -> Any:
        return Operator([(self, other)]) if _is_operator(other) else _binary(_times)(self, other)

    def __rmul__(self, other: Any) -> Any:
        return self * other if _is_operator(other) else _binary(_times, swap=True)(self, other)

    def __neg__(self) -> "Formula":
        return Formula(f"-{self.within(_POWER)}", _SUM)

    def __pos__(self) -> "Formula":
        return self

    def __invert__(self) -> "Formula":
        return Formula(f"(1 - {self.truth().within(_PRODUCT)})", is_truth=True)

    def __abs__(self) -> "Formula":
        return _call("sqrt", _norm(self)) if self._parts() else _call("abs", self)

    def __bool__(self) -> bool:
        branchings.get([]).append(self.text)
        raise InputError(BRANCHES)

    def __float__(self) -> float:
        raise TypeError("it turns t into a plain number, as math.cos does; use np.cos and the like")

    def _parts(self) -> list["Formula"]:
        """The real and imaginary parts, or nothing if it holds no j."""
        parts = parts_of(whole := Expression.of(self.text))
        return [Formula.written(text_of(part)) for part in parts if "j" in whole.node.symbols]

    @property
    def real(self) -> "Formula":
        real, imaginary = parts_of(whole := Expression.of(self.text))
        return self if real is whole.node else Formula.written(text_of(without(real, imaginary)))

    @property
    def imag(self) -> "Formula":
        real, imaginary = parts_of(Expression.of(self.text))
        return Formula.written(text_of(without(imaginary, real)))

    def conjugate(self) -> "Formula":
        parts = self._parts()
        return _minus(parts[0], _times(Formula("1j"), parts[1])) if parts else self

    def __getattr__(self, name: str) -> Any:
        """NumPy calls x.cos() for each x of an array of objects."""
        if name not in KNOWN:
            raise AttributeError(f"it uses t.{name}, which a formula cannot hold")
        return partial(apply, name, self)

    def __array_ufunc__(self, function: Any, method: str, *inputs: Any, **options: Any) -> Any:
        import numpy as np

        if method != "__call__" or options:
            return NotImplemented
        # Wrapped, so that this method is not called again.
        wrapped = [np.array(value, dtype=object) for value in inputs]
        return np.frompyfunc(partial(apply, function.__name__), len(inputs), 1)(*wrapped)

    def __array_function__(self, function: Any, _: Any, inputs: Any, options: Any) -> Any:
        return NotImplemented if options else apply(function.__name__, *inputs)


def _is_operator(value: Any) -> bool:
    return isinstance(value, Operator) or getattr(value, "__dict__", {}).get("_dims") is not None


class Operator:
    """Σ formula·operator: what a function that returns a QuTiP operator makes of the symbol."""

    __array_ufunc__ = None

    def __init__(self, terms: list[tuple[Formula, Any]]) -> None:
        self.terms: list[tuple[Formula, Any]] = []
        for factor, part in terms:
            is_sum = isinstance(part, Operator)
            self.terms += [(factor * f, x) for f, x in part.terms] if is_sum else [(factor, part)]

    def __add__(self, other: Any) -> "Operator":
        if isinstance(other, int) and other == 0:
            return self
        if not _is_operator(other):
            raise TypeError("it adds a number to an operator; multiply the number by the identity")
        more = other.terms if isinstance(other, Operator) else [(Formula("1"), other)]
        return Operator([*self.terms, *more])

    __radd__ = __add__

    def __mul__(self, other: Any) -> "Operator":
        if _is_operator(other):
            return Operator([(f, x * other) for f, x in self.terms])
        return Operator([(f * Formula.of(other), x) for f, x in self.terms])

    def __rmul__(self, other: Any) -> Any:
        if _is_operator(other):
            return Operator([(f, other * x) for f, x in self.terms])
        return self * other

    def __neg__(self) -> "Operator":
        return Operator([(-f, x) for f, x in self.terms])

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> "Operator":
        return Operator([(f / other, x) for f, x in self.terms])

    def dag(self) -> "Operator":
        return Operator([(f.conjugate(), x.dag()) for f, x in self.terms])


def _call(name: str, *arguments: Formula) -> Formula:
    return Formula(f"{name}({', '.join(argument.text for argument in arguments)})")


def _norm(x: Formula) -> Any:
    return reduce(_plus, [part**2 for part in x._parts() or [x]])


def _where(condition: Formula, then: Formula, otherwise: Formula) -> Any:
    sides = [(condition.truth(), then), (~condition, otherwise)]
    return reduce(_plus, [_times(*side) for side in sides if side[1].text != "0"] or [then])


def _asin(x: Formula) -> Any:
    return 2 * _call("atan", x / (1 + _call("sqrt", 1 - x**2)))


def _acosh(x: Formula) -> Any:
    return _call("log", x + _call("sqrt", x + 1) * _call("sqrt", x - 1))


def _atanh(x: Formula) -> Any:
    return (_call("log", 1 + x) - _call("log", 1 - x)) / 2


# By the names that NumPy, SciPy, SymPy and QuTiP's strings give them. The inverse functions keep
# to the principal branches, since an entry of a matrix may be complex.
KNOWN: dict[str, Callable[..., Any]] = {
    **{name: partial(_call, name) for name in FUNCTIONS},
    **{name: partial(_call, name) for name in ("sign", "heaviside", "floor", "min", "max")},
    **dict.fromkeys(("abs", "absolute", "fabs"), abs),
    **dict.fromkeys(("conj", "conjugate"), Formula.conjugate),
    **dict.fromkeys(("pow", "power", "float_power"), _power),
    **dict.fromkeys(("mod", "remainder"), _modulo),
    **dict.fromkeys(("divide", "true_divide"), _over),
    **dict.fromkeys(("logical_and", "bitwise_and"), _both),
    **dict.fromkeys(("logical_or", "bitwise_or"), _either),
    **dict.fromkeys(("real", "re"), lambda x: x.real),
    **dict.fromkeys(("imag", "im"), lambda x: x.imag),
    **dict.fromkeys(("asin", "arcsin"), _asin),
    **dict.fromkeys(("acos", "arccos"), lambda x: Formula("pi") / 2 - _asin(x)),
    **dict.fromkeys(("asinh", "arcsinh"), lambda x: _call("log", x + _call("sqrt", x**2 + 1))),
    **dict.fromkeys(("acosh", "arccosh"), _acosh),
    **dict.fromkeys(("atanh", "arctanh"), _atanh),
    **dict.fromkeys(("ceil", "ceiling"), lambda x: -_call("floor", -x)),
    "add": _plus,
    "subtract": _minus,
    "multiply": _times,
    "negative": lambda x: -x,
    "floor_divide": lambda a, b: a // b,
    "less": lambda a, b: a < b,
    "less_equal": lambda a, b: a <= b,
    "greater": lambda a, b: a > b,
    "greater_equal": lambda a, b: a >= b,
    "equal": lambda a, b: a == b,
    "not_equal": lambda a, b: a != b,
    "logical_not": lambda x: ~x,
    "arctan": partial(_call, "atan"),
    "zerf": partial(_call, "erf"),
    "minimum": partial(_call, "min"),
    "maximum": partial(_call, "max"),
    "clip": lambda x, low, high: _call("min", _call("max", x, low), high),
    "where": _where,
    "norm": _norm,
    "square": lambda x: x**2,
    "expm1": lambda x: _call("exp", x) - 1,
    "log1p": lambda x: _call("log", 1 + x),
    "log2": lambda x: _call("log", x) / Formula("log(2)"),
    "log10": lambda x: _call("log", x) / Formula("log(10)"),
    "erfc": lambda x: 1 - _call("erf", x),
    "expit": lambda x: (1 + _call("tanh", x / 2)) / 2,
}


def apply(name: str, *arguments: Any) -> Any:
    """The function of that name, on numbers and formulas."""
    if name == "multiply" and any(map(_is_operator, arguments)):
        return arguments[0] * arguments[1]
    if name not in KNOWN:
        raise InputError(
            f"it uses {name}, which a formula cannot hold; write it with {', '.join(FUNCTIONS)}, "
            "or give samples of it with `tlist`, and solve with those too"
        )
    try:
        return KNOWN[name](*map(Formula.of, arguments))
    except TypeError:
        raise InputError(f"{name} cannot take {len(arguments)} arguments here") from None
