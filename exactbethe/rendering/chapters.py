"""Puts a result's page in the order of every report: verdict, proof, figures, digits, problem."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from exactbethe.errors import InputError
from exactbethe.models.registry import known_class
from exactbethe.rendering.document import (
    PROBLEM_FILE,
    Block,
    Bullets,
    Equation,
    Listing,
    Page,
    Paragraph,
    Text,
    prose,
)
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages import page_of
from exactbethe.rendering.problem_text import model_line, problem_file

_MEANINGS = {
    "certified": "This is proved: a theorem bounds every error, rounding and truncation included.",
    "refuted": "What was to be shown is proved false.",
    "undecided": "The proof was not completed, which is no evidence against the claim. "
    "What was proved before the work stopped is kept.",
}
_TRUSTED = (
    "Trusted, and not proved here: exactbethe's own code, the arithmetic libraries listed under "
    "Versions, Python and the computer."
)
_EXACT_INPUTS = "The inputs are exact: a decimal such as 0.1 means 1/10, not the nearest double."
_REPEATED = prose(
    "This report repeats the verdict of the result file, and does not prove it again. "
    "`exactbethe verify` does that, for the results of `roots` and `evolve`."
)
_LONGEST_PROBLEM = 20_000


@dataclass(frozen=True)
class Chapter:
    """One result. `name` tells it from the others in a report."""

    name: str
    command: str
    title: str
    subtitle: str
    verdict: str
    summary: str
    statement: Sequence[Text]
    """The paragraphs that follow the verdict."""
    sections: dict[str, Sequence[Block]]


def chapter_of(result: Field, name: str) -> Chapter:
    try:
        return _chapter(result, name)
    except RecursionError:
        raise InputError("lists are nested too deeply; the file is damaged") from None


def _chapter(result: Field, name: str) -> Chapter:
    verdict, summary = result["verdict"].verdict(), result["summary"].text()
    page = page_of(result)
    problem = result.get("problem", {})
    reasons = [f"Reason: {result['reason'].text()}"] if "reason" in result else []
    notes = result.get("notes", []).texts()
    exact = [_EXACT_INPUTS] if problem.members() else []
    sections: dict[str, Sequence[Block]] = {
        "What was proved": [Bullets(page.proved or ["Nothing."])],
        "What was assumed": [Bullets([*page.assumed, *exact, _TRUSTED])],
        "Notes": [Bullets(notes)] if notes else [],
        "Figures": page.figures,
        **page.sections,
        "Digits": page.digits,
        "The problem": _problem(problem),
        "Versions": [Paragraph(_versions(result["versions"]))],
        "To reproduce": _command(page, problem),
    }
    return Chapter(
        name=name,
        command=result["command"].text(),
        title=page.title,
        subtitle=model_line(problem["model"]) if "model" in problem else "",
        verdict=verdict,
        summary=summary,
        statement=[page.meaning or _MEANINGS[verdict], *reasons, _REPEATED],
        sections={title: blocks for title, blocks in sections.items() if blocks},
    )


def _hamiltonian(model: Field) -> list[Block]:
    found = known_class(model["kind"].text())
    return [Equation(formula) for formula in found.formulas] if found else []


def _problem(problem: Field) -> list[Block]:
    if not problem.members():
        return []
    blocks = _hamiltonian(problem["model"]) if "model" in problem else []
    text = problem_file(problem)
    if len(text) > _LONGEST_PROBLEM:
        words = "It is too long to print. The result file holds all of it, under `problem`."
        return [*blocks, Paragraph(prose(words))]
    return [*blocks, Listing(text)]


def _versions(versions: Field) -> str:
    return ", ".join(f"{name} {number.text()}" for name, number in versions.members().items())


def _command(page: Page, problem: Field) -> list[Block]:
    if PROBLEM_FILE in page.arguments and not known_class(problem["model"]["kind"].text()):
        return [Paragraph("The model was defined in Python, so run again the script that did so.")]
    line = Listing(shlex.join([page.program, *page.arguments]))
    if PROBLEM_FILE not in page.arguments:
        return [line]
    return [Paragraph(prose(f"Save the problem above as `{PROBLEM_FILE}`, and run:")), line]
