"""A hypothesis of the second proof fails if just one unknown, level or sample breaks it."""

import re
from types import SimpleNamespace
from unittest.mock import MagicMock, Mock

import numpy as np
import pytest

from exactbethe.recheck import diagonalizing, trajectory
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.large import checking, levels
from exactbethe.recheck.linear import null_vector
from exactbethe.recheck.long import lieb_wu, magnons
from exactbethe.recheck.long.boundary_equations import _tan_ratio
from exactbethe.recheck.long.contraction import Contraction, End, enclose_zero
from exactbethe.recheck.long.floats import Floats
from exactbethe.recheck.long.solution import read_numbers
from exactbethe.recheck.long.systems import Phases, Term
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Damaged, Ledger, Shortfall, Unproved, Wrong
from exactbethe.recheck.parsing import parse
from exactbethe.recheck.schedules import Schedule
from exactbethe.recheck.spins.model import Spins
from exactbethe.recheck.spins.terms import Terms
from exactbethe.recheck.steps import expand_term
from tests.bounds.recheck.files import ball, run, verdict
from tests.bounds.recheck_chains.tools import BITS, disc, table

ZERO, ORIGIN, UNIT = Expression.of(0), Floats.of([0, 0]), Floats.of(np.eye(2))
BOX = Contraction(ORIGIN, UNIT, np.ones(2), Floats.of(np.zeros((2, 2))), 0.0)
NOT_REAL = parse("sqrt(-1)")


def test_each_unknown_must_lie_in_the_box_of_the_zero_that_was_followed():
    End(ORIGIN, BOX).require_same([disc(0), disc(0.9)])
    with pytest.raises(Unproved, match="followed"):
        End(ORIGIN, BOX).require_same([disc(0), disc(1.1)])


def test_each_unknown_must_lie_in_the_other_box_with_its_distance():
    End(ORIGIN, BOX).require_inside(BOX, [disc(0), disc(0.5)], [disc(0), disc(0.4)])
    with pytest.raises(Shortfall, match="followed"):
        End(ORIGIN, BOX).require_inside(BOX, [disc(0), disc(0.5)], [disc(0), disc(0.6)])


def test_each_unknown_must_lie_in_the_box_that_proves_the_zero():
    system = SimpleNamespace(
        values=lambda x, p: x - p,
        jacobian=lambda *_: UNIT,
        sharp_values=lambda x, p: [a - b for a, b in zip(x, p)],
    )
    point = [disc(1), disc(1)]
    assert len(enclose_zero(system, point, point)[0]) == 2
    with pytest.raises(Shortfall, match="could not be solved"):
        enclose_zero(system, point, [disc(1), disc(1, 1e-6)])


def test_one_distance_that_is_not_finite_is_refused(monkeypatch):
    monkeypatch.setattr(Contraction, "miss", lambda *_: np.array([1, np.inf]))
    with pytest.raises(Shortfall, match="could not be solved"):
        BOX.refined(lambda x: x, [disc(1), disc(1)])


def test_one_sum_of_phases_that_may_hide_a_turn_falls_short():
    term = Term(range(4), range(4), 1, lambda x, other, p: (-p[0], x + other * 0))
    system = Phases([term], [0] * 4, [ZERO] * 4)
    assert len(system.sharp_values([disc(0.5)] * 4, [disc(1)])) == 4
    with pytest.raises(Shortfall, match="sum of phases"):
        system.sharp_values([disc(0.5)] * 3 + [disc(0.5, 0.1)], [disc(1)])


@pytest.mark.parametrize(
    ("prove", "good", "bad", "error", "words"),
    [
        (lambda q: _tan_ratio(Floats.of(q)), [1], 2.45, Shortfall, "could not be bounded"),
        (lambda x: checking._point(np.array(x), 0, 9), [1.0], np.nan, Shortfall, "refined"),
        (lambda x: read_numbers(Field(x), 0), [1], 0.5, Wrong, "do not fit"),
        (
            lambda ends: Schedule(Field([{"until": end, "value": "1"} for end in ends])),
            ["1", "3"],
            "2",
            Damaged,
            "must rise",
        ),
        (
            lambda ends: null_vector([[disc(4), disc(-2)], *([disc(2), disc(x)] for x in ends)]),
            [-1],
            -1.25,
            Unproved,
            "no solution",
        ),
    ],
    ids=["tangent", "correction", "parity", "schedule", "spare row"],
)
def test_one_bad_member_stops_the_proof(prove, good, bad, error, words):
    prove(good)
    with pytest.raises(error, match=words):
        prove([*good, bad])


