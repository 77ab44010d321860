"""A sweep runs the points that were asked for, and takes in only its own."""

import csv
import json

import numpy as np
import pytest
from flint import arb

from exactbethe.errors import InputError
from exactbethe.sweeping.axis import Axis
from exactbethe.sweeping.folder import SweepFolder, identity, reserved
from exactbethe.sweeping.output import Destination
from exactbethe.sweeping.plan import assignment, plan_of
from exactbethe.sweeping.result import Point, Sweep, _ball, overall
from exactbethe.sweeping.running import SweepRun

DIMER = {"model": {"kind": "dimer", "N": 1, "c": 1, "delta": [{"value": 1}]}}


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"c": []}, "give from 1 to"),
        ({"c": {"start": 1}}, "stop is missing"),
        ({"c": "1:2:3:lag"}, "unknown scale"),
        ({"c": {"start": 1, "stop": 2, "scale": "log"}}, "a log scale takes points"),
        ({"c": {"start": 1, "stop": 2, "step": "pi"}}, "steps need plain numbers"),
        ({"c": {"start": 1, "stop": 2, "step": -1}}, "step must lead"),
        ({"c": "1,,2"}, "cannot read '1,,2'"),
        ({"delta.-1.value": [1]}, "parts 0 to 0"),
        ({"model": [1]}, "unknown parameter"),
        ({"N": [-1]}, "N must be"),
    ],
)
def test_a_bad_axis_is_refused(vary, words):
    with pytest.raises(InputError, match=words):
        plan_of(DIMER, vary, {}, {})


@pytest.mark.parametrize("text", ["=1", "c="])
def test_an_assignment_has_both_sides(text):
    with pytest.raises(InputError, match="cannot read"):
        assignment(text, "c=1")


@pytest.mark.parametrize(
    ("worst", "expected"),
    [
        ("certified", "certified"),
        ("undecided", "undecided"),
        ("failed", "undecided"),
        ("pending", "undecided"),
        ("refuted", "refuted"),
    ],
)
def test_a_sweep_has_the_verdict_of_its_worst_point(worst, expected):
    assert overall([Point({"c": 1}, "certified"), Point({"c": 2}, worst)], None)[0] == expected


@pytest.fixture
def result():
    row = {"energy": {"mid": "1", "rad": "0.1"}, "complete": True}
    points = [Point({"c": 1}, "certified", rows=[row])]
    head = {"verdict": "certified", "digits": 1, "problem": {}, "job": "roots", "plot": "energy"}
    return Sweep(**head, axes=[Axis.of("c", [1])], points=points)


def test_a_column_holds_the_whole_of_each_ball(result):
    [energy] = result["energy"]
    assert energy.contains(arb("1.1")) and energy.contains(arb("0.9")) and energy.rad() < 0.11
    assert result.to_numpy()["reason"].tolist() == [""]
    with pytest.raises(InputError, match="unknown column"):
        result["energies"]
    with pytest.raises(InputError, match="unknown quantity"):
        result.plot("verdict")


def test_a_radius_just_above_a_binary_number_is_rounded_up():
    assert _ball({"mid": "0", "rad": f"1.{1:040}"}).rad() > 1


def test_the_files_of_a_sweep_keep_each_radius(result, tmp_path):
    Destination(tmp_path, None).write(result)
    [row] = csv.DictReader((tmp_path / "table.csv").read_text().splitlines())
    assert (row["energy"], row["energy_radius"], row["complete"]) == ("1", "0.1", "true")
    assert json.loads((tmp_path / "sweep.json").read_text())["verdict"] == "certified"


def test_the_output_is_no_input_and_has_a_place(tmp_path):
    (path := tmp_path / "mine.csv").touch()
    with pytest.raises(InputError, match="would overwrite an input"):
        Destination.of(path, [path])
    with pytest.raises(InputError, match="does not exist"):
        Destination.of(tmp_path / "absent" / "a.csv", [])
    with pytest.raises(InputError, match="this is a file"), reserved(path):
        pass


def test_a_point_names_a_file_only_in_a_folder(tmp_path):
    plan = plan_of(DIMER, {"c": [1]}, {}, {})
    for folder in (None, SweepFolder(tmp_path, identity(plan, None))):
        (run := SweepRun(plan, folder))._enter(0, {"verdict": "undecided", "states": []})
        assert (run.points[0].file is None) == (folder is None)


def test_a_saved_point_must_have_a_verdict(tmp_path):
    (folder := SweepFolder(tmp_path, {})).save("points/a.json", {"format": 1, "verdict": "true"})
    assert folder.saved("points/a.json") is None


@pytest.mark.parametrize("job", [{"format": 1, "a": 1}, {"format": 1, "varied": [], "files": 1}])
def test_a_folder_with_a_foreign_job_is_refused(job, tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(job))
    with pytest.raises(InputError, match="is not a sweep's"):
        SweepFolder(tmp_path, {})


def resumed(folder, fixed, *varied):
    """Opens the folder for a sum of two matrices from files, and saves a point in it."""
    terms = [{"matrix": str(folder / fixed)}, {"matrix": [[0]]}]
    vary = {"terms.1.matrix": [str(folder / name) for name in varied]}
    job = identity(plan_of({"model": {"kind": "matrix", "terms": terms}}, vary, {}, {}), None)
    SweepFolder(folder, job).save("points/a.json", {})


@pytest.fixture
def folder(tmp_path):
    for name in "abc":
        np.save(tmp_path / f"{name}.npy", [[1.0]])
    resumed(tmp_path, "a.npy", "b.npy")
    return tmp_path


@pytest.mark.parametrize("changed", ["a.npy", "b.npy", "c.npy"])
def test_saved_points_do_not_outlive_their_matrices(changed, folder):
    resumed(folder, "a.npy", "c.npy")
    np.save(folder / changed, [[5.0]])
    with pytest.raises(InputError, match=f"holds a different sweep: files.*{changed}"):
        resumed(folder, "a.npy", "b.npy", "c.npy")


def test_a_folder_that_states_no_hashes_is_still_resumed(folder):
    job = json.loads((path := folder / "job.json").read_text())
    path.write_text(json.dumps({key: job[key] for key in job.keys() - {"files"}}))
    resumed(folder, "a.npy", "b.npy")
    assert json.loads(path.read_text()) == job
