"""An exact input: a number, or a function of t."""

import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import count
from numbers import Complex, Integral, Rational, Real
from typing import Any, TypeAlias

from flint import acb, arb

from exactbethe.arithmetic import syntax
from exactbethe.arithmetic.complex_parts import complex_parts
from exactbethe.arithmetic.decimals import fraction_text
from exactbethe.arithmetic.evaluation import Evaluator, constant_value, evaluator
from exactbethe.arithmetic.parsing import parse, plain_text
from exactbethe.arithmetic.printing import text_of
from exactbethe.arithmetic.signs import require_real, sign_of
from exactbethe.arithmetic.syntax import Node
from exactbethe.errors import InputError, NeedsPrecision, Undecided, quoted

Operand: TypeAlias = "Expression | Fraction | int"


@dataclass(frozen=True)
class Expression:
    """A tree, and text that parses to the same value but for a spline or an implicit zero."""

    node: Node
    text: str = field(compare=False)

    @staticmethod
    def of(value: object) -> "Expression":
        """Read a string or a number. A float means its shortest decimal."""
        if isinstance(value, Expression):
            return value
        if isinstance(value, float) and math.isfinite(value):  # There may be a million of these.
            return Expression(syntax.number(Fraction(Decimal(text := repr(float(value))))), text)
        text = _text_of(value)
        node, text = parse(text), plain_text(text)
        # A comparison binds more loosely than the sums that may be built on this text.
        return Expression(node, f"({text})" if _is_comparison(text) else text)

    @staticmethod
    def exact(value: Fraction | int) -> "Expression":
        return Expression(syntax.number(value), fraction_text(Fraction(value)))

    @staticmethod
    def from_node(node: Node) -> "Expression":
        return Expression(node, text_of(node))

    @property
    def rational(self) -> Fraction | None:
        return self.node.value

    @property
    def is_constant(self) -> bool:
        return "t" not in self.node.symbols

    @property
    def has_switches(self) -> bool:
        """True if it may jump or kink. Only its analytic pieces can then be evaluated."""
        return syntax.has_switches(self.node)

    @property
    def is_zero(self) -> bool:
        """True if the expression is seen, exactly, to vanish wherever it has a value."""
        return not syntax.linear_form(self.node)

    def ball(self) -> acb:
        """A constant, at the working precision."""
        value = constant_value(self.node)
        if not value.is_finite():
            raise NeedsPrecision(f"{quoted(self.text)} could not be evaluated")
        return value

    def real_ball(self) -> arb:
        """A constant that is known to be real, at the working precision."""
        return self.ball().real

    def evaluator(self) -> Evaluator:
        return evaluator(self.node)

    def at(self, time: "Expression") -> "Expression":
        """The constant value at a time, of an analytic piece."""
        if self.is_constant:
            return self
        node = syntax.substitute(self.node, time.node)
        if not self.node.symbols.isdisjoint(("implicit", "polynomial")):
            return Expression.from_node(node)
        return _built(node, re.sub(r"\b[tT]\b", f"({time.text})", self.text))

    def sign(self) -> int:
        """The proved sign of a real constant: −1, 0 or 1."""
        return sign_of(self.node, self.text)

    @property
    def is_provably_nonzero(self) -> bool:
        """For a real constant. False for 0, and for a disguised 0 such as sqrt(2)^2 − 2."""
        try:
            return self.sign() != 0
        except Undecided:
            return False

    def compare(self, other: "Expression") -> int:
        """The proved sign of the difference of two real constants."""
        if self.rational is not None and other.rational is not None:
            return (self.rational > other.rational) - (self.rational < other.rational)
        return (self - other).sign()

    def __add__(self, other: Operand) -> "Expression":
        right = _operand(other)
        return _built(syntax.add([self.node, right.node]), f"{self.text} + ({right.text})")

    def __sub__(self, other: Operand) -> "Expression":
        right = _operand(other)
        node = syntax.add([self.node, syntax.negate(right.node)])
        return _built(node, f"{self.text} - ({right.text})")

    def __mul__(self, other: Operand) -> "Expression":
        right = _operand(other)
        return _built(syntax.multiply([self.node, right.node]), f"({self.text})*({right.text})")

    def __truediv__(self, other: Operand) -> "Expression":
        right = _operand(other)
        node = syntax.multiply([self.node, syntax.invert(right.node)])
        return _built(node, f"({self.text})/({right.text})")

    def __neg__(self) -> "Expression":
        return _built(syntax.negate(self.node), f"-({self.text})")

    def __repr__(self) -> str:
        return f"Expression({self.text!r})"


