"""Rows with observables or amplitudes, against diagonal models with wide balls."""

import pytest
from flint import acb, arb

from exactbethe.checking.claims import SpectrumClaims
from exactbethe.checking.eigenstates import EigenstateJudge
from exactbethe.checking.ranks import Ranks
from exactbethe.checking.state_errors import StateErrors, _worst
from exactbethe.checking.tolerance import Bounds, Tolerance
from exactbethe.errors import Stopped, Undecided
from exactbethe.models.eigenstates.finder import Found
from tests.bounds.checking.support import Toy, assert_spans, claim, level, verdicts

C, R, U = "certified", "refuted", "undecided"
APART = [level(0, 0, [0]), level(1, 1, [1])]
WIDE = [level(0, arb(0, 1 / 16)), level(1, 9)]
TIED = [
    level(0, 0, [0], degenerate_with=[1]),
    level(1, 0, [1], degenerate_with=[0]),
    level(2, 1, [2]),
    level(3, 2, [3]),
]


def _against(toy, row):
    return StateErrors(toy, {}, None, 6, Tolerance.of(0.01)).against(row, toy.states[0])


def test_the_error_of_a_row_is_the_largest_of_its_columns():
    ends = {"a": (1, 6), "b": (2, 3), "c": (0, 0)}
    error = _worst({name: (Bounds(*map(arb, pair)), "") for name, pair in ends.items()})
    assert (error.bounds, error.column) == ((2, 6), "b")


@pytest.mark.parametrize(
    ("z", "low", "high"), [(4, 6, 10), (8, 7, 10), (10, 9, 11), (12, 11, 13)], ids=str
)
def test_the_error_of_a_row_is_the_larger_of_its_energy_and_its_state(z, low, high):
    (row,) = Toy(WIDE, blur=1 / 32).judged(EigenstateJudge, [claim(0.25, z=z / 32)], 0.5).rows
    assert row.verdict == C
    assert_spans(row.error, low / 32, high / 32)


@pytest.mark.parametrize(
    ("row", "low", "high"),
    [
        (claim(z=1.5), 0.5, 1.5),
        (claim(amplitudes=[1, 0, 0, 0], z=0.125), 0, 0.125 + 1 / 32),
        (claim(amplitudes=[1, 0, 0, 0], z=0.75), 0, 0.75),
        (claim(roots=[0], z=0.75), 0.75 - 1 / 32, 0.75 + 1 / 32),
    ],
)
def test_in_a_degenerate_level_a_witness_bounds_the_error_only_from_above(row, low, high):
    assert_spans(_against(Toy(TIED, blur=1 / 32), row).bounds, low, high)


@pytest.mark.parametrize(
    ("states", "vector", "expected"),
    [
        (APART, [0.25, 1], 0.25),
        (TIED, [0.25, 0, 1, 0], 0.25),
        ([level(0, 0, rests_on="a guess"), APART[1]], [0.25, 1], 0),
    ],
)
def test_other_levels_are_ruled_out_only_as_far_as_is_proved(states, vector, expected):
    assert expected - 1e-6 < _against(Toy(states), claim(amplitudes=vector)).elsewhere <= expected


@pytest.mark.parametrize(
    ("toy", "row", "ranks", "verdict"),
    [
        (Toy(APART), claim(z=1), {}, C),
        (Toy(APART), claim(z=0.5), {}, R),
        (Toy(APART), claim(0, z=1), {}, R),
        (Toy(APART), claim(amplitudes=["nan", 0]), {}, R),
        (Toy(APART, blur=0.125), claim(z=0), {}, U),
        (Toy(WIDE), claim(0, z=0), {}, U),
        (Toy(APART, reached=1), claim(z=1), {}, U),
        (Toy(APART, reached=1), claim(amplitudes=[0, 1]), {}, U),
        (Toy(APART, reached=1), claim(amplitudes=[0.6, 0.8]), {}, R),
        (Toy(APART, reached=0), claim(z=0), {"state": 0}, U),
        (Toy([APART[0], level(1, 1)]), claim(roots=[0], z=1), {}, U),
        (Toy(TIED), claim(0, z=0.5), {}, U),
        (Toy(TIED), claim(0, z=1.5), {}, R),
        (Toy(TIED, derived={"z": arb(0)}), claim(z=0.5), {"state": 0}, U),
        (Toy(TIED, derived={"z": arb(0)}), claim(roots=[0], z=0.5), {"state": 0}, R),
    ],
)
def test_verdicts(toy, row, ranks, verdict):
    assert verdicts(toy.judged(EigenstateJudge, [row], 0.01, **ranks)) == [verdict]


def test_a_repeated_row_may_be_a_low_state_whose_roots_are_unknown():
    toy, rows = Toy([APART[0], level(1, 1)]), [claim(roots=[0], z=0)] * 2
    assert verdicts(toy.judged(EigenstateJudge, rows, 0.01, lowest=True)) == [C, U]


def test_a_value_that_a_degenerate_level_does_not_bound_has_no_error():
    (row,) = Toy(TIED).judged(EigenstateJudge, [claim(0, w=5)], 0.01).rows
    assert (row.verdict, row.error) == (U, None)


def test_the_nearest_of_the_states_that_pass_is_named():
    assert Toy(APART).judged(EigenstateJudge, [claim(z=0.75)], 0.9).rows[0].state == 1


@pytest.mark.parametrize(
    ("span", "words"), [([], "out of reach"), ([[acb(arb(1, 1e-9)), acb(0)]], "eigenvector")]
)
def test_a_vector_that_is_missing_or_too_wide_is_not_used(span, words):
    toy = Toy(APART)
    toy.level_within = lambda level, *_: Found(span, level)
    with pytest.raises(Undecided, match=words):
        _against(toy, claim(z=0))


@pytest.mark.parametrize(("second", "count"), [([0.96, 0.28, 0, 0], 1), ([0, 1, 0, 0], 2)])
def test_vectors_that_the_tolerance_lets_coincide_count_as_one_state(second, count):
    rows = [claim(amplitudes=vector) for vector in ([1, 0, 0, 0], second)]
    reckoning = Toy(TIED).judged(EigenstateJudge, rows, 0.1)
    assert verdicts(reckoning) == [C, C] and len(reckoning.accounted()[0]) == count


def test_levels_compared_as_one_are_named_though_a_later_pass_is_stopped():
    class Slow(Toy):
        def energies(self, values, digits):
            if digits > 10:
                raise Stopped("time is up")
            return super().energies(values, digits)

    rows = [claim(amplitudes=[0.6, 0.8, 0, 0]), claim(1, z=0.5)]
    reckoning = Slow(TIED, blur=0.125, is_one_level=False).judged(EigenstateJudge, rows, 0.01)
    assert verdicts(reckoning) == [C, U] and reckoning.joined == {(0, 1)}


@pytest.mark.parametrize(("tol", "expected"), [(0.47, False), (0.49, True)])
def test_a_residual_is_small_only_within_the_tolerance(tol, expected):
    judge = EigenstateJudge(Toy(APART), {}, SpectrumClaims(states=[]), Tolerance.of(tol), Ranks())
    assert judge.has_small_residual([acb(0.8), acb(0.6)]) == expected
