"""The regression cases in validation/cases/, each run as the command line on its first line."""

import io
import json
import shlex
from collections.abc import Mapping
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

from mpmath import mp

from exactbethe.cli.main import run
from exactbethe.models.registry import model_class
from validation.case import Case, Finding
from validation.comparison import faults

FOLDER = Path(__file__).parent / "cases"

_FIGURES = 60
_EXIT = {"certified": 0, "refuted": 1, "undecided": 3}
_CALCULATED = "An independent Fock-basis calculation, 60 digits on which two precisions agreed"
_REFERENCES = {
    "check": "The verdict on each row of another program's file, from an independent calculation",
    "refusals": "The exit code, and words that the message must hold",
}


def _with_numbers(item: Any) -> Any:
    if isinstance(item, dict) and item.keys() == {"re", "im"}:
        return mp.mpc(item["re"], item["im"])
    if isinstance(item, dict):
        return {key: _with_numbers(member) for key, member in item.items()}
    if isinstance(item, list):
        return [_with_numbers(member) for member in item]
    return mp.mpf(item) if isinstance(item, str) and not item.isalpha() else item


def expected_of(path: Path) -> dict[str, Any]:
    with mp.workdps(_FIGURES + 10):
        return dict(_with_numbers(json.loads(path.with_suffix(".expected.json").read_bytes())))


def _command(path: Path) -> list[str]:
    _, name, *options = shlex.split(path.read_text(encoding="utf-8").partition("\n")[0][1:])
    study = [options.pop(0)] if name == "study" else []
    return [name, *study, path.name, *options, "--json"]


def _refusal(expected: Mapping[str, Any], code: int, message: str) -> Finding:
    found = [] if code in expected["exit"] else [f"the exit code is {code}"]
    found += [f"the message lacks {word!r}" for word in expected["message"] if word not in message]
    return Finding(faults=found, remark=message.strip())


def examine(path: Path) -> Finding:
    words, output, errors = _command(path), io.StringIO(), io.StringIO()
    with chdir(path.parent), redirect_stdout(output), redirect_stderr(errors):
        code = run(words)
    message = " ".join(errors.getvalue().split()).replace(f"{path.name}: ", "")
    if "exit" in (stated := json.loads(path.with_suffix(".expected.json").read_bytes())):
        return _refusal(stated, code, message)
    if code != _EXIT[stated["verdict"]]:
        return Finding(faults=[f"the exit code is {code}: {message.strip()[-300:]}"])
    document = json.loads(output.getvalue())
    asked = {"digits": int(words[words.index("--digits") + 1])} if "--digits" in words else {}
    if words[0] == "evolve" and "--method" not in words:
        asked["method"] = model_class(document["problem"]["model"]["kind"]).methods[0]
    return Finding([document], faults(expected_of(path) | asked, document, _FIGURES - 2))


def cases(folder: str) -> list[Case]:
    return [
        Case(
            path.stem,
            _REFERENCES.get(folder, _CALCULATED),
            f"validation/cases/{folder}/{path.stem}.expected.json",
            partial(examine, path),
        )
        for path in sorted((FOLDER / folder).glob("*.toml"))
    ]
