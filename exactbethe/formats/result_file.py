"""Writes and reads result files."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from exactbethe.certify.result import FORMAT, Result
from exactbethe.errors import InputError, naming, quoted
from exactbethe.formats.text import decode, read_bytes, replacing, require_writable, write_text
from exactbethe.models.attachments import attachments_in, named_file

_LARGEST_RESULT_BYTES = 8 * 10**9


def json_text(document: dict[str, Any]) -> str:
    """One line for each key, and for each item of a list at the top."""

    def block(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(json.dumps(v, allow_nan=False) for v in value) + "\n ]"
        return json.dumps(value, allow_nan=False)

    members = (f" {json.dumps(key)}: {block(value)}" for key, value in document.items())
    return "{\n" + ",\n".join(members) + "\n}\n"


def require_destination(path: Path) -> None:
    """Refuse, before any work, a path that `save` cannot write. With no ending it gets JSON."""
    require_writable(path)
    if path.suffix.lower() not in ("", ".json", ".csv", ".npz"):
        raise InputError(f"{path}: a result is written as .json, .csv or .npz; use one of these")


def save(result: Result, path: Path) -> None:
    """Write a result, whole or not at all, in the format that the path's ending names."""
    require_destination(path)
    if path.suffix.lower() in (".csv", ".npz"):
        from exactbethe.formats.export import export

        export(result, path)
    else:
        if path.is_file() or not path.exists():
            save_attachments(result.problem, path.parent)
        write_text(path, json_text(result.to_dict()))


def save_attachments(problem: dict[str, Any], folder: Path) -> None:
    """Write the large arrays of a problem into `folder`, each named by its SHA-256."""
    for attachment in attachments_in(problem):
        with suppress(InputError):
            named_file({**attachment, "file": folder / attachment["file"]})
            continue  # It is there already, and whole.
        with replacing(folder / attachment["file"]) as draft, draft.open("wb") as stream:
            attachment.write(stream)


def read_document(path: Path) -> dict[str, Any]:
    """The JSON of a result file in a format that this version knows."""
    with naming(str(path)):
        text = decode(read_bytes(path, _LARGEST_RESULT_BYTES))
        try:
            document = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not a result file, or a damaged one: {error}") from None
        if not isinstance(document, dict) or not {"format", "verdict"} <= document.keys():
            raise InputError("not a result file; write one with --out FILE.json")
        if document["format"] != FORMAT:
            raise InputError(f"format {quoted(document['format'])} is unknown; upgrade exactbethe")
    return document
