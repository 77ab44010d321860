"""The validators in balls. A probe takes a monkeypatch, and returns the bounds that it reaches."""

from flint import acb, acb_mat, acb_poly, arb

from exactbethe.arithmetic import balls
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.publishing import Publisher
from exactbethe.certify.routes.base import RoutePoint
from exactbethe.certify.sampling import distance_between
from exactbethe.models.eigenstates import reading
from exactbethe.models.eigenstates.in_doubles import near_eigenvector
from exactbethe.solvers import krawczyk, root_clusters, unitary, unitary_taylor
from exactbethe.solvers.drive_series import DriveSeries, expand_drive
from exactbethe.solvers.eigenphases import enclose_eigenphases
from exactbethe.solvers.hermitian import enclose_spectrum
from exactbethe.solvers.joint import enclose_joint_spectrum
from exactbethe.solvers.joint_vectors import JointBasis
from exactbethe.solvers.marching import Span
from exactbethe.solvers.quadratic_branch import QuadraticBranch, Station
from exactbethe.solvers.sign_change import SignChange
from exactbethe.solvers.sparse import SparseMatrix


def wide(real, imaginary=0, radius=2.0**-8):
    return acb(arb(real, radius), arb(imaginary, radius))


MATRIX = acb_mat([[wide(1), 0.0625], [0.0625, wide(-2)]])
SKEWED = acb_mat([[1.03125, 0.015625], [0.03125, 0.9375]])


def probe_helpers(patch):
    x, z = arb(3, 0.25), wide(3, 4, 0.25)
    return [
        balls.widen(arb(1), x),
        balls.radius(z),
        balls.largest([x, arb(1)]),
        balls.smallest([x, arb(5)]),
        balls.norm_bound([z, wide(1)]),
        balls.recentre([z])[1],
        balls.allowance(x, 1),
        balls.with_margin(x, 0),
        SparseMatrix(2, {(0, 0): z, (0, 1): z, (1, 1): wide(1)}).norm,
        SignChange(arb(0.1), arb(0.7)).ball,
        SignChange(arb(0.1), arb(0.7)).width,
    ]


def probe_publishing(patch):
    publisher, point = Publisher("it", 0), RoutePoint([wide(0.5), wide(0.25)], {})
    exact = unitary.State([wide(0.515625), wide(0.25)], arb(0.03125, 0.001))
    return [
        publisher.margin,
        publisher._widest,
        publisher.widened(arb(30, 2)),
        publisher.widened(wide(0.5)),
        distance_between(point, exact, arb(0), 0),
    ]


def probe_spectrum(patch):
    system = enclose_spectrum(MATRIX, SKEWED)
    three = enclose_spectrum(SparseMatrix.diagonal([wide(0), 1, 5]).dense, balls.identity(3))
    return [system.values, system.residual, system.eigenvector(0), three.eigenvector(0)]


def probe_eigenphases(patch):
    return enclose_eigenphases(acb_mat([[wide(1), 0], [0, wide(0, 1)]]), SKEWED)


def probe_joint_spectrum(patch):
    rows = [[wide(k * k, 0, 2.0**-13), wide(k, 0, 2.0**-14)] for k in range(3)]
    vector = JointBasis(rows, balls.identity(3) * 1.25).projection(0, {0})
    return [enclose_joint_spectrum([MATRIX, MATRIX * MATRIX], SKEWED), vector]


def probe_eigenvector_from_a_gap(patch):
    matrix = SparseMatrix.diagonal([0, 4])
    return near_eigenvector(matrix.apply, [acb(1.25), acb(2.0**-12)], arb(0.5), arb(3))


def probe_values_of_a_level(patch):
    patch.setattr(reading, "enclose_spectrum", lambda block: enclose_spectrum(block, SKEWED))
    operators = {"A": (SparseMatrix.diagonal([1, 4]), True)}
    return reading.value_ranges(SKEWED.tolist(), operators)["A"]


def probe_krawczyk(patch):
    patch.setattr(krawczyk, "approx_inverse", lambda _: acb_mat([[0.25]]))
    patch.setattr(krawczyk, "working_bits", lambda: 30)
    return krawczyk.enclose_zero(
        lambda x: [x[0] * x[0] - 4], lambda x: acb_mat([[2 * x[0]]]), [wide(2.001, 0, 2.0**-10)]
    )


def probe_discs_of_roots(patch):
    patch.setattr(root_clusters, "approx_cluster_centre", lambda *_: acb(0))
    polynomial = acb_poly([wide(2.0**-7), wide(2.0**-6), wide(1), 0.125])
    single = root_clusters._single_disc(polynomial, polynomial.derivative(), acb(-8))
    return [single.radius, root_clusters._cluster_disc(polynomial, [acb(0)] * 2).radius]


def probe_quadratic_branch(patch):
    branch = QuadraticBranch(acb_mat([[0.5, -0.5], [-0.25, 0.25]]), [1, 0])
    here = Station(arb(0), acb_mat([[1], [0]]), arb(0))
    point, inverse = acb_mat([[1.03125], [-0.015625]]), acb_mat([[1, 0, 0], [0, -1, 0]])
    return branch._prove_step(here, arb(0.125), point, inverse).error


def probe_drive_series(patch):
    drives = (Expression.of(text).evaluator() for text in ("exp(t)", "1/(2 + t)"))
    return [expand_drive(drive, arb(0), arb(0.125), 7, 20).tail for drive in drives]


def probe_taylor_step_of_a_state(patch):
    series = DriveSeries([wide(1), wide(0.5)], arb(2.0**-6))
    patch.setattr(unitary_taylor, "expand_drive", lambda *_: series)
    terms = [("1", SparseMatrix.hopping([arb(0.5)])), ("t", SparseMatrix.diagonal([1, 2]))]
    hamiltonian = unitary_taylor.DrivenHamiltonian(2, [(Expression.of(f), m) for f, m in terms])
    span, start = Span(arb(0), arb(0.75), True), unitary.State([wide(1), wide(0.5)], arb(0.01))
    step = hamiltonian.expand(span, start.centre, 4, 20)
    errors = [step.error, unitary._series_step(span, step, start).at(arb(0.5)).error]
    steps = unitary._taylor_steps(hamiltonian, start, arb(0), arb(2), 4)
    return [errors, start.recentred().error, start.balls(), [s.origin.error for s in steps]]


def probe_spectral_step_of_a_state(patch):
    patch.setattr(unitary, "enclose_spectrum", lambda matrix: enclose_spectrum(matrix, SKEWED))
    terms = [(Expression.of(1), SparseMatrix.diagonal([1, -2]))]
    state, span = unitary.State([acb(1), acb(0.5)], arb(0.01)), Span(arb(0), arb(2), True)
    step = unitary._spectral_step(unitary_taylor.DrivenHamiltonian(2, terms), state, span)
    return step.at(arb(1)).error
