"""Checkpoints of `roots`, and what is refused of any checkpoint."""

import hashlib
import inspect
import json
import os
import pickle

import numpy as np
import pytest
from flint import acb, acb_mat, arb

import exactbethe as eb
from exactbethe.api.resuming import Resumable
from exactbethe.arithmetic.precision import working
from exactbethe.formats.checkpoint_file import CheckpointFile
from exactbethe.keeping import Section

pytestmark = pytest.mark.filterwarnings("ignore:The work so far")

RING = eb.XXZ(sites=7, M=2, anisotropy=0.7)
MODELS = [
    RING,
    eb.Dimer(N=12, c=0.531, delta=0.697),
    eb.Richardson(levels=[0, 1, 2, 3, 4, 5], M=2, g=0.5),
    eb.Spins(family="gaudin", spins=[2, 2, 1], M=3, shifts=[1.5, -2, 0.3], field=0.5),
]


@pytest.fixture
def stopped(tmp_path, stop_after):
    """A result file and its checkpoint, from a run that was cut short."""
    out = tmp_path / "r.json"
    clock = stop_after(10**9)
    eb.roots(RING, digits=10)
    assert eb.roots(RING, digits=10, out=out, **stop_after(0.8 * clock.looks).limit).states
    return out


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.kind)
def test_roots_go_on_from_the_states_proved(model, tmp_path, stop_after):
    out, clock = tmp_path / "r.json", stop_after(10**9)
    whole = eb.roots(model, digits=10)
    part = eb.roots(model, digits=10, out=out, **stop_after(0.8 * clock.looks).limit)
    assert part.verdict == "undecided"
    assert 0 < len(json.loads(out.read_text())["states"]) < len(whole.states)
    at_once = eb.roots(model, digits=10, out=out, resume=True, **stop_after(0.5).limit)
    assert len(at_once.states) == len(part.states)
    again = stop_after(10**9)
    rest = eb.roots(model, digits=10, out=out, resume=True)
    assert again.looks < 0.6 * clock.looks
    assert rest.verdict == "certified" and rest.complete
    for new, old in zip(rest.states, whole.states, strict=True):
        assert new.index == old.index
        for ours, theirs in zip([new.energy, *(new.roots or [])], [old.energy, *(old.roots or [])]):
            assert ours.overlaps(theirs) and ours.rad() < 1e-10 * max(1, abs(complex(ours)))
    assert list(tmp_path.iterdir()) == [out]


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (RING, {"digits": 11}, "digits is 10 there, and 11 here"),
        (RING, {"digits": 10, "state": 0}, "state is"),
        (RING.observing(["sz_0"]), {"digits": 10}, "another problem"),
        (RING.replace(anisotropy="0.7 + 1e-40"), {"digits": 10}, "another problem"),
    ],
)
def test_another_calculations_checkpoint_is_refused(stopped, model, options, words):
    before = {path: path.read_bytes() for path in stopped.parent.iterdir()}
    with pytest.raises(eb.InputError, match=words):
        eb.roots(model, out=stopped, resume=True, **options)
    assert before == {path: path.read_bytes() for path in stopped.parent.iterdir()}


def test_a_damaged_checkpoint_is_refused(stopped):
    path = stopped.with_name("r.json.checkpoint")
    data = path.read_bytes()
    places = range(0, len(data), len(data) // 20)
    flipped = [data[:k] + bytes([data[k] ^ 1]) + data[k + 1 :] for k in places]
    for damaged in [*flipped, *(data[:k] for k in places), data + b"\n"]:
        path.write_bytes(damaged)
        with pytest.raises(eb.InputError, match="damaged"):
            eb.roots(RING, digits=10, out=stopped, resume=True)


@pytest.mark.parametrize("value", [os.getcwd, np.ndarray, np.dtype, np.array([None])])
def test_a_checkpoint_can_name_no_function_and_hold_no_pointer(stopped, value):
    path = stopped.with_name("r.json.checkpoint")
    body = path.read_bytes().partition(b"\n")[0] + b"\n" + pickle.dumps({"a": ({}, {"b": value})})
    path.write_bytes(body + hashlib.sha256(body).digest())
    with pytest.raises(eb.InputError, match="cannot be read"):
        eb.roots(RING, digits=10, out=stopped, resume=True)


def test_arrays_are_stored_bit_for_bit(tmp_path):
    file = CheckpointFile(tmp_path / "c", {})
    kept = [np.arange(6).reshape(2, 3).T / np.clongdouble(3j), np.longdouble(1) / 3, np.zeros(0)]
    file.write({"a": Section(values={"b": kept})})
    for new, old in zip(file.read()["a"].values["b"], kept, strict=True):
        assert (type(new), new.dtype) == (type(old), old.dtype) and np.array_equal(new, old)


def test_a_run_without_resume_sets_the_checkpoint_aside(stopped):
    data = stopped.with_name("r.json.checkpoint").read_bytes()
    with pytest.warns(UserWarning, match="Starting again"):
        assert eb.roots(RING, digits=5, out=stopped).verdict == "certified"
    assert stopped.with_name("r.json.checkpoint.old").read_bytes() == data


def test_a_failed_write_leaves_the_last_checkpoint_and_the_work_goes_on(stopped, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = {path: path.read_bytes() for path in stopped.parent.iterdir()}
    monkeypatch.setattr(os, "fsync", full)
    monkeypatch.setattr(Resumable, "offer", Resumable.store)
    with pytest.warns(UserWarning, match="No space left"):
        assert eb.roots(RING, digits=10, out=stopped, resume=True).verdict == "certified"
    assert before == {path: path.read_bytes() for path in stopped.parent.iterdir()}


def test_a_run_that_proved_nothing_leaves_no_checkpoint(tmp_path, stop_after):
    eb.roots(RING, out=tmp_path / "r.json", **stop_after(0.5).limit)
    assert [path.name for path in tmp_path.iterdir()] == ["r.json"]


def test_resume_needs_a_file_and_a_model_that_a_file_can_state(tmp_path):
    class Own(eb.Dimer):
        pass

    with pytest.raises(eb.InputError, match="needs the --out"):
        eb.roots(RING, resume=True)
    with pytest.raises(eb.InputError, match="cannot be resumed"):
        eb.roots(Own(N=1, c=1, delta=1), out=tmp_path / "r.json", resume=True)


def test_balls_are_stored_whole_at_any_working_precision(tmp_path):
    with working(500):
        ball = acb(arb.pi(), arb(2).sqrt())
    values = {"ball": ball, "matrix": acb_mat([[ball]]), "far": arb.pos_inf()}
    CheckpointFile(tmp_path / "c", {}).write({"s": Section(values=values)})
    found = CheckpointFile(tmp_path / "c", {}).read()["s"].values
    for copy in (found["ball"], found["matrix"][0, 0]):
        assert copy.contains(ball) and copy.rad() < arb(2) ** -495
    assert found["far"] > 10**100


def test_the_functions_show_their_keywords_and_pickle():
    for function in (eb.roots, eb.evolve):
        assert {"digits", "out", "resume"} <= inspect.signature(function).parameters.keys()
    for function in (eb.roots, eb.evolve, eb.check, eb.study):
        assert pickle.loads(pickle.dumps(function)) is function
