"""A sector of the XXZ or t-V chain, in the form that the Bethe equations take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb

from exactbethe.arithmetic.balls import exact_fraction, total
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import Undecided

PI = Expression.of("pi")
ZERO = Expression.exact(0)
_TWIST_BITS = 4096  # More than the largest number of a problem has.

Numbers = tuple[Fraction, ...]


@dataclass(frozen=True)
class Magnons:
    """`count` magnons, of energy `offset` − `scale` · Σ cos k; see equations.py for the rest.

    A ring's quantum numbers are whole if `parity` is even. A magnon's wave function is e^(ikx),
    times (−1)^x if `origin` is odd. If `is_flipped`, the magnons are the holes of the model's
    sector. `is_mirrored` says that k and the anisotropy's sign are not those of the model.
    """

    sites: int
    count: int
    anisotropy: Expression
    twist: Expression
    ends: int | None
    scale: Expression
    offset: Expression
    parity: int = 0
    origin: int = 0
    is_flipped: bool = False
    is_mirrored: bool = False

    def mirrored(self) -> "Magnons":
        """The same Hamiltonian, with every k moved by π."""
        return replace(
            self,
            anisotropy=-self.anisotropy,
            scale=-self.scale,
            parity=self.parity + self.sites,
            origin=self.origin + 1,
            is_mirrored=not self.is_mirrored,
        )

    def oriented(self, sign: int) -> "Magnons":
        """The form whose Fermi sea is the lowest state (sign 1), or the highest (sign −1)."""
        return self if self.scale.sign() == sign else self.mirrored()

    def energy(self, tangents: Sequence[arb]) -> arb:
        """From each y = tan(k/2)."""
        cosines = total(2 / (1 + y * y) - 1 for y in tangents)
        return self.offset.real_ball() - self.scale.real_ball() * cosines

    def seas(self) -> list[Numbers]:
        """The quantum numbers with the least |k|: one set, or two that are mirror images."""
        if self.ends is not None:
            return [tuple(map(Fraction, range(1, self.count + 1)))]
        centre = self._centre()
        tied = [centre + side for side in (-1, 1) if self._has_flux(centre + Fraction(side, 2))]
        spread = [n - Fraction(self.count - 1, 2) for n in range(self.count)]
        return [tuple(middle + n for n in spread) for middle in (centre, *tied)]

    def require_least_momenta(self) -> None:
        """That no other consecutive numbers are nearer to φ/2π than those of `seas`."""
        centre = self._centre()
        for side in (-1, 1) if self.ends is None else ():
            if (self.twist - PI * (2 * centre + side)).sign() == side:
                raise Undecided("the twist is too close to where two Fermi seas cross")

    @property
    def has_no_sign_problem(self) -> bool:
        """Whether some choice of phases makes every hop negative, when `scale` is positive."""
        return self.ends is not None or self._has_flux(self._centre())

    @property
    def _extra_half_turn(self) -> int:
        return (self.parity + self.sites + self.count + 1) % 2

    @property
    def ring_twist(self) -> Expression:
        """The twist of the XXZ ring that has these equations."""
        return self.twist + PI if self._extra_half_turn else self.twist

    @property
    def half_turns(self) -> int | None:
        """`ring_twist` over π, if that is seen to be whole."""
        with working(_TWIST_BITS):
            count = round(exact_fraction(self.ring_twist.real_ball() / arb.pi()))
        return count if (self.ring_twist - PI * count).is_zero else None

    @property
    def is_untwisted(self) -> bool:
        return self.half_turns is not None and self.half_turns % 2 == 0

    def own_wave_number(self, of_ring: int) -> int:
        """From the wave number of the same state on the XXZ ring of `ring_twist`."""
        lag = self.count * (self._extra_half_turn + self.sites * (1 - self.origin)) // 2
        return (of_ring - lag) % self.sites

    def _centre(self) -> Fraction:
        """The mean of consecutive quantum numbers that is nearest to φ/2π, up to rounding."""
        least = Fraction((self.parity + self.count - 1) % 2, 2)
        with working(_TWIST_BITS):
            turns = exact_fraction(self.twist.real_ball() / (2 * arb.pi()))
        return least + round(turns - least)

    def _has_flux(self, turns: Fraction) -> bool:
        return (self.twist - PI * (2 * turns)).is_zero

    def description(self) -> dict[str, Any]:
        """What a result states of the equations that were solved."""
        shape = {"twist": self.twist.text} if self.ends is None else {"ends": self.ends}
        return {
            "form": "ring" if self.ends is None else "open",
            "anisotropy": self.anisotropy.text,
            **shape,
            "scale": self.scale.text,
            "offset": self.offset.text,
            "flipped": self.is_flipped,
            "mirrored": self.is_mirrored,
        }
