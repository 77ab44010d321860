"""The validators in balls, given a bad guess or an input that just fails a theorem's hypothesis."""

from fractions import Fraction

import pytest
from flint import acb, acb_mat, acb_poly, arb

from exactbethe.arithmetic import balls, decimals
from exactbethe.arithmetic.balls import exact_fraction, identity, widen
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers import krawczyk, root_clusters, tridiagonal
from exactbethe.solvers.drive_series import expand_drive
from exactbethe.solvers.eigenphases import enclose_eigenphases
from exactbethe.solvers.hermitian import Eigensystem, enclose_spectrum
from exactbethe.solvers.joint import enclose_joint_spectrum
from exactbethe.solvers.joint_vectors import JointBasis
from exactbethe.solvers.marching import Span, next_span
from exactbethe.solvers.quadratic_branch import QuadraticBranch, Station
from exactbethe.solvers.root_clusters import _Disc, enclose_roots
from exactbethe.solvers.sign_change import SignChange
from exactbethe.solvers.sparse import SparseMatrix

NAN, INFINITY = arb.nan(), arb.pos_inf()


def test_a_ball_that_is_not_finite_proves_nothing():
    assert not balls.is_nonzero(INFINITY) and not balls.is_nonzero(arb(1, 1))
    assert not balls.are_disjoint(acb(NAN, 0), acb(0, 1))
    assert not balls.are_disjoint(acb(0, 1), acb(NAN, 0))
    assert not balls.largest([arb(1), NAN]).is_finite()
    assert not balls.norm([acb(NAN)]).is_finite()
    assert not widen(arb(1), NAN).is_finite()


def test_digits_are_required_of_the_widest_ball_at_its_least_size():
    balls.require_digits("it", [arb(1, 0.0024)], 2)
    for values, digits in ([arb(0), arb(1, 0.0026)], 2), ([arb(100, 22)], 0):
        with pytest.raises(NeedsPrecision):
            balls.require_digits("it", values, digits)


@pytest.mark.parametrize("scale", [0, 700, -700])
@pytest.mark.parametrize("radius", [0.01, 0.00999999, 0.1234, 3])
@pytest.mark.parametrize("middle", [1, 0.123456, -7.00049])
def test_decimals_round_outward(middle, radius, scale):
    ball = arb(middle, radius) * arb(2) ** scale
    centre, reach = exact_fraction(ball), exact_fraction(ball.rad())
    mid, rad = map(Fraction, decimals.ball_text(ball))
    assert abs(mid - centre) + reach <= rad <= reach * Fraction(103, 100)
    assert Fraction(decimals.upper_text(ball)) >= centre + reach
    assert Fraction(decimals.lower_text(ball)) <= centre - reach


@pytest.mark.parametrize("power", [-60, -45, 45, 60])
def test_a_bound_a_hair_from_a_short_decimal_rounds_outward(power):
    for count in range(101, 140):
        with working(76):
            ends = (arb(count) * arb(10) ** power).lower(), (arb(count) * arb(10) ** power).upper()
        with working(300):
            ends += ((count * arb(10) ** power).lower(), (count * arb(10) ** power).upper())
        for point in ends:
            low, high = (
                Fraction(text(point)) for text in (decimals.lower_text, decimals.upper_text)
            )
            assert low <= exact_fraction(point) <= high


def test_no_figure_is_printed_of_a_ball_that_does_not_fix_it():
    assert decimals.proved_text(arb(1, 1 / 100.5), 3) == "0 ± 1.1"


@pytest.mark.parametrize(
    "prove",
    [
        enclose_spectrum,
        enclose_eigenphases,
        lambda matrix, guess: enclose_joint_spectrum([matrix], guess),
    ],
)
def test_a_guess_that_holds_one_eigenvector_twice_is_refused(prove):
    with pytest.raises(NeedsPrecision):
        prove(acb_mat([[1, 0], [0, -1]]), acb_mat([[1, 0.7], [0, 0]]))
    with pytest.raises(NeedsPrecision):
        prove(acb_mat([[1, 0], [0, acb(NAN)]]), identity(2))


def test_a_guess_with_a_small_singular_value_is_refused():
    """The joint bound takes that value to be at least ½."""
    with pytest.raises(NeedsPrecision):
        enclose_joint_spectrum([identity(2)], acb_mat([[1, 0], [0, 0.45]]))
    with pytest.raises(NeedsPrecision):
        enclose_spectrum(identity(2), acb_mat([[1, 0], [0, 1.5]]))


def test_an_eigenvector_needs_a_gap_that_exceeds_its_residual():
    for other, residual in (arb(1, 2), 0), (arb(1), 1):
        system = Eigensystem([arb(0), other], [arb(0), arb(1)], identity(2), arb(residual))
        with pytest.raises(NeedsPrecision):
            system.eigenvector(0)


