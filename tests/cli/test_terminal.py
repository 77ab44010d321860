"""What the commands print at 80 columns, which a pipe has too."""

import io
import re
from decimal import Decimal
from pathlib import Path

import pytest

import exactbethe as eb
from exactbethe.certify.result import Table
from exactbethe.cli import wrapping
from exactbethe.cli.application import _COMMANDS
from exactbethe.cli.main import run
from exactbethe.cli.output import _print
from exactbethe.cli.tables import table_lines
from tests.test_stored_pickles import RESULTS, opened

NUMBER = re.compile(r"-?\d[\d.]*(?:e[-+]\d+)?")


@pytest.fixture
def printed(monkeypatch, tmp_path, capsys):
    """Runs a command line, and returns its output and its errors, which must both fit."""
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.chdir(tmp_path)

    def call(line, code=0):
        for name in re.findall(r"([\w-]+)\.toml", line):
            Path(f"{name}.toml").write_text(eb.example(name), encoding="utf-8")
        assert run(line.split()) == code
        out, err = capsys.readouterr()
        assert max(map(len, (out + err).splitlines())) <= 80
        return out, err

    return call


@pytest.mark.parametrize("width", [50, 80])
def test_every_kind_of_result_fits_and_its_verdict_leads(width, monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", str(width))
    for path in RESULTS:
        if hasattr(result := opened(path)[0], "table"):
            _print(result, False, None)
            out = capsys.readouterr().out
            assert out.startswith(f"{result.verdict}: "), path
            assert max(map(len, out.splitlines())) <= width, path
            assert " ".join(result.summary().split()) in " ".join(out.split()), path


def test_numbers_are_whole_and_correctly_rounded_and_omissions_are_announced(printed):
    observe = ",".join(f"sz_{site}" for site in range(6))
    out, _ = printed(f"evolve xxz-ramp.toml --observe {observe} --out r.json")
    samples = eb.evolve(eb.load("xxz-ramp.toml"), observe=observe).to_dict()["samples"]
    truth = {Decimal(s["t"]["mid"]).quantize(Decimal("0.01")): s["observables"] for s in samples}
    _, *blocks, foot = out.split("\n\n")
    seen = []
    for head, _, *rows in map(str.splitlines, blocks):
        names = head.split()[1:]
        for time, *cells in (row.split() for row in rows):
            for name, cell in zip(names, cells, strict=True):
                exact = Decimal(truth[Decimal(time)][name]["mid"])
                assert Decimal(cell) == exact.quantize(Decimal(cell))
                seen.append(len(Decimal(cell).as_tuple().digits))
    assert len(blocks) > 1 and len(seen) == 21 * 7
    assert foot == f"Shown: 21 of 101 times, {max(seen)} of 30 digits. All are in r.json.\n"


def test_a_spectrum_says_how_many_states_it_shows(printed):
    assert "Shown: 21 of 35 states, 5 to " in printed("roots xxz-twisted.toml")[0]
    assert "21 of 35 states" in eb.roots(eb.load("xxz-twisted.toml"))._repr_html_()


def test_all_digits_are_shown_where_there_is_room(printed):
    out, _ = printed("roots floquet.toml --period 2 --state 0")
    assert "Shown" not in out and re.search(r" -1\.\d{29}\n", out)


def test_an_undecided_verdict_leads_with_its_reason(printed):
    out, err = printed("evolve drive.toml --max-seconds 1e-6", 3)
    assert out.startswith("undecided: The proof was not completed: the time limit")
    assert err.startswith("undecided: the time limit")


def test_the_commands_without_a_table_fit(printed):
    printed("roots richardson.toml --out r.json")
    assert printed("verify r.json")[0].startswith("certified: ")
    assert printed("report r.json --out r.md")[0].startswith("certified: ")


@pytest.mark.parametrize(
    "line", ["example zzz", "study zzz drive.toml", "roots --state " + "x " * 9]
)
def test_errors_fit(printed, line):
    assert "error" in printed(line, 2)[1].lower()


@pytest.mark.parametrize("name", ["", *_COMMANDS])
def test_help_fits_and_cuts_nothing_short(printed, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "80")
    assert not re.search(r"[a-z]\.\.\.$|\w-$", printed(f"{name} --help")[0], re.MULTILINE)


@pytest.mark.parametrize("width", range(30, 60, 3))
def test_a_line_breaks_neither_a_number_nor_its_meaning(width):
    text = "It fails at t = 0.125, where the roots -1.5e-12+3.25e-7j and 0 ± 1.1e-35 meet. " * 3
    broken = "\n".join(lines := wrapping.lines(text.strip(), width))
    assert max(map(len, lines)) <= width and NUMBER.findall(broken) == NUMBER.findall(text)
    assert broken.count("t = 0.125") == broken.count("0 ± 1.1e-35") == 3


def test_a_message_stays_on_one_line_in_a_pipe(monkeypatch):
    monkeypatch.delenv("COLUMNS")
    assert "\n" not in wrapping.wrapped("a long message " * 20, io.StringIO())


def test_a_users_wide_characters_count_twice():
    table = Table(["t", "時間" * 9, "時間" * 9], [["1", "2", "3"]])
    assert table_lines(table, 60).count("") == 1 and table_lines(table, 80).count("") == 0


@pytest.mark.parametrize(("stated", "width"), [("120", 120), ("wide", 80), ("0", 80)])
def test_columns_sets_the_width(monkeypatch, stated, width):
    monkeypatch.setenv("COLUMNS", stated)
    assert wrapping.columns(io.StringIO()) == width
