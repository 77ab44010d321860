"""Reads what a sweep is to do, from a [sweep] table, with flags or arguments on top of it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from exactbethe import limits
from exactbethe.arithmetic.parsing import plain_text
from exactbethe.certify.result import spread_over
from exactbethe.errors import InputError, naming, quoted, unknown
from exactbethe.formats.problem_file import known_keys, parse_tables, problem_from_tables
from exactbethe.models.registry import model_class
from exactbethe.sweeping.axis import RANGE_KEYS, Axis, plain
from exactbethe.sweeping.grid import Grid, Tables
from exactbethe.sweeping.rows import LAYOUTS

_OWN_OPTIONS = {
    "roots": ("state", "at"),
    "evolve": ("method",),
    "check": ("file", "tol", "columns"),
}
# Every other key of [sweep] is a parameter to vary.
_SETTINGS = ("job", "digits", "plot", "state", "method", "file", "tol", "columns", "options")
_FORMS = "delta=0:2:21 (start:stop:points), delta=1e-9:1:10:log, N=2..10 or N=2,4,8"
_SEVERAL = re.compile(r"[:,]|\.\.")
_TRIAL_POINTS = 50


@dataclass(frozen=True)
class Plan:
    """`options` are the job's own, such as `state`."""

    job: str
    digits: int
    options: dict[str, Any]
    plot: str | None
    grid: Grid

    def problem(self) -> Tables:
        """The tables of a problem file that states this sweep."""
        table: dict[str, Any] = {"job": self.job, "digits": self.digits}
        table |= {"plot": self.plot} if self.plot else {}
        table |= {"options": self.options} if self.options else {}
        table |= {axis.name: axis.values for axis in self.grid.axes}
        varied, model = self.grid.places.values(), self.grid.tables["model"]
        fixed = {key: value for key, value in model.items() if ("model", key) not in varied}
        return self.grid.tables | {"model": fixed, "sweep": table}


def typed_value(text: str) -> Any:
    """A flag's value as TOML would read it, or else as text."""
    with suppress(InputError):
        return parse_tables(f"sweep = {text}")["sweep"]
    return text.strip()


