"""An undecided result never takes the place of a decided one."""

import json
import re
import zipfile
from pathlib import Path

from exactbethe.formats.text import decode, read_bytes

DIVERTED = "this undecided result is in"

_HEAD = re.compile(rb'\{\s*"format": \d+,\s*"command": "[^"]*",\s*"verdict": "(\w+)"')
_HEAD_BYTES = 256


def _stated_verdict(path: Path) -> object:
    if path.suffix.lower() == ".npz":
        import numpy as np

        with np.load(path) as arrays:
            return json.loads(str(arrays["about"]))["verdict"]
    with path.open("rb") as stream:
        if head := _HEAD.match(stream.read(_HEAD_BYTES)):
            return head[1].decode()
    return json.loads(decode(read_bytes(path, path.stat().st_size)))["verdict"]


def _may_be_decided(path: Path) -> bool:
    """A table does not state its verdict, so any that exists may be."""
    if not path.is_file() or not path.stat().st_size:
        return False
    if path.suffix.lower() == ".csv":
        return True
    try:
        return _stated_verdict(path) in ("certified", "refuted")
    except (OSError, ValueError, KeyError, TypeError, RecursionError, zipfile.BadZipFile):
        return path.suffix.lower() == ".npz"


def destination(verdict: str, path: Path) -> Path:
    """`path`, or else NAME.undecided.EXT beside it."""
    if verdict != "undecided" or not _may_be_decided(path):
        return path
    place = path.with_name(f"{path.stem}.undecided{path.suffix}")
    return place if path.suffix.lower() == ".csv" else destination(verdict, place)


def diversion_note(path: Path, place: Path) -> str:
    return f"{path} holds an earlier result, and is kept; {DIVERTED} {place}"
