"""What the Bethe ansatz does with any 2 × 2 matrix of operators [[A, B], [C, D]]."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from exactbethe import limits
from exactbethe.algebra.lax import Lax, Weights
from exactbethe.algebra.scalars import Jet, Scalar, scalar, scalars, slope_of
from exactbethe.algebra.vectors import Occupations, State, add_to
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import InputError, quoted, unknown

_ENTRIES = {"A": (0, 0), "B": (0, 1), "C": (1, 0), "D": (1, 1)}


class SiteAction:
    """One site's Lax operator at one λ. If `dual`, its entries act to the left, on bras."""

    def __init__(self, site: Lax, position: int, lam: Scalar, dual: bool) -> None:
        self.site, self.position, self.dual = site, position, dual
        self.weights: Callable[[int], Weights] = cache(lambda n: site.weights(lam, n))

    def add(self, row: int, column: int, state: State, result: State) -> None:
        """Add L[row, column] · state to `result`."""
        step, place = (row - column if self.dual else column - row), self.position
        for key, amplitude in state.items():
            old = key[place]
            if self.site.holds(old + step):
                weight = self.weights(min(old, old + step))[2 * row + column]
                add_to(result, (*key[:place], old + step, *key[place + 1 :]), amplitude * weight)


class Ansatz(ABC):
    """A model with a vacuum, on which B(λ) creates excitations and C(λ) vanishes.

    In its methods, `lam` is the spectral parameter λ, `roots` a list of them, and `state` a dict
    from the sites' occupations to amplitudes. Rationals give exact answers, and balls enclosures.

    Example:
        >>> from exactbethe.algebra import dimer
        >>> model = dimer(c=2, delta=3)
        >>> model.basis(1), model.apply("B", 4, model.vacuum) == model.bethe_vector([4])
        ([(0, 1), (1, 0)], True)
    """

    def __init__(self, sites: Iterable[Lax]) -> None:
        self.sites = tuple(sites)
        if not self.sites or not all(isinstance(site, Lax) for site in self.sites):
            raise InputError("sites must be a list of one or more Lax operators")

    @abstractmethod
    def _act(self, row: int, column: int, actions: Sequence[SiteAction], state: State) -> State:
        """One entry of the whole matrix, from those of the sites."""

    @abstractmethod
    def transfer(self, lam: Scalar, state: State) -> State:
        """τ(λ) · state."""

    @abstractmethod
    def theta(self, lam: Scalar, roots: Sequence[Scalar]) -> Scalar:
        """Θ(λ): the eigenvalue of τ(λ), if the roots are on shell."""

    @abstractmethod
    def mismatch(self, lam: Scalar, others: Sequence[Scalar]) -> Scalar:
        """Y(λ | others). The Bethe equation of a root is Y(root | the other roots) = 0."""

    @abstractmethod
    def g(self, lam: Scalar, mu: Scalar) -> Scalar:
        """The weight with which two spectral parameters are exchanged."""

    @abstractmethod
    def residue(self, lam: Scalar) -> Scalar:
        """The residue of g(μ, λ) at μ = λ."""

    @abstractmethod
    def dual_weight(self, root: Scalar) -> Scalar:
        """The factor that a root of the bra brings to a scalar product."""

    @property
    def vacuum(self) -> State:
        """The state with no excitations."""
        return {(0,) * len(self.sites): scalar(1)}

    def basis(self, excitations: int) -> list[Occupations]:
        """Every way to share the excitations among the sites, in lexicographic order."""
        limits.whole_number("excitations", excitations, 0, limits.PARTICLES)
        rooms = [excitations if site.levels is None else site.levels - 1 for site in self.sites]
        heads: list[Occupations] = [()]
        for place, room in enumerate(rooms):
            later = sum(rooms[place + 1 :])
            heads = [
                (*head, n)
                for head in heads
                for left in [excitations - sum(head)]
                for n in range(max(0, left - later), min(room, left) + 1)
            ]
            if len(heads) > limits.DIMENSION:
                raise InputError(f"a sector has at most {limits.DIMENSION:,} basis states")
        return heads

    def _require_state(self, state: State) -> None:
        if not isinstance(state, dict):
            raise InputError(
                "a state is a dict from occupations to amplitudes, such as {(0, 1): 1}"
            )
        for key in state:
            fits = isinstance(key, tuple) and len(key) == len(self.sites)
            if not (fits and all(map(Lax.holds, self.sites, key))):
                raise InputError(f"{quoted(key)} is no basis state of these sites; see basis()")

    def apply(self, entry: str, lam: Scalar, state: State, *, dual: bool = False) -> State:
        """A(λ), B(λ), C(λ) or D(λ) on a ket; or, if `dual`, from the right on a bra."""
        if entry not in _ENTRIES:
            raise unknown("entry", str(entry), _ENTRIES)
        self._require_state(state)
        checkpoint()
        lam = scalar(lam)
        actions = [SiteAction(site, place, lam, dual) for place, site in enumerate(self.sites)]
        return self._act(*_ENTRIES[entry], actions, state)

    def apply_derivative(self, entry: str, lam: Scalar, state: State) -> State:
        """The entry's derivative in λ, on a ket."""
        lam = scalar(lam)
        moved = self.apply(entry, Jet(lam, 0 * lam + 1), state)
        return {key: slope_of(amplitude) for key, amplitude in moved.items()}

    def bethe_vector(self, roots: Iterable[Scalar]) -> State:
        """`∏ B(λ_j)|vac⟩`."""
        state = self.vacuum
        for root in roots:
            state = self.apply("B", root, state)
        return state

    def dual_vector(self, roots: Iterable[Scalar]) -> State:
        """`⟨vac|∏ C(λ_j)`. Off shell, it is not the Hermitian conjugate of the Bethe vector."""
        state = self.vacuum
        for root in roots:
            state = self.apply("C", root, state, dual=True)
        return state

    def bethe_gradient(self, roots: Sequence[Scalar]) -> list[State]:
        """The Bethe vector's derivative in each root. It uses [B(λ), B(μ)] = 0."""
        return [
            self.apply_derivative("B", root, self.bethe_vector(without(roots, n)))
            for n, root in enumerate(roots)
        ]

    def bethe_equations(self, roots: Sequence[Scalar]) -> list[Scalar]:
        """Y(λ_n | the other roots) for each n: all 0 on shell."""
        roots = scalars(roots)
        return [self.mismatch(root, without(roots, n)) for n, root in enumerate(roots)]

    def phi(self, lam: Scalar, roots: Sequence[Scalar]) -> list[Scalar]:
        """The off-shell functions: τ(λ)Ψ = ΘΨ + Σ φ_n · (Ψ with λ in place of λ_n)."""
        return [self.g(root, lam) * y for root, y in zip(roots, self.bethe_equations(roots))]

    def transfer_matrix(self, lam: Scalar, excitations: int) -> list[list[Scalar]]:
        """The rows of τ(λ) in `basis(excitations)`."""
        basis = self.basis(excitations)
        columns = [self.transfer(lam, {key: scalar(1)}) for key in basis]
        return [[column.get(key, 0) for column in columns] for key in basis]


def without(roots: Sequence[Scalar], index: int) -> list[Scalar]:
    return [root for place, root in enumerate(roots) if place != index]
