"""Text from a user's files stays text, in every format."""

import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

import exactbethe as eb
from exactbethe.rendering.document import Equation, Listing
from exactbethe.rendering.foreign_formulas import foreign_formula
from exactbethe.rendering.latex_text import escaped

TEXTS = [
    "<script>alert(1)</script> <b>&amp; \"quoted\" 'too'",
    "[link](page.html) ![image](x.png) *a* _b_ **c** ~~d~~ `e` a|b \\| snake_case",
    "# title",
    "1. item",
    "- item",
    "---",
    "``` fence",
    r"$x^2$ \input{secret} 50% #1 & {a} ~ ^^5c \end{document} a--b",
    "{{ 7 * 7 }} << 7 * 7 >> {}",
]


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        if tag != "span":  # Markdown wraps each dollar in one.
            self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def with_text(spectrum, text):
    """The text as a note, a reason, a table's cell and its title, and a value of the problem."""
    spectrum["notes"] = [text]
    spectrum["reason"] = spectrum["summary"] = spectrum["problem"]["model"]["delta"] = text
    for state in spectrum["states"]:
        state["remark"] = state["proof"] = text[:40]
    spectrum["states"][0][text.replace("_", " ")] = 1
    return spectrum


def parsed(document, path):
    source = eb.report(document, out=path)[0].read_text(encoding="utf-8")
    return Page(
        MarkdownIt("js-default", {"html": True}).render(source) if path.suffix == ".md" else source
    )


@pytest.mark.parametrize("name", ["report.html", "report.md"])
@pytest.mark.parametrize("text", TEXTS)
def test_text_adds_no_element(spectrum, text, name, tmp_path, blank_figures):
    plain = parsed(
        with_text(eb.roots(eb.Dimer(N=2, c=1, delta=1)).to_dict(), "word"), tmp_path / name
    )
    page = parsed(with_text(spectrum, text), tmp_path / name)
    structure = [[tag for tag in each.tags if tag != "code"] for each in (page, plain)]
    assert structure[0] == structure[1]
    assert page.text.count(text) >= 3


def test_controls_and_broken_characters_are_replaced(spectrum, tmp_path, blank_figures):
    spectrum["notes"] = ["a\x00\x1b\u202e\ud800b\n\n# c"]
    for path in eb.report(spectrum, out=tmp_path)[:2]:
        assert "a����b  " in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"\input{x}", r"{\textbackslash}input\{x\}"),
        ("50% $a_b$ #1 & c", r"50\% \$a\_b\$ \#1 \& c"),
        ("--tol", "-{}-tol"),
        (
            "λ̇ ≤ ψ₂",
            r"$\dot{\ensuremath{\lambda}}$ \ensuremath{\leq} \ensuremath{\psi}\textsubscript{2}",
        ),
        ("Schrödinger 時", r"Schr{\"o}dinger {[}U+6642{]}"),
        ("Ж ℋ 'a'", r"{[}U+0416{]} {[}U+210B{]} {\textquotesingle}a{\textquotesingle}"),
        ("1" * 25, "1" * 20 + r"\allowbreak{}" + "1" * 5),
    ],
)
def test_latex_escapes(text, latex):
    assert escaped(text, longest_word=20) == latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex on PATH")
def test_latex_compiles_whatever_the_text(spectrum, tmp_path):
    letters = "".join(map(chr, [*range(32, 0x530), *range(0x2000, 0x2320), 0x27E8, 0x1D4D7]))
    document = with_text(spectrum, " ".join(TEXTS))
    document["notes"] += [letters, "[1] ‖ψ‖₂ ≤ 10⁻³⁰ 時間 \u0301 \u0307\u0307", *TEXTS]
    (path,) = eb.report(document, document, out=tmp_path / "report.tex")
    assert path.read_bytes().isascii()
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]


@pytest.mark.parametrize(
    "tex",
    [
        r"\input{secret}",
        r"\href{page.html}{x}",
        r"^^5cinput x",
        r"x} $ {y",
        r"x} {y",
        "x % y",
        "x\\",
        "`x`",
        r"\left( x",
        r"\text{<b>}",
        r"\text{&lt;}",
    ],
)
def test_a_formula_from_a_file_is_typeset_only_if_it_is_plain_mathematics(tex):
    assert foreign_formula(tex) == Listing(tex)


def test_plain_mathematics_is_typeset():
    tex = r"\prod_{j \ne n} \left( 1 - \frac{c}{\lambda_n - \lambda_j} \right)"
    assert foreign_formula(tex) == Equation(tex)
    assert foreign_formula(r"\sum_{i<j} x") == Equation(r"\sum_{i\lt j} x")
