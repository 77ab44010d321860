"""Verdicts and errors, against closed forms and NumPy."""

import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from exactbethe.certify.checking import judging
from flint import acb, arb, ctx
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.checking.distances import Points, set_error
from exactbethe.checking.matching import bottleneck_pairing, largest_matching
from exactbethe.errors import Undecided
from tests.oracle import assert_encloses, holds

RABI = eb.Matrix([{"coefficient": 1, "matrix": [[0, 1], [1, 0]]}])
UP = eb.Amplitudes([1, 0])
DIMER = eb.Dimer(N=3, c=0.531, delta=0.697)


@pytest.fixture(autouse=True)
def no_causes(monkeypatch):
    monkeypatch.setattr(judging, "CAUSE_SECONDS", 1e-9)


def diagonal(*levels):
    return eb.Matrix([{"coefficient": 1, "matrix": np.diag(levels).tolist()}])


def verdicts(result):
    return "".join(row.verdict[0] for row in result.rows)


def test_each_error_is_enclosed_in_the_order_given(precise):
    times = ["3", "-1", "0", "2", "3", "0.5"]
    misses = ["2e-6", "0", "9e-7", "-1.1e-6", "1e-9", "0"]
    values = [mp.sin(mp.mpf(t)) ** 2 + mp.mpf(miss) for t, miss in zip(times, misses)]
    result = eb.check(RABI, UP, t=times, population_1=values)
    assert verdicts(result) == "rccrcc"
    for row, miss in zip(result.rows, misses):
        assert_encloses(row.error, abs(mp.mpf(miss)), 1e-11)
    assert (result.verdict, result.correct_digits) == ("refuted", 5)
    assert (result.worst_row, result.first_failure) == (1, "2")


def test_the_tolerance_is_relative_above_one():
    result = eb.check(diagonal(1000, 0.001), energy=["1000.0009", "1000.0011", "0.0010009"])
    assert verdicts(result) == "crc"


def test_a_value_near_the_edge_raises_the_precision_and_one_on_it_is_undecided(precise):
    edge = mp.sin(1) ** 2 + mp.mpf("1e-6")
    values = [edge - mp.mpf("1e-45"), edge + mp.mpf("1e-45")]
    result = eb.check(RABI, UP, t=[1, 1], population_1=values)
    assert verdicts(result) == "cr" and result.digits > 30
    result = eb.check(RABI, UP, t=["pi/4"], population_1=["0.500001"])
    assert result.verdict == "undecided" and "cannot tell the error" in result.reason
    hair = "0" * 40 + "1"
    result = eb.check(RABI, energy=["0.999999", f"0.999999{hair}", f"1.000001{hair}"])
    assert verdicts(result) == "ucr"


def test_what_is_not_a_number_is_refuted():
    result = eb.check(RABI, UP, t=[0, np.nan, 0, 0, 0], population_0=[1, 1, np.nan, np.inf, 1 + 1j])
    assert verdicts(result) == "crrrr" and result.correct_digits == 0
    assert verdicts(eb.check(RABI, energy=[np.nan, np.inf, 1])) == "rrc"
    assert verdicts(eb.check(DIMER, roots=[[np.nan] * 3, [np.inf] * 3, []])) == "rrr"


def test_a_float_time_at_a_jump_takes_the_new_piece():
    steps = [{"until": 1.2, "value": 1}, {"value": 5}]
    model = eb.Matrix([{"coefficient": steps, "matrix": [[1, 0], [0, 0]]}])
    assert verdicts(eb.check(model, UP, t=np.array([1.1, 1.2]), energy=[1, 5])) == "cc"


def test_photons_of_one_atom_in_a_cavity():
    times = np.linspace(0, 3, 4)
    model, photons = eb.TavisCummings(N=1, M=4, g=0.5, delta=0), 3 + np.sin(times) ** 2
    assert verdicts(eb.check(model, eb.Fock(1, 3), t=times, photons=photons, tol=1e-14)) == "cccc"


