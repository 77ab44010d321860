"""The `exactbethe` command, and its exit codes. No failure may end it with 1, which is refuted."""

import gc
import io
import os
import signal
import sys
import traceback
from contextlib import suppress
from typing import NoReturn

from exactbethe.cli.wrapping import wrapped
from exactbethe.errors import OUT_OF_MEMORY, InputError, Undecided

BAD_INPUT, UNDECIDED, INTERNAL_ERROR = 2, 3, 4
READER_GONE = 141  # The shell's code for SIGPIPE.
# The work makes millions of short lists and almost no cycles.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def tell(message: str) -> None:
    """Say something on standard error, if that can still be written."""
    with suppress(OSError, ValueError):
        print(wrapped(message, sys.stderr) + "\n", end="", file=sys.stderr, flush=True)


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit code."""
    try:
        from exactbethe.cli.application import invoke

        code = invoke(arguments)
        sys.stdout.flush()
        return code
    except InputError as error:
        tell(f"error: {error}")
        return BAD_INPUT
    except (Undecided, KeyboardInterrupt) as error:
        tell(f"undecided: {str(error) or 'interrupted'}")
        return UNDECIDED
    except MemoryError:
        tell(f"undecided: {OUT_OF_MEMORY}")
        return UNDECIDED
    except BrokenPipeError:
        return READER_GONE
    except BaseException as error:  # A library may raise SystemExit(1).
        if getattr(error, "exit_code", None) == BAD_INPUT and hasattr(error, "show"):
            error.show(usage := io.StringIO())
            tell(usage.getvalue().rstrip())
            return BAD_INPUT
        if isinstance(error.__context__, BrokenPipeError):  # Rich exits on it.
            return READER_GONE
        if isinstance(error, OSError) and error.errno:
            tell(f"error: {error.filename or 'cannot write the output'}: {error.strerror}")
            return BAD_INPUT
        tell(f"{traceback.format_exc()}internal error: please report it, with the problem file")
        return INTERNAL_ERROR


def settle_streams() -> None:
    """Flush the output, or drop it. Python would exit with 120 if it could not flush it itself."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except (OSError, ValueError):
            with suppress(OSError, ValueError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> NoReturn:
    # Matrices here are small: BLAS threads only slow the start and fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # It was closed before the start.
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_WRONLY), "w"))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        from exactbethe.cli.guard import guarded

        code = guarded(sys.argv[1:])
    except BaseException:
        tell(f"{traceback.format_exc()}internal error: please report it, with the problem file")
        code = INTERNAL_ERROR
    settle_streams()
    if code == READER_GONE and hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.raise_signal(signal.SIGPIPE)
    gc.freeze()  # Spares the collection at exit.
    sys.exit(code)
