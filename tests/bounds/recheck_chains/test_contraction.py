"""The contraction that encloses and follows a zero, on equations whose bounds are known."""

from types import SimpleNamespace

import numpy as np
import pytest

from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long import contraction, floats
from exactbethe.recheck.long.contraction import Contraction, End, enclose_zero, follow
from exactbethe.recheck.long.floats import Floats
from exactbethe.recheck.long.systems import Phases, Term
from exactbethe.recheck.outcomes import Shortfall, Unproved
from tests.bounds.recheck_chains.tools import centre, disc, radius

ZERO, ONE, UNIT = Floats.of([0]), Floats.of([1]), Floats.of([[1]])
SQUARE = SimpleNamespace(  # x² = p
    values=lambda x, p: x * x - p,
    jacobian=lambda x, p: (x * 2)[None, :],
    rate=lambda x, p, dx, dp: x * dx * 2 - dp,
    sharp_values=lambda x, p: [x[0] * x[0] - p[0]],
)


def wide(mid, rad):
    return Floats(np.array(mid, dtype=float), np.full(np.shape(mid), float(rad)))


def about_0(radius, kappa=0.5):
    return Contraction(ZERO, UNIT, np.array([float(radius)]), Floats.of([[kappa]]), kappa)


@pytest.fixture
def doubling(monkeypatch):
    """Nothing rounds, and every upper bound is twice the truth."""
    for name, value in ("_EPSILON", 0.0), ("_GROWTH", 2.0), ("_TINY", 0.0):
        monkeypatch.setattr(floats, name, value)


def test_kappa_bounds_the_slope_on_the_whole_box():
    box = Contraction.on(SQUARE, ONE, np.array([0.5]), ONE)
    assert 0.5 <= box.spill.mid[0, 0] < box.kappa < 0.5 + 1e-12
    with pytest.raises(Shortfall, match="could not be proved regular"):
        Contraction.on(SQUARE, ONE, np.array([1.0]), ONE)


def test_the_distance_to_the_zero_is_the_step_over_one_less_kappa():
    assert 2 <= about_0(8).miss(wide([0.75], 0.25))[0] < 2 + 1e-12


def test_each_bound_on_that_distance_is_rounded_up(doubling):
    miss = 2 * (2 * 1) / 0.5
    for _ in range(3):
        miss = 2 * (0.5 * miss + 2 * 1)
    assert about_0(8).miss(ONE)[0] == miss


def test_a_refined_zero_keeps_the_doubt_of_its_equation():
    (zero,) = about_0(8).refined(lambda x: [x[0] - disc(1, 2**-20)], [disc(0)])
    assert centre(zero) == 1 and 2**-19 <= radius(zero) < 2**-19 * 1.001


def test_a_distance_that_is_not_finite_is_refused():
    box = Contraction(ZERO, Floats.of([[np.nan]]), np.ones(1), UNIT, 0.5)
    with pytest.raises(Shortfall, match="could not be solved"):
        box.refined(lambda x: x, [disc(1)])


def test_a_zero_must_lie_wholly_in_the_box_that_proves_it():
    (zero,), box = enclose_zero(SQUARE, [disc(1.4)], [disc(2)])
    assert (zero * zero - 2).lower() <= 0 and radius(zero) < 1e-16
    with pytest.raises(Shortfall, match="could not be solved"):
        enclose_zero(SQUARE, [disc(1.4)], [disc(2, 1.5 * 8**0.5 * box.radii[0])])


def test_the_zero_that_was_followed_is_the_one_wholly_in_its_box():
    end = End(wide([0], 0.1), about_0(1))
    end.require_same([disc(0.5, 0.25)])
    with pytest.raises(Unproved, match="the one that was followed"):
        end.require_same([disc(0.75, 0.5)])


@pytest.mark.parametrize(("own", "other"), [(1, 0.9), (0.4, 9)])
def test_the_zero_that_was_followed_must_be_in_the_other_box_too(own, other):
    """It is within 2·0.25 of 0.5."""
    End(ZERO, about_0(1)).require_inside(about_0(1.1), [disc(0.5)], [disc(0.25)])
    with pytest.raises(Unproved, match="the one that was followed"):
        End(ZERO, about_0(own)).require_inside(about_0(other), [disc(0.5)], [disc(0.25)])