def test_krawczyks_test_finds_no_zero_where_there_is_none(monkeypatch):
    monkeypatch.setattr(krawczyk, "approx_inverse", lambda _: acb_mat([[0.01]]))
    with pytest.raises(NeedsPrecision):
        krawczyk.enclose_zero(lambda x: [x[0].exp()], lambda x: acb_mat([[x[0].exp()]]), [acb(0)])


def test_krawczyks_test_takes_the_jacobian_on_the_whole_box(monkeypatch):
    """At the guess alone the Jacobian is that of a line, whose zero is not the true one."""
    monkeypatch.setattr(krawczyk, "approx_inverse", lambda _: acb_mat([[0.25]]))
    (zero,) = krawczyk.enclose_zero(
        lambda x: [x[0] * x[0] - 4.01], lambda x: acb_mat([[2 * x[0]]]), [acb(2)]
    )
    assert zero.contains(acb(4.01).sqrt()) and zero.rad() < 1e-3


def test_krawczyks_box_holds_the_one_given():
    """That box has two zeros, so no zero is the only one."""
    with pytest.raises(NeedsPrecision):
        krawczyk.enclose_zero(
            lambda x: [x[0] * x[0] - 1], lambda x: acb_mat([[2 * x[0]]]), [acb(arb(1, 2.5))]
        )


def test_discs_that_touch_are_not_apart():
    assert not root_clusters._are_apart(_Disc(acb(0), arb(1), 1), _Disc(acb(2), arb(1), 1))


def test_pellets_term_must_outweigh_the_rest():
    assert not root_clusters._dominates([acb(1), acb(1)], 1, arb(1))
    assert not root_clusters._dominates([acb(1), acb(INFINITY)], 1, arb(1))


def test_a_cluster_is_not_enclosed_while_another_root_is_as_near(monkeypatch):
    monkeypatch.setattr(root_clusters, "approx_cluster_centre", lambda *_: acb(0))
    with pytest.raises(NeedsPrecision):
        root_clusters._cluster_disc(acb_poly([1, 0, 1, 1]), [acb(0)] * 2)


@pytest.mark.parametrize(
    ("coefficients", "points", "infinity"),
    [
        ([2, -3, 1], [1.01, 0.99], None),  # Both are near 1, and none near 2.
        ([2, -3, 1], [1], None),
        ([2, -3, 1], [1, 1.5], None),  # The derivative vanishes there.
        ([-1, 1, arb(0, 1e-9)], [4], arb(5)),  # Its disc reaches past the circle that was counted.
        ([-1, 1, arb(0, 1e-9)], [2.5], arb(5)),
        ([-1, 1], [NAN], None),
        ([1, arb(0, 2)], [], arb(1)),
        ([NAN, 1], [1], None),
    ],
)
def test_roots_are_not_taken_from_a_bad_guess(monkeypatch, coefficients, points, infinity):
    monkeypatch.setattr(root_clusters, "approx_roots", lambda *_: list(map(acb, points)))
    monkeypatch.setattr(root_clusters, "approx_groups", lambda p, _: [[k] for k in range(len(p))])
    with pytest.raises(NeedsPrecision):
        enclose_roots(list(map(acb, coefficients)), infinity)


@pytest.mark.parametrize(
    "ends", [(arb(1), arb(2)), (arb(0, 1), arb(1)), (-INFINITY, arb(1)), (arb(-1), INFINITY)]
)
def test_a_change_of_sign_needs_two_finite_values_of_opposite_signs(ends):
    with pytest.raises(NeedsPrecision):
        SignChange(arb(0), arb(1)).narrowed(lambda x: ends[x == 1], arb(2))


def test_a_change_of_sign_is_not_narrowed_by_a_value_whose_sign_is_unknown():
    found = SignChange(arb(0), arb(1)).narrowed(lambda x: x - arb(0.3, 0.01), arb(1e-9))
    assert found.ball.contains(arb(0.3, 0.0099)) and found.width < 0.1


def test_a_change_of_sign_stays_in_its_interval():
    def function(x):
        assert 0 <= x <= 1
        return x - 0.001

    found = SignChange(arb(0), arb(1)).narrowed(function, arb(1e-6))
    assert found.ball.contains(0.001) and found.width < 1e-5


def test_a_time_that_may_lie_on_either_side_of_a_steps_end_is_not_placed():
    with pytest.raises(NeedsPrecision):
        Span(arb(0), arb(1), False).reaches(arb(1, 0.1))


