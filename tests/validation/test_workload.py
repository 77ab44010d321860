"""A slice of the campaign, and proof that its judge and its ledger do their jobs."""

import json
from copy import deepcopy
from decimal import Decimal
from types import SimpleNamespace

import pytest

import exactbethe as eb
from exactbethe.formats.problem_file import parse_tables, problem_from_tables
from validation.workload import running
from validation.workload.__main__ import main
from validation.workload.judging import Judge
from validation.workload.ledger import Ledger
from validation.workload.problems import Drawn, problem

# Quick ones: `roots` and a driven `evolve` of every model, and every kind of drive.
SLICE = (0, 4, 7, 13, 14, 15, 17, 27, 30, 37, 40, 51, 54, 62, 67, 101, 114, 118, 254)


@pytest.mark.parametrize("index", SLICE)
def test_a_problem_is_certified_and_holds_the_reference(index):
    line = running.examine(index, seed=1)
    assert line["outcome"] == "certified" and line["balls"] > 0, line


def test_the_slice_has_every_model_under_both_commands():
    drawn = [problem(index, 1) for index in SLICE]
    assert len({(each.features["model"], each.command) for each in drawn}) == 16


def test_samples_may_drive_a_twist():
    twist = {"times": [0, 1, 2, 3], "values": [0, 1, 2, 3]}
    sampled, written = (
        eb.evolve(eb.XXZ(3, 1, twist=drive), eb.Fock(1, 0, 0), [2], digits=15).samples[0]
        for drive in (twist, "t")
    )
    for ours, theirs in zip(sampled.amplitudes, written.amplitudes, strict=True):
        assert ours.overlaps(theirs) and ours.rad() < 1e-15


def solved(command, model, **tables):
    tables = {"model": model, **tables}
    drawn = Drawn(command, tables, tables, {"digits": 10}, {})
    stated = problem_from_tables(parse_tables(drawn.text()))
    return drawn, getattr(eb, command)(stated, digits=10).to_dict()


def assert_noticed(drawn, document, *place):
    assert not Judge(drawn, document).faults
    ball = forged = deepcopy(document)
    for key in place:
        ball = ball[key]
    ball["mid"] = str(Decimal(ball["mid"]) + Decimal("1e-10"))
    assert Judge(drawn, forged).faults


DIMER = {"kind": "dimer", "N": 3, "c": "0.5", "delta": "0.2"}


@pytest.mark.parametrize(
    "model",
    [
        DIMER,
        {"kind": "tavis-cummings", "N": 2, "M": 3, "g": 1, "delta": "0.5"},
        {"kind": "xxz", "sites": 4, "M": 2, "anisotropy": "0.3", "twist": "0.5"},
        {"kind": "xxz", "sites": 4, "M": 2, "anisotropy": 2, "boundary": "open"},
        {"kind": "t-v", "sites": 4, "M": 2, "V": "0.5", "hopping": 1},
        {"kind": "richardson", "levels": [0, 1, 2], "M": 2, "g": "0.3"},
    ],
    ids=lambda model: model["kind"],
)
def test_the_judge_notices_a_moved_energy_or_root(model):
    drawn, document = solved("roots", model)
    assert_noticed(drawn, document, "states", 0, "energy")
    assert_noticed(drawn, document, "states", -1, "roots", 0, "im")


@pytest.mark.parametrize(
    "place", [("amplitudes", 1, "re"), ("observables", "n_a"), ("roots", 2, "re")]
)
def test_the_judge_notices_a_moved_number_of_a_sample(place):
    time = {"stop": 1, "points": 2}
    drawn, document = solved("evolve", DIMER, initial={"eigenstate": 0}, time=time)
    assert_noticed(drawn, document, "samples", -1, *place)


def test_a_problem_past_its_time_is_no_miss():
    assert running.examine(8, seed=1, seconds=0.01)["outcome"] == "timed out"


@pytest.mark.parametrize(("verdict", "outcome"), [("refuted", "missed"), ("undecided",) * 2])
def test_a_problem_fails_unless_it_is_proved_again(monkeypatch, verdict, outcome):
    monkeypatch.setattr(eb, "verify", lambda _: SimpleNamespace(verdict=verdict, reason="why"))
    assert running.examine(SLICE[0], seed=1)["outcome"] == outcome


def test_a_run_goes_on_from_its_ledger_and_retries_only_when_asked(tmp_path, capsys):
    failed = {"index": SLICE[0], "model": "dimer", "outcome": "timed out", "why": "slow"}
    path = tmp_path / "seed-1.jsonl"
    path.write_text(json.dumps(failed) + '\n{"index": 1, "mod')
    words = ["--first", str(SLICE[0]), "--count", "1", "--jobs", "1", "--out", str(tmp_path)]
    assert main(words) == 1
    assert "| all | 1 | 0 | 0 | 1 | 0 | 0 |" in capsys.readouterr().out
    assert main([*words, "--retry"]) == 0
    assert [line["outcome"] for line in Ledger(path).lines.values()] == ["certified"]
