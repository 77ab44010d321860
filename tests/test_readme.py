"""The README's four tasks give what it shows."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from exactbethe.cli.main import run

README = Path(__file__).parents[1] / "README.md"
SESSIONS = re.findall(r"```console\n(.*?)```", README.read_text(encoding="utf-8"), re.DOTALL)


def test_the_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(README), False, encoding="utf-8")
    assert outcome.attempted > 5 and outcome.failed == 0


@pytest.mark.parametrize("session", SESSIONS, ids=["energy", "roots", "precision"])
def test_the_commands(session, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for step in session.split("$ ")[1:]:
        line, _, shown = step.partition("\n")
        command, _, file = line.partition(" > ")
        program, *arguments = shlex.split(command)
        if program == "echo":
            print(*arguments)
        else:
            assert (program, run(arguments)) == ("exactbethe", 0)
        printed = capsys.readouterr().out
        if file:
            Path(file).write_text(printed, encoding="utf-8")
        assert all(part.strip() in " ".join(printed.split()) for part in shown.split("..."))
