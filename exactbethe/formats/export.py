"""A result file's numbers as a table: .csv with every digit, or .npz in doubles.

Both hold midpoints. A row's `radius` bounds the distance of each of its numbers from the truth.
"""

import csv
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from flint import acb, arb

from exactbethe.arithmetic.balls import squared_modulus
from exactbethe.arithmetic.decimals import fraction_text, upper_text
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.certify.ball_row import BallRow
from exactbethe.certify.result import Result, to_json
from exactbethe.certify.trajectory import Trajectory
from exactbethe.errors import InputError
from exactbethe.formats.stated_times import stated_times
from exactbethe.formats.text import NOT_ENCLOSED, replacing

Record = dict[str, Any]

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*(?:e[-+]?[0-9]+)?|inf)")
_AT_INFINITY = {"re": {"mid": "inf", "rad": "0"}, "im": {"mid": "0", "rad": "0"}}
# The name of a list's items, and the number of the first.
_ITEMS = {
    "populations": ("population", 0),
    "amplitudes": ("amplitude", 0),
    "roots": ("root", 1),
    "z": ("z", 1),
}
# The table's own columns, of which an observable must not take the place.
_OWN = ("radius", "index", "about", "basis", "has_roots", "roots_at_infinity")


def _is_ball(value: object) -> bool:
    return isinstance(value, Mapping) and value.keys() == {"mid", "rad"}


def _population(amplitude: Mapping[str, Any]) -> Any:
    parts = (arb(amplitude[part]["mid"], amplitude[part]["rad"]) for part in ("re", "im"))
    return to_json(squared_modulus(acb(*parts)))


def _time(time: Expression) -> dict[str, str]:
    """Exact if a decimal can be; else rounded up, so that a jump there has happened."""
    if time.rational is not None and "/" not in (text := fraction_text(time.rational)):
        return {"mid": text, "rad": "0"}
    ball = time.real_ball()
    text = upper_text(ball, math.floor(ball.rel_accuracy_bits() * 0.3) - 8)
    return {"mid": text, "rad": upper_text(abs(arb(text) - ball))}


def _with_infinite_roots(record: Record) -> Record:
    for key in ("roots", "z"):
        if isinstance(record.get(key), list):  # z may also be the name of an observable.
            record[key] = record[key] + [_AT_INFINITY] * record.get("roots_at_infinity", 0)
    return record


def _observables(item: Mapping[str, Any]) -> Record:
    given = item.get("observables", {})
    return {f"observables_{k}" if k in _OWN else k: value for k, value in given.items()}


def _samples(document: Mapping[str, Any]) -> list[Record]:
    records = []
    with working(64 + bits_for(document["digits"])):
        for sample, time in zip(document["samples"], stated_times(document)):
            record = {"t": _time(time) if time else sample["t"], **_observables(sample)}
            if "amplitudes" in sample:
                record["populations"] = list(map(_population, sample["amplitudes"]))
            record |= {key: sample[key] for key in sample if key not in ("t", "observables")}
            records.append(_with_infinite_roots(record))
    return records


def _state(state: Mapping[str, Any]) -> Record:
    record = {key: state[key] for key in state if key not in ("proof", "observables")}
    return _with_infinite_roots(record | _observables(state))


def _records(document: Mapping[str, Any]) -> list[Record]:
    """The rows of a result: its longest list of objects, or else the result itself."""
    if document["command"] == "evolve":
        return _samples(document)
    if document["command"] == "roots":
        return list(map(_state, document["states"]))
    lists = [
        value
        for value in document.values()
        if isinstance(value, list) and value and all(isinstance(item, Mapping) for item in value)
    ]
    own = {key: value for key, value in document.items() if key not in ("problem", "versions")}
    records: list[Record] = document.get("rows") or max(lists, key=len, default=[own])
    return records


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Nested values by column name. A ball is a leaf."""
    if isinstance(value, Mapping) and not _is_ball(value):
        for key, item in value.items():
            yield from _leaves(f"{name}_{key}" if name else key, item)
    elif isinstance(value, list):
        stem, first = _ITEMS.get(name, (name, 0))
        for number, item in enumerate(value, start=first):
            yield from _leaves(f"{stem}_{number}", item)
    else:
        yield name, value


def _flattened(record: Record) -> Record:
    leaves = dict(_leaves("", record))
    radii = [Decimal(value["rad"]) for value in leaves.values() if _is_ball(value)]
    flat = {name: value["mid"] if _is_ball(value) else value for name, value in leaves.items()}
    # Twice the largest, since the real and imaginary parts may each be off by it.
    with working(64):
        return flat | ({"radius": upper_text(2 * arb(str(max(radii))))} if radii else {})


def _names(rows: list[Record]) -> list[str]:
    names = dict.fromkeys(name for row in rows for name in row)
    return sorted(names, key=lambda name: name == "radius")


def _cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe."""
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return "'" + text if is_formula else text


