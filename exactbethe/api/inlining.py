"""Writes a result's attached matrices out in full, as the second proof reads them."""

from pathlib import Path
from typing import Any

from exactbethe.errors import InputError, Undecided
from exactbethe.models.attachments import Attachment, named_file, names_a_file

_MOST_ROWS = 1024


def _table(stated: dict[str, Any], folder: Path | None) -> Any:
    import zipfile

    from scipy import sparse

    if isinstance(stated, Attachment):
        return getattr(stated.source, "table", None)
    name = Path(str(stated["file"])).name
    if folder is None or not (folder / name).is_file():
        raise Undecided(f"a part of the problem stands in {name}; keep that file beside the result")
    path = named_file({"file": folder / name, "sha256": stated.get("sha256")})
    if name.startswith("state"):
        return None
    try:
        table = sparse.load_npz(path)
        table.check_format(full_check=True)
    except (OSError, EOFError, ValueError, KeyError, AttributeError, zipfile.BadZipFile):
        raise InputError(f"{name} does not hold a sparse matrix") from None
    return table


def _text(value: complex) -> str:
    """A double means its shortest decimal."""
    return f"{value.real!r}+{value.imag!r}j".replace("+-", "-") if value.imag else repr(value.real)


def inlined(settings: Any, folder: Path | None) -> Any:
    """The problem with rows of text for each file; Undecided if one is too large or missing."""
    if isinstance(settings, dict) and names_a_file(settings):
        table = _table(settings, folder)
        if table is None or max(table.shape) > _MOST_ROWS:
            raise Undecided(
                f"the second proof takes an attached matrix of at most {_MOST_ROWS:,} rows"
            )
        return [[_text(x) if x else "0" for x in row] for row in table.toarray().tolist()]
    if isinstance(settings, dict):
        return {key: inlined(value, folder) for key, value in settings.items()}
    if isinstance(settings, list):
        return [inlined(item, folder) if isinstance(item, dict) else item for item in settings]
    return settings