def test_degenerate_levels_each_need_a_row():
    result = eb.check(diagonal(1, 1, 2, 3), energy=[1, 3, 3])
    assert (result.verdict, result.missing, result.repeated_states) == ("certified", 2, [3])
    result = eb.check(diagonal(1, 1, 2, 3), energy=[1, 3, 1, 2])
    assert (result.missing, result.repeated_states) == (0, [])


def test_a_row_gives_up_its_nearest_level_to_one_that_has_no_other():
    result = eb.check(diagonal(0, 0.15), energy=[0.07, -0.05], tol=0.1)
    assert (result.missing, result.repeated_states) == (0, [])


def test_root_sets_pass_in_any_order_and_each_fault_is_named():
    sets = eb.roots(DIMER).to_numpy()["roots"]
    a, b, c = sets[0]
    rows = [[c, a, b], [a, a, b], [a, b], [a, b, c + 1e-3], [a, b, c, np.inf], sets[2], [a, b, c]]
    result = eb.check(DIMER, roots=rows)
    assert verdicts(result) == "crrrrcc"
    reasons = [row.reason[:11] for row in result.rows[1:5]]
    assert reasons == ["repeated ro", "wrong count", "no eigensta", "wrong count"]
    assert float(result.rows[3].error) == pytest.approx(1e-3 / max(1, abs(c)), rel=1e-3)
    assert (result.missing_states, result.repeated_states) == ([1, 3], [0])


def test_the_error_of_a_collapsed_set_is_resolved():
    result = eb.check(eb.Dimer(N=40, c=0.5, delta=0.5), roots=[1.0] * 40)
    assert result.verdict == "refuted" and result.rows[0].error > 0.5


def test_a_double_root_passes_where_it_is_an_eigenstate():
    model = eb.Dimer(N=2, c2=1.5, delta="10/3")
    double = (-3 + 10 / 3) / 1.5**0.5  # Σz = κ − E = −6.
    assert verdicts(eb.check(model, roots=[[double, double]], tol=1e-14)) == "c"


def test_an_energy_and_its_roots_must_be_of_one_state():
    arrays = eb.roots(DIMER).to_numpy()
    result = eb.check(DIMER, energy=arrays["energy"][[0, 2, 1, 3]], roots=arrays["roots"])
    assert verdicts(result) == "crrc" and "not with this energy" in result.reason


def test_singular_sets_and_roots_at_infinity_of_a_ring():
    magnon, spurious = 0.5, (1 + 2**0.5) / 2
    rows = [[0.5j, -0.5j], [magnon, np.inf], [magnon], [], [spurious, spurious]]
    result = eb.check(eb.XXZ(sites=4, M=2), roots=rows, tol=1e-12)
    assert verdicts(result) == "ccccr" and result.missing == 3


def test_roots_are_compared_modulo_their_period():
    model = eb.XXZ(sites=4, M=1, anisotropy=0.3)
    sets = eb.roots(model).to_numpy()["roots"]
    assert eb.check(model, roots=sets - 3j * np.pi, tol=1e-12).missing == 0
    assert eb.check(model, roots=sets + 1j, tol=1e-12).missing == 4


def test_no_row_is_refuted_against_a_state_without_roots():
    assert verdicts(eb.check(RABI, roots=[[1.5]])) == "u"
    assert verdicts(eb.check(RABI, roots=[[1.5], [1.5]], energy=[1, 7])) == "ur"


def test_an_unfinished_spectrum_refutes_nothing(monkeypatch):
    states = eb.roots(DIMER).states

    def two_levels(*_):
        yield from states[:2]
        raise Undecided("no more")

    monkeypatch.setattr(eb.Dimer, "levels", two_levels)
    result = eb.check(DIMER, roots=[state.roots for state in states] + [[1, 2, 3]])
    assert verdicts(result) == "ccuuu" and result.correct_digits is None


