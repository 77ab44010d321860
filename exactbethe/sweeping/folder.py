"""A sweep's folder: what it is a sweep of, and one ordinary result file for each finished point.

The layout, and the way in which a point's file is named, are format 1. Later versions must go on
reading both.
"""

import hashlib
import json
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from exactbethe.certify.result import FORMAT
from exactbethe.errors import InputError, naming, quoted
from exactbethe.formats.result_file import json_text, read_document, save_attachments
from exactbethe.formats.text import decode, read_bytes, require_writable, write_text
from exactbethe.models.attachments import names_a_file
from exactbethe.sweeping.axis import canonical, value_text
from exactbethe.sweeping.plan import Plan

RESULT, TABLE, PLOT = "sweep.json", "table.csv", "plot.png"
_JOB, _POINTS, _LOCK = "job.json", "points", ".lock"
_LONGEST_NAME = 80
_VERDICTS = ("certified", "refuted", "undecided")
_REMEDY = "choose another --out, or delete that folder to start again"


def _digests(item: Any) -> Iterator[tuple[str, str]]:
    """The name and SHA-256 of each array's file. One that cannot be read fails at its points."""
    if isinstance(item, dict | list):
        for member in item.values() if isinstance(item, dict) else item:
            yield from _digests(member)
    elif names_a_file(item):
        with suppress(OSError), Path(item).open("rb") as stream:
            yield item, hashlib.file_digest(stream, "sha256").hexdigest()


def identity(plan: Plan, data: bytes | None) -> dict[str, Any]:
    """All that a point's result depends on, but for its values. So a grid may be refined."""
    options = canonical(plan.options)
    if data is not None:
        options["file"] = f"sha256 {hashlib.sha256(data).hexdigest()}"
    blank = plan.grid.blank()
    files = dict(_digests([blank, *(axis.values for axis in plan.grid.axes)]))
    return {
        "format": FORMAT,
        "job": plan.job,
        "varied": sorted(axis.name.lower() for axis in plan.grid.axes),
        "digits": plan.digits,
        "options": options,
        **blank,
        **({"files": files} if files else {}),
    }


def point_file(values: Mapping[str, Any]) -> str:
    """A name that people can read, made unique by a hash."""
    pairs = sorted((name.lower(), value_text(value)) for name, value in values.items())
    readable = re.sub(r"[^a-z0-9.=+-]", "_", "_".join(map("=".join, pairs)).lower())
    digest = hashlib.sha256(json.dumps(pairs).encode()).hexdigest()
    return f"{_POINTS}/{readable[:_LONGEST_NAME]}.{digest[:16]}.json"


def _difference(saved: Any, wanted: Any, place: str = "") -> str | None:
    if isinstance(saved, dict) and isinstance(wanted, dict):
        inner = (
            _difference(saved.get(key), wanted.get(key), f"{place}.{key}".lstrip("."))
            for key in wanted | saved
        )
        return next(filter(None, inner), None)
    there, here = ("absent" if value is None else quoted(value) for value in (saved, wanted))
    return None if saved == wanted else f"{place} is {there} there, and {here} here"


@contextmanager
def reserved(path: Path) -> Iterator[None]:
    """Keep other sweeps out of a folder. The system frees the lock if this process is killed."""
    from filelock import FileLock, Timeout

    if path.exists() and not path.is_dir():
        raise InputError(f"{path}: this is a file; name a folder, or a .json or .csv file")
    made = [folder for folder in (path, *path.absolute().parents) if not folder.exists()]
    require_writable(made[-1] if made else path / _JOB)
    lock = FileLock(path / _LOCK, timeout=0)
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{path}: another sweep is running in this folder; wait, or choose another --out"
        ) from None
    except NotImplementedError:
        warnings.warn(
            f"{path}: this file system has no locks; run one sweep at a time", stacklevel=1
        )
    except OSError as error:
        raise InputError(f"{path}: cannot make the folder: {error.strerror}") from None
    try:
        yield
    finally:
        if not (path / _JOB).exists() or not (path / _POINTS).exists():  # Nothing was kept.
            with suppress(OSError):
                (path / _LOCK).unlink(missing_ok=True)
                for folder in made:
                    folder.rmdir()
        lock.release()


class SweepFolder:
    def __init__(self, path: Path, job: dict[str, Any]) -> None:
        """Refuses a folder that holds another sweep's points, or files that it would replace."""
        self.path, self._job = path, job
        self._is_begun = False
        with naming(str(path)):
            if not (path / _JOB).exists():
                for name in (RESULT, TABLE, PLOT, _POINTS):
                    if (path / name).exists():
                        raise InputError(f"it has a {name} but no {_JOB}; choose another --out")
            else:
                saved = self._saved_job()
                if any((path / _POINTS).glob("[!.]*.json")):
                    self._go_on_from(saved)

    def _go_on_from(self, saved: dict[str, Any]) -> None:
        """A refined grid may name other files, but none that has been read may have changed."""
        before, now = saved.get("files", {}), self._job.get("files", {})
        if files := before | now:
            saved, self._job = saved | {"files": now | before}, self._job | {"files": files}
        if difference := _difference(saved, self._job):
            raise InputError(f"it holds a different sweep: {difference}; {_REMEDY}")

    def _saved_job(self) -> dict[str, Any]:
        try:
            saved: dict[str, Any] = json.loads(decode(read_bytes(self.path / _JOB)))
        except (ValueError, RecursionError):
            saved = {}
        is_whole = isinstance(saved, dict) and {"format", "varied"} <= saved.keys()
        if not is_whole or not isinstance(saved.get("files", {}), dict):
            raise InputError(f"its {_JOB} is damaged, or is not a sweep's; {_REMEDY}")
        if saved["format"] != FORMAT:
            raise InputError(f"format {quoted(saved['format'])} is unknown; upgrade exactbethe")
        return saved

    def begin(self) -> None:
        """Nothing is made until there is something to keep."""
        if self._is_begun:
            return
        try:
            write_text(self.path / _JOB, json_text(self._job))
            (self.path / _POINTS).mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{self.path}: cannot make the folder: {error.strerror}") from None
        self._is_begun = True

    def saved(self, file: str) -> dict[str, Any] | None:
        """A point's result. None if there is none, or if it is damaged and must be made again."""
        try:
            document = read_document(self.path / file)
        except InputError:
            return None
        return document if document["verdict"] in _VERDICTS else None

    def save(self, file: str, document: dict[str, Any]) -> None:
        self.begin()
        save_attachments(document.get("problem", {}), (self.path / file).parent)
        write_text(self.path / file, json_text(document))
