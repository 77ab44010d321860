"""Untrusted advice to the Bethe route: each step's guess, and when the roots are in trouble."""

import math
from collections.abc import Sequence

from flint import acb, acb_poly, acb_series, arb

from exactbethe.arithmetic.balls import I, Vector, approx_log2, midpoints
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.models.ladders.form import RootForm
from exactbethe.solvers.guesses.root_series import approx_root_series, padded
from exactbethe.solvers.guesses.series import Guide
from exactbethe.solvers.marching import Span
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

_LINEAR_SPARE_BITS = 24


def approx_log2_clearance(form: RootForm, time: arb, state: Sequence[acb], rate: arb) -> float:
    """log₂ of how far the roots are from a collision and from infinity; about 0 when far."""
    moment, state = acb(time), midpoints(state)
    roots, scale = state[:-1], approx_log2(form.approx_scale(moment))
    escapes = [min(0.0, scale - approx_log2(root)) for root in roots]
    clearances = [approx_log2(form.approx_clearance(moment)), sum(escapes) / 2, *escapes]
    mass, force = form.sides(moment, state)
    for n, root in enumerate(roots if len(roots) > 1 else []):
        gap = min(approx_log2(root - other) for other in roots[:n] + roots[n + 1 :])
        # Many roots leave one point far faster than their spacing suggests.
        pace = gap - approx_log2(force[n] / mass[n]) + approx_log2(rate)
        clearances += [gap, pace / 2 if rate > 0 else 0.0]
    finite = math.isfinite(scale) and not any(map(math.isnan, clearances))
    return min(clearances) if finite else -math.inf


def _in_order_of(series: list[Vector], roots: Vector) -> list[Vector]:
    """The series, each matched to the root at which it starts."""
    starts = {k: acb_poly(row)(-1) for k, row in enumerate(series)}
    ordered = []
    for root in roots:
        nearest = min(starts, key=lambda k: (starts[k] - root).abs_upper())
        ordered.append(series[nearest])
        del starts[nearest]
    return ordered


def approx_root_guide(form: RootForm, hamiltonian: DrivenHamiltonian) -> Guide:
    """Guesses the roots' series from the linear equation, restarted from the roots at each step."""
    about_middle = acb_poly([0.5, 0.5])

    def guide(
        span: Span, state: Vector, accuracy_bits: int, most_terms: int
    ) -> list[Vector] | None:
        state = midpoints(state)
        amplitudes = midpoints(form.amplitudes(acb(span.start), state))
        fine = accuracy_bits + 2 * form.count + max(0, round(-approx_log2(amplitudes[-1])))
        fine = min(fine, working_bits() - _LINEAR_SPARE_BITS)
        linear = hamiltonian.expand(span, amplitudes, fine, 2 * most_terms)
        if linear is None:
            return None
        half = span.length / 2
        with working(terms=most_terms):
            time = acb_series([span.start + half, half], prec=most_terms)
            moving = [
                acb_series(midpoints(component(about_middle).coeffs()), prec=most_terms)
                for component in linear.components
            ]
            try:
                coefficients = form.polynomial(time, moving)
            except (ZeroDivisionError, ValueError):
                return None
        roots = approx_root_series(coefficients, state[:-1], accuracy_bits, most_terms)
        if roots is None:
            return None
        terms = len(roots[0]) + 2 if roots else most_terms
        with working(terms=terms):
            logarithm = acb_poly(padded((coefficients[-1] / coefficients[-1][0]).log(), terms))
        logarithm -= linear.phase(about_middle) * I
        logarithm += state[-1] - logarithm(-1)
        return [*_in_order_of(roots, state[:-1]), logarithm.coeffs()]

    return guide