def write_csv(document: Mapping[str, Any], path: Path) -> None:
    rows = list(map(_flattened, _records(document)))
    names = _names(rows) or ["verdict", "reason"]
    if document["command"] == "roots":
        for name in {"root_1_re", "z_1_re"}.intersection(names):
            for row in rows:
                row.setdefault(name, NOT_ENCLOSED)
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(map(_cell, names))
        writer.writerows(
            [_cell(row.get(name)) for name in names] for row in rows or [dict(document)]
        )


def _double(ball: Mapping[str, Any]) -> Any:
    if "re" in ball:
        return complex(_double(ball["re"]), _double(ball["im"]))
    if math.isinf(value := float(ball["mid"])) and ball["mid"] != "inf":
        raise InputError("a number is too large for the doubles of .npz; write .csv or .json")
    return value


def _column(values: list[Any]) -> Any:
    """Numbers, with NaN for a gap; or else text. No array ever needs pickle."""
    import numpy as np

    if all(isinstance(value, int) and abs(value) < 2**63 for value in values):
        return np.array(values)
    texts = [None if value is None else str(value) for value in values]
    if all(text is None or _NUMBER.fullmatch(text) for text in texts):
        return np.array([math.nan if text is None else float(text) for text in texts])
    return np.array([text or "" for text in texts])


def _matrix(rows: list[list[Any] | None]) -> Any:
    import numpy as np

    width = max(len(row or ()) for row in rows)
    padded = [
        [math.nan] * width
        if row is None
        else [*map(_double, row)] + [math.inf] * (width - len(row))
        for row in rows
    ]
    return np.array(padded)


def _double_radius(record: Record) -> float:
    """The row's radius, with the rounding of each midpoint to a double, and of this sum."""
    balls = [ball for _, ball in _leaves("", record) if _is_ball(ball) and ball["mid"] != "inf"]
    bounds = [float(ball["rad"]) + 2 * math.ulp(_double(ball)) for ball in balls]
    return 2 * max(bounds, default=math.nan)


def _time_not_before(text: str) -> float:
    """A double whose shortest decimal is at least the time."""
    time = float(text)
    return time if Fraction(repr(time)) >= Fraction(text) else math.nextafter(time, math.inf)


def write_npz(document: Mapping[str, Any], path: Path, states: Sequence[BallRow] = ()) -> None:
    """`states` are the samples' amplitudes, if the document is without them."""
    import numpy as np

    records = _records(document)
    is_own = document["command"] in ("roots", "evolve")
    matrices = [k for k in _ITEMS if is_own and any(isinstance(r.get(k), list) for r in records)]
    rows = [_flattened({k: v for k, v in r.items() if k not in matrices}) for r in records]
    arrays = {name: _column([row.get(name) for row in rows]) for name in _names(rows)}
    arrays |= {key: _matrix([record.get(key) for record in records]) for key in matrices}
    if "radius" in arrays:
        arrays["radius"] = np.array(list(map(_double_radius, records)))
    if states:
        arrays["amplitudes"] = points = np.array([state.midpoints for state in states])
        arrays["populations"] = points.real**2 + points.imag**2
        # In a box of radius r < 0.02 around a point of the unit disc, |z|² varies by less than 3r.
        radii = [3 * state.radius + 2.0**-50 for state in states]
        arrays["radius"] = np.maximum(arrays["radius"], radii)
    if "basis" in document:
        arrays["basis"] = np.array(document["basis"])
    if "roots" in matrices and not all(marks := ["roots" in record for record in records]):
        arrays["has_roots"] = np.array(marks)
    if document["command"] == "evolve" and '"until"' in json.dumps(document["problem"]):
        arrays["t"] = np.array([_time_not_before(row["t"]) for row in rows])
    about = ("command", "verdict", "reason", "summary", "notes", "problem", "versions")
    arrays["about"] = np.array(json.dumps({key: document[key] for key in about if key in document}))
    with replacing(path) as draft, draft.open("wb") as stream:
        np.savez(stream, **arrays)


def export(result: Result, path: Path) -> None:
    """Write a .csv or an .npz file. Amplitudes held as doubles reach the latter as they are."""
    if path.suffix.lower() == ".csv":
        write_csv(result.to_dict(), path)
        return
    states: list[BallRow] = []
    if isinstance(result, Trajectory) and not result._omits_amplitudes:
        states = [row for row in result.amplitudes if isinstance(row, BallRow)]
        result = replace(result, _omits_amplitudes=bool(states))
    write_npz(result.to_dict(), path, states)
