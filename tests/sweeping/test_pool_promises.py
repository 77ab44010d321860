"""Why the local pool is our own: loky and Pebble each break a promise that it keeps."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

psutil = pytest.importorskip("psutil")

# Each makes `submit(function, *arguments)`, on two processes.
POOLS = {
    "ours": """
from functools import partial
from exactbethe.sweeping.pool import LocalPool
def start():
    pool = LocalPool(2)
    return lambda *call: pool.submit(partial(*call))
""",
    "loky": """
import loky
def start():
    return loky.ProcessPoolExecutor(2).submit
""",
    "pebble": """
import multiprocessing, pebble
def start():
    pool = pebble.ProcessPool(2, context=multiprocessing.get_context("spawn"))
    return lambda function, *arguments: pool.schedule(function, arguments)
""",
}
POOLS["pebble, forking"] = POOLS["pebble"].replace("spawn", "fork")
PROMISES = {
    "a crash takes no other call": """
if __name__ == "__main__":
    submit = start()
    slow, _ = submit(time.sleep, 1), submit(os._exit, 7)
    finish(slow.exception(60) is None)
""",
    "the caller's script runs once": """
if __name__ != "__main__":
    open("again", "w")
else:
    start()(abs, 1).result(60)
    finish(not os.path.exists("again"))
""",
    "it works inside the caller's own pool": """
def inner():
    try:
        finish(start()(abs, -1).result(60) == 1)
    except Exception:
        finish(False)
if __name__ == "__main__":
    import multiprocessing
    multiprocessing.get_context("fork").Process(target=inner, daemon=True).start()
    time.sleep(100)
""",
}
BROKEN = {
    "loky": ["a crash takes no other call", "it works inside the caller's own pool"],
    "pebble": ["the caller's script runs once"],
    "pebble, forking": ["it works inside the caller's own pool"],
}
PRELUDE = """
import os, time
def finish(kept):
    print("kept" if kept else "broken", flush=True)
    time.sleep(100)
"""


def outcome(name, promise, folder):
    script = folder / "script.py"
    script.write_text(PRELUDE + POOLS[name] + PROMISES[promise])
    with subprocess.Popen([sys.executable, script], cwd=folder, stdout=subprocess.PIPE) as process:
        word = process.stdout.readline().decode().strip()
        for member in [*psutil.Process(process.pid).children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess, ProcessLookupError):
                is_cleaner = "resource_tracker" in " ".join(psutil.Process(member.pid).cmdline())
                os.kill(member.pid, 0 if is_cleaner else signal.SIGKILL)
    return word


@pytest.mark.parametrize("promise", PROMISES)
def test_our_pool_keeps(promise, tmp_path):
    assert outcome("ours", promise, tmp_path) == "kept"


@pytest.mark.parametrize(("name", "promise"), [(n, p) for n in BROKEN for p in BROKEN[n]])
def test_a_library_breaks(name, promise, tmp_path):
    pytest.importorskip(name.split(",")[0])
    assert outcome(name, promise, tmp_path) == "broken"
