"""Reads text files as people save them, and writes files whole or not at all."""

import codecs
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from exactbethe import limits
from exactbethe.errors import InputError

# In a table, in place of a root set: this row makes no claim about roots.
NOT_ENCLOSED = "not enclosed"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED_BYTES = 1 << 16
_CHUNK_BYTES = 1 << 20


def read_bytes(path: Path, most: int = limits.FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            # Python reserves all that is asked for, and a pipe does not say its size.
            chunks = [] if size > most else [stream.read(size)]
            while size <= most and (chunk := stream.read(_CHUNK_BYTES)):
                chunks.append(chunk)
                size += len(chunk)
            if size > most:
                raise InputError(f"the file is larger than the limit of {most // 10**6:,} MB")
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    return b"".join(chunks)


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SNIFFED_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if 4 * max(even, odd) > len(head) and 10 * min(even, odd) < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_text(data: bytes) -> str:
    """Digits and keys are ASCII in every code page, so a wrong guess can only garble a title."""
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        best = from_bytes(data[:_SNIFFED_BYTES]).best()
        return data.decode(best.encoding if best else "latin-1", errors="replace")


def decode(data: bytes) -> str:
    """The text of a file in any common encoding, with plain line ends."""
    encoding = _declared_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(
                f"the file starts as {encoding} but is damaged; save it again"
            ) from None
        text = _legacy_text(data)
    if "\0" in text:
        raise InputError("this is not a text file; save it as plain text")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def require_writable(path: Path) -> None:
    """Refuse, before any long work, a place where no file can be written."""
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        pass
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; choose another name") from None
    if path.is_dir():
        raise InputError(f"{path}: this is a folder; name a file")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist; create it first")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"{path}: no permission to write there")


def _draft_prefix(path: Path) -> str:
    return f".{zlib.crc32(os.fsencode(path.name)):08x}"


def remove_drafts(path: Path) -> None:
    """Those that a process left when it was killed while writing `path`."""
    target = path.resolve()
    for draft in target.parent.glob(_draft_prefix(target) + "[0-9a-f]" * 8 + "*"):
        draft.unlink(missing_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path to write, which takes the place of `path` only if the block succeeds."""
    is_stream = path.exists() and not path.is_file()
    target = path if is_stream else path.resolve()
    name = f"{_draft_prefix(target)}{os.urandom(4).hex()}{path.suffix}"
    draft = target if is_stream else target.with_name(name)
    try:
        yield draft
        if not is_stream:
            with draft.open("rb+") as stream:  # Or a failing machine could leave an empty file.
                os.fsync(stream.fileno())
            draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None
    finally:
        if not is_stream:
            draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
