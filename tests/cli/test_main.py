import json
import signal
import subprocess
import sys
from decimal import Decimal

import pytest

import exactbethe as eb
from exactbethe.certify import spectrum
from exactbethe.certify.routes.bethe.route import BetheRoute
from exactbethe.cli.main import run

SMALL = eb.example("drive").replace("N = 5", "N = 2").replace("stop = 10", "stop = 1")
SMALL = SMALL.replace("points = 501", "points = 11")


@pytest.fixture
def problem(tmp_path):
    path = tmp_path / "small.toml"
    path.write_text(SMALL)
    return str(path)


def test_json_is_all_that_is_printed_and_equals_the_file(problem, tmp_path, capsys):
    assert (
        run(["evolve", problem, "--digits", "12", "--json", "--out", str(tmp_path / "r.json")]) == 0
    )
    printed = capsys.readouterr()
    document = json.loads(printed.out)
    assert printed.err == "" and document == json.loads((tmp_path / "r.json").read_text())
    assert (document["format"], document["verdict"], document["method"]) == (
        1,
        "certified",
        "bethe",
    )
    assert Decimal(document["distance"]) < Decimal("1e-12")
    assert document["charts"][0].keys() == {"from", "to", "chart"}


def test_the_exact_method_gives_no_distance_charts_or_roots(problem, capsys):
    assert run(["evolve", problem, "--method", "exact", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert not {"distance", "charts"} & document.keys()
    assert document["samples"][1].keys() == {"t", "amplitudes", "observables"}


def test_the_verdict_leads(problem, capsys):
    assert run(["roots", problem, "--state", "-1"]) == 0
    assert capsys.readouterr().out.startswith("certified: The energy and roots of 1 eigenstate")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["roots", "absent.toml"], "absent.toml: cannot read"),
        (["roots", "{}", "--digits", "20000"], "digits must be from 1 to 10,000"),
        (["roots", "{}", "--state", "7"], "state must be"),
        (["roots", "{}", "--out", "{}"], "small.toml"),
        (["roots", "{}", "--out", "no/such/folder.json"], "does not exist"),
        (["roots", "{}", "--out", "a" * 300 + ".json"], "choose another name"),
        (["roots", "{}", "--digit", "5"], "--digits"),
        (["evolve", "{}", "--max-seconds", "-1"], "positive"),
        (["example", "driev"], "did you mean 'drive'"),
    ],
)
def test_bad_input_is_one_message_and_exit_2(arguments, message, problem, capsys):
    assert run([word.format(problem) for word in arguments]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and message in printed.err and "Traceback" not in printed.err


def test_a_crash_is_exit_4(problem, monkeypatch):
    monkeypatch.setattr(spectrum, "roots", lambda *_, **__: 1 / 0)
    assert run(["roots", problem]) == 4


def test_ctrl_c_writes_what_was_proved(problem, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(BetheRoute, "on_step", lambda *_: signal.raise_signal(signal.SIGINT))
    assert run(["evolve", problem, "--out", str(tmp_path / "r.json")]) == 3
    assert "undecided: interrupted" in capsys.readouterr().err
    document = json.loads((tmp_path / "r.json").read_text())
    assert document["verdict"] == "undecided" and 1 <= len(document["samples"]) < 11


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from exactbethe.cli.main import run; code = run(['--help']);"
        "sys.exit(code or len({'flint', 'numpy', 'mpmath', 'matplotlib'} & sys.modules.keys()))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0 and "evolve" in done.stdout
