"""Proves the states of a large matrix: their energies, and the eigenvectors of simple levels."""

from fractions import Fraction
from functools import cache, partial
from math import isqrt

import numpy as np

from exactbethe.recheck.balls import Ball, ceiling, dot
from exactbethe.recheck.claims import Interval
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.guesses.low_levels import approx_correction
from exactbethe.recheck.joint import JointState
from exactbethe.recheck.large.building import Tables
from exactbethe.recheck.large.levels import Pairs, holds_lowest, low_levels, whole_spectrum
from exactbethe.recheck.large.tables import Array, Table
from exactbethe.recheck.linear import Point, length
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Ledger, Shortfall, Unproved, Wrong, escalate, first_bits
from exactbethe.recheck.readings import Reading
from exactbethe.recheck.sectors import Sector, ranks_within
from exactbethe.recheck.states import Claim

MOST_COUNTED = 16_000
_MOST_WHOLE, _NEAR_AN_END = 5000, 10
_MOST_DIGITS = 13  # Of an energy that doubles alone can confirm.
_MOST_IN_INTEGERS = 1001
_TOO_LARGE = f"verify counts the levels of a matrix of at most {MOST_COUNTED:,} rows"


def _signed(table: Table, side: int) -> Table:
    return Table(table.entries * side, table.error)


def floor_of_level(model: Model, time: Expression, rank: int, side: int) -> Fraction | None:
    """A number below that level of side·H; None if it is out of reach."""
    if not rank < model.dimension <= MOST_COUNTED:
        return None
    try:
        with np.errstate(all="ignore"):
            pairs = low_levels(_signed(Tables(model).hamiltonian(time), side), rank)
    except Shortfall:
        return None
    return (
        Interval.around(pairs.level(rank)).low
        if rank < len(pairs.values)
        else Fraction(pairs.floor)
    )


def only_rank(model: Model, time: Expression, level: Ball) -> int:
    """The rank of a number that is known to be a level, if no other level can be in its ball."""
    if model.dimension > _MOST_WHOLE:
        raise Unproved(f"verify finds the rank of an energy among at most {_MOST_WHOLE:,} levels")
    own, pairs = Interval.around(level), whole_spectrum(Tables(model).hamiltonian(time))
    others = (Interval.around(pairs.level(rank)) for rank in range(model.dimension))
    ranks = [k for k, other in enumerate(others) if other.low <= own.high and own.low <= other.high]
    if len(ranks) != 1:  # Integers part what doubles cannot.
        ranks = list(ranks_within(model.instant(time, level.bits).sectors, own)[1])
    if len(ranks) != 1:
        raise Unproved("the level of this state could not be told from another")
    return ranks[0]


def check_in_doubles(
    claims: list[Claim], model: Model, time: Expression, digits: int, ledger: Ledger
) -> bool:
    """Returns False, having proved nothing, if the states are better left to integers."""
    keys = {key for claim in claims for key in claim.field.value}
    has_vectors = bool(keys & {"amplitudes", "observables"})
    if keys & {"degenerate_with"}:
        return False
    if not claims or (digits > _MOST_DIGITS and len(claims) > 1):
        return False
    try:
        with np.errstate(all="ignore"):
            how = _Levels(claims, model, time, digits).prove(has_vectors)
    except Unproved:
        if model.dimension <= _MOST_IN_INTEGERS:
            return False
        raise
    ledger.proved += len(claims)
    ledger.checked.append(
        f"Energies, {len(claims):,} in all: each ball holds the eigenvalue of its rank, by {how}."
    )
    ledger.checked += ["Their amplitudes and observables, from a residual and a gap."] * has_vectors
    return True


