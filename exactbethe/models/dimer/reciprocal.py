"""The dimer's Bethe equations in u = s/(z − p), for a fixed pole p and scale s.

Put x = z·u = p·u + s and k = κ/s. Then P_n^± = ∏_{j≠n} (1 ∓ k·u_n·u_j/(u_n − u_j)), and the
equation of z, times −u²/s, is

    s·u̇_n = −i·rate·[u_n²·P_n^+ − x_n(x_n + Δ·u_n)·P_n^−] − κ̇·x_n·u_n·(1 − P_n^−)/κ.

L = log W(p) moves at Ȧ/A + Σ ż_n/(z_n − p). By partial fractions the poles of that sum cancel.
With e_m the elementary symmetric polynomials of the u, and T_r(k) = Σ_{m≥r} e_m·k^(m−r),

    L̇ = −i·rate·[p(p + Δ)·T_1(k)/s − T_1(−k)/s + N(p + Δ)] − i·offset − κ̇·p·T_2(k)/s².
"""

from collections.abc import Sequence

from flint import acb, acb_mat

from exactbethe.arithmetic.balls import I, Vector
from exactbethe.models.dimer.equations import DimerForm
from exactbethe.models.ladders.form import products_without_each
from exactbethe.solvers.taylor.equation import Equation

_ZERO, _ONE = acb(0), acb(1)


def _tails(roots: Sequence[acb], step: acb) -> tuple[acb, acb]:
    """T_1 and T_2 at k = `step`."""
    first = second = _ZERO
    for root in roots:
        first, second = first + (1 + step * first) * root, second + first * root
    return first, second


def _difference(gaps: Vector, others: Vector, pull: acb) -> acb:
    """(∏(g_j + pull·u_j) − ∏g_j)/pull, as the polynomial in `pull` that it is."""
    difference, product = _ZERO, _ONE
    for gap, other in zip(gaps, others):
        difference, product = difference * (gap + pull * other) + product * other, product * gap
    return difference


class DimerReciprocal(Equation):
    """Each root's equation is multiplied by ∏(u_n − u_j)."""

    def __init__(self, form: DimerForm, pole: acb, scale: acb) -> None:
        self._form, self._pole, self._scale = form, pole, scale

    def _terms(self, time: acb) -> tuple[acb, acb, acb, acb | None]:
        """Δ, k, i·rate/s and κ̇/s²."""
        form, scale = self._form, self._scale
        kappa = form.kappa(time)
        slope = form.kappa_slope(time, kappa)
        drift = None if slope is None else slope / (scale * scale)
        return form.delta(time), kappa / scale, I * form.rate(time) / scale, drift

    def sides(self, time: acb, state: Sequence[acb]) -> tuple[Vector, Vector]:
        roots, pole = list(state[:-1]), self._pole
        delta, step, turn, drift = self._terms(time)
        mass, force = [], []
        for n, root in enumerate(roots):
            others, pull, x = roots[:n] + roots[n + 1 :], step * root, pole * root + self._scale
            gaps = list(map(root.__sub__, others))
            plain = plus = minus = _ONE
            for gap, shift in zip(gaps, map(pull.__mul__, others)):
                plain, plus, minus = plain * gap, plus * (gap - shift), minus * (gap + shift)
            push = turn * (x * (x + delta * root) * minus - root * root * plus)
            if drift is not None:
                push += drift * x * root * root * _difference(gaps, others, pull)
            mass.append(plain)
            force.append(push)
        first, second = _tails(roots, step)
        own = (pole + delta) * (pole * first + len(roots) * self._scale) - _tails(roots, -step)[0]
        phase = -turn * own - I * self._form.offset(time)
        return [*mass, _ONE], [*force, phase if drift is None else phase - drift * pole * second]

    def linearise(
        self, time: acb, state: Sequence[acb], velocity: Sequence[acb]
    ) -> tuple[Vector, acb_mat] | None:
        roots, pole = list(state[:-1]), self._pole
        delta, step, turn, drift = self._terms(time)
        pulls, mass, rows = [step * root for root in roots], [], []
        for n, (root, speed, pull) in enumerate(zip(roots, velocity, pulls)):
            others, x = roots[:n] + roots[n + 1 :], pole * root + self._scale
            gaps, shifts = list(map(root.__sub__, others)), list(map(pull.__mul__, others))
            product, plain = products_without_each(gaps)
            raised, plus = products_without_each(list(map(acb.__sub__, gaps, shifts)))
            lowered, minus = products_without_each(list(map(acb.__add__, gaps, shifts)))
            # The row's derivative by each gap, and by each product u_n·u_j.
            square, weight = turn * root * root, turn * x * (x + delta * root)
            plus = [square * value for value in plus]
            by_gap = [speed * d + p - weight * m for d, p, m in zip(plain, plus, minus)]
            by_pair = [-step * (p + weight * m) for p, m in zip(plus, minus)]
            slope = (2 * pole + delta) * x + delta * pole * root
            own = turn * (2 * root * raised - slope * lowered)
            if drift is not None:
                lever = drift * x * root
                for j, part in enumerate(minus):
                    rest = _difference(gaps[:j] + gaps[j + 1 :], others[:j] + others[j + 1 :], pull)
                    by_gap[j] -= lever * root * rest
                    by_pair[j] -= lever * part
                own -= drift * (x + pole * root) * root * _difference(gaps, others, pull)
            row = [pair * root - gap for gap, pair in zip(by_gap, by_pair)]
            row.insert(n, sum(map(acb.__mul__, by_pair, others), sum(by_gap, own)))
            mass.append(product)
            rows.append([*row, _ZERO])
        above = products_without_each([1 + pull for pull in pulls])[1]
        below = products_without_each([1 - pull for pull in pulls])[1]
        last = [turn * (pole * (pole + delta) * a - b) for a, b in zip(above, below)]
        if drift is not None:
            for j in range(len(roots)):
                last[j] += drift * pole * _tails(roots[:j] + roots[j + 1 :], step)[0]
        return [*mass, _ONE], acb_mat([*rows, [*last, _ZERO]])
