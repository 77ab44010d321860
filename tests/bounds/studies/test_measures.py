"""Distances, condition numbers and residuals, on balls so wide that each term shows."""

from types import SimpleNamespace

import pytest
from flint import acb, acb_mat, arb

import exactbethe as eb
from exactbethe.arithmetic.precision import working_bits
from exactbethe.certify.problem import Problem
from exactbethe.errors import NeedsPrecision
from exactbethe.models.ladders.recurrence import Ladder
from exactbethe.models.level import Level
from exactbethe.solvers.root_clusters import RootSet
from exactbethe.studies import measures, obstruction, obstruction_orders
from exactbethe.studies.conditioning import chains, conditioning, ladders
from exactbethe.studies.conditioning.result import publish
from exactbethe.studies.eigenstates import RootedState
from exactbethe.studies.measures import AtLeast

WIDE = arb(3, 1)


@pytest.mark.parametrize(
    ("measure", "least"),
    [
        (lambda: AtLeast(arb(2)), 2),
        (lambda: WIDE, 2),
        (lambda: arb(1, 2), 0),
        (lambda: measures.quotient(WIDE, acb(arb(0.25, 0.25))), 4),
        (lambda: measures.times(AtLeast(arb(2)), WIDE), 4),
        (lambda: measures.greatest([AtLeast(arb(1)), WIDE]), 2),
    ],
)
def test_a_lower_bound_holds_for_every_point_of_the_balls(measure, least):
    assert least - 1e-6 < measures.lower_bound(measure()) <= least


def test_what_may_be_infinite_keeps_only_a_lower_bound():
    assert isinstance(measures.quotient(arb(1), acb(arb(0, 1))), AtLeast)
    assert isinstance(measures.greatest([arb(5), AtLeast(arb(1))]), AtLeast)
    assert measures.times(AtLeast(arb(2)), WIDE).bound.is_exact()


def test_the_extremes_of_overlapping_balls_hold_those_of_every_choice():
    assert measures.least([arb(3), WIDE]).contains(2)
    assert measures.greatest([arb(3), WIDE]).contains(4)
    matrix = acb_mat([[3, 0], [0, WIDE]])
    found = measures.jacobian_conditions(matrix, acb_mat([[1, 0], [0, arb(1, 0.5)]]))
    assert found["jacobian_norm"].contains(4) and found["jacobian_condition"].contains(6)


@pytest.mark.parametrize(
    ("narrow", "wide", "digits"),
    [
        (arb(0, 0.002), arb(0, 0.003), 2),
        (arb(1e-9, 2e-12), arb(1e-9, 3e-12), 2),
        (arb(1e-9, 0.19e-9), arb(1e-9, 0.21e-9), 0),
    ],
)
def test_a_distance_has_figures_of_its_own_unless_it_may_be_zero(narrow, wide, digits):
    assert measures.published("it", narrow, digits).contains(narrow)
    with pytest.raises(NeedsPrecision):
        measures.published("it", wide, digits)


def test_the_margin_of_a_distance_is_relative():
    assert 0.99e-14 < measures.published("it", arb(1e-9), 2).rad() < 1.01e-14


@pytest.mark.parametrize("invert", [measures.enclose_inverse, obstruction_orders.left_inverse])
@pytest.mark.parametrize("entry", [arb(1, 1), arb("inf"), arb("nan")], ids=str)
def test_a_matrix_that_may_be_singular_or_infinite_has_no_inverse(invert, entry):
    assert invert(acb_mat([[entry]])) is None


def test_two_like_columns_bound_the_condition_by_their_worst_row():
    matrix = acb_mat([[5, 3], [1, 1]])
    bounds = [measures.unbounded_conditions(matrix, 0, second) for second in (1, 0)]
    for found, least in zip(bounds, (4, 1)):
        assert all(least - 1e-6 < measure.bound <= least for measure in found.values())


@pytest.mark.parametrize(("gap", "distance"), [(0.25, 0.25), (7.75, 0.25), (-10.5, 0.5)])
def test_a_distance_is_taken_modulo_the_period(gap, distance):
    assert chains._distance(acb(0, gap), acb(0, 2)) == distance
    assert chains._distance(acb(0, gap), None) == abs(gap)


