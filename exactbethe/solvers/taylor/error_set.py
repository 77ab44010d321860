"""Carries the error e = y − p across a step.

The error lies in an ellipsoid, which the linearised flow turns and stretches without wrapping.
So the enclosure grows as true errors do, and not as the exponential of a norm.
"""

from dataclasses import dataclass

from flint import acb_mat, arb

from exactbethe.arithmetic.balls import adjoint, approx_log2, identity, largest, recentre
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.taylor.envelope import Envelope
from exactbethe.solvers.taylor.frame import Frame

_SHAPE_BITS = 192
_MISSING_BITS = 24


@dataclass(frozen=True)
class Ellipsoid:
    """The vectors e with |v†e|² ≤ Re v†Qv for every v, where Q is the exact `shape`."""

    shape: acb_mat
    steps: int = 0

    @staticmethod
    def ball(size: int, radius: arb) -> "Ellipsoid":
        return Ellipsoid((identity(size) * largest([radius * radius])).mid())

    @property
    def extent(self) -> arb:
        """A bound on every |e_i|."""
        return largest(self.shape[i, i].real for i in range(self.shape.nrows())).sqrt().abs_upper()

    def norm_under(self, transfer: acb_mat) -> arb:
        """A bound on ‖T·e‖₂ for T in `transfer`: the sum of the squares of its components."""
        with working(_SHAPE_BITS):
            return (
                (transfer * self.shape * adjoint(transfer)).trace().abs_upper().sqrt().abs_upper()
            )

    def moved(self, transfer: acb_mat, kick: arb) -> "Ellipsoid":
        """Holds T·e + w, for T in `transfer` and ‖w‖₂ ≤ `kick`.

        (a + b)² ≤ (1 + 1/k)·a² + (1 + k)·b². With k the count of steps, errors add up linearly.
        """
        size, count = self.shape.nrows(), self.steps + 1
        with working(_SHAPE_BITS):
            image = transfer * self.shape * adjoint(transfer) * (1 + arb(1) / count)
            entries, rounding = recentre(image.entries())
            shape = acb_mat(size, size, entries)
            padding = rounding + (1 + count) * kick * kick
            for i in range(size):
                shape[i, i] = (shape[i, i].real + padding).upper()
        return Ellipsoid(shape, count)


def _forcing(error: arb, defect: list[arb], envelope: Envelope, frame: Frame) -> arb:
    """A bound on g = e′ − J·e while every |e_j| ≤ `error`.

    With x = error/tube < 1, Cauchy's estimates give F(p + e) = F(p) + F_y·e + R with
    |R| ≤ M_F·x²/(1 − x), and |D(p + e) − D(p)| = |δD| ≤ M_D·x/(1 − x). The equation is
    D(p + e)·e′ = −F(p + e), so that D(p + e)·g = −F(p) − R − δD·J·e.
    """
    ratio = error / envelope.inner.tube
    if not ratio < 1:
        return arb.nan()
    excess, bounds = ratio / (1 - ratio), []
    for i, floor in enumerate(frame.least_mass):
        sag = envelope.inner.mass[i] * excess
        if not sag < floor:
            return arb.nan()
        push = defect[i] + envelope.inner.residual[i] * ratio * excess + sag * frame.rate[i] * error
        bounds.append(push / (floor - sag))
    return largest(bounds)


def carry_error(
    before: Ellipsoid, jump: arb, defect: list[arb], envelope: Envelope, frame: Frame
) -> tuple[arb, Ellipsoid]:
    """A bound on every |e_j| throughout the step, and the set that holds e at its end.

    At s = −1, e lies within `jump` (∞-norm) of `before`. Put e = Y·u. Then
    u′ = Y⁻¹·(g − (Y′ − J·Y)·u), so while ‖u‖ ≤ U, u moves by at most `drift` over the step. If
    that keeps ‖u‖ strictly below U, then u never reaches U, and the solution exists throughout.
    """
    own = largest(bound / floor for bound, floor in zip(defect, frame.least_mass))
    first = frame.inverse_size * (before.extent + jump)
    cap = largest([2 * (first + 2 * frame.inverse_size * own)])
    cap = cap if cap > 0 else arb(2) ** -(1 << 20)
    error = frame.size * cap
    drift = 2 * frame.inverse_size * (frame.slip * cap + _forcing(error, defect, envelope, frame))
    if not first + drift < cap:
        missing = _MISSING_BITS + (approx_log2(drift / cap) if drift.is_finite() else _MISSING_BITS)
        raise NeedsPrecision("the enclosure of the solution grew too wide to carry on", missing)
    kick = frame.size * (frame.inverse_size * jump + drift) * arb(len(defect)).sqrt()
    return largest([frame.size * (first + drift)]), before.moved(frame.transfer, kick)
