"""Arrays that stand in files beside a problem or a result, and not in its text."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from exactbethe.errors import InputError, quoted

ENDINGS = (".npy", ".npz", ".mtx", ".mtx.gz")


class _Digest:
    """A stream that hashes what is written to it, and passes it on."""

    def __init__(self, target: IO[bytes] | None) -> None:
        import hashlib

        self.hash, self._target = hashlib.sha256(), target

    def write(self, data: bytes) -> int:
        self.hash.update(data)
        return self._target.write(data) if self._target else memoryview(data).nbytes

    def flush(self) -> None:
        pass


class Attachment(dict[str, Any]):
    """In JSON, the name and SHA-256 of an .npz file. In Python it holds that file's `arrays` too.

    `source` is the object that the arrays describe, so that nothing need be read again.
    """

    def __init__(self, stem: str, arrays: Mapping[str, Any], source: object) -> None:
        self.arrays, self.source = arrays, source
        digest = self.write(None)
        super().__init__(file=f"{stem}-{digest}.npz", sha256=digest)

    def write(self, target: IO[bytes] | None) -> str:
        """Write the file, the same bytes every time, and return its SHA-256."""
        import zipfile

        from numpy.lib.format import write_array

        stream: Any = _Digest(target)
        with zipfile.ZipFile(stream, "w") as archive:
            for name, array in self.arrays.items():
                entry = zipfile.ZipInfo(f"{name}.npy")
                entry.create_system = 3
                with archive.open(entry, "w", force_zip64=True) as member:
                    write_array(member, array, allow_pickle=False)
        return str(stream.hash.hexdigest())


def attachments_in(settings: object) -> Iterator[Attachment]:
    if isinstance(settings, Attachment):
        yield settings
    elif isinstance(settings, Mapping):
        for value in settings.values():
            yield from attachments_in(value)
    elif isinstance(settings, list) and settings and isinstance(settings[0], Mapping):
        for value in settings:
            yield from attachments_in(value)


def names_a_file(value: object) -> bool:
    """Is it a path, a file's name, or a table with `file`?"""
    if isinstance(value, str):
        return value.strip().lower().endswith(ENDINGS)
    return hasattr(value, "__fspath__") or (isinstance(value, Mapping) and "file" in value)


def located(settings: Any, folder: Path) -> Any:
    """The same settings, with the name of each array's file taken from `folder`."""
    if isinstance(settings, str) and names_a_file(settings):
        return str(folder.absolute() / settings.strip())
    if isinstance(settings, dict) and not isinstance(settings, Attachment):
        return {key: located(value, folder) for key, value in settings.items()}
    if isinstance(settings, list) and (len(settings) <= 2 or not isinstance(settings[0], list)):
        return [located(value, folder) for value in settings]
    if isinstance(settings, list) and len(settings[0]) <= 2:  # Pairs, and not a matrix's rows.
        return [located(value, folder) for value in settings]
    return settings


def named_file(value: Any) -> Path:
    """The file that `value` names. If it gives a SHA-256, the file must have it."""
    import hashlib

    table = value if isinstance(value, Mapping) else {"file": value}
    name = table["file"]
    if table.keys() - {"file", "sha256"} or isinstance(name, Mapping) or not names_a_file(name):
        raise InputError(f"expected the name of a .npy, .npz or .mtx file, not {quoted(value)}")
    path = Path(name)
    try:
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256") if "sha256" in table else None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if digest and digest.hexdigest() != str(table["sha256"]).lower():
        raise InputError(f"{path} does not have the SHA-256 stated for it; restore that file")
    return path