def _is_comparison(text: str) -> bool:
    found = re.finditer("[<>=]", text)
    return any(text.count("(", 0, x.start()) == text.count(")", 0, x.start()) for x in found)


def _operand(value: Operand) -> Expression:
    return value if isinstance(value, Expression) else Expression.exact(value)


def _built(node: Node, text: str) -> Expression:
    return Expression(node, text if node.value is None else fraction_text(node.value))


def _text_of(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, arb | acb):
        raise InputError(
            "a ball is not an exact input; give its midpoint, as from a result's to_mpmath()"
        )
    if isinstance(value, bool) or not isinstance(value, Complex | Decimal):
        raise InputError(f"expected a number or an expression in a string, not {quoted(value)}")
    if isinstance(value, Integral):
        return fraction_text(Fraction(int(value)))
    if isinstance(value, Rational):
        return fraction_text(Fraction(value))
    if not isinstance(value, Real | Decimal):
        real, imaginary = _text_of(value.real), _text_of(value.imag)
        return f"{real}+{imaginary}j".replace("+-", "-") if value.imag else real
    if str(value).lstrip("+-")[:1].isalpha():
        raise InputError(f"expected a finite number, not {value}")
    if isinstance(value, float):
        return repr(float(value))
    if hasattr(value, "dtype"):
        return _numpy_text(value)
    return _mpf_text(value._mpf_) if hasattr(value, "_mpf_") else str(value)


def _numpy_text(value: Any) -> str:
    """The shortest decimal of its own format. str() would obey NumPy's print options."""
    import numpy as np

    text = np.format_float_scientific(value, unique=True)
    return repr(float(text)) if value.dtype.itemsize <= 8 else text


def _mpf_text(raw: tuple[int, int, int, int]) -> str:
    """A short decimal that rounds back to the number. str() would cut it to mpmath's precision."""
    from mpmath import libmp, mp

    bits = max(raw[3], mp.prec)
    # gmpy2 keeps trailing zeros, so no decimal would ever give its own form back.
    raw = libmp.from_man_exp(int(-raw[1] if raw[0] else raw[1]), int(raw[2]))
    texts = (str(libmp.to_str(raw, figures)) for figures in count(libmp.prec_to_dps(bits)))
    return next(text for text in texts if libmp.from_str(text, bits, "n") == raw)


def real_expression(value: object) -> Expression:
    """A real constant, or a drive."""
    expression = Expression.of(value)
    if "j" in expression.node.symbols:
        raise InputError(f"{quoted(expression.text)} must be real, so it cannot hold j")
    require_real(expression.node, expression.text)
    return expression


def real_parts(value: Expression) -> list[Expression]:
    """The real and the imaginary part, for real t."""
    if "j" not in value.node.symbols:
        return [real_expression(value), Expression.exact(0)]
    if plain := syntax.plain_complex(value.node):
        return list(map(Expression.exact, plain))
    return [real_expression(Expression.from_node(part)) for part in complex_parts(value.node)]


def constant(value: object) -> Expression:
    """A real or complex constant."""
    expression = Expression.of(value)
    if not expression.is_constant:
        raise InputError(f"{quoted(expression.text)} must be a constant, so it cannot hold t")
    return expression


def real_constant(value: object) -> Expression:
    return real_expression(constant(value))
