"""A report as Markdown, with tables and formulas as GitHub and GitLab render them."""

import re
from collections.abc import Sequence

from exactbethe.rendering.chapters import Chapter
from exactbethe.rendering.document import Code, Formula, Mark, Span, Text, spans
from exactbethe.rendering.templating import Gallery, Rendering, fill, lines, one_line

# GitHub finds mathematics after it has read the backslashes, so a dollar needs its own element.
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "$": r"<span>\$</span>"}
_MARKUP = re.compile(
    r"[\\`*\[\]|#~@<>&$]"
    r"|(?<![^\W_])_|_(?![^\W_])"  # Within a word it is no emphasis.
    r"|:(?=//|[\w+-]+:)|(?<=www)\."  # Links and emoji.
    r"|!$",  # It would make an image of a link after it.
    re.IGNORECASE,
)
_LIST_OR_RULE = re.compile(r"^(\d*)([-+=](?=[-+= ]|$)|(?<=\d)[.)](?= |$))")
_PLAIN_CODE = re.compile(r"[^`|<>]+")


def _escaped(text: str) -> str:
    return _MARKUP.sub(lambda found: _ENTITIES.get(found[0], "\\" + found[0]), one_line(text))


def _span(span: Span) -> str:
    if isinstance(span, Formula):
        # A bar would end a table's cell.
        return "$`" + span.tex.replace(r"\|", r"\Vert ").replace("|", r"\vert ").strip() + "`$"
    if isinstance(span, Code):
        plain = _PLAIN_CODE.fullmatch(span.text)
        return f"`{one_line(span.text)}`" if plain else _escaped(span.text)
    if isinstance(span, Mark):
        return f"**{_escaped(span.verdict)}**"
    return _escaped(span)


def _text(text: Text) -> str:
    return _LIST_OR_RULE.sub(r"\1\\\2", "".join(map(_span, spans(text))).strip())


def _fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return "\n".join([fence, *lines(text), fence])


def render(chapters: Sequence[Chapter], digests: bool = True) -> Rendering:
    gallery = Gallery("png", digests)
    functions = {"text": _text, "fenced": _fenced, "link": gallery.link, "code": Code}
    return Rendering(fill("report.md.jinja", chapters, functions).rstrip() + "\n", gallery.files)
