"""An untrusted series of the roots over one step."""

from flint import acb, acb_poly, acb_series, arb

from exactbethe.arithmetic.balls import I, Vector, approx_log2, largest, midpoints
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.models.ladders.charts import RootChart
from exactbethe.models.ladders.form import BetheForm, RootForm
from exactbethe.solvers.guesses.root_series import approx_root_series, padded
from exactbethe.solvers.guesses.series import Guide
from exactbethe.solvers.marching import Span
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

_LINEAR_SPARE_BITS = 32
_CONDITION_SLACK_BITS = 2


def _in_order_of(series: list[Vector], roots: Vector) -> list[Vector]:
    """The series, each matched to the root at which it starts."""
    starts = {k: acb_poly(row)(-1) for k, row in enumerate(series)}
    ordered = []
    for root in roots:
        nearest = min(starts, key=lambda k: (starts[k] - root).abs_upper())
        ordered.append(series[nearest])
        del starts[nearest]
    return ordered


def _amplitudes(form: RootForm, chart: RootChart, span: Span, state: Vector) -> Vector:
    if isinstance(form, BetheForm):
        return midpoints(chart.amplitudes(form, acb(span.start), state))
    return midpoints(form.amplitudes(acb(span.start), state))


def _approx_log2_condition(form: RootForm, chart: RootChart, time: acb, state: Vector) -> float:
    """How far an error of 1 in the amplitudes moves a root or log A, to first order."""
    noise = [acb(arb(0, 1))] * (form.count + 1)
    errors = acb_poly(chart.polynomial(form.polynomial(time, noise)))
    roots, leading = state[:-1], state[-1].real.exp()
    slope = acb_poly.from_roots(roots).derivative()
    moves = (errors(root).abs_upper() / abs(slope(root).mid()) for root in roots)
    return approx_log2(largest([*moves, abs(errors[form.count])]) / leading)


def approx_root_guide(
    form: RootForm, hamiltonian: DrivenHamiltonian, chart: RootChart | None = None
) -> Guide:
    """Guesses the roots' series from the linear equation, restarted from the roots at each step."""
    about_middle, chart = acb_poly([0.5, 0.5]), chart or RootChart()

    def guide(
        span: Span, state: Vector, accuracy_bits: int, most_terms: int
    ) -> list[Vector] | None:
        state = midpoints(state)
        with working(64 + 4 * form.count):
            size = min(
                _approx_log2_condition(form, chart, acb(span.start), state), 4.0 * accuracy_bits
            )
        fine = accuracy_bits + max(0, round(size)) + _CONDITION_SLACK_BITS
        with working(max(working_bits(), fine + _LINEAR_SPARE_BITS), terms=most_terms):
            linear = hamiltonian.expand(
                span,
                _amplitudes(form, chart, span, state),
                fine,
                2 * most_terms + fine - accuracy_bits,
            )
            if linear is None:
                return None
            half = span.length / 2
            time = acb_series([span.start + half, half], prec=most_terms)
            moving = [
                acb_series(midpoints(component(about_middle).coeffs()), prec=most_terms)
                for component in linear.components
            ]
            try:
                coefficients = chart.polynomial(form.polynomial(time, moving))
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
