"""An eigenvector to any digits, from a gap that is proved in doubles and a residual in balls."""

from collections.abc import Callable
from functools import cached_property

from flint import arb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, inner, norm, norm_bound, widen
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.models.base import Model, Values
from exactbethe.models.chains.occupancy import as_balls
from exactbethe.models.level import Level
from exactbethe.solvers.doubles.lowest import isolate_low_level
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.spectrum import Eigenpairs, enclose_spectrum
from exactbethe.solvers.guesses.refinement import approx_refined_vector
from exactbethe.solvers.sparse import SparseMatrix

_LARGEST_WHOLE = 600


def ball_hamiltonian(model: Model, values: Values) -> SparseMatrix:
    """H at the working precision, also past the size of the dense proofs."""
    if model.dimension <= limits.DIMENSION:
        return model.hamiltonian(values)
    rounded = model.rounded_operators()
    is_exact = all(matrix.error == 0 for matrix in rounded)
    operators = [as_balls(matrix.table) for matrix in rounded] if is_exact else model.operators()
    weights = [coefficient.real_ball() for coefficient in model.coefficients(values)]
    return SparseMatrix.combination(model.dimension, zip(weights, operators, strict=True))


def near_eigenvector(apply: Callable[[Vector], Vector], guess: Vector, at: arb, gap: arb) -> Vector:
    """The projection of the unit `guess` on an eigenvector of a Hermitian matrix.

    Every other eigenvalue must be at least `gap` from `at`. They are then γ = gap − |θ − at| from
    any θ, and the guess's weight on their eigenvectors is at most (‖Hv − θv‖/γ)².
    """
    image, length = apply(guess), norm(guess)
    theta = (inner(guess, image).real / (length * length)).mid()
    room = gap - abs(theta - at)
    error = norm_bound(h - theta * v for h, v in zip(image, guess)) / length / room
    if not (room > 0 and error < 2**-10):
        raise NeedsPrecision("an eigenvector could not be separated from its neighbours")
    return [widen(value / length, error) for value in guess]


class InDoubles:
    """Simple levels of one model. If `is_whole`, many are asked for."""

    def __init__(self, model: Model, values: Values, is_whole: bool) -> None:
        self._model, self._values = model, values
        self._is_whole = is_whole or model.dimension <= _LARGEST_WHOLE
        self._isolated: dict[int, tuple[Eigenpairs, int, float, int] | None] = {}
        self._balls: tuple[int, SparseMatrix] | None = None

    @cached_property
    def _matrix(self) -> RoundedMatrix:
        return self._model.rounded_hamiltonian(self._values)

    @cached_property
    def _spectrum(self) -> Eigenpairs:
        return enclose_spectrum(self._matrix)

    def _isolate(self, index: int) -> tuple[Eigenpairs, int, float, int] | None:
        """Eigenpairs of sign · H, the level's place among them, its gap, and the sign."""
        size = self._model.dimension
        depth, sign = (index, 1) if 2 * index < size else (size - 1 - index, -1)
        try:
            if size <= limits.DIMENSION and (self._is_whole or depth >= limits.EXTREME_LEVELS):
                return self._spectrum, index, self._spectrum.gap(index), 1
            pairs, floor = isolate_low_level(self._matrix if sign > 0 else -self._matrix, depth)
            return pairs, depth, pairs.gap(depth, floor), sign
        except NeedsPrecision:
            return None

    def eigenvector(self, level: Level, guess: Vector | None = None) -> Vector | None:
        """None unless doubles prove the level simple. An exact `guess` saves its refinement."""
        if level.index is None:
            return None
        if level.index not in self._isolated:
            with working(128):
                self._isolated[level.index] = self._isolate(level.index)
        if (isolated := self._isolated[level.index]) is None:
            return None
        pairs, place, gap, sign = isolated
        centre = sign * arb(float(pairs.centres[place]))
        if "rests_on" in level.details and not abs(level.energy - centre) < gap:
            return None  # It is not proved to be the level at that place.
        if self._balls is None or self._balls[0] != working_bits():
            self._balls = working_bits(), ball_hamiltonian(self._model, self._values)
        apply = self._balls[1].apply
        try:
            guess = guess or approx_refined_vector(apply, pairs, place, sign)
            return near_eigenvector(apply, guess, centre, arb(gap))
        except NeedsPrecision:
            return None
