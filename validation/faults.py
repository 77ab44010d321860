"""Ends runs at seeded random moments, fails their writes, and resumes them.

    python -m validation.faults [--rounds R] [--seed S] [PROBLEM]...

After each fault, every file must be whole. The last result must hold the values of a run that was
never disturbed, and that had more digits. It needs Linux.
"""

import argparse
import json
import os
import resource
import signal
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from mpmath import mp

import exactbethe as eb
from validation.case import Case, Finding
from validation.comparison import faults

SEED = 1
_PATIENCE = 900
_SIGNALS = ("SIGTERM", "SIGINT", "SIGHUP", "SIGUSR1", "SIGXCPU", "SIGKILL")
# The last three: the kernel kills the largest process, a library aborts, and the disk fills up.
KINDS = (*_SIGNALS, "group SIGTERM", "worker SIGKILL", "worker SIGABRT", "failed writes")
_COMPARED = ("t", "index", "energy", "amplitudes", "observables", "roots")


@dataclass(frozen=True)
class Subject:
    text: str
    command: str
    digits: int
    finer_digits: int


def _drive(*changes: str) -> str:
    text = eb.example("drive").replace("points = 501", "points = 11")
    for old, new in zip(changes[::2], changes[1::2]):
        assert old in text
        text = text.replace(old, new)
    return text


_RAMP = """
model = { kind = "xxz", sites = 12, M = 6, anisotropy = "1 + sin(t)/2" }
initial = { fock = [1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0] }
time = { stop = 100, points = 3 }
"""
_PULSES = """
initial = { fock = [2, 1] }
time = { at = [9, -4, 0, 2, 5.5] }
[model]
kind = "dimer"
N = 3
c = 0.531
delta = [{ until = 2, value = "cos(3*t)" }, { until = 5, value = 0.4 }, { value = "abs(t - 7)" }]
"""
SUBJECTS = {
    "bethe": Subject(_drive("N = 5", "N = 4"), "evolve --method bethe", 20, 28),
    "one-time": Subject(_drive("points = 11", "points = 2"), "evolve", 15, 23),
    "both-ways": Subject(_PULSES, "evolve", 30, 38),
    "general": Subject(_drive("N = 5", "N = 3"), "evolve --method general", 12, 20),
    "exact": Subject(_drive("N = 5", "N = 8"), "evolve --method exact", 90, 98),
    "doubles": Subject(_RAMP, "evolve", 6, 10),
    "dimer-roots": Subject(_drive("N = 5", "N = 30"), "roots", 30, 38),
    "ring-roots": Subject('model = { kind = "xxz", sites = 10, M = 5 }', "roots", 30, 38),
}


def _line(subject: Subject, digits: int, out: str) -> list[str]:
    words = [*subject.command.split(), "p.toml", "--digits", str(digits), "--out", out]
    return [sys.executable, "-m", "exactbethe", *words, "--resume"]


def _numbers(item: Any) -> Any:
    """Midpoints in place of balls."""
    if isinstance(item, list):
        return list(map(_numbers, item))
    if not isinstance(item, dict):
        return item
    if "mid" in item:
        return mp.mpf(item["mid"])
    values = {key: _numbers(value) for key, value in item.items()}
    return mp.mpc(values["re"], values["im"]) if "re" in values else values


def _shortfalls(finer: dict[str, Any], document: dict[str, Any]) -> list[str]:
    key = "samples" if "samples" in finer else "states"
    with mp.workdps(finer["digits"] + 20):
        rows = [
            {name: _numbers(row[name]) for name in _COMPARED if name in row}
            | {name: row[name] for name in row.keys() & {"roots_at_infinity"}}
            for row in finer[key]
        ]
        return faults({"verdict": "certified", key: rows}, document, finer["digits"])


def _cpu_seconds(process: psutil.Process) -> float:
    return sum(sum(p.cpu_times()[:2]) for p in [process, *process.children(recursive=True)])


def _strike(kind: str, process: psutil.Process) -> None:
    where, _, name = kind.rpartition(" ")
    number = getattr(signal, name, signal.SIGKILL)
    if where == "group":
        os.killpg(process.pid, number)
    else:
        (process.children()[0] if where == "worker" else process).send_signal(number)


