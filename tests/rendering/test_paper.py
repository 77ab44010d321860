"""`exactbethe paper`, from end to end and with its parts failing."""

import io
import json
import pickle
import re
from contextlib import redirect_stdout
from dataclasses import replace

import numpy as np
import pytest

import exactbethe as eb
from exactbethe.api import reproducing
from exactbethe.audit.claim import Claim
from exactbethe.cli.main import run
from exactbethe.errors import Stopped

HOLDS = Claim("a", "A", "certified", "x = x", "Proved.")
CORRECTED = Claim("b", "B", "refuted", "x = 1", "Not at 0.", "x = x", "certified", "Proved.")


def stop_at(monkeypatch, stop):
    """The whole span is left to `make report`."""
    example = reproducing.example
    monkeypatch.setattr(reproducing, "example", lambda n: example(n).replace("= 10", f"= {stop}"))


@pytest.fixture
def quick(monkeypatch, blank_figures):
    """The real calculations over a short span, and an audit of two claims."""
    stop_at(monkeypatch, 0.05)
    monkeypatch.setattr(reproducing, "_OUTPUT_TIMES", 3)
    monkeypatch.setattr(reproducing, "audit", lambda: [HOLDS, CORRECTED])
    curve = {key: [0.0, 1.0] for key in ("t", "right", "off-shell-function", "quench-shift")}
    monkeypatch.setattr(reproducing, "misprint_curves", lambda: curve | {"method": "Made up."})


def test_one_command_gives_the_figure_the_proof_and_the_audit(tmp_path, monkeypatch):
    stop_at(monkeypatch, 1)
    monkeypatch.chdir(tmp_path)
    with redirect_stdout(io.StringIO()) as printed:
        assert run(["paper", "--digits", "6", "--json"]) == 0
    result, folder = json.loads(printed.getvalue()), tmp_path / "reports" / "paper"
    assert result == json.loads((folder / "paper.json").read_text())
    verdicts = {claim["id"]: claim["verdict"] for claim in result["claims"]}
    assert (verdicts["energy"], verdicts["off-shell-function"]) == ("certified", "refuted")

    for name in ("drive", "quench"):
        saved = json.loads((folder / f"{name}.json").read_text())
        assert (saved["verdict"], saved["method"]) == ("certified", "bethe")
        assert float(saved["distance"]) < 1e-6
        assert len(saved["samples"]) == len(result[name]["samples"]) == 501
    proved = [float(s["observables"]["coherence"]["mid"]) for s in result["quench"]["samples"]]
    curves = result["approx_misprints"]
    illustrated = np.interp([0, 0.5, 1], curves["t"], curves["right"])
    assert illustrated == pytest.approx(proved[::250], abs=1e-3)

    report = (folder / "README.md").read_text(encoding="utf-8")
    figures = re.findall(r"\]\((figures/.+)\)", report)
    assert figures == [f"figures/{n}.png" for n in ("paper-figure", "proved-error", "misprints")]
    assert all((folder / name).read_bytes().startswith(b"\x89PNG") for name in figures)
    assert "The paper gives no time span" in report
    assert "arXiv:1905.03515" in report
    for claim in result["claims"]:
        assert f"(`{claim['id']}`)" in report
    audit = report.partition("## The audit")[2].partition("## Digits")[0]
    assert audit.count("```math") == sum(1 + ("corrected" in c) for c in result["claims"])


@pytest.mark.parametrize(
    ("claim", "code"),
    [
        (CORRECTED, 0),
        (replace(HOLDS, id="b", verdict="undecided"), 3),
        (replace(CORRECTED, corrected_verdict="undecided"), 3),
        (replace(CORRECTED, corrected_verdict="refuted"), 1),
    ],
)
def test_the_exit_code_needs_every_claim_decided(quick, claim, code, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(reproducing, "audit", lambda: [HOLDS, claim])
    assert run(["paper", "--out", str(tmp_path), "--digits", "6"]) == code
    assert capsys.readouterr().err.endswith(": b\n") == bool(code)
    report = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert ("is right on its own examples" in report) == (code == 0)


@pytest.mark.parametrize("verdict", ["refuted", "undecided"])
def test_a_calculation_that_fails_decides_the_verdict(quick, verdict, monkeypatch):
    def failing(problem, **options):
        return replace(eb.evolve(problem, **options), verdict=verdict, reason="why")

    monkeypatch.setattr(reproducing, "evolve", failing)
    result = eb.paper(None, digits=6)
    assert (result.verdict, result.reason) == (verdict, "the drive: why; the quench: why")
    assert "agree" not in result.summary()


def test_an_audit_that_stops_is_undecided(quick, monkeypatch):
    def stopped():
        raise Stopped("interrupted")

    monkeypatch.setattr(reproducing, "audit", stopped)
    result = eb.paper(None, digits=6)
    assert (result.verdict, result.reason) == ("undecided", "the audit: interrupted")
    assert result.drive.verdict == "certified"


def test_a_time_limit_still_gives_a_report(tmp_path, capsys):
    assert run(["paper", "--out", str(tmp_path), "--max-seconds", "1e-9"]) == 3
    assert "time limit" in capsys.readouterr().err
    report = (tmp_path / "README.md").read_text(encoding="utf-8")
    assert "**Undecided.**" in report
    assert report.count(".time]\nstart = 0\nstop = 10\npoints = 501") == 2


def test_the_result_pickles_and_renders_again(quick, tmp_path):
    result = eb.paper(tmp_path, digits=6)
    assert [c.id for c in pickle.loads(pickle.dumps(result)).claims] == ["a", "b"]
    assert eb.paper(tmp_path, digits=6).to_dict() == result.to_dict()
    (page,) = eb.report(tmp_path / "paper.json", out=tmp_path / "paper.html")
    assert page.read_text(encoding="utf-8").count('type="range"') == 2


def test_damage_to_the_result_is_bad_input_or_harmless(quick, refusals_of_damage):
    document = eb.paper(None, digits=6).to_dict()
    document["claims"].reverse()
    del document["quench"]["samples"][:], document["drive"]["samples"][1:]
    assert refusals_of_damage(document) > 60


def test_someone_elses_readme_is_kept(tmp_path, capsys):
    (tmp_path / "README.md").write_text("# My project\n")
    assert run(["paper", "--out", str(tmp_path)]) == 2
    assert "README.md" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["# My project\n"]


@pytest.mark.parametrize("option", [["--digits", "0"], ["--max-seconds", "-1"]])
def test_bad_options_make_no_folder(option, tmp_path):
    assert run(["paper", "--out", str(tmp_path / "new"), *option]) == 2
    assert not (tmp_path / "new").exists()
