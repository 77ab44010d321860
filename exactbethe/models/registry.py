"""The kinds of model that a problem file can name.

The kind "a-b" is the folder a_b, whose `__init__` sets `MODEL`. So a new model needs no entry here.
"""

from importlib import import_module
from pkgutil import iter_modules

from exactbethe import models
from exactbethe.errors import unknown
from exactbethe.models.base import Model


def _folders() -> list[str]:
    return sorted(module.name for module in iter_modules(models.__path__) if module.ispkg)


def known_class(kind: str) -> type[Model] | None:
    """The class of exactly this kind, if a problem file can name it."""
    if (folder := kind.replace("-", "_")) not in _folders():
        return None
    found: type[Model] | None = getattr(import_module(f"{models.__name__}.{folder}"), "MODEL", None)
    return found if found and found.kind == kind else None


def kinds() -> dict[str, type[Model]]:
    """This imports every model, so it serves messages and lists."""
    classes = (known_class(folder.replace("_", "-")) for folder in _folders())
    return {found.kind: found for found in classes if found}


def model_class(kind: str) -> type[Model]:
    if found := known_class(kind.strip().lower().translate(str.maketrans("_ –", "---"))):
        return found
    raise unknown("kind", kind, kinds())
