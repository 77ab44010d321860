import json
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import exactbethe as eb
from exactbethe.cli.main import run
from exactbethe.sweeping.pool import LocalPool

psutil = pytest.importorskip("psutil")

_PATIENCE = 120


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.toml").write_text('[model]\nkind = "dimer"\nN = 3\nc = 0.531\ndelta = 1\n')
    return tmp_path / "p.sweep"


def wait_until(holds):
    deadline = time.monotonic() + _PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def saved(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("points/[!.]*.json")}


@contextmanager
def running(arguments, folder, points):
    """The command in a process of its own, once it has saved `points`. No worker may outlive it."""
    command = [sys.executable, "-m", "exactbethe", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            wait_until(lambda: len(saved(folder)) >= points or process.poll() is not None)
            workers = psutil.Process(process.pid).children(recursive=True)
            assert workers
            yield process
        finally:
            process.kill()
    wait_until(lambda: all(map(has_ended, workers)))


def has_ended(worker):
    try:
        return worker.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_sweep_resumes_with_no_point_lost_or_computed_twice(folder, monkeypatch, capsys):
    arguments = ["sweep", "p.toml", "--vary", "delta=1..120", "--jobs", "2", "--json"]
    with running(arguments, folder, 4) as process:
        process.kill()
    before, computed, submit = saved(folder), [], LocalPool.submit

    def counted(pool, call):
        computed.append(call.args[0]["model"]["delta"])
        return submit(pool, call)

    monkeypatch.setattr(LocalPool, "submit", counted)
    assert run(arguments) == 0
    kept = [int(name.split(".")[0].removeprefix("delta=")) for name in before]
    assert kept and computed
    assert sorted(kept + computed) == list(range(1, 121))
    assert before.items() <= saved(folder).items()
    points = json.loads(capsys.readouterr().out)["points"]
    for delta in (kept[0], computed[-1]):
        alone = eb.roots(eb.Dimer(N=3, c=0.531, delta=delta)).to_dict()
        assert points[delta - 1]["rows"][2]["energy"] == alone["states"][2]["energy"]
    assert (folder / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_busy_worker_ends_when_its_parent_is_killed(folder):
    with running(
        ["sweep", "p.toml", "--vary", "N=1000,1,999", "--jobs", "2"], folder, 1
    ) as process:
        process.kill()
    assert len(saved(folder)) == 1


def test_ctrl_c_keeps_what_is_done(folder):
    with running(["sweep", "p.toml", "--vary", "N=1,2,1000", "--jobs", "1"], folder, 2) as process:
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=_PATIENCE)
    assert process.returncode == 3
    assert b"interrupted, with 1 of 3 points still to do" in errors
    assert b"Traceback" not in errors
    points = json.loads((folder / "sweep.json").read_text())["points"]
    assert [point["verdict"] for point in points] == ["certified", "certified", "pending"]


def test_the_bundled_example_runs(tmp_path, capsys):
    (tmp_path / "p.toml").write_text(eb.example("sweep"))
    assert run(["sweep", "p.toml", "--vary", "delta=0.697", "--out", "one.csv"]) == 0
    assert "-2.43363" in capsys.readouterr().out
    assert (tmp_path / "one.csv").read_bytes() == (tmp_path / "one.sweep/table.csv").read_bytes()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--vary delta", "write it as --vary"),
        ("--vary c=1 --vary c=2", "twice"),
        ("--vary c=1 --jobs 0", "jobs must be"),
        ("--vary c=1 --jobs 1 --scheduler=", "not both"),
        ("--vary c=1 --point-seconds 0", "positive"),
        ("--vary c=1 --out p.toml", "this is a file"),
        ("--vary c=1 --out p.toml/inner", "does not exist"),
        ("--vary c=1 --job check --file absent.csv", "absent.csv"),
    ],
)
def test_bad_flags_are_refused(folder, capsys, flags, words):
    assert run(["sweep", "p.toml", *flags.split()]) == 2
    assert words in capsys.readouterr().err
    assert not folder.exists()


def test_the_manuals_examples_run(tmp_path, capsys):
    manual = (Path(__file__).parents[2] / "docs" / "sweeps.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(toml|python)\n(.*?)```", manual, re.DOTALL))
    exec(blocks["python"], {})
    (tmp_path / "p.toml").write_text(blocks["toml"])
    assert run(["sweep", "p.toml", "--vary", "A={start=0, stop=1, step=0.5}", "--jobs", "1"]) == 0
    assert "6 certified" in capsys.readouterr().out
