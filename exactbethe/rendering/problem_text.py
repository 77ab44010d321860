"""A result's problem, as a problem file and as one line."""

import re
from decimal import Decimal
from typing import Any

import tomli_w

from exactbethe.rendering.fields import Field

# TOML reads these as the decimal that was typed, and so does the problem reader.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")
_LONGEST_VALUE = 60


def _stated(field: Field) -> Any:
    """Without the absent values, and with plain numbers out of their quotes."""
    if isinstance(field.value, dict):
        members = field.members().items()
        return {key: _stated(item) for key, item in members if item.value is not None}
    if isinstance(field.value, list):
        return list(map(_stated, field.items()))
    if isinstance(field.value, str) and _PLAIN_NUMBER.fullmatch(field.value):
        return Decimal(field.value) if "." in field.value else int(field.value)
    return "null" if field.value is None else field.value


def _toml(tables: dict[str, Any]) -> str:
    """Lists go on one line. That is safe, as no string holds a raw line end."""
    text = re.sub(r",\n *\]", "]", tomli_w.dumps(tables))
    return re.sub(r"\n +", " ", re.sub(r"\[\n +", "[", text)).rstrip("\n")


def problem_file(problem: Field) -> str:
    """TOML that states the same problem."""
    return _toml(_stated(problem))


def _one_line(value: Any) -> str:
    if isinstance(value, str):
        return value
    # In a list that is not all tables, even a table is written inline.
    return _toml({"x": [0, value]}).removeprefix("x = [0, ").removesuffix("]")


def model_line(model: Field) -> str:
    """The kind, and the parameters that are short enough for a subtitle."""
    values = {key: _one_line(item) for key, item in _stated(model).items() if key != "kind"}
    pairs = [f"{key} = {text}" for key, text in values.items() if len(text) <= _LONGEST_VALUE]
    return ": ".join(filter(None, [model["kind"].text(), ", ".join(pairs)]))
