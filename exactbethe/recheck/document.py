"""Proves a whole result file again, and gives the verdict."""

from exactbethe.recheck.fields import Field
from exactbethe.recheck.floquet import check_quasienergies
from exactbethe.recheck.initial import read_initial, read_model
from exactbethe.recheck.outcomes import Ledger, Unproved, Wrong
from exactbethe.recheck.schedules import Times
from exactbethe.recheck.spectrum import check_spectrum
from exactbethe.recheck.trajectory import check_trajectory

_COMMON = (
    "format",
    "command",
    "verdict",
    "reason",
    "summary",
    "versions",
    "notes",
    "digits",
    "problem",
)
_OWN = {
    "roots": ("period", "state", "complete", "states"),
    "evolve": ("method", "distance", "charts", "work_bounded", "samples"),
}
_MOST_DIGITS = 10_000
_MOST_LEVELS = 8


def recheck(content: object, ledger: Ledger) -> tuple[str, str | None]:
    """The verdict on a result file's JSON, and the reason unless it is `certified`.

    A file that is not itself certified is at best `undecided`: it does not answer its problem.
    Raises Damaged if the content is not a well-formed result of `roots` or `evolve`.
    """
    document = Field(content)
    try:
        _check(document, ledger)
    except Wrong as fault:
        ledger.checked.clear()
        return "refuted", str(fault)
    except Unproved as doubt:
        ledger.doubts.append(str(doubt))
    except RecursionError:
        ledger.doubts.append("an expression, or a group of equal levels, is too long to follow")
    if ledger.doubts:
        others = len(ledger.doubts) - 1
        return "undecided", ledger.doubts[0] + (f" (and {others:,} more)" if others else "")
    if (own := document["verdict"].value) != "certified":
        return "undecided", f"the file's own verdict is {own}; nothing that it holds is false"
    ledger.checked.append(f"Accuracy: every radius meets the {document['digits'].value} digits.")
    return "certified", None


def _check(document: Field, ledger: Ledger) -> None:
    if document["format"].of_type(int) != 1:
        raise document["format"].damaged("only format 1 is known; upgrade exactbethe")
    command = document["command"].choice("roots", "evolve")
    document["verdict"].choice("certified", "refuted", "undecided")
    digits, problem = document["digits"].whole(1, _MOST_DIGITS), document["problem"]
    problem.only("model", "initial", "time")
    _require_plain(problem, _MOST_LEVELS)
    model = read_model(problem["model"])
    ledger.not_checked.append("The words: the summary, notes, versions and accounts of proofs.")
    ledger.pass_over("The file's other entries", document.other_keys((*_COMMON, *_OWN[command])))
    if command == "roots":
        time = problem.get("time", {}).get("start", 0).real()
        (check_quasienergies if "period" in document else check_spectrum)(
            document, model, time, digits, ledger
        )
    elif not model.evolves:
        raise Unproved("for this kind of model verify covers energies, and not evolution")
    else:
        times = Times.read(problem["time"])
        initial = read_initial(problem, model, times.start, digits)
        check_trajectory(document, model, initial, times, digits, ledger)


def _require_plain(field: Field, levels: int) -> None:
    """A problem is shallow tables and lists of text and whole numbers, even where it is unused."""
    if type(field.value) in (str, int):
        return
    if not levels or type(field.value) not in (dict, list):
        raise field.damaged("expected text or a whole number")
    for part in field.items() if type(field.value) is list else map(field.__getitem__, field.value):
        _require_plain(part, levels - 1)
