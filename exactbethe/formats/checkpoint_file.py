"""A checkpoint: a line of JSON that says whose it is, the enclosures, and a SHA-256 of both."""

import copyreg
import hashlib
import io
import json
import pickle
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from flint import acb_mat, arb_mat

from exactbethe.certify.result import FORMAT
from exactbethe.errors import InputError, naming, quoted
from exactbethe.formats.text import read_bytes, replacing
from exactbethe.keeping import Section
from exactbethe.version import __version__

_DIGEST_BYTES = 32
_REMEDY = "leave out --resume to start again"
# A checkpoint can name only numbers and our own classes. NumPy's own loaders are not among them,
# since they take raw bytes for pointers.
_OUR_PACKAGES = tuple(
    f"exactbethe.{name}." for name in ("arithmetic", "certify", "models", "solvers")
)
_OTHER_NAMES = {
    "builtins": {"complex"},
    "decimal": {"Decimal"},
    "exactbethe.certify.result": {"_rebuild_ball"},
    __name__: {"_rebuild_array"},
    "flint.types.acb": {"acb"},
    "flint.types.acb_mat": {"acb_mat"},
    "flint.types.arb": {"arb"},
    "flint.types.arb_mat": {"arb_mat"},
    "fractions": {"Fraction"},
}


def _reduce_matrix(matrix: Any) -> tuple[Any, ...]:
    return type(matrix), (matrix.nrows(), matrix.ncols(), matrix.entries())


copyreg.pickle(acb_mat, _reduce_matrix)
copyreg.pickle(arb_mat, _reduce_matrix)


def _rebuild_array(data: bytes, kind: str, shape: tuple[int, ...]) -> Any:
    import numpy as np

    if np.dtype(kind).kind not in "biufc":
        raise pickle.UnpicklingError("an array holds no numbers")
    return np.frombuffer(data, kind).reshape(shape).copy()[()]


def _reduce_array(array: Any) -> tuple[Any, ...]:
    return _rebuild_array, (array.tobytes(), array.dtype.str, array.shape)


def _encoded(value: Any) -> bytes:
    writer = pickle.Pickler(stream := io.BytesIO())
    if numpy := sys.modules.get("numpy"):
        arrays = dict.fromkeys([numpy.ndarray, *numpy.sctypeDict.values()], _reduce_array)
        writer.dispatch_table = copyreg.dispatch_table | arrays
    writer.dump(value)
    return stream.getvalue()


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if name in _OTHER_NAMES.get(module, ()):
            return super().find_class(module, name)
        if module.startswith(_OUR_PACKAGES) and "." not in name:
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} has no place in it")


def _decoded(data: bytes) -> Any:
    return _Reader(io.BytesIO(data)).load()


def _mismatch(saved: Mapping[str, Any], wanted: Mapping[str, Any]) -> str | None:
    for key in dict.fromkeys([*wanted, *saved]):
        if (there := saved.get(key)) != (here := wanted.get(key)):
            if key == "problem":
                return "it is of another problem"
            return f"{key} is {quoted(there)} there, and {quoted(here)} here"
    return None


class CheckpointFile:
    """`identity` is all that the calculation depends on."""

    def __init__(self, path: Path, identity: Mapping[str, Any]) -> None:
        self.path = path
        self._head = {"format": FORMAT, "checkpoint": f"exactbethe {__version__}", **identity}
        # For each growing list: itself, how many of its items are encoded, and their chunks.
        self._encoded: dict[tuple[str, str], tuple[list[Any], int, list[bytes]]] = {}

    def _chunks(self, key: tuple[str, str], items: list[Any]) -> list[bytes]:
        known, count, chunks = self._encoded.get(key, (items, 0, []))
        if known is not items:
            count, chunks = 0, []
        if count < len(items):
            chunks = [*chunks, _encoded(items[count:])]
        self._encoded[key] = items, len(items), chunks
        return chunks

    def write(self, sections: Mapping[str, Section]) -> None:
        """Whole or not at all, so a failure leaves the last good one."""
        content = {
            name: (
                {key: self._chunks((name, key), x) for key, x in part.lists.items()},
                part.values,
            )
            for name, part in sections.items()
        }
        digest = hashlib.sha256()
        with replacing(self.path) as draft, draft.open("wb") as stream:
            for block in (json.dumps(self._head).encode() + b"\n", _encoded(content)):
                digest.update(block)
                stream.write(block)
            stream.write(digest.digest())

    def read(self) -> dict[str, Section]:
        """Refuses a checkpoint that is damaged, or is another calculation's."""
        with naming(str(self.path)):
            data = read_bytes(self.path, self.path.stat().st_size)
            body = data[:-_DIGEST_BYTES]
            if hashlib.sha256(body).digest() != data[-_DIGEST_BYTES:]:
                raise InputError(f"the checkpoint is damaged; {_REMEDY}")
            head, _, content = body.partition(b"\n")
            try:
                mismatch = _mismatch(json.loads(head), self._head)
                stored = {} if mismatch else _decoded(content)
                sections = {name: self._section(name, *part) for name, part in stored.items()}
            except (
                pickle.PickleError,
                ValueError,
                TypeError,
                AttributeError,
                EOFError,
                ImportError,
            ):
                raise InputError(f"the checkpoint cannot be read; {_REMEDY}") from None
            if mismatch:
                raise InputError(f"the checkpoint does not match: {mismatch}; {_REMEDY}")
        return sections

    def _section(self, name: str, lists: dict[str, list[bytes]], values: dict[str, Any]) -> Section:
        section = Section(values=values)
        for key, chunks in lists.items():
            items = section.lists[key] = [item for chunk in chunks for item in _decoded(chunk)]
            self._encoded[name, key] = items, len(items), chunks
        return section
