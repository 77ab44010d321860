"""What every result has: a verdict, its problem, and a JSON form."""

import copyreg
import dataclasses
import platform
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, ClassVar, Literal

import flint
from flint import acb, arb

from exactbethe.arithmetic.conversion import document_to_mpmath, document_to_numpy
from exactbethe.arithmetic.decimals import ball_text
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import Refuted, Undecided
from exactbethe.models.attachments import Attachment
from exactbethe.plottable import Plottable
from exactbethe.version import __version__

FORMAT = 1
Verdict = Literal["certified", "refuted", "undecided"]

_NOTEBOOK_ROWS = 21


@dataclass(frozen=True)
class Table:
    """A result's short form, as plain text.

    The rows are taken from `total` of them, which are `noun`. The first `keys` columns name a row.
    `figures` has each count of figures to which its proved numbers are rounded.
    """

    columns: list[str]
    rows: list[list[str]]
    total: int = 0
    noun: str = "rows"
    figures: tuple[int, ...] = ()
    keys: int = 1

    def omissions(self, digits: int) -> str:
        """A sentence on what is left out of a result with these `digits`, or nothing."""
        parts = []
        if self.total > len(self.rows):
            parts.append(f"{len(self.rows):,} of {self.total:,} {self.noun}")
        if self.rows and (fewest := min(self.figures, default=digits)) < digits:
            most = min(max(self.figures), digits)
            parts.append(f"{fewest}{f' to {most}' * (most > fewest)} of {digits:,} digits")
        return f"Shown: {', '.join(parts)}." if parts else ""


@dataclass(kw_only=True, repr=False)
class Result(Plottable):
    """What every result has. A number in it is a ball: a `flint.arb`, or a complex `flint.acb`.

    Results pickle, and show themselves in a notebook.

    Attributes:
        verdict: `"certified"`, `"refuted"` or `"undecided"`.
        reason: Why the verdict is not `certified`, or None.
        digits: The digits that were asked for.
        problem: The tables of the problem file, with every value as exact text.
        notes: Remarks for the reader, such as how an input was read.

    Example:
        >>> import exactbethe as eb
        >>> result = eb.roots(eb.Dimer(N=1, c=0.531, delta=0), digits=12)
        >>> result.summary()
        'The energy and roots of every eigenstate, 2 in all, to 12 digits.'
        >>> result.problem["model"]["c"], sorted(result.to_dict()["states"][0]["energy"])
        ('0.531', ['mid', 'rad'])
    """

    command: ClassVar[str]

    verdict: Verdict
    reason: str | None = None
    digits: int
    problem: dict[str, Any]
    notes: list[str] = field(default_factory=list)

    def summary(self) -> str:
        """What was proved, in a sentence or two."""
        raise NotImplementedError

    def table(self, most_rows: int, figures: int | None = None) -> Table:
        """A short view: about `most_rows` rows, with numbers rounded to at most `figures`."""
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """The result file's content: every field that is not None, with balls as decimals."""
        versions = {
            "exactbethe": __version__,
            "python-flint": flint.__version__,
            "python": platform.python_version(),
        }
        head = {"format": FORMAT, "command": self.command, "verdict": self.verdict}
        return head | {"summary": self.summary(), "versions": versions} | dict(to_json(self))

    def to_numpy(self) -> dict[str, Any]:
        """The result file's content, with midpoints for balls and arrays for lists of them."""
        return document_to_numpy(self.to_dict())

    def to_mpmath(self) -> dict[str, Any]:
        """The result file's content, with each ball's midpoint in all its digits."""
        return document_to_mpmath(self.to_dict())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.verdict}: {self.reason or self.summary()}>"

    def _repr_html_(self) -> str:
        table = self.table(_NOTEBOOK_ROWS)
        lines = [("th", table.columns), *(("td", row) for row in table.rows)]
        body = "".join(
            "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for tag, row in lines
        )
        remarks = [f"Reason: {self.reason}"] * bool(self.reason) + self.notes
        head = f"<p><strong>{self.verdict}</strong>: {escape(self.summary())}</p>"
        head += "".join(f"<p>{escape(remark)}</p>" for remark in remarks)
        omitted = table.omissions(self.digits)
        foot = f"<p>{omitted} <code>to_dict()</code> has them all.</p>" if omitted else ""
        return f"{head}{self._picture_html()}<table>{body}</table>{foot}"


def verdict_of(failure: Refuted | Undecided | None) -> tuple[Verdict, str | None]:
    """The verdict and reason of work that ended in `failure`, or in none."""
    if failure is None:
        return "certified", None
    return "refuted" if isinstance(failure, Refuted) else "undecided", str(failure)


def spread_over(items: list[Any], most: int) -> list[Any]:
    """At most `most` items, evenly spaced, with the first and the last among them."""
    if len(items) <= most:
        return items
    return [items[k * (len(items) - 1) // (most - 1)] for k in range(most)]


def to_json(value: Any) -> Any:
    """Balls become decimals. A dataclass drops its None fields, and takes in its `details`."""
    if isinstance(value, arb):
        return dict(zip(("mid", "rad"), ball_text(value)))
    if isinstance(value, acb):
        return {"re": to_json(value.real), "im": to_json(value.imag)}
    if isinstance(value, Expression):
        return value.text
    if isinstance(value, Attachment):
        return value
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    if not dataclasses.is_dataclass(value):
        return value
    document = {}
    for member in dataclasses.fields(value):
        item = getattr(value, member.name)
        if item is not None and not member.name.startswith("_"):
            document[member.name.rstrip("_")] = member.metadata.get("to_json", to_json)(item)
    details = document.pop("details", {})
    return document | details


def _rebuild_ball(mid: tuple[int, int], rad: tuple[int, int]) -> arb:
    with working(max(64, mid[0].bit_length() + 1)):
        return arb(arb(mid), arb(rad)) if rad[0] else arb(mid)


def _reduce_ball(ball: arb) -> tuple[Callable[..., arb], tuple[Any, ...]]:
    if not ball.is_finite():
        return arb, (float(ball.mid()) if ball.rad().is_zero() else "nan",)
    parts = (tuple(map(int, part.man_exp())) for part in (ball.mid(), ball.rad()))
    return _rebuild_ball, tuple(parts)


# FLINT's balls do not pickle. With these, so does any part of a result, such as one state.
copyreg.pickle(arb, _reduce_ball)
copyreg.pickle(acb, lambda ball: (acb, (ball.real, ball.imag)))
