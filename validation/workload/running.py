"""Runs one problem within a limit on CPU time, and gives the line that the ledger keeps."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

import exactbethe as eb
from exactbethe.arithmetic.budget import budget
from exactbethe.formats.problem_file import parse_tables, problem_from_tables
from validation.workload.judging import Judge
from validation.workload.problems import Table, problem

SECONDS = 60
OUTCOMES = ("certified", "undecided", "timed out", "missed", "error")
"""`missed` is a false result. `error` is a refusal or a crash, of the product or the reference."""


class _Overrun(BaseException):
    """The work did not heed its limit."""


@contextmanager
def _cpu_limit(seconds: float) -> Iterator[Event]:
    """Other processes do not count, so a busy machine changes no outcome."""
    passed = Event()

    def ring(*_: object) -> None:
        if passed.is_set():
            raise _Overrun
        passed.set()

    before = signal.signal(signal.SIGPROF, ring)
    signal.setitimer(signal.ITIMER_PROF, seconds, max(seconds, 10))
    try:
        with budget(interrupted=passed):
            yield passed
    except _Overrun:
        pass
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def _proved_again(document: Table, seconds: float) -> Table:
    """A problem passes only if the second proof certifies its result too, in as much time."""
    begun = time.process_time()
    with _cpu_limit(seconds) as passed:
        again = eb.verify(document)
    line = {"verify seconds": round(time.process_time() - begun, 3)}
    if passed.is_set():
        return line | {"outcome": "timed out", "why": f"verify: over {seconds:g} CPU-seconds"}
    if again.verdict != "certified":
        return line | _failure(again.verdict, f"by verify: {again.reason}")
    return line | {"outcome": "certified"}


def _failure(verdict: str, reason: str | None) -> Table:
    outcome = "undecided" if verdict == "undecided" else "missed"
    return {"outcome": outcome, "why": f"{verdict}: {reason}"}


def examine(index: int, seed: int, seconds: float = SECONDS) -> Table:
    """What problem `index` of `seed` is, how it ended, why, and the CPU time that it took."""
    drawn, begun = problem(index, seed), time.process_time()
    line = {"index": index, "command": drawn.command, **drawn.features}
    with _cpu_limit(seconds) as passed:
        stated = problem_from_tables(parse_tables(drawn.text()))
        document = getattr(eb, drawn.command)(stated, **drawn.options).to_dict()
    line["seconds"] = round(time.process_time() - begun, 3)
    if passed.is_set():
        return line | {"outcome": "timed out", "why": f"more than {seconds:g} CPU-seconds"}
    if document["verdict"] != "certified":
        return line | _failure(document["verdict"], document.get("reason"))
    judge = Judge(drawn, document)
    line |= {"method": document.get("method"), "balls": judge.balls, "root sets": judge.root_sets}
    line["reference seconds"] = round(time.process_time() - begun - line["seconds"], 3)
    if judge.faults:
        return line | {"outcome": "missed", "why": "; ".join(judge.faults[:3])}
    return line | _proved_again(document, seconds)