def assignment(text: str, example: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise InputError(f"cannot read {quoted(text)}; write it as {example}")
    return name.strip(), value


def _from_text(text: str) -> Any:
    text = plain_text(text)
    if text.startswith(("[", "{")):
        return parse_tables(f"sweep = {text}")["sweep"]
    if ends := re.fullmatch(r"([-+]?[0-9]+) *\.\. *([-+]?[0-9]+)", text):
        return {"start": ends[1], "stop": ends[2]}
    if ":" not in text and ".." not in text:
        values = [part.strip() for part in text.split(",")]
        if all(values):
            return values
    elif len(parts := text.split(":")) in (3, 4):
        parts[2] = typed_value(parts[2])
        return dict(zip(("start", "stop", "points", "scale"), parts))
    raise InputError(f"cannot read {quoted(text)}; write it as {_FORMS}")


def _axes(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML nests `time.stop = [1, 2]` as a table, and a range is a table too."""
    for key, given in table.items():
        name = prefix + str(key).strip()
        holds_axes = isinstance(given, Mapping) and (
            name.lower() == "time" or any(isinstance(v, Mapping | list) for v in given.values())
        )
        yield from _axes(given, f"{name}.") if holds_axes else [(name, given)]


def _axis(name: str, given: Any) -> Axis:
    with naming(name):
        given = _from_text(given) if isinstance(given, str) else given
        return Axis.of(name, known_keys(given, RANGE_KEYS) if isinstance(given, Mapping) else given)


def _job(name: object, tables: Tables) -> str:
    if name is None:
        return "evolve" if {"initial", "time"} <= tables.keys() else "roots"
    job = re.sub(r"^study[ _-]+", "", str(name).strip().lower())
    if job not in LAYOUTS:
        raise unknown("job", str(name), LAYOUTS)
    return job


def _options(job: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """A study judges its own options, at each point."""
    options: dict[str, Any] = plain({k.strip().replace("-", "_"): v for k, v in given.items()})
    if job in _OWN_OPTIONS:
        options = known_keys(options, _OWN_OPTIONS[job], f"option of {job}")
    if job == "check" and not isinstance(options.get("file"), str):
        raise InputError('the job check needs the numbers to judge: file = "NAME", or --file NAME')
    for key in options.keys() & {"digits", "max_seconds"}:
        raise InputError(f"{key} is the sweep's own; take it out of the job's options")
    return options


def _base(tables: Mapping[str, Any]) -> tuple[Tables, tuple[str, ...]]:
    """The problem with the model's keys in their usual spelling, and every key that it may have."""
    base: Tables = plain({name: table for name, table in tables.items() if name != "sweep"})
    model = base.get("model")
    keys = {key.strip().lower(): v for key, v in model.items()} if isinstance(model, dict) else {}
    if not isinstance(keys.get("kind"), str) or not all(isinstance(t, dict) for t in base.values()):
        problem_from_tables(base)  # It says what is wrong.
    with naming("[model]"):
        build = model_class(keys["kind"])
        base["model"] = known_keys(model, ("kind", *build.keys)) | {"kind": build.kind}
    return base, build.keys


def _drop_rivals(grid: Grid) -> None:
    """Varying a key that the model does not state may displace one, as `c2` does `c`."""
    table, first = grid.tables["model"], next(grid.points())
    for name, place in grid.places.items():
        if place and place[0] == "model" and place[1] not in table:
            with suppress(InputError):
                model = problem_from_tables({"model": table}).model
                kept = model.replace(**{place[1]: first[name]}).settings()
                for key in model.settings().keys() - kept.keys():
                    table.pop(key, None)


def _require_a_problem(grid: Grid) -> None:
    """One bad point only fails by itself. If all that are tried are bad, the input is."""
    errors = []
    for values in spread_over(list(grid.points()), _TRIAL_POINTS):
        try:
            problem_from_tables(grid.at(values))
        except InputError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def _split(table: object, model_keys: tuple[str, ...]) -> tuple[Tables, Tables, Tables]:
    """The settings of a [sweep] table, the job's options, and the parameters to vary."""
    if not isinstance(table, Mapping):
        raise InputError("write it once, as a table with single brackets")
    varied = {key: v for key, v in table.items() if key.strip().lower() not in _SETTINGS}
    for key in varied.keys() - set(model_keys):
        is_single = not isinstance(varied[key], Mapping | list)
        if (
            is_single
            and not _SEVERAL.search(str(varied[key]))
            and get_close_matches(key, _SETTINGS)
        ):
            raise unknown("key", key, _SETTINGS)
    options = known_keys({key: v for key, v in table.items() if key not in varied}, _SETTINGS)
    settings = {key: options.pop(key) for key in options.keys() & {"job", "digits", "plot"}}
    further = options.pop("options", {})
    if not isinstance(further, Mapping):
        raise InputError("write options as a table, as in options = { state = 0 }")
    return settings, options | dict(further), varied


def plan_of(
    tables: Mapping[str, Any],
    vary: Mapping[str, Any],
    settings: Mapping[str, Any],
    options: Mapping[str, Any],
) -> Plan:
    """`settings` are job, digits and plot. What is not None in the arguments wins over the file."""
    base, model_keys = _base(tables)
    with naming("[sweep]"):
        chosen, stated_options, stated_axes = _split(tables.get("sweep", {}), model_keys)
    chosen |= {key: value for key, value in settings.items() if value is not None}
    stated_options |= {key: value for key, value in options.items() if value is not None}
    given: dict[str, tuple[str, Any]] = {}
    for source in (stated_axes, vary):
        pairs = list(_axes(source))
        if len({name.lower() for name, _ in pairs}) < len(pairs):
            raise InputError("a parameter is varied twice, in different letter case; remove one")
        given |= {name.lower(): (name, values) for name, values in pairs}
    if not given:
        raise InputError(
            "nothing is varied; use --vary delta=0:2:21, or add a [sweep] table as in "
            "`exactbethe example sweep`"
        )
    spellings = {key.lower(): key for key in model_keys}
    axes = [_axis(spellings.get(key, name), values) for key, (name, values) in given.items()]
    grid = Grid(base, axes, model_keys)
    _drop_rivals(grid)
    _require_a_problem(grid)
    job = _job(chosen.get("job"), base)
    digits = limits.whole_number("digits", chosen.get("digits", 30), 1, limits.DIGITS)
    plot = str(chosen["plot"]).strip() if "plot" in chosen else None
    return Plan(job, digits, _options(job, stated_options), plot, grid)
