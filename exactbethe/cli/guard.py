"""Runs a command in a second process, so that limits and signals hold inside library calls.

If that process has to be killed, or dies, the command is run once more with its budget already
spent. It then stops at once, takes in its last checkpoint, and writes its usual undecided result.
"""

import atexit
import os
import signal
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from exactbethe.cli import supervision
from exactbethe.cli.main import INTERNAL_ERROR, UNDECIDED, run, settle_streams, tell
from exactbethe.processes import CAN_FORK, STOP_SIGNALS, Lost, Watch

# The second run reads the input again, and a checkpoint that may be as large as the run was long.
_READING_SHARE = 0.1


def _command(arguments: list[str], lost: str | None, scratch: Path) -> int:
    supervision.under_guard(lost, scratch)
    code = run(arguments)
    atexit._run_exitfuncs()  # A forked process ends without them.
    settle_streams()
    return code


def _watched(watch: Watch, arguments: list[str], lost: str | None, scratch: Path) -> int:
    for number in STOP_SIGNALS:
        if supervision.is_heeded(number):
            signal.signal(number, watch.pass_on)
    return watch.run(partial(_command, arguments, lost, scratch))


def guarded(arguments: list[str]) -> int:
    """The exit code of a command line. A debugger or a profiler gets it in one process."""
    if (
        not CAN_FORK
        or os.environ.get("EXACTBETHE_ONE_PROCESS")
        or sys.gettrace()
        or sys.getprofile()
    ):
        return run(arguments)
    scratch = Path(os.environ.get("TMPDIR") or "/tmp", f"exactbethe-{os.urandom(8).hex()}")
    first = Watch()
    try:
        return _watched(first, arguments, None, scratch)
    except Lost as lost:
        if lost.is_fault:
            tell(f"internal error: {lost}; please report it, with the problem file")
            return INTERNAL_ERROR
        if first.seconds_to_begin is not None and not first.is_urgent:
            allowed = first.seconds_to_begin + _READING_SHARE * (time.monotonic() - first.started)
            with suppress(Lost):
                return _watched(Watch(allowed), arguments, str(lost), scratch)
        tell(f"undecided: {lost}")
        return UNDECIDED
    finally:
        with suppress(OSError):
            scratch.unlink()
