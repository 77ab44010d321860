"""Proves a whole result file again, and gives the verdict."""

from exactbethe.recheck.fields import Attached, Field
from exactbethe.recheck.floquet import check_quasienergies
from exactbethe.recheck.initial import read_model
from exactbethe.recheck.outcomes import Ledger, Unproved, Wrong
from exactbethe.recheck.schedules import Times
from exactbethe.recheck.spectrum import check_spectrum
from exactbethe.recheck.states import WORDS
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
    "roots": ("state", "complete", "states", "quantum_numbers", "observe", "basis"),
    "floquet": ("period", "state", "complete", "states"),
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
    except ImportError as missing:
        ledger.doubts.append(f"a result of this size needs {missing.name}, which is not installed")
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
    kind = "floquet" if command == "roots" and "period" in document else command
    ledger.doubt_keys("the file", document.other_keys((*_COMMON, *_OWN[kind])))
    _pass_over_words(document, ledger)
    if command == "roots":
        time = problem.get("time", {}).get("start", 0).real()
        (check_quasienergies if "period" in document else check_spectrum)(
            document, model, time, digits, ledger
        )
    else:
        check_trajectory(document, model, Times.read(problem["time"]), digits, ledger)


def _pass_over_words(document: Field, ledger: Ledger) -> None:
    """Text for the reader, and the parts of the problem that this command does not use."""
    for text in (document.get("summary", ""), *document.get("notes", []).items()):
        text.of_type(str)
    versions = document.get("versions", {})
    for name in versions.of_type(dict):
        versions[name].of_type(str)
    if document.get("reason", "").of_type(str) and document["verdict"].value == "certified":
        raise Wrong("the file is marked certified, and gives a reason why it is not")
    words = [key for key in ("summary", "notes", "reason", "versions") if key in document]
    states = document.get("states", []).items()
    words += [key for key in WORDS if any(key in state for state in states)]
    ledger.pass_over("Words, which prove nothing", words)
    if document["command"].value == "roots":
        problem = document["problem"]
        unused = [f"time.{key}"[:40] for key in problem.get("time", {}).of_type(dict)]
        unused = [key for key in unused if key != "time.start"] + ["initial"] * (
            "initial" in problem
        )
        if "observables" in problem["model"] and "observe" not in document:
            unused.append("model.observables")
        ledger.pass_over("Parts of the problem that a spectrum does not use", unused)


def _require_plain(field: Field, levels: int) -> None:
    """A problem is shallow tables and lists of text and whole numbers, even where it is unused."""
    if type(field.value) in (str, int, Attached) or field.place.endswith("pauli"):
        return
    if not levels or type(field.value) not in (dict, list):
        raise field.damaged("expected text or a whole number")
    for part in field.items() if type(field.value) is list else map(field.__getitem__, field.value):
        _require_plain(part, levels - 1)