def _disturbed(line: list[str], folder: Path, kind: str, seconds: float, size: int) -> int | None:
    """The exit code of a run that is struck after so much CPU time. None if it ended before."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if kind == "failed writes":
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    quiet: Any = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(line, cwd=folder, preexec_fn=limit, process_group=0, **quiet) as run:
        try:
            process = psutil.Process(run.pid)
            while run.poll() is None and _cpu_seconds(process) < seconds:
                time.sleep(0.005)
            members = process.children(recursive=True)
            _strike("SIGTERM" if kind == "failed writes" else kind, process)
        except (psutil.NoSuchProcess, ProcessLookupError, IndexError):
            run.wait(_PATIENCE)
            return None
        code = run.wait(_PATIENCE)
    while any(_is_alive(member) for member in members):  # An orphan would hang the case.
        time.sleep(0.01)
    return code


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def _timed(line: list[str], folder: Path) -> tuple[int, float]:
    before = sum(os.times()[2:4])
    code = subprocess.run(line, cwd=folder, capture_output=True, timeout=_PATIENCE).returncode
    return code, sum(os.times()[2:4]) - before


def _after_fault(kind: str, code: int, out: Path) -> str | None:
    allowed = {"SIGKILL": (-9,), "failed writes": (2, 3)}.get(kind, (3,))
    if code not in (0, *allowed):
        return f"after {kind} the exit code is {code}"
    try:
        verdict = json.loads(out.read_text())["verdict"] if out.exists() else "undecided"
    except ValueError:
        return f"after {kind} the result file is damaged"
    return f"after {kind} the verdict is refuted" if verdict == "refuted" else None


def examine(name: str, rounds: int = 1, seed: int = SEED) -> tuple[Finding, Counter[str]]:
    """Each round suffers the kinds of fault in a random order, until its work is done."""
    subject, chance = SUBJECTS[name], Random(f"{seed} {name}")
    found: list[str] = []
    survived: Counter[str] = Counter()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "p.toml").write_text(subject.text, encoding="utf-8")
        line, out = _line(subject, subject.digits, "r.json"), folder / "r.json"
        _, whole = _timed(_line(subject, subject.finer_digits, "finer.json"), folder)
        finer = json.loads((folder / "finer.json").read_text())
        _, start = _timed([*line, "--max-seconds", "1e-9"], folder)
        for _ in range(rounds):
            for path in folder.glob("r.*"):
                path.unlink()
            struck = []
            for kind in chance.sample(KINDS, len(KINDS)):
                seconds = start + chance.uniform(0, 0.12) * (whole - start)
                code = _disturbed(line, folder, kind, seconds, chance.randrange(2000))
                if code is None or code == 0:
                    break
                struck.append(kind)
                found += filter(None, [_after_fault(kind, code, out)])
            if code != 0 and (code := _timed(line, folder)[0]):
                found.append(f"the last run exits with {code}")
            document = json.loads(out.read_text())
            found += _shortfalls(finer, document)
            found += [f"{path.name} is left" for path in folder.glob("r.json.*")]
            survived.update([] if found else struck)
    remark = f"Faults survived: {survived.total()}."
    return Finding([document], found or ["no fault struck"] * (not survived), remark), survived


def _finding(name: str) -> Finding:
    return examine(name)[0]


def cases() -> list[Case]:
    reference = "An undisturbed run with more digits"
    source = f"validation/faults.py, seed {SEED}"
    return [Case(name, reference, source, partial(_finding, name)) for name in SUBJECTS]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.faults")
    parser.add_argument("names", nargs="*", metavar="PROBLEM", help=", ".join(SUBJECTS))
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args()
    total: Counter[str] = Counter()
    failures = 0
    for name in options.names or SUBJECTS:
        finding, survived = examine(name, options.rounds, options.seed)
        print(name, finding.remark, *finding.faults[:3], flush=True)
        total += survived
        failures += bool(finding.faults)
    print(f"{total.total()} faults survived, {failures} problems failed: {dict(total)}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
