"""The text that Octave's `save` writes: variables, each under a few lines of `# key: value`."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from exactbethe import limits
from exactbethe.errors import InputError, quoted

_START = re.compile(r"^[#%] name: .*\n[#%] type: ", re.MULTILINE)
_KEY = re.compile(r"[#%] (\w+): ?(.*)")
_DEEPEST = 8
_ROUNDING = 1 + 3 * 2.0**-52


@dataclass
class _Variable:
    line: int
    keys: dict[str, str] = field(default_factory=dict)
    cells: list[str] = field(default_factory=list)


def is_workspace(text: str) -> bool:
    return bool(_START.search(text[:2000]))


def read_workspace(text: str) -> dict[str, Any]:
    """Numbers stay as typed. A vector is one list, and a string is None."""
    variables: list[_Variable] = []
    for number, line in enumerate(text.split("\n"), start=1):
        key = _KEY.fullmatch(line.strip())
        if key and key[1] == "name":
            variables.append(_Variable(number))
        if key and variables:
            variables[-1].keys.setdefault(key[1], key[2].strip())
        elif line.strip() and not line.startswith(("#", "%")):
            if not variables:
                raise InputError(f"line {number}: this belongs to no variable; remove it")
            variables[-1].cells += line.split()
    stack = variables[::-1]
    found: dict[str, Any] = {}
    while stack:
        name, start = stack[-1].keys["name"], stack[-1].line
        if name in found:
            raise InputError(f"line {start}: {quoted(name)} is saved twice; keep only one")
        try:
            found[name] = _value(stack, 0)
        except (KeyError, ValueError, IndexError, ArithmeticError):
            raise InputError(
                f"line {start}: the variable {quoted(name)} is damaged or cut short; save it again"
            ) from None
    return found


def _value(stack: list[_Variable], depth: int) -> Any:
    """The next variable. The members of a cell or struct follow it as variables."""
    variable = stack.pop()
    keys, cells = variable.keys, variable.cells
    kind = keys["type"].removeprefix("global ")
    if depth > _DEEPEST:
        raise ValueError
    if kind.endswith("struct"):
        members = {}
        for _ in range(int(keys["length"])):
            name = stack[-1].keys["name"]
            members[name] = _value(stack, depth + 1)
        return members
    if kind.endswith("range"):
        return expanded_range(*map(float, cells[:3]))
    if kind.endswith("scalar"):
        (cell,) = cells
        return cell
    if kind != "cell" and (not kind.endswith("matrix") or re.search("sparse|bool|perm", kind)):
        return None
    if "ndims" in keys:
        shape, cells = list(map(int, cells[: int(keys["ndims"])])), cells[int(keys["ndims"]) :]
    else:
        shape = [int(keys["rows"]), int(keys["columns"])]
    count = min(shape) if "diagonal" in kind else math.prod(shape)
    values = [_value(stack, depth + 1) for _ in range(count)] if kind == "cell" else cells
    if len(values) != count:
        raise ValueError
    if kind == "cell":
        return [value if isinstance(value, list) else [value] for value in values]
    if count in (0, *shape):
        return values
    if len(shape) != 2:
        return None
    if "ndims" in keys:  # Column by column.
        return [values[row :: shape[0]] for row in range(shape[0])]
    return [values[start : start + shape[1]] for start in range(0, count, shape[1])]


def expanded_range(*numbers: float) -> list[float]:
    """base:step:limit, in doubles as Octave takes it."""
    base, limit, step = numbers
    count = math.floor((limit - base) / step * _ROUNDING) + 1
    if count > limits.OUTPUT_TIMES:
        raise ValueError
    return [(min if step > 0 else max)(base + k * step, limit) for k in range(count)]
