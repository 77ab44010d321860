"""Reads a problem from TOML, or from the same tables in a result file."""

import inspect
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from exactbethe.certify.problem import Problem, Times
from exactbethe.errors import InputError, naming, quoted, unknown
from exactbethe.formats.text import decode, read_bytes
from exactbethe.models.attachments import located
from exactbethe.models.base import Model
from exactbethe.models.registry import kinds as known_kinds
from exactbethe.models.registry import model_class
from exactbethe.models.states import Amplitudes, Eigenstate, Fock, InitialState, Roots

# [sweep] belongs to the command of that name, and the others pass over it.
_TABLES = ("model", "initial", "time", "sweep")
_STATES = ("eigenstate", "fock", "amplitudes", "roots")
_TYPOGRAPHY = str.maketrans("−–“”„‘’\u00a0\u202f\u2009", '--"""\'\'   ')


def load(path: str | os.PathLike[str]) -> Problem:
    """Read a problem file.

    Args:
        path: The TOML file. Files that it names are taken from its folder.

    Returns:
        A :class:`.Problem`, with `model`, `initial` and `times`.

    Raises:
        InputError: If the file cannot be read, or has a bad or unknown key.

    Example:
        >>> import pathlib, exactbethe as eb
        >>> _ = pathlib.Path("drive.toml").write_text(eb.example("drive"), encoding="utf-8")
        >>> problem = eb.load("drive.toml")
        >>> problem.model.dimension, eb.roots(problem, state=0).verdict
        (6, 'certified')
    """
    with naming(str(path)):
        return problem_from_tables(read_tables(Path(path)))


def read_tables(path: Path) -> dict[str, Any]:
    """The file's tables. A file that they name is found from this file's folder."""
    tables = parse_tables(decode(read_bytes(path)))
    return tables | {key: located(tables[key], path.parent) for key in tables.keys() - {"sweep"}}


def parse_tables(text: str) -> dict[str, Any]:
    """The file's tables, with every float kept as the decimal that was typed."""
    text = text.translate(_TYPOGRAPHY)
    try:
        document = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        line = lines[min(int(place[1]), len(lines)) - 1] if place else lines[-1]
        raise InputError(
            f"not valid TOML: {error}: {quoted(line.strip())}. Write `key = value`, with numbers "
            'like 0.5 and with words and expressions in quotes, like "cos(t)"'
        ) from None
    except (ValueError, ArithmeticError, RecursionError):
        raise InputError("a number is out of range, or lists are nested too deeply") from None
    return known_keys(document, _TABLES, "table")


def known_keys(table: object, known: Iterable[str], what: str = "key") -> dict[str, Any]:
    """The table with its keys spelt as in `known`, whatever their letter case."""
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table of `key = value` lines, not {quoted(table)}")
    spellings = {key.lower(): key for key in known}
    result = {}
    for key, value in table.items():
        spelling = spellings.get(key.strip().lower())
        if spelling is None:
            raise unknown(what, key, spellings.values())
        if spelling in result:
            raise InputError(f"{spelling} is given twice, in different letter case; remove one")
        result[spelling] = value
    return result


def problem_from_tables(tables: Mapping[str, Any]) -> Problem:
    if "model" not in tables:
        raise InputError("[model] is missing; `exactbethe example` lists files to start from")
    with naming("[model]"):
        model = _model(tables["model"])
    with naming("[initial]"):
        initial = _initial(tables["initial"], model) if "initial" in tables else None
    with naming("[time]"):
        times = _times(tables["time"]) if "time" in tables else None
    return Problem(model, initial, times)


def _model(table: object) -> Model:
    if not isinstance(table, Mapping):
        raise InputError("write it once, as a table with single brackets")
    kinds = [value for key, value in table.items() if key.strip().lower() == "kind"]
    if not kinds or not isinstance(kinds[0], str):
        found = f" (the keys are {quoted(list(table))})" if not kinds else ""
        raise InputError(f"kind must be one of {', '.join(known_kinds())}, in quotes{found}")
    build: Any = model_class(kinds[0])
    arguments = known_keys(table, ("kind", *build.keys))
    del arguments["kind"]
    for name, parameter in inspect.signature(build).parameters.items():
        if parameter.default is parameter.empty and name in build.keys and name not in arguments:
            raise InputError(f"{name} is missing; a {build.kind} model needs it")
    model: Model = build(**arguments)
    return model


def _initial(table: object, model: Model) -> InitialState:
    keys = known_keys(table, (*_STATES, "model"))
    if len(keys.keys() & set(_STATES)) != 1:
        raise InputError(f"give exactly one of {', '.join(_STATES)}")
    if "eigenstate" in keys:
        with naming("model"):
            overrides = known_keys(keys.get("model", {}), model.keys)
        return Eigenstate(keys["eigenstate"], overrides)
    if "model" in keys:
        raise InputError("model goes with eigenstate only; remove it")
    if "fock" in keys:
        return Fock(keys["fock"])
    return Amplitudes(keys["amplitudes"]) if "amplitudes" in keys else Roots(keys["roots"])


def _times(table: object) -> Times:
    keys = known_keys(table, ("start", "stop", "points", "at"))
    start = keys.pop("start", 0)
    if keys.keys() == {"at"}:
        with naming("at"):
            return Times.listing(keys["at"], start)
    if keys.keys() == {"stop", "points"}:
        return Times.grid(start, keys["stop"], keys["points"])
    if not keys:
        return Times.listing([start], start)
    raise InputError("give both stop and points, or else a list `at`")