def test_one_guess_out_of_order_in_a_run_is_refused():
    values = np.array([0, 2.0, 1])
    with pytest.raises(Shortfall, match="not independent"):
        levels._radii(table(np.diag(values), 1), values, np.eye(3))


def test_each_level_must_lie_well_below_the_floor(monkeypatch):
    guesses = np.array([0, 1.0]), np.eye(3)[:, :2], 2
    monkeypatch.setattr(levels, "approx_low_levels", lambda *_: guesses)
    assert levels.low_levels(table(np.diag([0, 1, 2])), 2).floor > 1.9
    monkeypatch.setattr(levels, "_radii", lambda *_: np.array([0.5, 0.5]))
    with pytest.raises(Shortfall, match="no gap"):
        levels.low_levels(table(np.diag([0, 1, 2])), 2)


def test_one_rank_of_a_group_that_is_left_open_is_a_doubt(monkeypatch):
    monkeypatch.setattr(diagonalizing, "ranks_within", lambda *_: (range(1), range(2)))
    instant = SimpleNamespace(sectors=[SimpleNamespace(levels=SimpleNamespace(error=1))])
    prover = SimpleNamespace(instant=lambda _: instant, digits=5)
    energy = SimpleNamespace(doubt=lambda *_: Shortfall("open"))
    group = [SimpleNamespace(index=index, energy=energy) for index in range(2)]
    assert diagonalizing._Prover._ranks(prover, group[0], group[:1], BITS) == range(1)
    with pytest.raises(Shortfall, match="open"):
        diagonalizing._Prover._ranks(prover, group[0], group, BITS)


def test_one_parameter_that_is_not_real_stops_each_model():
    values = [Expression.of(1), NOT_REAL]
    model = SimpleNamespace(
        pieces_at=lambda _: {},
        coefficients=lambda _: values,
        values_at=lambda _, bits: dict(enumerate(value.ball(bits) for value in values)),
        chain=SimpleNamespace(is_gaudin=True),
        constants=values,
    )
    for prove in (
        lambda: Model.weights_at(model, ZERO, BITS),
        lambda: Spins._parameters(model, ZERO, BITS),
        lambda: Terms._action(model, BITS),
    ):
        with pytest.raises(Unproved, match="could not be proved real"):
            prove()


def test_one_term_of_a_drive_that_is_not_real_stops_a_step():
    series = [disc(1), disc(1j)]
    drive = SimpleNamespace(at=lambda _: disc(2), expand=lambda *_: series, is_driven=True)
    with pytest.raises(Unproved, match="could not be proved real"):
        expand_term(None, drive, disc(0), disc(1), BITS)


def test_one_sample_that_lacks_an_observable_is_a_doubt():
    model = {"kind": "xxz", "sites": 2, "M": 0, "anisotropy": "0"}
    document = run(model, {"amplitudes": ["1"]}, [(0, [1], {"energy": 0})] * 2)
    document["samples"][0]["observables"]["szsz_0_1"] = ball(0.25)
    assert re.match("undecided.*lack an observable", verdict(document))


@pytest.mark.parametrize("is_ladder", [True, False])
@pytest.mark.parametrize("note", [trajectory._ROOTS_LEFT_OUT, trajectory._NO_ROOTS])
def test_the_models_own_note_among_others_excuses_missing_roots(is_ladder, note):
    document, ledger = Field({"notes": ["Another note.", note]}), Ledger()
    bare, model = SimpleNamespace(roots=None, place="it"), SimpleNamespace(hopping=is_ladder)
    is_excused = is_ladder == (note == trajectory._ROOTS_LEFT_OUT)
    assert trajectory._account_for_missing_roots(document, [bare], model, ledger) != is_excused
    assert bool(ledger.not_checked) is is_excused
    assert bool(ledger.doubts) is not (is_excused or is_ladder)


@pytest.mark.parametrize("solve", [lieb_wu.LiebWu.solution, magnons.RealRoots.solution])
def test_one_equation_that_fails_refutes_the_roots(monkeypatch, solve):
    monkeypatch.setattr(lieb_wu, "read_balls", lambda *_: [None])
    monkeypatch.setattr(lieb_wu, "covering", lambda *_: disc(1))
    system, chain = SimpleNamespace(values=lambda *_: Floats.of([0, 1])), Mock(sites=4)
    prover = MagicMock(system=system, parameters=[disc(1)] * 2, _hints=lambda: [disc(1)] * 2)
    prover.equations.system, prover.form = system, Mock(chain=chain, count=2)
    with pytest.raises(Wrong, match="do not solve"):
        solve(prover)
