"""The four parts of a step on the root equations, and the integrator that joins them."""

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import I
from exactbethe.solvers.marching import Span
from exactbethe.solvers.taylor import envelope, error_set, frame, integrator
from exactbethe.solvers.taylor.chebyshev import Grid
from exactbethe.solvers.taylor.defect import bound_defect
from exactbethe.solvers.taylor.envelope import Bounds, Envelope
from exactbethe.solvers.taylor.equation import Equation
from exactbethe.solvers.taylor.error_set import Ellipsoid
from exactbethe.solvers.taylor.linearisation import linearise
from exactbethe.solvers.taylor.path import Path
from tests.bounds.probes.balls import wide


class Coupled(Equation):
    def __init__(self, pole=100):
        self.pole = pole

    def sides(self, time, y):
        return [2 + y[1] / 8, 3 + time], [I * y[0] * y[1], y[0] / (time - self.pole)]


def path():
    return Path(
        Span(arb(0), arb(0.25), True), [[wide(1), wide(0.03, 0.04)], [wide(0.5), wide(0.01)]]
    )


def pair(first, second):
    return [arb(first, first / 64), arb(second, second / 64)]


ENVELOPE = Envelope(
    arb(4), Bounds(arb(0.5), pair(3, 4), pair(1, 2)), Bounds(arb(1), pair(2, 3), pair(3, 1)), 2.0
)
TRANSFER = acb_mat([[wide(1, 0.5), wide(0.25)], [wide(0.125), wide(0.75)]])
FRAME = frame.Frame(pair(2, 3), pair(0.5, 0.25), *pair(1.5, 1.25), arb(0.03125), TRANSFER, 0.1)


def probe_envelope(patch):
    found = [envelope.enclose_equation(Coupled(pole), path(), 10) for pole in (100, 0.125 + 0.2j)]
    return [[b.tube, b.mass, b.residual] for e in found for b in (e.outer, e.inner)]


def probe_sides_on_a_disc(patch):
    return envelope._sides_on_disc(Coupled(), curved(), wide(1, 1, 0.125), arb(0.5), arb(0.01))


def curved():
    return Path(path().span, [[acb(1), acb(0), acb(0.25)]] * 2)


def probe_defect(patch):
    points = Grid(4, 14)
    bound = points.supremum(pair(1, 2), arb(3), arb(2))
    return [bound, points.half_gap, bound_defect(Coupled(), path(), ENVELOPE, 6)]


def probe_frame(patch):
    rows = [[1, 0.0625, 0, 1.25], [0.03125, 0.0625, 0, 0], [0, 0.015625, 0.015625, 0]]
    patch.setattr(frame, "approx_frame", lambda _: [list(map(acb, row)) for row in rows])
    linear = linearise(Coupled(), path(), ENVELOPE, Grid(4, 14))
    found = frame._prove(linear, Grid(4, 14), ENVELOPE)
    return [
        linear.jacobians[0],
        found.least_mass,
        found.rate,
        found.size,
        found.inverse_size,
        found.slip,
    ]


def probe_error_set(patch):
    before = Ellipsoid.ball(2, arb(0.004, 0.0001)).moved(TRANSFER, arb(0.002, 0.0001))
    error, after = error_set.carry_error(before, arb(0.001), pair(0.002, 0.001), ENVELOPE, FRAME)
    forcing = error_set._forcing(arb(0.25), pair(0.02, 0.01), ENVELOPE, FRAME)
    return [before.shape, before.extent, before.norm_under(TRANSFER), error, after.shape, forcing]


def probe_changes_of_variables(patch):
    square = integrator.Change(
        lambda y: [y[0] * y[0] / 3 + wide(0)], lambda y: acb_mat([[2 * y[0] / 3]])
    )
    run = integrator.Integrator(arb(0), [wide(1.25, 0, 0.03)], 8)
    found = [run.state, run.image_under(square)]
    run.narrow(square, [wide(0.5625)], arb(0.004))
    found.append(run.state)
    run.change_variables(square)
    return [found, run.state, integrator.Step(path(), arb(0.01)).at(arb(0.125))]


def probe_joining_of_steps(patch):
    patch.setattr(integrator, "enclose_equation", lambda *_: ENVELOPE)
    patch.setattr(integrator, "prove_frame", lambda *_: FRAME)
    patch.setattr(integrator, "bound_defect", lambda *_: pair(0.002, 0.001))
    patch.setattr(integrator, "_LARGEST_SLIP", 1)
    run = integrator.Integrator(arb(0), [acb(0.97, -0.04), acb(0.494)], 8)
    step, _ = run._advance(Coupled(), path(), may_retry=False)
    return [step.error, run.state]
