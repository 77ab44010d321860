"""JSON and JSON Lines."""

import json
from typing import Any

from exactbethe.errors import InputError, quoted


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
