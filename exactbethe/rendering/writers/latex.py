"""A report as a LaTeX document with PDF figures, for a paper's supplement."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactbethe.rendering.chapters import Chapter
from exactbethe.rendering.document import Code, Formula, Mark, Span, Table, Text, spans
from exactbethe.rendering.latex_text import escaped
from exactbethe.rendering.templating import Gallery, Rendering, fill, one_line

# Digits of \footnotesize that fit across the page, and that a gap between columns takes.
_PAGE_DIGITS, _GAP_DIGITS = 112, 2
_LONGEST_WORD = 40
_SYNTAX = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


def _span(span: Span, longest_word: int) -> str:
    if isinstance(span, Formula):
        return f"${span.tex}$"
    if isinstance(span, Code):
        return rf"\texttt{{{escaped(one_line(span.text), longest_word)}}}"
    if isinstance(span, Mark):
        return rf"\textbf{{{escaped(span.verdict, longest_word)}}}"
    return escaped(one_line(span), longest_word)


def _text(text: Text, longest_word: int = _LONGEST_WORD) -> str:
    return "".join(_span(span, longest_word) for span in spans(text))


def _span_length(span: Span) -> int:
    if isinstance(span, Formula):
        return len(span.tex) // 2 + 1
    if isinstance(span, Code):
        return len(span.text)
    return len(span.verdict if isinstance(span, Mark) else span)


def _length(text: Text) -> int:
    """About how many digits wide it is."""
    return sum(map(_span_length, spans(text)))


@dataclass(frozen=True)
class _Grid:
    specification: str
    header: str
    rows: list[str]


def _grid(table: Table) -> _Grid:
    """The widest columns wrap, as far as they must for the table to fit the page.

    With every width stated, a long table lines up on LaTeX's first run.
    """
    needs = [max(map(_length, column)) + 1 for column in zip(table.columns, *table.rows)]
    room = _PAGE_DIGITS - _GAP_DIGITS * (len(needs) - 1)
    fitting = (w for w in range(_PAGE_DIGITS, 3, -1) if sum(min(n, w) for n in needs) <= room)
    widest = next(fitting, 3)
    header, *rows = (
        " & ".join(_text(cell, widest - 1) for cell in row) for row in (table.columns, *table.rows)
    )
    shares = (min(need, widest) / _PAGE_DIGITS for need in needs)
    return _Grid("".join(f"L{{{share:.3f}}}" for share in shares), header, rows)


def render(chapters: Sequence[Chapter]) -> Rendering:
    gallery = Gallery("pdf")
    functions = {"text": _text, "grid": _grid, "link": gallery.link}
    return Rendering(fill("report.tex.jinja", chapters, functions, **_SYNTAX), gallery.files)
