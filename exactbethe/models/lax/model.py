"""A model that its user defines in Python, from Lax operators."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any, Self

from flint import acb

from exactbethe import limits
from exactbethe.algebra.ansatz import Ansatz
from exactbethe.algebra.scalars import Jet, Scalar, scalar
from exactbethe.algebra.vectors import State, combination
from exactbethe.arithmetic.balls import I, Vector, all_finite, is_nonzero, largest
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import InputError, naming, quoted, unknown
from exactbethe.models.base import Values
from exactbethe.models.creation import Creation
from exactbethe.models.lax.base import LaxBase, hermitian_part
from exactbethe.models.symbols import Symbolic, expression_of
from exactbethe.solvers.sparse import SparseMatrix

_CHECK_BITS = 256
_ROUNDING = 1e-12


@contextmanager
def _running(name: str) -> Iterator[None]:
    """Turns the faults of a user's formula into messages."""
    with naming(name):
        try:
            yield
        except ZeroDivisionError:
            raise InputError("it divides by zero") from None
        except (TypeError, AttributeError) as error:
            raise InputError(
                f"{error}. Use only + - * / and whole powers of λ, the parameters and integers; "
                'make anything else a parameter of its own, such as w="sqrt(2 + t)"'
            ) from error


class _Parameters(SimpleNamespace):
    def __getattr__(self, name: str) -> Scalar:
        raise InputError(f"it uses p.{name}, which is no parameter; pass {name}=... to LaxModel")


class _LaxCreation(Creation):
    def __init__(self, model: "LaxModel", values: Values) -> None:
        super().__init__(model.M, model.basis, model.meanings(values))
        self._model = self.constants = model

    def ansatz(self, parameters: Sequence[Scalar]) -> Ansatz:
        return self._model.build(parameters)[0]


