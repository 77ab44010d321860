"""Lists in brackets, as Mathematica, Python, NumPy, Julia and MATLAB print them."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from exactbethe.checking.tables.parsers.dialect import SPACE, require_clear_signs, split
from exactbethe.checking.tables.sheet import require_rows
from exactbethe.errors import InputError

_COMMENT = re.compile(r"\(\*.*?(?:\*\)|\Z)|^[ \t]*(?:[#%]|//)[^\n]*", re.DOTALL | re.MULTILINE)
_JULIA_TYPE = r"(?:Vector\{)?(?:ComplexF64|Float64)\}?"
_PREFIX = rf"(?:[^\n=]{{1,60}}=[ \t]*\n?)?\s{{0,200}}(?:(?:np\.)?array\(|{_JULIA_TYPE})?"
_START = re.compile(rf'^{_PREFIX}(?=[{{\[]\s*(?:[-+0-9.{{\[("\'}}\]]|[A-Za-z\\].*[}}\]]))', re.M)
_END = re.compile(r"[}\]][\s;,)]*\Z")
# A square bracket after a letter belongs to a function, such as Sqrt[3] or Complex[1, 2].
_TOKEN = re.compile(
    r"[{}\[\],;]|(?:\"[^\"\n]*\"|\\\[\w+\]\[\w+\]"
    r"|(?<=[A-Za-z\\])\[[^\[\]]*\]|\([^(){}\[\]]*\)|[^{}\[\],;])+"
)
# A row of numbers, or a list of them, which must not be passed over above the first plain list.
_FIRST = r"[-+−(]*(?:[0-9.∞]|(?:nan|inf|infinity|indeterminate)\b)"
_NO_TITLE = re.compile(
    rf"^[ \t]*(?:{_FIRST})(?:[-+0-9.eij,;() \t]|nan|inf)*$|(?<![\w\]])[{{\[]\s*{_FIRST}",
    re.MULTILINE | re.IGNORECASE,
)
_CLOSERS = {"{": "}", "[": "]"}
_DEEPEST = 4
_NUMPY_WIDTH = 75
_NUMPY_COMPLEX = re.compile(r"-?(?<![0-9.])[0-9.]+(?:e[-+][0-9]+)? *[-+][0-9.]+(?:e[-+][0-9]+)?j")


class _List(list[Any]):
    line = 0


@dataclass
class _Open:
    closer: str
    items: _List
    marks: set[str] = field(default_factory=set)


def _uncommented(text: str) -> str:
    return _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)


def is_bracketed(text: str) -> bool:
    if "{" not in text and "[" not in text:
        return False
    text = _uncommented(text)
    start = _START.search(text[:100_000])
    if start is None:
        return False
    return bool(_END.search(text[-1000:])) or text[start.end() :][:2] in ("{{", "[[")


def _spaced(text: str) -> list[str]:
    """NumPy pads real parts, as in 0.5 +1.j. Only where all signs are minus is that in doubt."""
    numbers = _NUMPY_COMPLEX.findall(text) if "j" in text else []
    is_clear = any(" " not in number or " +" in number for number in numbers)
    if is_clear and " ".join(numbers).split() == text.split():
        return numbers
    words = split(text, SPACE)
    require_clear_signs(words)
    return words


def _matrix(text: str) -> list[list[str]] | None:
    """A line break ends a row in MATLAB and Julia, but NumPy breaks a long list where it must."""
    if "j" in text:  # NumPy's spelling.
        return None
    lines = [line for line in text.splitlines() if line.strip()]
    rows = list(map(_spaced, lines))
    if len(rows) < 2 or len(rows[0]) < 2 or len(set(map(len, rows))) > 1:
        return None
    width = max(map(len, lines))
    return None if width <= _NUMPY_WIDTH < width + width / len(rows[0]) + 8 else rows


def _closed(opened: _Open, is_outermost: bool) -> _List:
    """The items of a list. Without commas, spaces part them, and semicolons part rows."""
    result = _List()
    result.line = opened.items.line
    rows: list[list[Any]] = [[]]
    is_spaced = opened.closer == "]" and "," not in opened.marks
    is_text = is_spaced and len(opened.items) == 1 and isinstance(opened.items[0], str)
    if is_outermost and is_text and (matrix := _matrix(opened.items[0])):
        result.extend(matrix)
        return result
    for item in opened.items:
        if item == ";":
            rows.append([])
        elif is_spaced and isinstance(item, str):
            rows[-1] += _spaced(item)
        else:
            rows[-1].append(item.strip("\"'") if isinstance(item, str) else item)
    result.extend([row for row in rows if row] if ";" in opened.marks else rows[0])
    return result


def _parse(text: str, line: int) -> list[_List]:
    """The lists at the top level."""
    top: list[_List] = []
    stack: list[_Open] = []
    is_waiting = False
    for match in _TOKEN.finditer(text):
        token = match[0]
        word = token.replace("\\\n", "").strip()
        try:
            if word in _CLOSERS:
                if len(stack) == _DEEPEST:
                    raise InputError("lists are nested too deeply; give one list for each row")
                stack.append(_Open(_CLOSERS[word], _List()))
                stack[-1].items.line, is_waiting = line, True
            elif word in ("}", "]"):
                if not stack or stack[-1].closer != word:
                    raise InputError(f"this {word!r} closes no list")
                closed, is_waiting = _closed(stack.pop(), not stack), False
                (stack[-1].items if stack else top).append(closed)
            elif word and stack:
                if word == "," and is_waiting:
                    raise InputError("an item is missing before a comma")
                stack[-1].marks.update({word} & {",", ";"})
                is_waiting = word == ","
                if not is_waiting:
                    stack[-1].items.append(word)
                    require_rows(len(stack[-1].items) - 1)
            elif word.strip(",;)"):
                raise InputError("there is text outside the lists; remove it")
        except InputError as error:
            blank = token[: len(token) - len(token.lstrip())].count("\n")
            raise InputError(f"line {line + blank}: {error}") from None
        line += token.count("\n")
    if stack:
        raise InputError(f"line {stack[-1].items.line}: this list never closes; is the file cut?")
    return top


def list_in(cell: Any) -> Any:
    """The list that a cell spells, as pandas and Mathematica write one; or else the cell."""
    if isinstance(cell, str) and cell[:1] + cell[-1:] in ("[]", "{}"):
        with suppress(InputError):
            if len(lists := _parse(cell, 1)) == 1:
                return lists[0]
    return cell


def read_bracketed(text: str) -> tuple[list[Any], list[int], bool]:
    """The items, the line of each that is a list or else 0, and whether a title stood above."""
    text = _uncommented(text)
    start = _START.search(text)
    assert start is not None
    title = text[: start.start()]
    if numbers := _NO_TITLE.search(title):
        line = title.count("\n", 0, numbers.start()) + 1
        raise InputError(f"line {line}: these numbers start no plain list; mend or remove them")
    lists = _parse(text[start.end() :], text.count("\n", 0, start.end()) + 1)
    items = lists[0] if len(lists) == 1 else lists
    return items, [getattr(item, "line", 0) for item in items], bool(title.strip())