def test_roots_that_may_coincide_get_more_digits_and_then_only_lower_bounds():
    family = SimpleNamespace(
        **dict.fromkeys(["period", "string_spacing"], lambda: None),
        **{"poles": list, "drifts": lambda _: {}},
        **{"pair_slope": lambda _: acb(0), "own_slope": lambda _: acb(1)},
    )
    level = Level(0, arb(0), "", [acb(1), acb(1)])
    with pytest.raises(NeedsPrecision):
        chains._record(family, level, 5, is_patient=True)
    record = chains._record(family, level, 5, is_patient=False)
    assert record.jacobian_condition is None and record.at_least["jacobian_condition"] == 1


def test_a_vector_that_may_be_zero_has_no_condition_and_simple_roots_ask_for_more_bits():
    def maps(simple):
        ladder = Ladder([acb(0)] * 2, [acb(1)], acb(1), acb(1), 2)
        state = RootedState(arb(1), ladder, [acb(arb(0, 1))] * 2, RootSet([acb(1)], 0, simple))
        return ladders._amplitude_maps(state, arb(1))

    assert maps(simple=False) == {}
    with pytest.raises(NeedsPrecision, match="told from 0"):
        maps(simple=True)


def test_one_boson_has_the_gap_of_its_closed_form_and_needs_hopping():
    found = conditioning(Problem(eb.Dimer(1, epsilon=1.5, J=2, U=1)), digits=5, state=0)
    assert found.states[0].energy_gap.contains(5) and not found.complete
    with pytest.raises(eb.InputError, match="no Bethe roots"):
        conditioning(Problem(eb.Dimer(1, epsilon=1.5, J=0, U=1)))


def test_one_root_has_the_sensitivity_of_its_closed_form():
    """λ = (Δ + √(Δ² + 4))/2c."""
    (state,) = conditioning(Problem(eb.Dimer(1, c=1, delta=1.5)), digits=5, state=0).states
    assert state.sensitivity.contains(0.8) and state.sensitivity.rad() < 1e-5


def test_a_condition_number_needs_its_digits_and_a_lone_level_has_no_diagnosis():
    def record(size):
        return publish(0, arb(0), 1, {"sensitivity": size}, {}, 2, unit=arb(1))

    assert record(arb(1, 0.002)).diagnosis is None
    with pytest.raises(NeedsPrecision):
        record(arb(1, 0.003))


@pytest.mark.parametrize(
    ("residual", "positive"), [(arb(1e-9, 0.99999e-9), True), (arb(1e-9, 1.00001e-9), False)]
)
def test_a_residual_is_positive_only_if_its_whole_ball_is(residual, positive):
    row = obstruction._published(1, residual, 2)
    assert row.positive == positive == (row.residual > 0) and row.residual.contains(residual)
    with pytest.raises(NeedsPrecision):
        obstruction._published(1, residual + arb(0, 0.003), 2)


def test_a_residual_whose_published_ball_reaches_zero_is_not_called_positive():
    spread = arb(0, 1e-9)
    for bits in range(26, 34):  # A radius has 30 bits, so widening it may swallow the gap.
        row = obstruction._published(1, spread + spread.rad() * (1 + 2.0**-bits), 2)
        assert row.positive == (row.residual > 0)


def test_the_margin_of_a_tiny_residual_is_relative():
    assert 0.99e-12 < obstruction._published(1, arb(1e-9), 2).residual.rad() < 1.01e-12


def test_the_roots_of_an_obstruction_have_their_digits(monkeypatch):
    def roots(*_):
        return [acb(arb(0.5, 0.01 if working_bits() < 150 else 0))], 0

    monkeypatch.setattr(obstruction._Study, "_roots", roots)
    monkeypatch.setattr(obstruction, "residuals", lambda *_: iter([arb(1)]))
    model = eb.Richardson(levels=[0, 1, 2], M=1, g=1)
    found = obstruction.obstruction(Problem(model, eb.Roots([0.5])), digits=5)
    assert found.verdict == "certified" and found.roots[0].rad() < 1e-5


def test_an_obstruction_is_sought_in_the_hamiltonian_just_after_the_start(monkeypatch):
    seen = []

    def residuals(creation, hamiltonian, start, points):
        seen.append(hamiltonian[-1][0](start))
        return iter([arb(1)])

    monkeypatch.setattr(obstruction, "residuals", residuals)
    model = eb.Richardson(levels=[0, 1, 2], M=1, g="1 + sign(t)")
    obstruction.obstruction(Problem(model, eb.Roots([0.5])), digits=5)
    assert seen == [2]
