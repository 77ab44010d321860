"""The extreme state of a half-filled open XXZ chain, whose last root may be complex."""

from fractions import Fraction

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.chains.rapidities import any_root, regime
from exactbethe.recheck.claims import Interval, require_digits
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long.boundary_equations import BoundaryEquations
from exactbethe.recheck.long.contraction import enclose_zero
from exactbethe.recheck.long.magnons import RealRoots
from exactbethe.recheck.long.solution import (
    Solution,
    read_balls,
    require_distinct,
    require_held,
    total,
)
from exactbethe.recheck.outcomes import Unproved, Wrong
from exactbethe.recheck.series import call


class BoundaryRoot(RealRoots):
    """That its Bethe vector is not 0 comes only with the proof of its rank."""

    def solution(self) -> Solution:
        claim, form, bits, sigma = self.claim, self.form, self.bits, self.parameters[0]
        is_half_filled = form.ends == 1 and form.chain.sites == 2 * form.count > 2
        if not (is_half_filled and regime(form.delta) == 2 and self._is_sea):
            raise Wrong(f"{claim.place} has a last_root, but is not a half-filled gapped sea")
        form.require_labels(claim, self.numbers, Fraction(0), self.digits)
        claim.field["last_root"].only("cosine", "q")
        last = [Interval(claim.field["last_root"][key]) for key in ("cosine", "q")]
        require_digits(last, self.digits)
        momenta = read_balls(claim.field["momenta"], form.count - 1, self.digits)
        self.system, q = BoundaryEquations(self.equations), Ball.of(last[1].mid, bits)
        hints = [call("tan", [Ball.of(k.mid, bits) / 2], 1)[0] / sigma for k in momenta]
        self.zero, _ = enclose_zero(self.system, [*hints, self.system.z_of(q), q], self.parameters)
        self.tangents, (z, q) = [x * sigma for x in self.zero[:-2]], self.zero[-2:]
        require_distinct(self.tangents + [-y for y in self.tangents])
        self.cosine = (z - 1) / (z + 1)
        truths = [call("atan", [y], 1)[0] * 2 for y in self.tangents]
        require_held(momenta + last, [*truths, self.cosine, q], self.digits)
        self._require_roots()
        cosines = total([Ball.of(2, bits) / (y * y + 1) - 1 for y in self.tangents], bits)
        energy = form.offset.ball(bits) - form.scale.ball(bits) * (cosines + self.cosine)
        return Solution(energy, 0, self._extreme, vector=self._vector)

    def _waves(self) -> list[tuple[Ball, Ball]]:
        wave = self.cosine + any_root(self.cosine * self.cosine - 1)
        return [*super()._waves(), (wave, Ball.of(1 if self.form.is_mirrored else -1, self.bits))]

    def _extreme(self) -> int:
        if self.form.scale.compare(Expression.of(0)) != self.side:
            raise Unproved("this sea is the other end of the spectrum")
        self.system.continued().require_same(self.zero)
        return 1
