"""The command as a scheduler or a shell meets it: signals, deaths, caps and closed pipes."""

import json
import os
import signal
import subprocess
import sys

import pytest

import exactbethe as eb
from exactbethe.cli.main import run
from exactbethe.formats.result_file import save
from exactbethe.processes import CAN_FORK
from exactbethe.sweeping.folder import reserved

resource = pytest.importorskip("resource")
needs_guard = pytest.mark.skipif(not CAN_FORK, reason="the guard needs Linux")

PROBLEM = '[model]\nkind = "dimer"\nN = 2\nc = 0.531\ndelta = 0.697\n'
# Runs the command with a fault before the first eigenstate.
FAULTY = """
import os, signal, sys
from exactbethe import processes
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.cli.main import main
from exactbethe.models.dimer import Dimer
processes._LEAST_GRACE = {grace}
def stick():
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    signal.pause()
def tables(*_, **__):
    checkpoint()
    {fault}
    while True:
        checkpoint()
Dimer.hopping = tables
main()
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.toml").write_text(PROBLEM)


def with_fault(fault, *flags, grace=30):
    script = FAULTY.format(fault=fault, grace=grace)
    command = [sys.executable, "-c", script, "roots", "p.toml", "--json", *flags]
    return subprocess.run(command, capture_output=True, text=True, timeout=100)


def command(*arguments, **options):
    return subprocess.run([sys.executable, "-m", "exactbethe", *arguments], timeout=100, **options)


@needs_guard
@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("os.kill(os.getppid(), signal.SIGTERM)", "stopped by SIGTERM"),
        ("os.kill(os.getppid(), signal.SIGUSR1)", "stopped by SIGUSR1"),
        (
            "os.kill(os.getppid(), signal.SIGINT); os.kill(os.getpid(), signal.SIGINT)",
            "interrupted",
        ),
        ("os.kill(os.getpid(), signal.SIGKILL)", "memory"),
        ("os.write(1, b'Unable to allocate'); os.abort()", "memory"),
        ("os._exit(1)", "memory"),
    ],
)
def test_a_signal_or_a_death_gives_an_undecided_result(fault, reason):
    done = with_fault(fault)
    assert done.returncode == 3
    assert reason in json.loads(done.stdout)["reason"]


@needs_guard
@pytest.mark.parametrize(
    ("fault", "flags", "reason"),
    [
        ("stick()", ["--max-seconds", "0.5"], "time limit"),
        ("os.kill(os.getppid(), signal.SIGTERM); stick()", [], "SIGTERM"),
    ],
)
def test_a_call_that_never_returns_is_ended(fault, flags, reason):
    done = with_fault(fault, *flags, grace=1.5)
    assert done.returncode == 3
    assert reason in json.loads(done.stdout)["reason"]


@needs_guard
@pytest.mark.parametrize("fault", ["sys.exit(1)", "os.kill(os.getpid(), signal.SIGSEGV)"])
def test_a_fault_is_never_exit_1(fault):
    assert with_fault(fault).returncode == 4


def test_a_missing_library_is_not_exit_1():
    script = "import sys; sys.modules['typer'] = None; from exactbethe.cli.main import main; main()"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 4


@pytest.mark.parametrize("arguments", ["roots p.toml", "roots p.toml --json", "example", "--help"])
def test_a_closed_pipe_ends_the_command_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = command(*arguments.split(), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")  # noqa: PTH110
def test_output_that_cannot_be_written_is_exit_2():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        assert command("roots", "p.toml", stdout=full, stderr=full).returncode == 2
        assert command("roots", "absent.toml", stderr=full).returncode == 2


@needs_guard
def test_a_small_file_is_verified_in_little_memory(tmp_path):
    save(eb.roots(eb.load("p.toml")), tmp_path / "r.json")
    done = command(
        *("verify", "r.json"),
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
    )
    assert done.returncode == 0


@pytest.mark.parametrize("ending", ["json", "csv", "npz"])
def test_an_undecided_result_leaves_a_certified_one(ending, tmp_path, capsys):
    arguments = ["roots", "p.toml", "--out", f"r.{ending}"]
    assert run(arguments) == 0
    certified = (tmp_path / f"r.{ending}").read_bytes()
    assert run([*arguments, "--max-seconds", "1e-9"]) == 3
    assert (tmp_path / f"r.{ending}").read_bytes() == certified
    assert (tmp_path / f"r.undecided.{ending}").exists()
    assert f"r.undecided.{ending}" in capsys.readouterr().err


def test_an_undecided_verification_leaves_a_certified_one(tmp_path):
    assert run(["roots", "p.toml", "--out", "r.json"]) == 0
    assert run(["verify", "r.json", "--out", "v.json"]) == 0
    assert run(["verify", "r.json", "--out", "v.json", "--max-seconds", "1e-9"]) == 3
    assert json.loads((tmp_path / "v.json").read_text())["verdict"] == "certified"


def test_an_undecided_result_replaces_an_undecided_one(tmp_path):
    for _ in range(2):
        assert run(["roots", "p.toml", "--out", "r.json", "--max-seconds", "1e-9"]) == 3
    assert not (tmp_path / "r.undecided.json").exists()


def test_a_second_sweep_is_kept_out_of_a_busy_folder(tmp_path):
    with reserved(tmp_path / "p.sweep"):
        done = command("sweep", "p.toml", "--vary", "c=1,2", capture_output=True, text=True)
    assert done.returncode == 2
    assert "another sweep is running" in done.stderr
    assert not (tmp_path / "p.sweep").exists()
