"""The lines of a text table, with its comments marked and its padding left out."""

import re
from typing import NamedTuple

from exactbethe.checking.tables.parsers.numbers import SPREADSHEET_ERROR
from exactbethe.checking.tables.sheet import require_rows
from exactbethe.errors import InputError

LONE_NAN = '""'  # As pandas writes NaN in a table of one column.
PREAMBLE_LINES = 1000

_HASH = rf'(?!(?:{SPREADSHEET_ERROR})(?![^\s;,|"]))#'
_COMMENT = re.compile(rf'\s*"?(?:{_HASH}|[%!]|//|\(\*)+')
_END_COMMENT = re.compile(rf"\s(?:{_HASH}|!|//|%\s*[^\W\d]).*")
# Empty rows, rules, and the hint that spreadsheets put first.
_FILLER = re.compile(r'[\s;,|"\x1a\u200b\ufeff]*|(?=.*[-=_]{3})[-=_+:|\s]*|"?sep=.["\s;,]*')
_BROKEN_ROW = re.compile(
    r'^(?![#%!])(?:[^"\n]|"[^"\n]*")*+(?<![^,;\t\n])"[^"\n]*(?:\n[^"\n]*){1,9}"(?![^,;\t\n]).*',
    re.MULTILINE,
)
_JULIA_TITLE = re.compile(r"[0-9]+(?:-element|×[0-9]+) \w+\{.*\}:\s*")
_COMMON_FACTOR = re.compile(r"\s*1\.0e[-+][0-9]+ \*\s*")


class Line(NamedTuple):
    number: int
    text: str
    is_comment: bool


def lines_of(text: str) -> list[Line]:
    lines: list[Line] = []
    if '"' in text:  # The line breaks of a quoted cell move to the end of its row.
        text = _BROKEN_ROW.sub(
            lambda row: row[0].replace("\n", " ") + "\n" * row[0].count("\n"), text
        )
    for number, line in enumerate(text.split("\n"), start=1):
        if (_FILLER.fullmatch(line) and line != LONE_NAN) or _JULIA_TITLE.fullmatch(line):
            continue
        if _COMMON_FACTOR.fullmatch(line):
            raise InputError(
                f"line {number}: MATLAB's display takes out a common factor; save the numbers "
                "with writematrix"
            )
        if not (mark := _COMMENT.match(line)):
            if '"' not in line and _END_COMMENT.search(line) and re.match(r"\s*\S*[0-9]", line):
                line = _END_COMMENT.sub("", line)
            lines.append(Line(number, line, False))
        else:
            if len(lines) > PREAMBLE_LINES and lines[-1].is_comment:
                lines.pop()  # This far down, only the last of a run matters, as a new header.
            quote = '"' * ('"' in mark[0])
            lines.append(Line(number, quote + line[mark.end() :].removesuffix("*)"), True))
        require_rows(len(lines) - PREAMBLE_LINES)
    return lines
