"""`paper`: the calculations of Ermakov and Byrnes, arXiv:1905.03515, and the audit of it."""

import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from exactbethe import limits
from exactbethe.api.examples import example
from exactbethe.api.reporting import make_folder, write_rendering
from exactbethe.arithmetic.balls import largest
from exactbethe.arithmetic.budget import budget
from exactbethe.arithmetic.decimals import upper_text
from exactbethe.audit.claim import Claim
from exactbethe.audit.claims import audit
from exactbethe.audit.misprints import misprint_curves
from exactbethe.certify.evolution import evolve
from exactbethe.certify.problem import Problem, Times
from exactbethe.certify.result import Result, Table, Verdict
from exactbethe.certify.spectrum import Spectrum, roots
from exactbethe.certify.trajectory import Trajectory
from exactbethe.errors import InputError, Undecided
from exactbethe.formats.precedence import destination, diversion_note
from exactbethe.formats.problem_file import parse_tables, problem_from_tables
from exactbethe.formats.result_file import save
from exactbethe.formats.text import require_writable
from exactbethe.processes import wind_up
from exactbethe.rendering.chapters import chapter_of
from exactbethe.rendering.fields import Field
from exactbethe.rendering.pages.paper import TITLE
from exactbethe.rendering.writers import markdown as as_markdown

# At t = 10 the drive cos(t²) has a period of 0.3, which then holds some fifteen points.
_OUTPUT_TIMES = 501
_CALCULATIONS = ("spectrum", "drive", "quench")
_DIVERTED = "undecided"
_REPORT = "README.md"


def _for_the_report(result: Result) -> dict[str, Any]:
    """The result file without its amplitudes, which are half of it and are not drawn."""
    document = result.to_dict()
    for sample in document.get("samples", []):
        del sample["amplitudes"]
    return document


@dataclass(kw_only=True, repr=False)
class Reproduction(Result):
    """What `paper` returns. It also has all that a :class:`.Result` has.

    Attributes:
        claims: The audit. Each has an `id`, a `title`, the formula as `printed`, a `verdict` and
            its `evidence`. One that fails also has `corrected` and `corrected_verdict`.
        spectrum: The :class:`.Spectrum` of the paper's dimer.
        drive, quench: The :class:`.Trajectory` of each of its evolutions.
        approx_misprints: The curves of the misprints' figure, which are not proved.

    Example:
        >>> import exactbethe as eb
        >>> eb.paper(out=None, max_seconds=0.01).drive.problem["model"]["delta"]
        '0.697 + cos(t^2)'
    """

    command = "paper"

    claims: list[Claim]
    spectrum: Spectrum = field(metadata={"to_json": _for_the_report})
    drive: Trajectory = field(metadata={"to_json": _for_the_report})
    quench: Trajectory = field(metadata={"to_json": _for_the_report})
    approx_misprints: dict[str, Any] | None = None

    def summary(self) -> str:
        runs = (self.drive, self.quench)
        distances = [
            r.distance for r in runs if r.verdict == "certified" and r.distance is not None
        ]
        if len(distances) == len(runs):
            agreement = (
                "On the paper's drive and quench, the dynamical Bethe equations and exact "
                f"diagonalization agree to within {upper_text(largest(distances))}."
            )
        else:
            agreement = (
                f"The paper's drive is {self.drive.verdict}, its quench {self.quench.verdict}."
            )
        if not self.claims:
            return f"{agreement} No claim was examined."
        counts = Counter(claim.verdict for claim in self.claims)
        undecided = f", and {counts['undecided']} are undecided" if counts["undecided"] else ""
        return (
            f"{agreement} Of its {len(self.claims)} claims, {counts['certified']} hold as printed "
            f"and {counts['refuted']} need a correction{undecided}."
        )

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        """Every claim, however many: a sample of them would mislead."""
        rows = [[c.id, c.verdict, c.corrected_verdict or ""] for c in self.claims]
        return Table(["claim", "as printed", "corrected"], rows)


def _problem(name: str) -> Problem:
    stated = problem_from_tables(parse_tables(example(name)))
    if stated.times is None:
        return stated
    return replace(stated, times=Times.grid(stated.times.start, stated.times.stop, _OUTPUT_TIMES))


