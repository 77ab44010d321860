"""What is read from a file is what it says, and what is written holds the truth."""

import csv
import io
import json
import math
import os
import pickle
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb

import exactbethe as eb
from exactbethe import moved
from exactbethe.api import inlining, reproducing
from exactbethe.api.resuming import Resumable
from exactbethe.arithmetic.expression import Expression
from exactbethe.certify.ball_row import BallRow
from exactbethe.errors import InputError, Undecided
from exactbethe.formats import checkpoint_file, export
from exactbethe.formats.precedence import destination
from exactbethe.formats.problem_file import problem_from_tables
from exactbethe.formats.result_file import read_document, save
from exactbethe.formats.stated_times import stated_times
from exactbethe.formats.text import decode, read_bytes, require_writable

X, Z = [[0, 1], [1, 0]], [[1, 0], [0, -1]]


def ball(mid, rad):
    return {"mid": mid, "rad": rad}


def one_sample(time, stated, **sample):
    problem = {"time": {"start": 0, "at": [stated]}}
    samples = [{"t": time, "observables": {}, **sample}]
    return {"command": "evolve", "digits": 3, "problem": problem, "samples": samples}


@pytest.mark.parametrize(
    ("time", "is_found"),
    [(ball("0.1", "0"), True), (ball("0.109", "0.01"), True), (ball("0.111", "0.01"), False)],
)
def test_a_stated_time_is_one_inside_the_ball(time, is_found):
    assert (stated_times(one_sample(time, "0.1")) != [None]) == is_found


def test_a_time_with_no_decimal_is_rounded_up_and_enclosed():
    written = export._time(Expression.of("1/3"))
    assert 0 < Fraction(written["mid"]) - Fraction(1, 3) <= Fraction(written["rad"]) < 1e-5


def test_the_radius_of_a_row_reaches_the_corner_of_a_box():
    record = {"a": {"re": ball("1", "0.01"), "im": ball("1", "0.01")}}
    assert 0.01 * 2**0.5 <= float(export._flattened(record)["radius"]) < 0.021
    assert 0.01 * 2**0.5 <= export._double_radius(record) < 0.021


def test_the_radius_of_doubles_has_room_for_two_roundings_of_each_part():
    assert export._double_radius({"a": ball("0.1", "0")}) >= 2 * 2 * math.ulp(0.1)


def test_a_population_holds_those_of_the_whole_box():
    written = export._population({"re": ball("0.5", "0.1"), "im": ball("0", "0")})
    held = arb(written["mid"], written["rad"])
    assert held.contains(arb("0.1601")) and held.contains(arb("0.3599")) and held.rad() < 0.12


def test_the_radius_of_an_array_covers_its_populations(tmp_path):
    state = BallRow(np.array([0.6 + 0.8j]), 0.01)
    export.write_npz(one_sample(ball("1", "0"), "1"), tmp_path / "a.npz", [state])
    with np.load(tmp_path / "a.npz") as arrays:
        assert 0.61**2 + 0.81**2 - 1 <= arrays["radius"][0] < 0.031


def test_a_huge_number_does_not_become_infinity():
    with pytest.raises(InputError, match="too large for the doubles"):
        export._double(ball("1e400", "1"))


@pytest.mark.parametrize(("name", "column"), [("z", "z"), ("radius", "observables_radius")])
def test_an_observable_keeps_a_column_of_its_own(name, column, tmp_path):
    run = eb.evolve(eb.Matrix(X, observables={name: Z}), [1, 0], times=[1], digits=14)
    for path in (tmp_path / "a.csv", tmp_path / "a.npz"):
        save(run, path)
    [row] = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    with np.load(tmp_path / "a.npz") as arrays:
        assert [float(row[column]), *arrays[column]] == pytest.approx([math.cos(2)] * 2)
        assert max(float(row["radius"]), *arrays["radius"]) < 1e-13


