"""A report as one HTML page that needs no other file and no network."""

import base64
import hashlib
import re
from collections.abc import Sequence
from importlib.resources import files

from latex2mathml.converter import convert
from markupsafe import Markup

from exactbethe.rendering.chapters import Chapter
from exactbethe.rendering.document import Code, Figure, Formula, Mark, Span, Text, spans
from exactbethe.rendering.drawing import picture
from exactbethe.rendering.movie import stage
from exactbethe.rendering.templating import Rendering, fill, one_line

# Browsers would space the bars of |x| like a relation.
_BAR = re.compile(r'<mo (?:fence="false" )?stretchy="false">(&#x0007C;|&#x02016;)</mo>')


def _mathml(tex: str, display: str = "inline") -> Markup:
    # HTML needs no namespace, and without it the page holds no address at all.
    source = convert(tex, xmlns="", display=display).replace(' xmlns=""', "")
    return Markup(_BAR.sub(r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>', source))


def _span(span: Span) -> Markup:
    if isinstance(span, Formula):
        return _mathml(span.tex)
    if isinstance(span, Code):
        return Markup("<code>{}</code>").format(one_line(span.text))
    if isinstance(span, Mark):
        return Markup('<strong class="mark {0}">{0}</strong>').format(span.verdict)
    return Markup.escape(one_line(span))


def _text(text: Text) -> Markup:
    return Markup().join(map(_span, spans(text)))


def _letter(tex: str) -> str:
    """A symbol such as \\lambda as plain text, for SVG."""
    return _mathml(tex).striptags()


def _image(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(picture(figure, "svg")).decode()


def _asset(name: str) -> Markup:
    return Markup((files("exactbethe.rendering") / "templates" / name).read_text(encoding="utf-8"))


def render(chapters: Sequence[Chapter]) -> Rendering:
    script = _asset("slider.js")
    functions = {
        "text": _text,
        "mathml": _mathml,
        "letter": _letter,
        "image": _image,
        "stage": stage,
        "style": _asset("report.css"),
        "script": script,
        "script_digest": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    return Rendering(fill("report.html.jinja", chapters, functions, autoescape=True))
