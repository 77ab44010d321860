"""Named arrays and JSON: columns, records, the orients of pandas, and our own result files."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flint import acb, arb

from exactbethe.arithmetic.balls import squared_modulus
from exactbethe.arithmetic.precision import bits_for, working
from exactbethe.certify.result import FORMAT
from exactbethe.checking.tables.parsers.binary import Pickled
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tables.sheet import (
    NOT_ENCLOSED,
    Sheet,
    Wanted,
    is_list,
    items_of,
    sheet_of_columns,
    sheet_of_rows,
)
from exactbethe.errors import InputError, quoted
from exactbethe.formats.stated_times import stated_times


def sheet_of_arrays(arrays: dict[str, Any], wanted: Wanted) -> Sheet:
    """The variables of a .npz file, an HDF5 file or an Octave workspace."""
    for name, value in arrays.items():
        if isinstance(value, Pickled):
            if wanted.vocabulary.meaning(name) or name.startswith("arr_"):
                raise InputError(f"{name}: {value}")
            arrays[name] = None
    if spare := _namesakes(arrays, wanted):
        sheet = sheet_of_arrays({k: v for k, v in arrays.items() if k not in spare}, wanted)
        return replace(sheet, ignored=sheet.ignored + spare)
    # An exported spectrum marks the states whose roots it does not give.
    shapes = [getattr(arrays.get(name), "shape", ())[:1] for name in ("roots", "has_roots")]
    if shapes[0] and shapes[0] == shapes[1] and arrays["has_roots"].ndim == 1:
        marked = zip(items_of(arrays["roots"]), arrays.pop("has_roots"))
        arrays["roots"] = [roots if has_roots else NOT_ENCLOSED for roots, has_roots in marked]
    return _nested(arrays, wanted)


def _namesakes(arrays: Mapping[str, Any], wanted: Wanted) -> list[str]:
    """The variables, such as E, that mean what another does which --columns names exactly."""
    taken = {
        wanted.vocabulary.meaning(name) for name in wanted.columns if is_list(arrays.get(name))
    }
    others = (name for name in arrays if name not in wanted.columns and not name[-1:].isdigit())
    return [name for name in others if wanted.vocabulary.meaning(name) in taken - {None}]


def sheet_of_series(name: Any, labels: Any, values: Any, wanted: Wanted) -> Sheet:
    """One column of pandas, with its index."""
    rows = [[value] for value in items_of(values)]
    return Sheet(rows, names=["" if name is None else str(name)], index=items_of(labels))


def _are_numbers(keys: Any) -> bool:
    return bool(keys) and all(re.fullmatch(r"-?[0-9][-+0-9.e]*", str(key)) for key in keys)


def _pandas_sheet(document: Mapping[Any, Any], wanted: Wanted) -> Sheet | None:
    """The orients of `to_json` that have an index: split, table, columns and index."""
    names, rows = document.get("columns"), document.get("data", document.get("rows"))
    index = labels if isinstance(labels := document.get("index"), list) else None
    if isinstance(rows, list):
        if isinstance(names, list):
            sheet = sheet_of_rows(rows, wanted)
            sheet.names, sheet.index = list(map(str, names)), index
        elif index is not None and "name" in document:
            sheet = sheet_of_series(document["name"], index, rows, wanted)
        elif isinstance(document.get("schema"), Mapping):
            sheet = sheet_of_rows(rows, wanted)
        else:
            return None
        layout = {"columns", "data", "rows", "schema", *(["index", "name"] if index else [])}
        sheet.ignored += [str(key) for key in document if key not in layout]
        return sheet
    tables = {key: value for key, value in document.items() if isinstance(value, Mapping)}
    keys = [list(table) for table in tables.values()]
    is_known = wanted.vocabulary.knows_any(list(map(str, tables)))
    is_numbered = _are_numbers(document)
    are_parts = {str(key).lower() for row in keys for key in row} <= {"re", "im", "real", "imag"}
    if is_numbered and are_parts and not any(map(is_list, document.values())):
        return sheet_of_series(None, document, document.values(), wanted)
    if keys and keys.count(keys[0]) == len(keys) and (is_known or _are_numbers(keys[0])):
        columns = {key: list(table.values()) for key, table in tables.items()}
        sheet = sheet_of_columns({**document, **columns}, wanted)
        if sheet.names is not None and not sheet.is_flat:
            sheet.index = keys[0]
        elif len(tables) == 1:
            sheet.names, sheet.index = [str(*tables)], keys[0]
        return sheet
    if is_numbered and len(tables) == len(document):
        return replace(sheet_of_rows(list(tables.values()), wanted), index=list(document))
    return None


def sheet_of_document(document: Any, wanted: Wanted) -> Sheet:
    if not isinstance(document, Mapping):
        return sheet_of_rows(document, wanted)
    if {"format", "command", "verdict"} <= document.keys():
        return _result_sheet(document, wanted)
    return _pandas_sheet(document, wanted) or _nested(document, wanted)


def _nested(document: Mapping[Any, Any], wanted: Wanted) -> Sheet:
    """Columns, which may stand one level down, or a record under each key."""
    tables = {key: value for key, value in document.items() if isinstance(value, Mapping)}
    inner = [
        key for key, table in tables.items() if wanted.vocabulary.knows_any([*map(str, table)])
    ]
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
    amplitudes = sample.get("amplitudes", ())  # The file of a large system may have none.
    populations = {f"population_{k}": _population(a) for k, a in enumerate(amplitudes)}
    rest = {key: None for key in sample if key not in ("t", "observables", "amplitudes")}
    phases = {"phases": None} if amplitudes else {}
    return {"t": sample["t"], **sample["observables"], **populations, **phases, **rest}


def _state_record(state: Mapping[str, Any]) -> dict[str, Any]:
    roots = state.get("roots", state.get("z", NOT_ENCLOSED))
    rest = {key: None for key in state if key not in ("energy", "roots", "z", "observables")}
    rest |= {key: state[key] for key in ("amplitudes", "undetermined") if key in state}
    return {"energy": state["energy"], "roots": roots, **rest, **state.get("observables", {})}


def _result_sheet(document: Mapping[str, Any], wanted: Wanted) -> Sheet:
    """The midpoints of a result of `roots` or `evolve`."""
    if str(document["format"]) != str(FORMAT):
        raise InputError(f"format {quoted(document['format'])} is unknown; upgrade exactbethe")
    if document["command"] not in ("roots", "evolve"):
        command = quoted(document["command"])
        raise InputError(f"a result of {command} has nothing to check; give one of roots or evolve")
    try:
        if "period" in document:
            records = [{"quasienergy": state["quasienergy"]} for state in document["states"]]
        elif document["command"] == "roots":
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
