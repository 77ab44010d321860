"""Puts the arrays that stand beside a result into its problem, as the second proof reads them."""

from pathlib import Path
from typing import Any

from exactbethe.errors import InputError, Undecided
from exactbethe.models.attachments import Attachment, named_file, names_a_file
from exactbethe.recheck.fields import Attached


def _array(stated: dict[str, Any], folder: Path | None) -> Any:
    import zipfile
    import zlib

    import numpy as np
    from scipy import sparse

    if isinstance(stated, Attachment):
        return getattr(stated.source, "table", stated.source)
    name = Path(str(stated["file"])).name
    if folder is None or not (folder / name).is_file():
        raise Undecided(f"a part of the problem stands in {name}; keep that file beside the result")
    if "sha256" not in stated:
        raise InputError(f"the result does not give the SHA-256 of {name}")
    path = named_file(stated | {"file": folder / name})
    try:
        with np.load(path, allow_pickle=False) as content:
            if content.files == ["amplitudes"]:
                return content["amplitudes"]
        table = sparse.load_npz(path)
        table.check_format(full_check=True)
    except (
        OSError,
        EOFError,
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        raise InputError(f"{name} does not hold a sparse matrix or a state") from None
    return table


def inlined(settings: Any, folder: Path | None) -> Any:
    """The problem with an `Attached` array for each file; Undecided if one is missing."""
    if isinstance(settings, dict) and names_a_file(settings):
        return Attached(_array(settings, folder))
    if isinstance(settings, dict):
        return {key: inlined(value, folder) for key, value in settings.items()}
    if isinstance(settings, list):
        return [inlined(item, folder) if isinstance(item, dict) else item for item in settings]
    return settings
