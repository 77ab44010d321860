"""Any sector of the Hubbard chain, brought to hopping ≥ 0, U ≥ 0, down ≤ up, up + down ≤ sites."""

from fractions import Fraction

from exactbethe.recheck.balls import Ball, Vector, pi
from exactbethe.recheck.chains.hubbard import Hubbard
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.solution import Solution, total

_ZERO = Expression.of(0)


class Electrons:
    """The model's H is `side` times this chain's, plus `offset`.

    A spin that is `antiperiodic` has c_L = −c_0. On an odd ring, c_j → (−1)^j c_j changes that.
    """

    def __init__(self, model: Hubbard, time: Expression, side: int) -> None:
        values, self.model, self.side = model.constants_at(time), model, side
        self.sites, self.is_ring, (self.up, self.down) = model.sites, model.is_ring, model.counts
        sign, self._is_odd = (
            values["hopping"].compare(_ZERO),
            model.is_ring and model.sites % 2 == 1,
        )
        self.hopping, self.coupling, self.offset = (
            values["hopping"] * sign,
            values["U"] * side,
            _ZERO,
        )
        self.own_coupling, self.antiperiodic = values["U"], [self._is_odd and sign == -side] * 2
        if self.coupling.compare(_ZERO) < 0:
            self._take_down_holes()
        if self.up + self.down > self.sites:
            self._take_down_holes()
            self._swap()
            self._take_down_holes()
        if self.down > self.up:
            self._swap()
        self.count = self.up + self.down

    def _take_down_holes(self) -> None:
        """c↓ → (−1)^j c†↓ turns U n↑n↓ into U n↑ − U n↑n↓."""
        self.offset += self.coupling * (self.side * self.up)
        self.down, self.coupling = self.sites - self.down, self.coupling * -1
        self.antiperiodic[1] ^= self._is_odd

    def _swap(self) -> None:
        self.up, self.down, self.antiperiodic = self.down, self.up, self.antiperiodic[::-1]

    @property
    def u(self) -> Expression:
        return self.coupling * (self.hopping * 4) ** Expression.of(-1)

    @property
    def is_free(self) -> bool:
        """Whether the interaction costs the lowest state nothing."""
        return not self.down or 0 in (self.coupling.compare(_ZERO), self.hopping.compare(_ZERO))

    @property
    def closed_shells(self) -> list[bool]:
        """For each spin, whether the hop that closes a ring is negative, as the others are."""
        counts = zip((self.up, self.down), self.antiperiodic)
        return [not self.is_ring or (count + turned) % 2 == 1 for count, turned in counts]

    def energy(self, momenta: Vector, bits: int) -> Ball:
        band = total([k.times_i().exp().real_part() for k in momenta], bits)
        return self.offset.ball(bits) - band * self.hopping.ball(bits) * (2 * self.side)

    def description(self) -> dict[str, object]:
        return {
            "form": "lieb-wu-ring" if self.is_ring else "lieb-wu-open",
            "up": self.up,
            "down": self.down,
            "u": self.u,
            "scale": self.hopping * (2 * self.side),
            "offset": self.offset,
        } | ({"antiperiodic": self.antiperiodic} if self.is_ring else {})

    def free_solution(self, bits: int) -> Solution:
        """Each spin fills its lowest orbitals. The level's multiplicity is left open."""
        turns: list[Fraction] = []
        for count, turned in zip((self.up, self.down), self.antiperiodic):
            if self.is_ring:
                allowed = range(turned - 2 * self.sites, 2 * self.sites, 2)
                turns += [Fraction(n, self.sites) for n in sorted(allowed, key=abs)[:count]]
            else:
                turns += [Fraction(n + 1, self.sites + 1) for n in range(count)]
        energy = self.energy([pi(bits) * turn for turn in turns], bits)
        return Solution(energy, 1, lambda: None, lambda _: self._free_pairs(bits))

    def _free_pairs(self, bits: int) -> Ball | None:
        """The double occupancy, where every state of the level has the same."""
        (up, down), sites = self.model.counts, self.sites
        if self.coupling.compare(_ZERO):  # This chain has none, so the offset is all of U·Σ n↑n↓.
            return self.offset.ball(bits) / self.own_coupling.ball(bits) / sites
        if not self.hopping.compare(_ZERO):
            return None
        if self.is_ring:  # A closed shell of either spin has a uniform density.
            is_uniform = any(self.closed_shells) or {up, down} & {0, sites}
            return Ball.of(Fraction(up * down, sites**2), bits) if is_uniform else None
        # The densities of the standing waves m and n overlap by 1/(L + 1), and by half as much
        # more for each of m = n and m + n = L + 1.
        more = min(up, down) + max(0, up + down - sites)
        return Ball.of(Fraction(2 * up * down + more, 2 * sites * (sites + 1)), bits)