class LaxModel(LaxBase):
    """A model of your own, from its Lax operators.

    Both functions are run on symbols, so they may use only + − × ÷ and whole powers of λ and of
    driven parameters, and may not branch on them.

    Args:
        ansatz: `ansatz(p)` returns a `Monodromy` or a `Gaudin` of `eb.algebra`, with orthonormal
            sites. `p.name` is a parameter.
        hamiltonian: `hamiltonian(ansatz, p, state)` returns H·state, as a state or as a list of
            (coefficient, state) pairs.
        M: The number of excitations.
        **parameters: A number, an expression in t, or a schedule for each name.

    Raises:
        InputError: If a function does anything else, or H is not Hermitian.

    Example:
        >>> import exactbethe as eb
        >>> from exactbethe.algebra import Monodromy, Rational, boson, spin
        >>> def ansatz(p):
        ...     r = Rational(p.c)
        ...     return Monodromy(r, [boson(r, p.w, orthonormal=True), spin(r, 1, orthonormal=True)])
        >>> model = eb.LaxModel(ansatz, lambda a, p, state: a.transfer(0, state), M=2, c=0.5, w=1)
        >>> model.basis, eb.roots(model).verdict
        ([(0, 2), (1, 1), (2, 0)], 'certified')
    """

    kind = "lax"
    keys = ("M",)
    formulas = (r"H = (h + h^\dagger)/2, \quad h = \text{the Python function hamiltonian}",)

    def __init__(
        self,
        ansatz: Callable[[Any], Ansatz],
        hamiltonian: Callable[[Ansatz, Any, State], Any],
        M: int,
        **parameters: object,
    ) -> None:
        if not (callable(ansatz) and callable(hamiltonian)):
            raise InputError("give two functions: ansatz(p) and hamiltonian(ansatz, p, state)")
        if "kind" in parameters:
            raise InputError("a parameter cannot be called kind; rename it")
        self._ansatz, self._hamiltonian = ansatz, hamiltonian
        self.M = limits.whole_number("M", M, 0, limits.PARTICLES)
        super().__init__(0, parameters)
        self._driven = [name for name, value in self.parameters.items() if not value.is_constant]
        with working(_CHECK_BITS):
            with _running("ansatz"):
                self.take_basis(self._on_symbols()[0].basis(self.M))
                self._require_rational()
            with _running("hamiltonian"):
                self._require_hermitian()

    def _on_symbols(self) -> tuple[Ansatz, SimpleNamespace]:
        symbols = list(map(Symbolic.atom, range(len(self._driven))))
        return self.build(symbols, irrational=Symbolic.constant)

    def _require_rational(self) -> None:
        """What runs on symbols is a rational function. It must run on the route's numbers too."""
        count = len(self._driven) + 1
        balls = [acb(k + 2).log() for k in range(count)]
        symbols = list(map(Symbolic.atom, range(count)))
        for *driven, spectral in (symbols, balls, [Jet(ball, ball) for ball in balls]):
            for site in self.build(driven)[0].sites:
                for occupation in filter(site.holds, range(self.M + 1)):
                    weights = site.weights(spectral, occupation)
                    if len([spectral * weight for weight in weights]) != 4:
                        raise InputError("a Lax operator must return four weights: A, B, C and D")

    def build(
        self, driven: Sequence[Scalar], irrational: Callable[[acb], Scalar] = acb
    ) -> tuple[Ansatz, SimpleNamespace]:
        """The user's ansatz and parameters, for these values of the driven ones."""
        numbers = dict(zip(self._driven, driven, strict=True))
        for name in self.parameters.keys() - numbers.keys():
            value = self.parameters[name].values[0]
            exact = value.rational
            numbers[name] = irrational(value.ball()) if exact is None else scalar(exact)
        parameters = _Parameters(**numbers)
        ansatz = self._ansatz(parameters)
        if not isinstance(ansatz, Ansatz):
            raise InputError(f"it must return a Monodromy or a Gaudin, not {quoted(ansatz)}")
        return ansatz, parameters

    def meanings(self, values: Values) -> list[Expression]:
        return [values[name] for name in self._driven]

    def formula(self) -> Callable[[State], State]:
        ansatz, parameters = self._on_symbols()

        def act(state: State) -> State:
            state = {key: Symbolic.constant(value) for key, value in state.items()}
            image = self._hamiltonian(ansatz, parameters, state)
            terms = [(1, image)] if isinstance(image, Mapping) else image
            if not isinstance(terms, list | tuple) or not all(
                isinstance(term, list | tuple) and len(term) == 2 and isinstance(term[1], Mapping)
                for term in terms
            ):
                raise InputError("it must return a state, or a list of (coefficient, state) pairs")
            return combination((scalar(weight), part) for weight, part in terms)

        return act

    def _require_hermitian(self) -> None:
        """A guard against mistakes, at one generic point. The proofs rest on (H + H†)/2 alone.

        Terms that are Hermitian by themselves are left out. At that point they may be far larger
        than in the problem's own units, and would pass a real fault off as rounding.
        """
        point = [Expression.of(f"log({k + 2} + pi/7)") for k in range(len(self._driven))]
        terms = []
        for monomial, part in self.matrices().items():
            weight = expression_of(monomial, point).ball()
            if not all_finite(part.values()):
                raise InputError("it divides by zero")
            if any(map(is_nonzero, hermitian_part(self.dimension, part, I).entries.values())):
                terms.append((weight, SparseMatrix(self.dimension, part)))
        entries = SparseMatrix.combination(self.dimension, terms).entries
        skew = hermitian_part(self.dimension, entries, I).entries
        allowed = largest(map(abs, entries.values())) * _ROUNDING
        for (i, j), value in skew.items():
            if abs(value) > allowed:
                raise InputError(
                    f"it is not Hermitian between the states {self.basis[i]} and {self.basis[j]}; "
                    "check that every site has orthonormal=True"
                )
        if not all(value.contains(0) for value in skew.values()):
            self.notes.append("H is Hermitian only to rounding; (H + H†)/2 replaces it.")

    def settings(self) -> dict[str, Any]:
        return {"M": self.M, **self.parameter_settings()}

    def replace(self, **changes: Any) -> Self:
        for key in changes.keys() - self.settings().keys():
            raise unknown("key", key, self.settings())
        return type(self)(self._ansatz, self._hamiltonian, **(self.settings() | changes))

    def creation(self, values: Values) -> Creation:
        return _LaxCreation(self, values)

    def bethe_vector(self, values: Values, roots: Sequence[Expression]) -> Vector:
        self.require_root_count(roots)
        creation = self.creation(values)
        vector = creation.vector(creation.parameters(acb(0)), [root.ball() for root in roots])
        if not all_finite(vector):
            raise InputError("one of them is at a pole of B; move it, or give `amplitudes`")
        return vector
