"""Brings any sector of the Hubbard chain to hopping ≥ 0, U ≥ 0, down ≤ up and up + down ≤ sites."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb

from exactbethe.arithmetic.balls import rational_ball, total
from exactbethe.arithmetic.expression import Expression


@dataclass(frozen=True)
class Electrons:
    """The model's H is `sign` times this chain's, plus `offset`.

    On a ring, a spin whose entry of `antiperiodic` is true has c_L = −c_0. Multiplying c_j by
    (−1)^j changes the sign of the hopping, and on an odd ring that entry too.
    """

    sites: int
    up: int
    down: int
    coupling: Expression
    hopping: Expression
    is_ring: bool
    sign: int
    offset: Expression
    antiperiodic: tuple[bool, bool]

    @staticmethod
    def of(
        sites: int,
        up: int,
        down: int,
        coupling: Expression,
        hopping: Expression,
        is_ring: bool,
        sign: int,
    ) -> "Electrons":
        """Its lowest state is the model's lowest if `sign` is 1, and its highest if it is −1."""
        turned = is_ring and sites % 2 == 1 and sign * hopping.sign() < 0
        size, coupling = hopping * hopping.sign(), coupling * sign
        zero = Expression.exact(0)
        chain = Electrons(sites, up, down, coupling, size, is_ring, sign, zero, (turned, turned))
        if coupling.sign() < 0:
            chain = chain._with_down_holes()
        if chain.up + chain.down > sites:
            chain = chain._with_down_holes()._swapped()._with_down_holes()
        return chain._swapped() if chain.down > chain.up else chain

    def _with_down_holes(self) -> "Electrons":
        """c↓ → (−1)^j c†↓ turns U n↑ n↓ into U n↑ − U n↑ n↓."""
        first, second = self.antiperiodic
        return replace(
            self,
            down=self.sites - self.down,
            coupling=-self.coupling,
            offset=self.offset + self.coupling * (self.sign * self.up),
            antiperiodic=(first, second != (self.is_ring and self.sites % 2 == 1)),
        )

    def _swapped(self) -> "Electrons":
        first, second = self.antiperiodic
        return replace(self, up=self.down, down=self.up, antiperiodic=(second, first))

    @property
    def count(self) -> int:
        return self.up + self.down

    @property
    def u(self) -> Expression:
        return self.coupling / (self.hopping * 4)

    @property
    def is_free(self) -> bool:
        """Whether the interaction costs the lowest state nothing."""
        return self.down == 0 or self.coupling.sign() == 0 or self.hopping.sign() == 0

    @property
    def has_no_sign_problem(self) -> bool:
        """A hop that closes the ring passes every other electron of its spin."""
        first, second = self.antiperiodic
        return not self.is_ring or (self.up + first) % 2 == (self.down + second) % 2 == 1

    def energy(self, momenta: list[arb]) -> arb:
        """The model's energy."""
        band = -2 * self.hopping.real_ball() * total(map(arb.cos, momenta))
        return self.sign * band + self.offset.real_ball()

    def free_momenta(self) -> list[arb]:
        """Those of the lowest orbitals of each spin."""
        turns: list[Fraction] = []
        for count, is_antiperiodic in zip((self.up, self.down), self.antiperiodic):
            if self.is_ring:
                least = -count + (count + is_antiperiodic) % 2
                turns += [Fraction(least + 2 * n, self.sites) for n in range(count)]
            else:
                turns += [Fraction(n + 1, self.sites + 1) for n in range(count)]
        return [arb.pi() * rational_ball(turn) for turn in turns]

    def description(self) -> dict[str, Any]:
        """What a result states of the equations that were solved."""
        return {
            "form": "lieb-wu-ring" if self.is_ring else "lieb-wu-open",
            "up": self.up,
            "down": self.down,
            "u": self.u.text,
            **({"antiperiodic": list(self.antiperiodic)} if self.is_ring else {}),
            "scale": (self.hopping * (2 * self.sign)).text,
            "offset": self.offset.text,
        }
