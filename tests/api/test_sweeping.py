import csv
import json
import pickle
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from flint import arb
from mpmath import mp

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.sweeping.pool import LocalPool

ONE = eb.Dimer(N=1, c=0.5, delta=0)
FORMAT_1 = Path(__file__).parent / "sweep_format_1"


@pytest.fixture
def submitted(monkeypatch):
    """The problem of each point that is handed to a process."""
    problems, submit = [], LocalPool.submit
    monkeypatch.setattr(
        LocalPool, "submit", lambda pool, call: problems.append(call.args[0]) or submit(pool, call)
    )
    return problems


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    """They are slow, and have tests of their own."""
    monkeypatch.setattr("exactbethe.api.sweeping._write_plot", lambda result, path: None)


def table(folder):
    with (folder / "table.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_energies_hold_the_closed_form(tmp_path):
    result = eb.sweep(ONE, {"delta": "0:1:4"}, digits=40, jobs=1, out=tmp_path / "one.npz")
    rows = table(tmp_path / "one.sweep")
    assert result.verdict == "certified"
    assert [row["delta_exact"] for row in rows[::2]] == ["", "'1/3", "'2/3", ""]
    with working(300):
        for k, (ball, row) in enumerate(zip(result["energy"], rows, strict=True)):
            delta = arb(k // 2) / 3
            truth = (delta - (-1) ** k * (delta * delta + 4).sqrt()) / 2
            for found in (ball, arb(row["energy"], row["energy_radius"])):
                assert found.contains(truth)
                assert found.rad() < 1e-40
    with mp.workdps(50):
        assert abs(result.to_mpmath()["energy"][-1] - mp.phi) < 1e-40
    assert np.load(tmp_path / "one.npz")["energy"][-1] == pytest.approx(float(mp.phi))
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert eb.verify(tmp_path / "one.sweep" / rows[2]["file"]).verdict == "certified"


def test_evolve_gives_a_row_for_each_time():
    result = eb.sweep(
        ONE, {"N": [1, 3]}, initial=eb.Eigenstate(0), times=[1], method="exact", jobs=1
    )
    assert (result.job, result.plot, result["N"]) == ("evolve", "coherence", [1, 3])
    with working(200):
        assert result["energy"][0].contains(-1)
        for ball, half in zip(result["n_a"], ("0.5", "1.5"), strict=True):
            assert ball.contains(arb(half))
            assert ball.rad() < 1e-30


def test_check_finds_the_parameter_that_a_file_was_made_with(tmp_path):
    (tmp_path / "mine.txt").write_text("energy\n-0.5\n2\n")
    arguments = {"job": "check", "file": tmp_path / "mine.txt", "jobs": 1, "out": tmp_path / "out"}
    result = eb.sweep(ONE, {"delta": [1, 1.5]}, **arguments)
    assert [point.verdict for point in result.points] == ["refuted", "certified"]
    assert (result.verdict, result.plot) == ("refuted", "error")
    (tmp_path / "mine.txt").write_text("energy\n-0.5\n3\n")
    with pytest.raises(eb.InputError, match=r"options\.file"):
        eb.sweep(ONE, {"delta": [1, 1.5]}, **arguments)


def test_a_study_shows_the_double_root():
    model = eb.Dimer(N=2, c2="3/2", delta=0)
    offsets = {"delta": ["10/3 + 1e-20", "10/3 + 1e-40"]}
    result = eb.sweep(model, offsets, job="conditioning", state=2, digits=10, jobs=1)
    wide, narrow = result.to_numpy()["separation"]
    assert wide / narrow == pytest.approx(1e10)


def test_a_study_takes_its_own_options():
    model = eb.Dimer(N=2, c=1, delta=0)
    result = eb.sweep(model, {"c2": [1.5]}, job="degeneracies", between=(0, 6), digits=8, jobs=1)
    [value] = result["value"]
    assert (3 * value).contains(10)
    assert value.rad() < 1e-8


def test_a_bad_point_loses_no_other_and_its_text_stays_text(tmp_path, submitted):
    values = [1, "=HYPERLINK(1)", "-pi", "1/t"]
    result = eb.sweep(ONE, {"delta": values}, state=0, jobs=1, out=tmp_path)
    rows = table(tmp_path)
    assert [row["verdict"] for row in rows] == ["certified", "failed", "certified", "failed"]
    assert [row["delta"] for row in rows] == ["1", "'=HYPERLINK(1)", "'-pi", "'1/t"]
    assert result.verdict == "undecided"
    assert "2 of 4 points failed" in result.reason
    eb.sweep(ONE, {"delta": values}, state=0, jobs=1, out=tmp_path)
    assert [problem["model"]["delta"] for problem in submitted[4:]] == values[1::2]


def test_a_mistake_at_every_point_is_bad_input_and_leaves_nothing(tmp_path):
    with pytest.raises(eb.InputError, match="state must be"):
        eb.sweep(ONE, {"delta": [0, 1]}, state=5, jobs=1, out=tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_a_finer_grid_computes_only_new_and_damaged_points(tmp_path, submitted):
    first = eb.sweep(ONE, {"delta": "0:1:3"}, jobs=1, out=tmp_path)
    (tmp_path / first.points[0].file).write_text('{"format": 1, "verd')
    (tmp_path / first.points[2].file).write_text('{"format": 1, "verdict": "certified"}')
    finer = eb.sweep(ONE, {"Delta": [0, 0.25, "1/2", 1.0]}, jobs=1, out=tmp_path)
    assert [problem["model"]["delta"] for problem in submitted[3:]] == [0, "0.25", 1]
    assert [finer.points[k] for k in (0, 2, 3)] == first.points


def test_undecided_points_are_kept_until_a_retry(tmp_path, submitted):
    arguments = {"jobs": 1, "out": tmp_path}
    assert eb.sweep(ONE, {"N": [3]}, point_seconds=1e-9, **arguments).verdict == "undecided"
    assert eb.sweep(ONE, {"N": [3]}, **arguments).points[0].verdict == "undecided"
    assert len(submitted) == 1
    assert eb.sweep(ONE, {"N": [3]}, retry=True, **arguments).verdict == "certified"


def test_a_time_limit_leaves_the_rest_pending(tmp_path):
    result = eb.sweep(ONE, {"N": [900, 1000]}, max_seconds=0.01, jobs=1, out=tmp_path)
    assert (result.verdict, "time limit" in result.reason) == ("undecided", True)
    assert [row["verdict"] for row in table(tmp_path)] == ["pending", "pending"]


@pytest.fixture
def old(tmp_path):
    """A sweep of ONE as the first version saved it. Never write these files again."""
    return Path(shutil.copytree(FORMAT_1, tmp_path / "old"))


def test_format_1_stays_readable(old, submitted):
    saved = json.loads((old / "sweep.json").read_text())
    [page] = eb.report(old / "sweep.json", out=old / "report.md")
    assert "1.180460422" in page.read_text()
    resumed = eb.sweep(ONE, {"delta": [0, "1/3"]}, digits=10, out=old)
    assert resumed.to_dict()["points"] == saved["points"]
    assert not submitted


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"problem": ONE.replace(c=0.6)}, r"model\.c is '0\.5' there, and '0\.6' here"),
        ({"digits": 11}, "digits is 10 there"),
        ({"state": 0}, r"options\.state is absent there"),
        ({"job": "conditioning"}, "job is 'roots' there"),
        ({"vary": {"c": [1]}}, "varied is"),
    ],
)
def test_another_sweep_is_not_mixed_in(old, change, words):
    before = {path: path.read_bytes() for path in old.rglob("*.json")}
    with pytest.raises(eb.InputError, match=words):
        eb.sweep(**{"problem": ONE, "vary": {"delta": [0]}, "digits": 10, "out": old} | change)
    assert before == {path: path.read_bytes() for path in old.rglob("*.json")}


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("table.csv", "mine", "no job.json"),
        ("job.json", "[1]", "damaged"),
        ("job.json", '{"format": 2, "varied": []}', "upgrade"),
    ],
)
def test_files_that_are_not_ours_are_left_alone(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(eb.InputError, match=words):
        eb.sweep(ONE, {"delta": [0]}, out=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]


def test_a_dask_cluster_gives_the_same_files_as_the_local_pool(tmp_path):
    distributed = pytest.importorskip("distributed")
    grid = {"N": [0, 2, 3], "delta": "0:1:3"}
    local = eb.sweep(ONE, grid, jobs=2, out=tmp_path / "local")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        local_directory=str(tmp_path / "dask"),
    ) as cluster:
        address = cluster.scheduler_address
        # Had these gone on after the limit, they would hold up the next sweep for hours.
        slow = eb.sweep(ONE, {"N": [999, 1000]}, scheduler=address, max_seconds=1)
        remote = eb.sweep(ONE, grid, scheduler=address, out=tmp_path / "remote", max_seconds=120)
    assert [point.verdict for point in slow.points] == ["pending"] * 2
    assert [point.verdict for point in local.points] == ["failed"] * 3 + ["certified"] * 6
    assert remote.to_dict() == local.to_dict()
    for name in ("table.csv", *(point.file for point in local.points[3:])):
        assert (tmp_path / "remote" / name).read_bytes() == (tmp_path / "local" / name).read_bytes()


def test_a_subclass_is_not_swept_as_its_parent():
    class Mine(eb.Dimer):
        pass

    with pytest.raises(eb.InputError, match="cannot rebuild a Mine"):
        eb.sweep(Mine(N=1, c=1, delta=0), {"N": [1]})


def test_a_missing_dask_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(eb.InputError, match="pip install"):
        eb.sweep(ONE, {"N": [1]}, scheduler="")
