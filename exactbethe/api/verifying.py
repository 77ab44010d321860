"""`verify`: a second proof of a result file. Nothing that this module imports needs FLINT."""

import json
import os
import platform
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import mpmath

from exactbethe.api.inlining import inlined
from exactbethe.arithmetic.budget import budget, progress
from exactbethe.errors import InputError, Undecided, naming, quoted
from exactbethe.formats.text import decode, read_bytes
from exactbethe.plottable import Plottable
from exactbethe.recheck.document import recheck
from exactbethe.recheck.outcomes import Damaged, Ledger, watcher
from exactbethe.version import __version__

_LARGEST_FILE_BYTES = 8 * 10**9
_HEAD = {"command", "verdict", "digits", "problem"}
_REMEDY = "verify reads the file that `exactbethe roots` or `evolve` writes with --out FILE.json"


@dataclass(kw_only=True, repr=False)
class Verification(Plottable):
    """What `verify` returns. It has `summary`, `plot` and `to_dict`, as a :class:`.Result` has.

    Attributes:
        verdict: `"certified"`, `"refuted"` or `"undecided"`.
        reason: Why the verdict is not `certified`, or None.
        checked: What was proved again, in sentences.
        not_checked: What was not.
        proved: The number of states or samples that were proved again.
        file: The name of the file that was read, or None.
        result_command, result_verdict, digits, problem: Those of the result itself.

    Example:
        >>> import exactbethe as eb
        >>> again = eb.verify(eb.roots(eb.Matrix([[0, 1], [1, 0]])))
        >>> again.verdict, again.result_command, again.proved
        ('certified', 'roots', 2)
    """

    verdict: str
    reason: str | None
    file: str | None
    result_command: str
    result_verdict: str
    digits: int
    problem: dict[str, Any]
    proved: int
    checked: list[str]
    not_checked: list[str]

    def summary(self) -> str:
        noun = "eigenstate" if self.result_command == "roots" else "sample"
        count = f"{self.proved:,} {noun}{'s' * (self.proved != 1)}"
        if self.verdict == "refuted":
            return "A claim of the file is false."
        if self.verdict == "undecided":
            return f"The file is not confirmed; {count} proved again."
        return f"{count} proved again to {self.digits} digits, without FLINT."

    def to_dict(self) -> dict[str, Any]:
        versions = {
            "exactbethe": __version__,
            "mpmath": mpmath.__version__,
            "python": platform.python_version(),
        }
        head = {"format": 1, "command": "verify", "verdict": self.verdict}
        fields = {key: value for key, value in vars(self).items() if value is not None}
        return head | {"summary": self.summary(), "versions": versions, "notes": []} | fields

    def lines(self) -> list[str]:
        """What was proved again and what was not, a sentence a line."""
        checked = [f"checked: {sentence}" for sentence in self.checked]
        return checked + [f"not checked: {sentence}" for sentence in self.not_checked]

    def __repr__(self) -> str:
        return f"<Verification {self.verdict}: {self.reason or self.summary()}>"

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{escape(line)}</li>" for line in self.lines())
        words = escape(self.reason or self.summary())
        return f"<p><strong>{self.verdict}</strong>: {words}</p><ul>{items}</ul>"


def verify(result: object, *, max_seconds: float | None = None) -> Verification:
    """Prove a result of `roots` or `evolve` a second time, from the problem that it states.

    This proof shares no code with the first, and does not use FLINT.

    Args:
        result: The result, the path of its file, or that file's content as a dict.
        max_seconds: End as undecided after this long. Give it for a file that you do not trust.

    Returns:
        A :class:`.Verification`. It is `certified` if the result is, and every number and label in
        it is proved again; `refuted` if one is proved false; and otherwise `undecided`.

    Raises:
        InputError: If the result is damaged, or comes from another command.

    Example:
        >>> import exactbethe as eb
        >>> content = eb.roots(eb.Dimer(N=2, c2="3/2", delta="10/3")).to_dict()
        >>> eb.verify(content).verdict
        'certified'
        >>> content["states"][2]["energy"]["mid"] = "7.5000001"
        >>> eb.verify(content).verdict
        'refuted'
    """
    if isinstance(result, str | os.PathLike):
        path = Path(result)
        with budget(max_seconds), naming(str(path)):
            return _verified(_parsed(decode(read_bytes(path, _LARGEST_FILE_BYTES))), path)
    content = result.to_dict() if hasattr(result, "to_dict") else result
    if not isinstance(content, Mapping):
        raise InputError(f"expected a result, its file or its dict, not {quoted(result)}")
    with budget(max_seconds):
        return _verified(dict(content), None)


def _parsed(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_unambiguous)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not a result file, or a damaged one: {error}; {_REMEDY}") from None


def _unambiguous(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """With a key given twice, a reader could see one value while the other is proved."""
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {quoted(key)} is given twice")
    return members


def _whole(content: Any, path: Path | None) -> Any:
    if not isinstance(content, dict) or not content.keys() >= _HEAD:
        return content  # The second proof says what is wrong with it.
    return content | {"problem": inlined(content["problem"], path.parent if path else None)}


def _verified(content: Any, path: Path | None) -> Verification:
    ledger, token = Ledger(), watcher.set(progress)
    try:
        verdict, reason = recheck(_whole(content, path), ledger)
    except Damaged as damage:
        raise InputError(f"{damage}; {_REMEDY}") from None
    except Undecided as stop:
        verdict, reason = "undecided", str(stop)
    finally:
        watcher.reset(token)
    if verdict != "certified" and (ledger.doubts or not ledger.checked):
        ledger.not_checked.insert(0, "Whatever is not listed as checked.")
    return Verification(
        verdict=verdict,
        reason=reason,
        file=path.name if path else None,
        result_command=content["command"],
        result_verdict=content["verdict"],
        digits=content["digits"],
        problem=content["problem"],
        proved=ledger.proved,
        checked=ledger.checked,
        not_checked=ledger.not_checked,
    )
