"""The Bethe equations of Tavis-Cummings in u = s/(y − p), for a fixed pole p and scale s.

With x = y·u = p·u + s, the equation of y, times −u²/s, is

    s·u̇_n = i·[x_n(g·x_n − Δ·u_n) − gN·u_n² − (2g/s)·x_n·u_n²·Σ_{j≠n} u_j/(u_n − u_j)].

L = log W(p) moves at Ȧ/A + Σ ẏ_n/(y_n − p). By partial fractions the poles of that sum cancel.
With e_m the elementary symmetric polynomials of the u,

    iL̇ = gMp − ΔN/2 − (Δp + gN − gp²)·e_1/s − 2gp·e_2/s².
"""

from collections.abc import Sequence

from flint import acb, acb_mat

from exactbethe.arithmetic.balls import I, Vector
from exactbethe.models.tavis_cummings.equations import CavityForm
from exactbethe.solvers.taylor.equation import Equation

_ZERO, _ONE = acb(0), acb(1)


class CavityReciprocal(Equation):
    """Each root's equation is multiplied by ∏(u_n − u_j)."""

    def __init__(self, form: CavityForm, pole: acb, scale: acb) -> None:
        self._form, self._pole, self._scale = form, pole, scale

    def _alone(self, root: acb, x: acb, delta: acb, g: acb) -> acb:
        """The velocity of a root that has no others."""
        return I * (x * (g * x - delta * root) - g * self._form.atoms * root * root) / self._scale

    def _phase_weights(self, delta: acb, g: acb) -> tuple[acb, acb]:
        """The factors of e_1 and e_2 in L̇."""
        pole, scale = self._pole, self._scale
        first = (delta - g * pole) * pole + g * self._form.atoms
        return I * first / scale, 2 * I * g * pole / (scale * scale)

    def sides(self, time: acb, state: Sequence[acb]) -> tuple[Vector, Vector]:
        roots, delta, g = list(state[:-1]), self._form.delta(time), self._form.g(time)
        pull, mass, force = 2 * I * g / (self._scale * self._scale), [], []
        total = pairs = _ZERO
        for n, root in enumerate(roots):
            product, weighted, x = _ONE, _ZERO, self._pole * root + self._scale
            for other in roots[:n] + roots[n + 1 :]:
                gap = root - other
                product, weighted = product * gap, weighted * gap + product * other
            mass.append(product)
            force.append(
                self._alone(root, x, delta, g) * product - pull * x * root * root * weighted
            )
            total, pairs = total + root, pairs + total * root
        first, second = self._phase_weights(delta, g)
        steady = I * (delta * self._form.atoms / 2 - g * len(roots) * self._pole)
        return [*mass, _ONE], [*force, steady + first * total + second * pairs]

    def linearise(
        self, time: acb, state: Sequence[acb], velocity: Sequence[acb]
    ) -> tuple[Vector, acb_mat] | None:
        roots, delta, g = list(state[:-1]), self._form.delta(time), self._form.g(time)
        pole, scale, mass, rows = self._pole, self._scale, [], []
        pull = 2 * I * g / (scale * scale)
        for n, (root, speed) in enumerate(zip(roots, velocity)):
            others, product, inverses, x = roots[:n] + roots[n + 1 :], _ONE, [], pole * root + scale
            for gap in map(root.__sub__, others):
                product *= gap
                inverses.append(1 / gap)
            shares = list(map(acb.__mul__, others, inverses))
            field, lever = sum(shares, _ZERO), pull * x * root * root
            miss = speed - self._alone(root, x, delta, g) + lever * field
            row = [product * inverse * (lever * root * inverse - miss) for inverse in inverses]
            alone = (2 * g * pole - delta) * x - (delta * pole + 2 * g * self._form.atoms) * root
            own = pull * root * (pole * root + 2 * x) * field - I * alone / scale
            own += miss * sum(inverses, _ZERO)
            own -= lever * sum(map(acb.__mul__, shares, inverses), _ZERO)
            row.insert(n, product * own)
            mass.append(product)
            rows.append([*row, _ZERO])
        (first, second), total = self._phase_weights(delta, g), sum(roots, _ZERO)
        last = [-first - second * (total - root) for root in roots]
        return [*mass, _ONE], acb_mat([*rows, [*last, _ZERO]])
