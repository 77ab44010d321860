"""The XXZ ring, in the logarithmic form of its Bethe equations.

With φ and η as in rapidities.py,

    L·log[φ(u_n + iη/2)/φ(u_n − iη/2)] − Σ_{j≠n} log[φ(u_n − u_j + iη)/φ(u_n − u_j − iη)] = const.
"""

from flint import acb, arb

from exactbethe.arithmetic.balls import I, Vector
from exactbethe.errors import InputError
from exactbethe.models.base import Values
from exactbethe.models.chains.family import ChainFamily
from exactbethe.models.xxz.model import XXZ
from exactbethe.models.xxz.rapidities import regime


class RingFamily(ChainFamily):
    main_parameter = "anisotropy"

    def __init__(self, model: XXZ, values: Values) -> None:
        if not model.is_ring:
            raise InputError("the studies take the ring's equations; remove `boundary`")
        self.model, self.values = model, values
        self._regime = abs(regime(values["anisotropy"]))

    def _eta(self) -> arb:
        if self._regime == 1:
            return arb(1)
        anisotropy = self.values["anisotropy"].real_ball()
        return abs(anisotropy).acosh() if self._regime else anisotropy.acos()

    def _log_slopes(self, u: acb, shift: acb) -> tuple[acb, acb]:
        """φ′/φ at u + shift and at u − shift."""
        if self._regime == 1:
            return 1 / (u + shift), 1 / (u - shift)
        slope = acb.cot if self._regime else acb.coth
        return slope(u + shift), slope(u - shift)

    def own_slope(self, root: acb) -> acb:
        above, below = self._log_slopes(root, self.string_spacing() / 2)
        return self.model.sites * (above - below)

    def pair_slope(self, gap: acb) -> acb:
        above, below = self._log_slopes(gap, self.string_spacing())
        return below - above

    def drifts(self, roots: Vector) -> dict[str, Vector]:
        """None at an anisotropy of ±1, where u changes its meaning."""
        if self._regime == 1:
            return {}
        spacing, eta = self.string_spacing(), self._eta()
        sign = self.values["anisotropy"].sign()
        rate = I / (sign * eta.sinh() if self._regime else -eta.sin())
        drifts = []
        for n, root in enumerate(roots):
            drift = sum(self._log_slopes(root, spacing / 2), acb(0)) * self.model.sites / 2
            for other in roots[:n] + roots[n + 1 :]:
                drift -= sum(self._log_slopes(root - other, spacing), acb(0))
            drifts.append(drift * rate)
        return {"anisotropy": drifts}

    def poles(self) -> Vector:
        return [self.string_spacing() / 2, -self.string_spacing() / 2]

    def string_spacing(self) -> acb:
        return I * self._eta()

    def period(self) -> acb | None:
        return self.model.root_period(self.values)
