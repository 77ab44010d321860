import random

import pytest
from flint import acb, acb_poly, arb, fmpq_poly
from mpmath import mp

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.sign_change import SignChange
from exactbethe.studies.degeneracies.line import BallRing
from tests.oracle import assert_encloses, midpoint
from tests.studies import reference_roots as reference

pytestmark = pytest.mark.usefixtures("precise")


def search(model, between, **options):
    result = eb.study("degeneracies", model, between=between, **{"digits": 20} | options)
    assert result.verdict == "certified"
    return result


def test_the_double_root_is_found_untold():
    result = search(eb.Dimer(2, c2="3/2", delta=0), (0, 5))
    (found,) = result.degeneracies
    assert result.complete and (found.exact, found.state, found.multiplicity) == ("10/3", 2, 2)
    assert_encloses(found.value, mp.mpf(10) / 3, 1e-20)
    assert_encloses(found.energy, 7.5, 1e-19)
    assert found.approx_exponent == pytest.approx(0.5, abs=1e-5)
    vector = reference.eigenpair(reference.dimer_matrix(2, mp.mpf(1.5), mp.mpf(10) / 3), 2)[1]
    assert_encloses(found.energy_slope, 2 * vector[0] ** 2 + vector[1] ** 2, 1e-19)
    for near in found.neighbours:
        assert abs(near.energy_change / near.offset - found.energy_slope) < abs(near.offset) + 1e-7


def test_the_range_is_closed_and_an_empty_one_is_proved_empty():
    model = eb.Dimer(2, c2="3/2", delta=0)
    assert len(search(model, (0, "10/3")).degeneracies) == 1
    result = search(model, (0, "10/3 - 1e-80"))
    assert result.complete and result.degeneracies == []


def test_an_irrational_degeneracy_counts_only_if_proved_inside_the_range():
    model = eb.Dimer(2, c2="3/2", delta="10/3")
    for between, count in [
        (("sqrt(3/2) + 1e-200", 1.3), 0),
        (("sqrt(3/2) - 1e-200", 1.3), 1),
        ((1.2, "sqrt(3/2) - 1e-200"), 0),
    ]:
        result = search(model, between, parameter="c")
        assert result.complete and len(result.degeneracies) == count


def test_a_degeneracy_on_an_irrational_end_is_undecided_and_the_others_are_kept():
    model = eb.Dimer(2, c2="3/2", delta="10/3")
    result = eb.study("degeneracies", model, parameter="c", between=("-sqrt(3/2)", 1.3), digits=5)
    assert result.verdict == "undecided" and "end of the range" in result.reason
    assert not result.complete
    assert_encloses(result.degeneracies[-1].value, mp.sqrt(1.5), 1e-5)


def test_the_grid_agrees_with_exact_algebra_and_does_not_claim_completeness():
    exact = search(eb.Dimer(4, c2=2, delta=0), (-1, 9))
    grid = search(eb.Dimer(4, c="sqrt(2)", delta=0), (-1, 9), points=41)
    assert exact.complete and not grid.complete and exact.degeneracies
    for ours, theirs in zip(grid.degeneracies, exact.degeneracies, strict=True):
        assert ours.state == theirs.state and ours.value.overlaps(theirs.value)
        roots = reference.dimer_eigenroots(4, mp.sqrt(2), midpoint(ours.value), ours.state)
        assert reference.separation(roots) < 1e-10


def test_a_cavitys_roots_collapse_onto_the_pole():
    (found,) = search(eb.TavisCummings(1, 2, 1, 0), (0, 3)).degeneracies
    assert (found.exact, found.multiplicity) == ("1", 2)
    assert_encloses(found.energy, 1.5, 1e-19)
    (triple,) = search(eb.TavisCummings(2, 3, 1, 0), (-0.1, 0.1)).degeneracies
    assert (triple.exact, triple.multiplicity) == ("0", 3)
    assert triple.approx_exponent == pytest.approx(1 / 3, abs=1e-3)
    assert search(eb.TavisCummings(40, 30, "pi", 0), (-9, 9)).complete


def test_every_state_is_degenerate_without_interaction():
    found = search(eb.Dimer(3, c=1, delta=1), (-0.1, 0.1), parameter="c").degeneracies
    assert [(one.state, one.multiplicity, one.variable) for one in found] == [
        (0, 3, "z"),
        (1, 2, "z"),
        (2, 2, "z"),
        (3, 3, "z"),
    ]
    assert found[0].approx_exponent == pytest.approx(1, abs=1e-4)


def test_the_hopping_may_vary():
    (found,) = search(eb.Dimer(2, epsilon=5, J=1, U=4.5), (2.9, 3.1), parameter="J").degeneracies
    assert (found.exact, found.state) == ("3", 0)


def test_the_discriminant_in_balls_is_the_exact_one():
    generator = random.Random(7)
    for degree in [2, 3, 4, 5, 6] * 8:
        coefficients = [generator.choice([-2, 0, 0, 1, 3]) for _ in range(degree)] + [1]
        with working(300):
            ball = BallRing().discriminant(acb_poly(coefficients))
            assert ball.contains(acb(fmpq_poly(coefficients).discriminant())) and ball.rad() < 1e-20


def test_a_sign_change_narrows_round_its_zero_and_needs_opposite_signs():
    with working(200):
        change = SignChange(arb(0), arb(3)).narrowed(lambda x: x * x - 2, arb(2) ** -150)
        assert_encloses(change.ball, mp.sqrt(2), 2.0**-149)
        for function in (lambda x: x + 1), (lambda x: arb.nan()):
            with pytest.raises(NeedsPrecision):
                SignChange(arb(0), arb(3)).narrowed(function, arb(1))


def test_the_square_of_c_may_vary_when_the_model_gives_c():
    (found,) = search(eb.Dimer(2, c=1, delta="10/3"), (1, 2), parameter="c2").degeneracies
    assert found.exact == "1.5"