def _judged(
    calculations: dict[str, Result], claims: list[Claim], gaps: list[str]
) -> tuple[Verdict, str | None]:
    """`gaps` are the reasons for which work was left undone."""
    failed = {name: run for name, run in calculations.items() if run.verdict != "certified"}
    reasons = [f"the {name}: {run.reason}" for name, run in failed.items()] + gaps
    open_ids = [c.id for c in claims if "undecided" in (c.verdict, c.corrected_verdict)]
    wrong_ids = [claim.id for claim in claims if claim.corrected_verdict == "refuted"]
    if open_ids:
        reasons.append(f"these claims were not decided: {', '.join(open_ids)}")
    if wrong_ids:
        reasons.append(f"the corrections of these claims fail too: {', '.join(wrong_ids)}")
    if wrong_ids or any(run.verdict == "refuted" for run in failed.values()):
        return "refuted", "; ".join(reasons)
    return ("undecided", "; ".join(reasons)) if reasons else ("certified", None)


def _reproduce(digits: int) -> Reproduction:
    spectrum = roots(_problem("spectrum"), digits=digits)
    drive = evolve(_problem("drive"), method="bethe", digits=digits)
    quench = evolve(_problem("quench"), method="bethe", digits=digits)
    calculations: dict[str, Result] = dict(zip(_CALCULATIONS, (spectrum, drive, quench)))
    claims, gaps, curves = [], [], None
    try:
        claims = audit()
    except Undecided as error:
        gaps.append(f"the audit: {error}")
    with suppress(Undecided):  # An illustration, on which no verdict rests.
        curves = misprint_curves()
    verdict, reason = _judged(calculations, claims, gaps)
    return Reproduction(
        verdict=verdict,
        reason=reason,
        digits=digits,
        problem={name: result.problem for name, result in calculations.items()},
        notes=[] if curves else ["The figure of the misprints was not computed."],
        claims=claims,
        spectrum=spectrum,
        drive=drive,
        quench=quench,
        approx_misprints=curves,
    )


def _prepare(folder: Path) -> None:
    make_folder(folder)
    for name in (_REPORT, *(f"{name}.json" for name in ("paper", *_CALCULATIONS))):
        require_writable(folder / name)
    report = folder / _REPORT
    if report.exists() and not report.read_bytes().startswith(f"# {TITLE}".encode()):
        raise InputError(f"{report}: the report would replace this file; choose another folder")


def paper(
    out: str | os.PathLike[str] | None = "reports/paper",
    *,
    digits: int = 30,
    max_seconds: float | None = None,
) -> Reproduction:
    """Reproduce and audit Ermakov and Byrnes, arXiv:1905.03515.

    Args:
        out: The folder for the result files, the figures and README.md, or None to write nothing.
            An undecided report replaces no decided one: it goes in the folder `undecided` inside.
        digits: The digits of the spectrum, the drive and the quench.
        max_seconds: End as undecided after this long. The report is still written.

    Returns:
        A :class:`.Reproduction`. It is `certified` if the three calculations are, and every claim
        is decided, either way. It is `refuted` if a calculation or one of our corrections is.

    Raises:
        InputError: If `out` cannot be written, or holds a README.md that is not this report.

    Example:
        The whole takes a while, and this call is cut short:

        >>> import exactbethe as eb
        >>> eb.paper(out=None, max_seconds=0.01).verdict
        'undecided'
    """
    digits = limits.whole_number("digits", digits, 1, limits.DIGITS)
    with budget(max_seconds):
        if out is not None:
            _prepare(Path(out))
        result = _reproduce(digits)
    wind_up()
    if out is not None:
        if destination(result.verdict, Path(out, "paper.json")) != Path(out, "paper.json"):
            result.notes.append(diversion_note(Path(out), Path(out, _DIVERTED)))
            _prepare(out := Path(out, _DIVERTED))
        save(result, Path(out, "paper.json"))
        for name in _CALCULATIONS:
            save(getattr(result, name), Path(out, f"{name}.json"))
        chapter = chapter_of(Field(result.to_dict()), "paper.json")
        write_rendering(as_markdown.render([chapter], digests=False), Path(out, _REPORT))
    return result