@pytest.mark.parametrize("order", [1, -1])
def test_the_drift_is_that_of_the_worse_end_and_the_bend(order):
    ends = [wide([-3], 1), wide([1], 1)][::order]
    assert 9 <= contraction._drift(UNIT * 2, *ends, wide([0], 0.5))[0] < 9 + 1e-12


def resting(doubt, bend=0):
    """F = x, of which only so much is known."""
    return SimpleNamespace(
        values=lambda x, p: wide([0], doubt),
        jacobian=lambda x, p: UNIT,
        rate=lambda *_: wide([0], bend),
    )


def test_a_step_is_taken_only_if_its_box_maps_into_itself(monkeypatch):
    """The box is 2.5 drifts wide, and 0.7·2.5 + 1 exceeds that."""

    def on(system, line, radii, span):
        return Contraction(line, UNIT, radii, wide([[0.5]], 0.2), 0.7)

    monkeypatch.setattr(Contraction, "on", on)
    monkeypatch.setattr(contraction, "_polished", lambda *_: pytest.fail("a step was taken"))
    monkeypatch.setattr(contraction, "_LEAST_STEP", 2.0**-7)
    with pytest.raises(Unproved, match="could not be followed"):
        follow(resting(1), ZERO, ZERO, ONE)


def test_a_box_is_wider_than_the_bend_and_the_end_keeps_its_doubt():
    end = follow(resting(0.125, bend=2), ZERO, ZERO, ONE)
    assert end.box.radii[0] >= 2.5 * (0.125 + 1)
    assert 0.125 <= end.zero.rad[0] < 0.126


def test_the_boxes_cover_the_whole_way_and_the_zero_all_along(monkeypatch):
    boxes, on = [], Contraction.on
    monkeypatch.setattr(Contraction, "on", lambda *given: boxes.append(given[1:]) or on(*given))
    end = follow(SQUARE, ONE, ONE, Floats.of([2]))
    assert abs(end.zero.mid[0] - 2**0.5) <= end.zero.rad[0] < 0.01
    for p in np.linspace(1, 2, 50):
        assert any(
            abs(span.mid - p) <= span.rad and abs(line.mid - p**0.5) <= line.rad + radii
            for line, radii, span in boxes
        )
    assert boxes[0][0].lower() <= 1


@pytest.mark.parametrize(("radius", "expected"), [(1.25, 1), (1, 0)])
def test_a_polished_point_stays_inside_its_box(radius, expected):
    line = SimpleNamespace(values=lambda x, p: x - 1)
    assert contraction._polished(line, about_0(radius), ZERO, -ONE, ONE)[0].mid == expected


def phases(formula, size=2):
    return Phases(
        [Term(range(size), range(size), 1, formula)], [0] * size, [Expression.of(0)] * size
    )


def test_a_jacobian_holds_every_slope_in_its_box():
    """arg(1 + i·other) has the slope 1/(1 + other²)."""
    slope = phases(lambda x, other, p: (p[0], other + x * 0)).jacobian(wide([1, 1], 0.01), ONE)[
        0, 1
    ]
    assert 1 / (1 + 0.99**2) - 0.5 <= slope.rad < 0.006 and slope.mid == 0.5


@pytest.mark.parametrize("reading", ["values", "jacobian"])
def test_a_phase_must_keep_off_its_cut(reading):
    with pytest.raises(Shortfall, match="off its cut"):
        getattr(phases(lambda x, other, p: (-p[0], x - other)), reading)(wide([1, 1], 0.01), ONE)


def test_a_sum_of_phases_counts_its_whole_turns_or_falls_short():
    system = phases(lambda x, other, p: (-p[0], x + other), 4)
    value = system.sharp_values([disc(0.25)] * 4, [disc(1)])[0]
    assert centre(value) == pytest.approx(3 * np.arctan2(0.5, -1))
    with pytest.raises(Shortfall, match="could not be bounded"):
        system.sharp_values([disc(0.25, 0.07)] * 4, [disc(1)])
