"""A chain of any spins, and its transfer matrix τ. Sᶻ = s − n on each site."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, permutations

from exactbethe.recheck.balls import Ball, pi, root_of
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.monodromy import Bracket, Entry, Occupations, Site, swept
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.series import call

_MOST_SITES = 12
_MOST_STATES = 500


def _sector(tops: list[int], total: int) -> Iterator[Occupations]:
    if not tops:
        yield ()
        return
    for first in range(max(0, total - sum(tops[1:])), min(tops[0], total) + 1):
        yield from ((first, *rest) for rest in _sector(tops[1:], total - first))


def _twice(spin: Field) -> int:
    value = (spin.real() * 2).rational
    if value is None or value.denominator != 1 or not 0 < value <= 1000:
        raise spin.damaged("expected a spin, such as 1/2")
    return int(value)


class SpinChain:
    """What cannot be driven. `tops` are twice the spins, which have `count` excitations."""

    def __init__(self, table: Field) -> None:
        family = table["family"].choice("xxx", "xxz", "gaudin")
        self.is_gaudin = family == "gaudin"
        self.anisotropy = table["anisotropy"].real() if family == "xxz" else None
        self.tops = [_twice(spin) for spin in table["spins"].items()]
        if not self.tops:
            raise table["spins"].damaged("expected at least one spin")
        self.count = table["M"].whole(0, sum(self.tops))
        states = list(islice(_sector(self.tops[:_MOST_SITES], self.count), _MOST_STATES + 1))
        if self.tops[_MOST_SITES:] or states[_MOST_STATES:]:
            raise Unproved(f"verify stops at {_MOST_SITES} spins and {_MOST_STATES} basis states")
        self.basis = {state: place for place, state in enumerate(states)}

    def bracket(self, bits: int) -> Bracket:
        if self.anisotropy is None:
            return Bracket(Ball.of(1, bits), 0)
        delta = self.anisotropy.ball(bits)
        floor = call("cos", [pi(bits) / max(self.tops)], 1)[0]  # Above it, every [k] is positive.
        if (delta - floor).re <= (delta - floor).rad:
            raise Shortfall("at this anisotropy H could not be proved Hermitian")
        if not (side := self.anisotropy.compare(Expression.of(1))):
            raise Unproved("the family xxz is not defined at the anisotropy 1")
        return Bracket(delta, side)

    def gaudin(
        self, poles: list[Entry], field: Entry, state: Occupations, bits: int
    ) -> Iterator[tuple[Occupations, Entry]]:
        """τ = (field·ẑ + Σ_j pole_j·S_j)² on a basis state, for pole_j = 1/(point − shift_j)."""
        along = field
        for pole, top, n in zip(poles, self.tops, state):
            along += pole * Fraction(top - 2 * n, 2)
            yield state, pole * pole * (Fraction(top, 2) + n * (top - n))  # s(s + 1) − (Sᶻ)²
        yield state, along * along
        for i, j in permutations(range(len(state)), 2):
            up, down = state[i] + 1, state[j]
            if square := up * (self.tops[i] - up + 1) * down * (self.tops[j] - down + 1):
                image = tuple(n + (k == i) - (k == j) for k, n in enumerate(state))
                yield image, poles[i] * poles[j] * root_of(square, bits)


def twisted_trace(
    sites: list[Site[Entry]], phases: list[Entry], state: Occupations
) -> Iterator[tuple[Occupations, Entry]]:
    """τ = e^(i·twist)·A + e^(−i·twist)·D on a basis state, given those two `phases`."""
    for line, phase in enumerate(phases):
        yield from swept(sites, {state: phase}, line, line).items()