class _Levels:
    def __init__(self, claims: list[Claim], model: Model, time: Expression, digits: int) -> None:
        self.claims, self.model, self.time, self.digits = claims, model, time, digits
        size, index = model.dimension, claims[0].index
        self.side = -1 if len(claims) == 1 and 2 * index >= size else 1
        self.readings = {claim: Reading(claim, model, digits) for claim in claims}
        if size > MOST_COUNTED and (digits > _MOST_DIGITS or self._depth(claims[0])):
            raise Unproved(_TOO_LARGE)
        self.table = _signed(Tables(model).hamiltonian(time), self.side)
        self.sector = cache(lambda bits: Sector(size, bits, model.hamiltonian(time, bits)))
        self.observable = cache(model.observable)

    def _depth(self, claim: Claim) -> int:
        return claim.index if self.side > 0 else self.model.dimension - 1 - claim.index

    def prove(self, has_vectors: bool) -> str:
        """Says how."""
        first, size = self.claims[0], self.model.dimension
        is_single, is_coarse = len(self.claims) == 1, self.digits <= _MOST_DIGITS
        if is_single and is_coarse and not (self._depth(first) or has_vectors):
            answer = holds_lowest(
                self.table, first.energy if self.side > 0 else first.energy.negated()
            )
            if answer is False:
                raise Wrong(f"{first.energy.place} misses the energy of level {first.index}")
            if answer:
                return "a mean energy on one side and Collatz and Wielandt's bound on the other"
        if is_single and self._depth(first) < _NEAR_AN_END and size <= MOST_COUNTED:
            pairs, how = low_levels(self.table, self._depth(first) + 1), "a count of inertia"
        elif size <= _MOST_WHOLE:
            pairs, how = whole_spectrum(self.table), "a residual bound on the whole spectrum"
        else:
            raise Unproved(_TOO_LARGE)
        for claim in self.claims:
            level, reading = pairs.level(self._depth(claim)) * self.side, self.readings[claim]
            holds = claim.energy.holds(level.re, level.rad, level.bits)
            if holds is False and is_single:
                raise Wrong(f"{claim.energy.place} misses the energy of level {claim.index}")
            if holds is False:
                self._require_neighbour(claim)
            if holds is None or not reading.is_empty:
                bits = first_bits(self.digits)
                try:
                    escalate(partial(self._require_state, claim, reading, pairs), bits, 4 * bits)
                except Wrong as fault:
                    if self._may_hold_another(claim, pairs):
                        raise Unproved(f"{fault}, but its ball may hold another level") from None
                    raise
        return how

    def _may_hold_another(self, claim: Claim, pairs: Pairs) -> bool:
        """The state could then be that level's, which integers must sort out."""
        own = claim.energy if self.side > 0 else claim.energy.negated()
        others = (pairs.level(k) for k in range(len(pairs.values)) if k != self._depth(claim))
        return own.high > pairs.floor or any(
            own.holds(level.re, level.rad, level.bits) is not False for level in others
        )

    def _require_neighbour(self, claim: Claim) -> None:
        """Balls that overlap may come in either order, which integers must then sort out."""
        fault = f"{claim.energy.place} misses the energy of level {claim.index}"
        own = claim.energy
        if any(
            c is not claim and c.energy.low <= own.high and own.low <= c.energy.high
            for c in self.claims
        ):
            raise Unproved(fault + ", and overlaps another ball")
        raise Wrong(fault)

    def _require_state(self, claim: Claim, reading: Reading, pairs: Pairs, bits: int) -> None:
        """A vector is refined in integers. Its residual over the gap bounds its error."""
        depth, sector = self._depth(claim), self.sector(bits)
        gap = Ball.of(Fraction(pairs.gap(depth)), bits).re
        guess, value = pairs.vectors[:, depth].copy(), float(pairs.values[depth])
        point, before = _point(guess, bits, bits), None
        while True:
            image, entries = [row.times(point) for row in sector.rows], point.balls(0)
            square = point.inner(point).re
            theta = Ball(
                sum(h.re * v.re + h.im * v.im for h, v in zip(image, entries)) // square, 0, 0, bits
            )
            residual = [h - theta * v for h, v in zip(image, entries)]
            scale = (size := length(residual)).bit_length()
            if scale < 24 or (before and scale > before - 4):
                break
            right = np.array([complex(a.re / (1 << scale), a.im / (1 << scale)) for a in residual])
            right = right if guess.dtype.kind == "c" else right.real.copy()
            step = _point(
                approx_correction(self.table.in_doubles, value, guess, right * self.side),
                scale,
                bits,
            )
            point, before = _unit(point, step), scale
        gap -= (theta - Fraction(value) * self.side).upper()
        if 4 * size >= gap or 4 * abs(square - (1 << bits)) > 1 << bits:
            raise Shortfall(f"level {claim.index} could not be separated from its neighbours")
        # Some level is within 2·size of θ, and the others are all farther.
        state = JointState(
            sector, [theta + Ball(0, 0, 2 * size, bits)], point, ceiling(size << bits, gap), []
        )
        state.fellows.append(state)
        if not claim.energy.confirms(state.energy, self.digits):
            raise Wrong(f"{claim.energy.place} misses the energy of level {claim.index}")
        reading.require(state, lambda name: self.observable(name, bits))


def _point(vector: Array, scale: int, bits: int) -> Point:
    """The vector times 2^scale, in units."""
    if not np.isfinite(vector).all():
        raise Shortfall("an eigenvector could not be refined")
    re, im = (
        [int(x * 2.0**70) << scale >> 70 for x in part.tolist()]
        for part in (vector.real, vector.imag)
    )
    return Point(re, im, bits)


def _unit(point: Point, step: Point) -> Point:
    """About the direction of point − step."""
    re, im = ([a - b for a, b in zip(*pair)] for pair in ((point.re, step.re), (point.im, step.im)))
    size = isqrt(dot(re, re) + dot(im, im)) or 1
    return Point(
        [(a << point.bits) // size for a in re], [(a << point.bits) // size for a in im], point.bits
    )