@pytest.mark.parametrize(
    ("time", "stop", "size"),
    [
        (arb(0), arb(0, 1), 2),
        (arb(1), arb(2), 1e-30),
        (arb(0, 0.1), arb(1), 0.01),
        (arb(0), arb(1, 0.6), 0.39),
    ],
)
def test_a_step_must_lie_between_its_times(time, stop, size):
    try:
        span = next_span(time, stop, arb(size))
    except NeedsPrecision:
        return
    assert time < span.stop < stop


def test_a_drive_whose_series_is_not_finite_is_not_expanded():
    def drive(t):
        return t if isinstance(t, acb) else t * acb(NAN)

    assert expand_drive(drive, arb(0), arb(1), 10, 50) is None


def test_sturms_count_needs_the_sign_of_every_pivot():
    bands = tridiagonal._Bands.of(SparseMatrix.hopping([arb(1, 0.01)]))
    assert bands.count_below(arb(1)) is None
    assert tridiagonal._Bands.of(SparseMatrix.diagonal([1])).count_below(arb(1)) is None
    assert all(
        ball.contains(arb(sign, 0.0099))
        for sign, ball in zip(
            (-1, 1), tridiagonal.enclose_eigenvalues(SparseMatrix.hopping([arb(1, 0.01)]))
        )
    )


def test_a_level_is_isolated_only_if_no_other_is_in_its_bracket():
    close = SparseMatrix(2, {(0, 0): acb(arb(1, 0.1)), (1, 1): acb(1), (0, 1): acb(0.001)})
    with pytest.raises(NeedsPrecision):
        tridiagonal._isolate_eigenvalue(tridiagonal._Bands.of(close), 0)
    bands = tridiagonal._Bands.of(SparseMatrix.hopping([arb(1, 0.01)]))
    assert tridiagonal._isolate_eigenvalue(bands, 1).contains(arb(1, 0.0099))


@pytest.mark.parametrize(
    ("error", "end", "gain"),
    [(0.6, 1, 1), (0, 1.15, 1), (0, 1, 3), (0, 1, -1)],
    ids=["start beyond the radius", "too far to the zero", "overshooting", "wrong sign"],
)
def test_a_step_of_a_branch_needs_each_of_its_inequalities(error, end, gain):
    """x² = x with Σx = 1, from x = 1, where the Jacobian is 1."""
    branch, here = QuadraticBranch(acb_mat([[0]]), [1]), Station(arb(0), acb_mat([[1]]), arb(error))
    assert branch._prove_step(here, arb(1), acb_mat([[end]]), acb_mat([[gain, 0]])) is None


def test_the_end_of_a_branch_has_the_error_of_its_last_step(monkeypatch):
    branch, end = QuadraticBranch(acb_mat([[0]]), [1]), Station(arb(1), acb_mat([[1]]), arb(0.25))
    monkeypatch.setattr(QuadraticBranch, "_prove_step", lambda *_: end)
    (ball,) = branch.refine(end)
    assert ball.contains(1.25) and ball.rad() < 0.26


@pytest.mark.parametrize("infinity", [arb(5), arb(4, 1.5)])
def test_a_root_is_at_infinity_only_if_it_is_beyond_the_modulus_given(infinity):
    roots = enclose_roots([acb(-4), acb(1), acb(arb(0, 1e-9))], infinity)
    assert roots.at_infinity == 1 and roots.finite[0].contains(4) and roots.finite[0].rad() < 1e-6
    with pytest.raises(NeedsPrecision):
        root_clusters._count_within([acb(1), acb(arb(0, 2))], infinity)


def test_krawczyks_test_fails_where_the_function_has_no_value():
    with pytest.raises(NeedsPrecision):
        krawczyk.enclose_zero(lambda _: [acb(NAN, NAN)], lambda _: identity(1), [acb(0)])


def test_a_step_that_rounds_onto_the_stop_is_refused():
    with pytest.raises(NeedsPrecision):
        next_span(1 + arb(2) ** -63, arb(1), arb(0.9 * 2.0**-63))


def test_a_coefficient_that_is_left_out_joins_the_tail():
    def drive(t):
        return acb(NAN) if isinstance(t, acb) and t.rad() > 5 else t * arb(0, 2.0**-12) + 1

    series = expand_drive(drive, arb(0), arb(1), 10, 50)
    assert len(series.coefficients) == 1 and 2.0**-12 < series.tail - 3.0**-6 / 2 < 2.0**-11


def test_a_joint_eigenvector_must_be_nearly_its_guess():
    rows = [[acb(arb(0, 1.5 * 2.0**-10))], [acb(1)]]
    with pytest.raises(NeedsPrecision):
        JointBasis(rows, identity(2)).projection(0, {0})
