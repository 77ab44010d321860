"""JSON: columns, rows, records, the layouts of pandas, and exactbethe's own result files."""

import json
from collections.abc import Mapping
from typing import Any

from flint import acb, arb

from exactbethe.arithmetic.balls import squared_modulus
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.certify.result import FORMAT
from exactbethe.checking.tables.numbers import entry_of
from exactbethe.checking.tables.sheet import (
    NOT_ENCLOSED,
    Sheet,
    Wanted,
    sheet_of_columns,
    sheet_of_rows,
)
from exactbethe.errors import InputError, quoted
from exactbethe.formats.stated_times import stated_times


def _members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        keys = [key for key, _ in pairs]
        twice = next(key for key in members if keys.count(key) > 1)
        raise InputError(f"the key {quoted(twice)} is given twice; remove one")
    return members


def parse_json(text: str) -> Any:
    """The document, with its numbers left as typed. One value a line makes a list."""
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_members
    )
    values, place = [], 0
    while place < len(text):
        if text[place].isspace():
            place += 1
            continue
        if text[place] not in "[{":  # R prints [1] before a row of numbers.
            raise json.JSONDecodeError("Expecting a list or an object", text, place)
        value, place = decoder.raw_decode(text, place)
        values.append(value)
    return values[0] if len(values) == 1 else values


def sheet_of_document(document: Any, wanted: Wanted) -> Sheet:
    if not isinstance(document, Mapping):
        return sheet_of_rows(document, wanted)
    if {"format", "command", "verdict"} <= document.keys():
        return _result_sheet(document, wanted)
    names, rows = document.get("columns"), document.get("data", document.get("rows"))
    if isinstance(names, list) and isinstance(rows, list):
        sheet = sheet_of_rows(rows, wanted)
        sheet.names = list(map(str, names))
        sheet.ignored += [key for key in document if key not in ("columns", "data", "rows")]
        return sheet
    tables = {key: value for key, value in document.items() if isinstance(value, Mapping)}
    labels = [list(table) for table in tables.values()]
    if wanted.vocabulary.knows_any(list(tables)) and labels.count(labels[0]) == len(labels):
        # pandas writes each column as a table from row labels to values.
        columns = {key: list(table.values()) for key, table in tables.items()}
        return sheet_of_columns({**document, **columns}, wanted)
    inner = [key for key, table in tables.items() if wanted.vocabulary.knows_any(list(table))]
    if inner and inner == list(document):
        if len(inner) > 1:
            return sheet_of_rows(list(tables.values()), wanted)
        return sheet_of_columns(tables[inner[0]], wanted)
    if len(inner) == 1 and not tables[inner[0]].keys() & document.keys():
        outer = {key: value for key, value in document.items() if key != inner[0]}
        if any(isinstance(value, list) for value in tables[inner[0]].values()):
            return sheet_of_columns(outer | dict(tables[inner[0]]), wanted)
    return sheet_of_columns(document, wanted)


def _population(amplitude: Any) -> arb:
    entry = entry_of(amplitude)
    with working(64 + bits_for(2 * entry.figures)):
        return squared_modulus(entry.ball() if entry.is_finite else acb(arb.nan()))


def _sample_record(sample: Mapping[str, Any]) -> dict[str, Any]:
    populations = {f"population_{k}": _population(a) for k, a in enumerate(sample["amplitudes"])}
    rest = {key: None for key in sample if key not in ("t", "observables", "amplitudes")}
    return {"t": sample["t"], **sample["observables"], **populations, "phases": None, **rest}


def _state_record(state: Mapping[str, Any]) -> dict[str, Any]:
    roots = state.get("roots", state.get("z", NOT_ENCLOSED))
    rest = {key: None for key in state if key not in ("energy", "roots", "z")}
    return {"energy": state["energy"], "roots": roots, **rest}


def _result_sheet(document: Mapping[str, Any], wanted: Wanted) -> Sheet:
    """The midpoints of a result of `roots` or `evolve`."""
    if str(document["format"]) != str(FORMAT):
        raise InputError(f"format {quoted(document['format'])} is unknown; upgrade exactbethe")
    if document["command"] not in ("roots", "evolve"):
        command = quoted(document["command"])
        raise InputError(f"a result of {command} has nothing to check; give one of roots or evolve")
    try:
        if document["command"] == "roots":
            records = list(map(_state_record, document["states"]))
        else:
            records = list(map(_sample_record, document["samples"]))
            for record, time in zip(records, stated_times(document)):
                record["t"] = time or record["t"]
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise InputError(f"the result file is damaged, at {error}; write it again") from None
    sheet = sheet_of_rows(records, wanted)
    sheet.notes.append("Midpoints were checked. `exactbethe verify` proves the balls themselves.")
    return sheet
