"""No row is refuted while a state that it may be is unknown, and none passes on another's state."""

from decimal import Decimal

import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.problem import Problem
from exactbethe.checking import quasienergies, spectra
from exactbethe.checking.claims import Entry, SpectrumClaims
from exactbethe.checking.judging import judge
from exactbethe.checking.ranks import Ranks
from exactbethe.checking.spectra import SpectrumJudge
from exactbethe.checking.tolerance import Tolerance
from tests.bounds.checking.support import Toy, assert_spans, claim, level, verdicts

C, R, U = "certified", "refuted", "undecided"
PLAIN = [level(k, k, [k / 4]) for k in range(3)]
TIED = [
    level(0, 0, [0]),
    level(1, 1, [0.25], degenerate_with=[2]),
    level(2, 1, [0.5], degenerate_with=[1]),
]
ROOTLESS = [level(0, 0, [0]), level(1, 1)]
WIDE = [level(0, 0), level(1, arb(0.25, 0.25))]
SPIN, TURN = eb.Matrix([[0.25, 0], [0, -0.125]]), Expression.of("2*pi")


def _roots(*roots):
    return [claim(roots=[root]) for root in roots]


@pytest.mark.parametrize(
    ("toy", "rows", "ranks", "expected"),
    [
        (Toy(PLAIN), _roots(0.5, 0.75), {}, [C, R]),
        (Toy(PLAIN, reached=2), _roots(0.25, 0.5), {}, [C, U]),
        (Toy(ROOTLESS), _roots(0, 0.5), {}, [C, U]),
        (Toy(WIDE), [claim(0.25)], {}, [U]),
        (Toy(PLAIN), _roots(0.25, 0.5), {"state": 1}, [C, R]),
        (Toy(TIED), _roots(0.25, 0.5, 0), {"state": 1}, [C, C, R]),
        (Toy(PLAIN), _roots(0, 0), {"lowest": True}, [C, R]),
        (Toy(PLAIN), _roots(0, 0.5), {"lowest": True}, [C, R]),
        (Toy(TIED), _roots(0.5, 0), {"lowest": True}, [C, C]),
        (Toy(TIED), _roots(0.5, 0.25), {"lowest": True}, [C, R]),
        (Toy(PLAIN, reached=1), _roots(0, 0), {"lowest": True}, [C, U]),
        (Toy(ROOTLESS), _roots(0, 0), {"lowest": True}, [C, U]),
        (Toy(WIDE), [claim(0), claim(0)], {"lowest": True}, [C, U]),
    ],
)
def test_verdicts_on_roots_and_energies(toy, rows, ranks, expected):
    assert verdicts(toy.judged(SpectrumJudge, rows, 0.01, **ranks)) == expected


def test_a_list_of_states_that_ends_early_refutes_nothing():
    toy = Toy(PLAIN[:2])
    toy.dimension = 3
    assert toy.judged(SpectrumJudge, _roots(0.5), 0.01).rows[0].reason.startswith("not every")


def test_a_bad_shortlist_changes_no_verdict(monkeypatch):
    monkeypatch.setattr(spectra, "approx_shortlist", lambda *_: [0, 1])
    assert verdicts(Toy(PLAIN).judged(SpectrumJudge, _roots(0, 0.5), 0.01)) == [C, C]


def test_a_huge_root_is_not_refuted_by_digits_that_put_it_at_infinity():
    class Far(Toy):
        def levels(self, values, index, digits):
            yield level(0, 0, [1e20], 0) if digits > 20 else level(0, 0, [], 1)

    assert verdicts(Far(PLAIN[:1]).judged(SpectrumJudge, _roots(1e20), 0.01)) == [C]


def test_a_model_explains_a_refutation_at_the_tolerance_that_was_asked_for():
    toy = Toy(PLAIN)
    toy.explain_rejection = lambda values, roots, tol: f"not within {float(tol)}"
    assert toy.judged(SpectrumJudge, _roots(9), 0.125).rows[0].reason == "not within 0.125"


def test_roots_are_called_repeated_only_within_the_tolerance():
    rows = [claim(roots=[0.5, 0.5 + gap]) for gap in (0.1, 0.2)]
    found = Toy([level(0, 0, [5, 6])]).judged(SpectrumJudge, rows, 0.125).rows
    assert [row.reason.startswith("repeated roots") for row in found] == [True, False]


def test_lowest_is_no_count():
    with pytest.raises(eb.InputError, match="the rows give n"):
        Ranks.of(None, 3, 5)


def test_no_rows_are_no_certificate():
    with pytest.raises(eb.InputError, match="no numbers to check"):
        judge(Problem.of(SPIN), SpectrumClaims(states=[]), Tolerance.of(1e-6), Ranks())


@pytest.mark.parametrize("value", [0.375, 7.375, -2.875])
def test_a_quasienergy_is_compared_with_the_nearest_image(value):
    assert_spans(quasienergies._error(acb(value), arb(0.25, 1 / 64), TURN), 7 / 64, 9 / 64)


def _quasi_row(value, tol):
    levels = {0: arb(0.625, 0.0625), 1: arb(0.375)}
    [(row, matches)] = quasienergies._rows(
        [Entry(Decimal(value))], levels, TURN, Tolerance.of(tol), 9
    )
    return row(row=1), matches


@pytest.mark.parametrize(
    ("tol", "verdict", "matches"), [(0.05, R, []), (0.1, U, []), (0.15, C, [1])]
)
def test_the_error_of_a_quasienergy_is_the_least_over_the_levels(tol, verdict, matches):
    row, found = _quasi_row("0.5", tol)
    assert (row.verdict, row.state, found) == (verdict, 1, matches)
    assert_spans(row.error, 0.0625, 0.125)


def test_a_quasienergy_too_large_to_reduce_is_undecided():
    row, matches = _quasi_row("1e4000", 0.1)
    assert (row.verdict, row.error, matches) == (U, None, [])
    assert quasienergies._error(acb(10) ** 4000, arb(0), TURN).upper == arb.pos_inf()


def test_ranks_of_quasienergies():
    assert verdicts(eb.check(SPIN, quasienergy=[-0.125, 0.25], period=TURN, state=0)) == [C, R]
    with pytest.raises(eb.InputError, match="without times or --lowest"):
        eb.check(SPIN, quasienergy=[0.25], period=TURN, lowest=True)
    on_the_edge = eb.Matrix([[0.5, 0], [0, 0]])
    assert eb.check(on_the_edge, quasienergy=[0.5], period=TURN, state=0).verdict == U


def test_roots_beside_quasienergies_are_named_as_not_checked():
    result = eb.check(SPIN, {"quasienergy": [0.25], "root_1": [9]}, period=TURN)
    assert result.ignored_columns == ["root_1"]


@pytest.mark.parametrize("value", [0.75, 0.25 + 0.1j])
def test_only_whole_real_turns_are_forgiven(value):
    assert eb.check(SPIN, quasienergy=[value], period=TURN).verdict == R