def _arrays(verdict):
    np.savez(stream := io.BytesIO(), about=json.dumps({"verdict": verdict}))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "is_kept"),
    [
        ("a.npz", _arrays("certified"), True),
        ("a.npz", _arrays("undecided"), False),
        ("a.npz", b"damaged", True),
        ("a.json", b"damaged", False),
        ("a.csv", b"t\n1\n", True),
        ("a.csv", b"", False),
    ],
    ids=range(6),
)
def test_an_undecided_result_spares_what_may_be_decided(name, content, is_kept, tmp_path):
    (path := tmp_path / name).write_bytes(content)
    (beside := path.with_stem("a.undecided")).write_bytes(b"t\n" if name == "a.csv" else b"")
    assert destination("undecided", path) == (beside if is_kept else path)


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (read_document, '{"format": 1, "a": 1}', "not a result file"),
        (read_document, '{"format": 2, "verdict": "certified"}', "format 2 is unknown"),
        (eb.verify, '{"digits": 3, "digits": 30}', "'digits' is given twice"),
        (lambda path: read_bytes(path, 3), "1234", "larger than the limit"),
    ],
)
def test_a_doubtful_file_is_refused(read, text, words, tmp_path):
    (path := tmp_path / "a.json").write_text(text)
    with pytest.raises(InputError, match=words):
        read(path)


@pytest.mark.parametrize(
    "data", [b"12\x0034567", b"1\x00" * 3 + b"12" * 5, b"\x001" * 15 + b"1\x00" * 2]
)
def test_stray_zero_bytes_are_not_taken_for_utf_16(data):
    with pytest.raises(InputError, match="not a text file"):
        decode(data)


@pytest.mark.parametrize(
    ("name", "words"),
    [("", "this is a folder"), ("absent/a.json", "does not exist"), ("a.json", "no permission")],
)
def test_a_place_that_cannot_be_written_is_refused(name, words, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    for refuse in (require_writable, lambda path: save(None, path)):
        with pytest.raises(InputError, match=words):
            refuse(tmp_path / name)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({}, r"\[model\] is missing"),
        (
            {"model": {"kind": "matrix", "terms": X}, "initial": {"fock": [0], "model": {}}},
            "model goes with eigenstate only",
        ),
    ],
)
def test_a_problem_with_a_table_astray_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        problem_from_tables(tables)


def test_an_array_beside_a_result_must_be_there_and_be_named_by_its_hash(tmp_path):
    with pytest.raises(Undecided, match="keep that file beside the result"):
        inlining.inlined({"file": "a.npz", "sha256": "0"}, tmp_path)
    np.savez(tmp_path / "a.npz", amplitudes=[1, 0])
    with pytest.raises(InputError, match="does not give the SHA-256"):
        inlining.inlined({"file": "a.npz"}, tmp_path)


def test_a_checkpoint_holds_only_numbers_and_our_own_classes():
    with pytest.raises(pickle.UnpicklingError, match="holds no numbers"):
        checkpoint_file._rebuild_array(b"a", "S1", (1,))
    with pytest.raises(pickle.UnpicklingError, match="has no place"):
        checkpoint_file._Reader(io.BytesIO()).find_class("exactbethe.arithmetic.zeros", "Fraction")


@pytest.mark.parametrize(
    ("other", "words"), [({"model": eb.Matrix(Z)}, "another problem"), ({"digits": 4}, "digits is")]
)
def test_a_checkpoint_serves_only_its_own_calculation(other, words, tmp_path):
    arguments, path = {"model": eb.Matrix(X), "digits": 3}, tmp_path / "checkpoint"
    Resumable(eb.roots, arguments, path, print)._file.write({})
    with pytest.raises(InputError, match=words):
        Resumable(eb.roots, arguments | other, path, print).take_in()


def test_only_a_moved_module_is_forwarded():
    finder = moved._Forwarder()
    assert finder.find_spec("exactbethe.absent") is None
    assert (
        finder.find_spec("exactbethe.studies.sweep").loader_state.__name__ == "exactbethe.sweeping"
    )


@pytest.mark.parametrize(
    ("run", "correction", "expected"),
    [
        ("certified", "certified", "certified"),
        ("undecided", "certified", "undecided"),
        ("certified", "undecided", "undecided"),
        ("refuted", "certified", "refuted"),
        ("certified", "refuted", "refuted"),
    ],
)
def test_the_paper_has_the_worst_verdict_of_its_parts(run, correction, expected):
    claim = SimpleNamespace(id="1", verdict="refuted", corrected_verdict=correction)
    runs = {"drive": SimpleNamespace(verdict=run, reason="")}
    assert reproducing._judged(runs, [claim], [])[0] == expected


def test_the_paper_states_the_larger_distance():
    drive, quench = (SimpleNamespace(verdict="certified", distance=arb(x)) for x in (0.125, 0.375))
    stated = reproducing.Reproduction.summary(
        SimpleNamespace(drive=drive, quench=quench, claims=[])
    )
    assert "within 0.375" in stated
