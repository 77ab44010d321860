"""The form in which an XXZ or t-V sector enters the Bethe equations, and its ferromagnet."""

from fractions import Fraction

from exactbethe.recheck.chains.magnons import PI, Magnons
from exactbethe.recheck.chains.rapidities import regime
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.solution import Solution, centred
from exactbethe.recheck.outcomes import Unproved, Wrong
from exactbethe.recheck.states import Claim

_ZERO = Expression.of(0)


class Form:
    """The chain as `count` magnons of energy offset − scale·Σ cos k.

    They are its holes if `is_flipped`. The XXZ chain's momentum is k + π, or k if `is_mirrored`,
    where Δ and the scale change sign. A descendant of a multiplet has `lost` more, at k = π.
    """

    def __init__(
        self, chain: Magnons, is_flipped: bool, is_mirrored: bool, count: int | None
    ) -> None:
        self.chain, self.is_flipped, self.is_mirrored = chain, is_flipped, is_mirrored
        sites, sign, whole = chain.sites, -1 if is_mirrored else 1, chain.filled
        whole = sites - whole if is_flipped else whole
        self.count = whole if count is None else count
        self.lost, self.delta, self.scale = (
            whole - self.count,
            chain.delta * sign,
            chain.scale * sign,
        )
        self.twist = chain.twist * (-1 if is_flipped else 1)
        self.ends = None if chain.is_ring else chain.ends(is_flipped)
        bonds = sites - (not chain.is_ring)
        share = (
            (bonds - 2 * whole) * is_flipped if chain.are_fermions else Fraction(bonds, 4) - whole
        )
        self.offset = chain.scale * chain.delta * share + self.scale * self.lost
        # e^(ikL) has a sign from each other magnon, the move by π, and Fermi's statistics.
        self._fermi = (sites + chain.filled + 1) * chain.are_fermions
        self.parity = self.count - 1 + sites * (not is_mirrored) + self._fermi

    def sea(self) -> list[Fraction]:
        """Quantum numbers with the least |k|."""
        if self.ends is not None:
            return centred(self.count, Fraction(self.count + 1, 2))
        turns = self.twist.ball(8192) / PI.ball(8192) / 2
        least = Fraction((self.parity + self.count - 1) % 2, 2)
        return centred(self.count, least + round(Fraction(turns.re, 1 << turns.bits) - least))

    def flux(self, numbers: list[Fraction]) -> Expression:
        """Through the ring, once the sea's own phases are gauged away."""
        return _ZERO if self.ends is not None else self.twist - PI * (numbers[0] + numbers[-1])

    def wave_number(self, numbers: list[Fraction]) -> int | None:
        chain = self.chain
        halves = (self.count + self.lost) * (not self.is_mirrored) + self.lost
        halves += (chain.filled + self._fermi * self.is_flipped) * chain.are_fermions
        return (
            int(sum(numbers, Fraction(halves * chain.sites, 2))) % chain.sites
            if chain.is_ring
            else None
        )

    def description(self) -> dict[str, object]:
        shape = {"twist": self.twist} if self.ends is None else {"ends": self.ends}
        return {"form": "ring" if self.ends is None else "open", **shape} | {
            "anisotropy": self.delta,
            "scale": self.scale,
            "offset": self.offset,
            "flipped": self.is_flipped,
            "mirrored": self.is_mirrored,
        }

    def require_labels(
        self, claim: Claim, numbers: list[Fraction], spin: Fraction, digits: int
    ) -> None:
        chain = self.chain
        key = chain.false_label(
            claim, self.wave_number(numbers), spin if chain.has_spin else None, digits
        )
        if claim.flag("flipped") != (self.is_flipped and not chain.is_ring):
            key = "flipped"
        if key:
            raise Wrong(f"{claim.place}.{key} is wrong")


def extreme_form(chain: Magnons, side: int) -> Form:
    """That whose sea is the lowest state for the `side` 1, or the highest for −1."""
    return Form(chain, chain.prefers_holes, chain.scale.compare(_ZERO) != side, None)


def ferromagnet(claim: Claim, form: Form, digits: int, bits: int) -> Solution:
    """At Δ = −1 the uniform vector is an eigenvector. With every hop negative it is the lowest."""
    form.require_labels(claim, form.sea(), Fraction(form.chain.sites, 2), digits)
    roots = claim.roots
    if claim.flag("singular") or (
        roots and (roots.finite or roots.at_infinity != form.chain.filled)
    ):
        raise Wrong(f"every root of {claim.place} is at infinity, and it says otherwise")
    if roots is None:
        raise Unproved("its roots are missing")
    return Solution((form.offset - form.scale * form.count).ball(bits), 1, lambda: 1)


def is_ferromagnet(form: Form) -> bool:
    return regime(form.delta) == -1 and form.ends in (None, 1) and not form.flux(form.sea()).terms
