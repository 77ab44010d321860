"""Models whose Hamiltonian is a formula in their Lax operators.

The formula is run on symbols, which gives Σ monomial(parameters)·A for constant matrices A. Every
parameter is real, or is e^(iθ) for a real θ, so that is Σ f(t)·A with real f. Each A is replaced
by (A + A†)/2. So H is Hermitian by construction, and is the formula wherever that is Hermitian.
"""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from flint import acb, arb

from exactbethe.algebra.scalars import scalar
from exactbethe.algebra.vectors import Occupations, State
from exactbethe.arithmetic.balls import I, squared_modulus, total
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.errors import InputError, naming, quoted
from exactbethe.models.base import Model, Values
from exactbethe.models.symbols import Monomial, by_monomial, call, expression_of
from exactbethe.solvers.sparse import SparseMatrix

Matrices = dict[Monomial, dict[tuple[int, int], acb]]

MOST_STATES = 500


def hermitian_part(size: int, entries: Mapping[tuple[int, int], acb], factor: acb) -> SparseMatrix:
    """(A + A†)/2, for A = factor·entries."""
    halves: dict[tuple[int, int], acb] = {}
    for (i, j), value in entries.items():
        half = factor * value / 2
        halves[i, j] = halves.get((i, j), 0) + half
        halves[j, i] = halves.get((j, i), 0) + half.conjugate()
    return SparseMatrix(size, halves)


class LaxBase(Model):
    """The basis is the sites' occupations that add up to M, in rising lexicographic order."""

    methods: ClassVar[tuple[str, ...]] = ("exact", "general")
    observables: ClassVar[tuple[str, ...]] = ("energy", "n_first")

    M: int
    basis: list[Occupations]
    angles: frozenset[int] = frozenset()
    """The symbols that stand for e^(iθ). Their meaning is θ."""
    _traced: tuple[int, Matrices] | None = None

    @abstractmethod
    def meanings(self, values: Values) -> list[Expression]:
        """The real expression of each symbol."""

    @abstractmethod
    def formula(self) -> Callable[[State], State]:
        """H on a state, with Symbolic.atom(k) for the k-th of the meanings."""

    def root_counts(self, values: Values) -> range:
        return range(self.M, self.M + 1)

    def take_basis(self, basis: list[Occupations]) -> None:
        if not 1 <= len(basis) <= MOST_STATES:
            raise InputError(
                f"M = {self.M} gives {len(basis):,} basis states, and from 1 to {MOST_STATES} "
                "are allowed; change M or the sites"
            )
        self.basis, self.dimension = basis, len(basis)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_traced": None}

    def matrices(self) -> Matrices:
        """The formula's matrices, kept for as long as the working precision is no higher."""
        if self._traced is None or self._traced[0] < working_bits():
            act, places = self.formula(), {key: k for k, key in enumerate(self.basis)}
            entries = []
            for key, col in places.items():
                for image, value in act({key: scalar(1)}).items():
                    if image not in places:
                        raise InputError(
                            f"it takes {key} to {quoted(image)}, but must keep M = {self.M}"
                        )
                    entries.append(((places[image], col), value))
            self._traced = working_bits(), by_monomial(entries)
        return self._traced[1]

    def _monomials(self) -> list[Monomial]:
        with working(self._traced[0] if self._traced else None):
            return sorted(self.matrices(), key=repr)

    def _turns(self, monomial: Monomial) -> list[tuple[int, int]]:
        return [(a, k) for a, k in monomial if isinstance(a, int) and a in self.angles]

    def operators(self) -> list[SparseMatrix]:
        matrices = self.matrices()
        return [
            hermitian_part(self.dimension, matrices[monomial], factor)
            for monomial in self._monomials()
            for factor in ([acb(1), I] if self._turns(monomial) else [acb(1)])
        ]

    def coefficients(self, values: Values) -> list[Expression]:
        meanings, found = self.meanings(values), []
        for monomial in self._monomials():
            turns = self._turns(monomial)
            size = expression_of(tuple(item for item in monomial if item not in turns), meanings)
            angle = sum((meanings[place] * k for place, k in turns), Expression.exact(0))
            found += [size * call(name, angle) for name in ("cos", "sin")] if turns else [size]
        return found

    def pieces_at(self, time: Expression) -> dict[str, Expression]:
        """With the inverse of all that H divides by, so that a pole is refused as a drive's is."""
        pieces = super().pieces_at(time)
        for name, divisor in self.divisors(pieces).items():
            with naming(name):
                pieces[name] = expression_of(((0, -1),), [divisor])
        return pieces

    def divisors(self, values: Values) -> dict[str, Expression]:
        """All that the coefficients divide by and that may be 0, with a name for each."""
        factors = (factor for monomial in self._monomials() for factor in monomial)
        atoms = dict.fromkeys(atom for atom, k in factors if k < 0 and atom not in self.angles)
        meanings = self.meanings(values)
        return {
            f"divisor {number} of the Hamiltonian": expression_of(((atom, 1),), meanings)
            for number, atom in enumerate(atoms, start=1)
        }

    def observe(self, state: Sequence[acb]) -> dict[str, arb]:
        return {"n_first": total(key[0] * squared_modulus(v) for key, v in zip(self.basis, state))}

    def basis_labels(self) -> list[list[int]]:
        return list(map(list, self.basis))

    def fock_index(self, occupations: Sequence[int]) -> int:
        if tuple(occupations) not in self.basis:
            raise InputError(
                f"give the excitations on each site, which add up to M = {self.M}, such as "
                f"{list(self.basis[0])}"
            )
        return self.basis.index(tuple(occupations))

    def require_root_count(self, roots: Sequence[Expression]) -> None:
        if len(roots) != self.M:
            raise InputError(f"give M = {self.M} of them, not {len(roots)}")