def test_a_degenerate_initial_state_or_a_time_limit_is_undecided():
    assert verdicts(eb.check(diagonal(1, 1), eb.Eigenstate(0), t=[1], population_0=[1])) == "u"
    driven = eb.Dimer(N=3, c=1, delta="cos(t^2)")
    result = eb.check(driven, eb.Fock(3, 0), t=[3000], n_a=[1], max_seconds=0.2)
    assert result.verdict == "undecided" and "time limit" in result.reason


def test_results_convert_and_leave_the_precision_alone():
    before = ctx.prec, ctx.cap, mp.prec
    result = eb.check(RABI, energy=[1.25, np.nan])
    assert (ctx.prec, ctx.cap, mp.prec) == before
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()
    assert result.to_numpy()["error"][0] == pytest.approx(0.25)
    assert result.to_mpmath()["error"][1] is None and "refuted" in result._repr_html_()
    assert abs(Decimal(result.to_dict()["rows"][0]["error"]["mid"]) - Decimal("0.25")) < 1e-9


@given(st.integers(1, 5), st.randoms(use_true_random=False))
def test_matchings_against_brute_force(size, draw):
    costs = [{j: draw.randrange(8) for j in range(size)} for _ in range(size)]
    orders = list(itertools.permutations(range(size)))
    pairing = bottleneck_pairing(costs)
    assert tuple(pairing) in orders
    best = min(max(row[j] for row, j in zip(costs, order)) for order in orders)
    assert max(row[j] for row, j in zip(costs, pairing)) == best
    edges = [[j for j in row if row[j] < 3] for row in costs]
    matching = largest_matching(edges)
    assert len(set(matching.values())) == len(matching)
    assert all(j in edges[i] for i, j in matching.items())
    assert len(matching) == max(sum(j in row for row, j in zip(edges, order)) for order in orders)


@pytest.mark.parametrize("spread", [1, Fraction(1, 10**25), 10**400])
def test_the_distance_of_two_sets_against_brute_force(precise, spread):
    """Doubles cannot tell the second kind of point apart, nor hold the third."""
    draw = random.Random(4)
    for _ in range(20):
        texts = [
            [str(Fraction(1, 3) + Fraction(draw.randint(-99, 99), 50) * spread) for _ in "ri"]
            for _ in range(8)
        ]
        points = [mp.mpc(*pair) for pair in texts]
        truth = min(
            max(abs(x - y) / max(1, abs(y)) for x, y in zip(order, points[4:]))
            for order in itertools.permutations(points[:4])
        )
        with working(200):
            balls = [acb(*map(arb, pair)) for pair in texts]
            error = set_error(Points.of(balls[:4]), Points.of(balls[4:]), None, arb(1e-30)).ball()
        assert holds(error, truth) and error.rad() < float(truth) / 1000


@pytest.mark.parametrize("model", [eb.Dimer(15, 0.531, 0.697), eb.TavisCummings(15, 15, 0.4, 1)])
def test_one_root_set_does_not_solve_every_state(model, monkeypatch):
    roots, asked, levels = eb.roots(model, state=9).to_numpy()["roots"], [], model.levels
    monkeypatch.setattr(model, "levels", lambda *given: asked.append(given[1]) or levels(*given))
    result = eb.check(model, roots=roots)
    assert (result.verdict, result.rows[0].state, result.missing) == ("certified", 9, 15)
    assert None not in asked
    assert eb.check(model, roots=roots + 1e-3).verdict == "refuted" and None in asked


def test_a_solver_that_diverged_is_refuted():
    for model in (eb.XXZ(4, 2), eb.XXZ(4, 2, 0.3), eb.Richardson([0, 1, 2], 2, 1), DIMER):
        assert verdicts(eb.check(model, roots=[["1e400", "1e400j"], [1e300, 1, 0]])) == "rr"
