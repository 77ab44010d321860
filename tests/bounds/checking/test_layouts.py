"""Which steps a table's shape allows, and when a rival reading stops a refutation."""

from types import SimpleNamespace

import pytest

import exactbethe as eb
from exactbethe.certify.problem import Problem, Times
from exactbethe.checking.judging import Judgement
from exactbethe.checking.rivals import weigh_rivals
from exactbethe.checking.tables.layout import margins, root_sets
from exactbethe.checking.tables.layout.parameters import approx_parameters, are_parameters
from exactbethe.checking.tables.layout.readings import Reading
from exactbethe.checking.tables.layout.steps import Sign
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tables.sheet import Sheet
from tests.bounds.checking.support import sheet, wanted

NONE, PLAUSIBLE, EVIDENT = Sign
DIMER = eb.Dimer(N=2, c=0.531, delta=0.697)
NAMED = [["t", "0"], ["energy", "1"]]
NUMBERS = [["0.5", "1.5"], ["2.5", "3.5"]]


def _sign(stages, name, table, asked):
    (step,) = (step for stage in stages for step in stage if step.name == name)
    taken = step.take(table, asked)
    return taken and taken[1]


@pytest.mark.parametrize(
    ("step", "table", "columns", "sign"),
    [
        ("title", "Bethe energies\n1.5 2.5\n", "", EVIDENT),
        ("title", "Bethe energies\n1.5 2.5\n", "t energy", PLAUSIBLE),
        ("title", "index energy\n1 2.5\n", "", NONE),
        ("title", "t energy remark\n1 2.5 3.5\n", "", NONE),
        ("title", Sheet(NUMBERS, ["Bethe", "energies"]), "", None),
        ("skip-row", "2\n", "energy", None),
        ("skip-row", "0.5\n1.5\n", "energy", None),
        ("skip-headings", "1\n0.5\n2\n0.5\n", "roots", PLAUSIBLE),
        ("skip-headings", "1\n0.5\n2\n0.5\n", "energy", None),
        ("skip-headings", [[1], [0.5], [2], [0.5]], "roots", None),
        ("skip-headings", "0.5\n1\n0.5\n2\n0.5\n", "roots", None),
        ("skip-headings", "1\n0.5\n2\n", "roots", None),
        ("skip-headings", "1\n0.5\n", "roots", None),
        ("skip-column", "0 0.5 1.5\n1 2.5 3.5\n", "roots", EVIDENT),
        ("skip-column", "2 0.5 1.5\n3 2.5 3.5\n", "roots", PLAUSIBLE),
        ("skip-column", "0 0.5 1.5\n2 2.5 3.5\n", "roots", PLAUSIBLE),
        ("skip-column", "energy,u1,u2\n0,0.5,1.5\n1,2.5,3.5\n", "", NONE),
        ("skip-column", [[], [1, 2]], "roots", None),
        ("skip-column", "0\n1\n", "roots", None),
        ("skip-column", Sheet(NUMBERS), "roots", None),
        ("transposed", Sheet(NAMED), "", EVIDENT),
        ("transposed", Sheet(NAMED), "_ energy", PLAUSIBLE),
        ("transposed", Sheet(NAMED, ["x", "energy"]), "", None),
        ("transposed", Sheet([["energy", "1"], ["3", "4"]]), "", None),
        ("transposed", Sheet([["t"], ["energy"]]), "", None),
        ("transposed", Sheet(NUMBERS, ["a", "b"]), "t energy", None),
        ("transposed", Sheet(NUMBERS), "populations", None),
        ("transposed", Sheet(NUMBERS * 2), "t energy", None),
        ("flat", Sheet(NUMBERS), "t energy", None),
        ("flat", "0.5\n1.5\n", "energy", None),
        ("time-index", "x,energy\n0,1\n1,1.0005\n", "", EVIDENT),
        ("time-index", "x,energy\n0,1\n1,1.0015\n", "", PLAUSIBLE),
        ("time-index", "x,energy\n0,1\n", "", PLAUSIBLE),
        ("time-index", Sheet(NUMBERS, ["x", "roots"]), "", None),
        ("time-index", "t,x,energy\n0,0,1\n1,1,1\n", "energy", None),
        ("time-index", Sheet(NUMBERS, ["x", "energy"]), "_ energy", None),
    ],
)
def test_steps_on_the_grid(step, table, columns, sign):
    asked = wanted(columns, has_initial=True)
    table = table if isinstance(table, Sheet) else sheet(table, asked)
    assert _sign(margins.STAGES, step, table, asked) is sign


@pytest.mark.parametrize(
    ("options", "sign"),
    [
        ({"separator": " "}, PLAUSIBLE),
        ({"separator": " ", "names": ["t", "energy"], "is_header_loose": True}, PLAUSIBLE),
        ({"separator": ",", "names": ["t", "energy"]}, None),
        ({}, None),
    ],
)
def test_parameters_may_head_only_a_text_without_a_clear_header(options, sign):
    asked = wanted("t energy", parameters=[0.5, 1.5])
    assert _sign(margins.STAGES, "skip-row", Sheet(NUMBERS, **options), asked) is sign


def test_without_an_initial_state_no_column_is_taken_for_times():
    assert _sign(margins.STAGES, "time-index", Sheet(NUMBERS, ["x", "energy"]), wanted()) is None


@pytest.mark.parametrize(
    ("step", "sets", "energy", "most_roots"),
    [
        ("pairs", [[1j, 2]], None, 2),
        ("pairs", [[1, 2, 3]], None, 2),
        ("alternate-lines", [[1], [2]], 5, 2),
        ("stacked", [[1], [2]], None, 2),
        ("stacked", [[1]] * 5, None, 2),
        ("one-column", [[1], [2]], None, 1),
        ("long", [[1], [2]], None, 2),
        ("blocks", [[1], [2]], None, 2),
        ("wrapped", [[1]], None, 0),
        ("wrapped", [[1, 2], None], None, 2),
        ("wrapped", [[1, 2, 3]], None, 2),
        ("wrapped", [[1]], 5, 2),
        ("transposed", [[1, 2], None], None, 2),
        ("transposed", [[1, 2]] * 3, None, 2),
        ("transposed", [[1, 2, 3]] * 2, 5, 2),
        ("transposed", [[1], [2]], None, 2),
    ],
)
def test_a_step_on_roots_that_would_lose_or_invent_a_number_is_not_taken(
    step, sets, energy, most_roots
):
    energy = energy and entry_of(energy)
    rows = [root_sets.RootRow(energy, roots and list(map(entry_of, roots))) for roots in sets]
    assert _sign(root_sets.STAGES, step, rows, wanted(most_roots=most_roots)) is None


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([2, 0.333, 0.697], True),
        ([0.697, 10, 0.01], True),
        ([2, 2, 2], False),
        ([2, 0.4, 0.8], False),
        ([0, 0, 2], False),
        ([], False),
    ],
)
def test_a_line_of_parameters_has_mostly_numbers_of_the_problem(cells, expected):
    problem = Problem(eb.Dimer(N=2, c="1/3", delta="0.697 + cos(t)"), None, Times.grid(0, 10, 5))
    assert are_parameters(cells, approx_parameters(problem)) == expected


@pytest.mark.parametrize("first", ["2 0.531 0.697", "# N c delta\n0.6970 2.0 0.01"])
def test_a_line_of_parameters_is_neither_refuted_nor_dropped_unasked(tmp_path, first):
    def check(text, **options):
        (path := tmp_path / "table").write_text(text)
        return eb.check(DIMER, [1, 0, 0], path, columns="t,population_0,population_1", **options)

    with pytest.raises(eb.InputError, match=r"parameters, it passes.*--layout skip-row"):
        check(f"{first}\n0 1 0\n")
    assert check(f"{first}\n0 1 0\n", layout="skip-row").verdict == "certified"
    assert check(f"{first}\n0 1 0.5\n").verdict == "refuted"
    assert check("0.1 0.5 0.6\n0 1 0\n").verdict == "refuted"


def test_a_rival_whose_few_open_rows_may_pass_stops_a_refutation():
    def weigh(*rival):
        def judged(verdict, *others):
            rows = [SimpleNamespace(verdict=word) for word in (verdict, *others)]
            return Judgement(SimpleNamespace(verdict=verdict, rows=rows), None, 0)

        reading = Reading(None, ())
        found = weigh_rivals(reading, judged("refuted"), iter([reading]), lambda _: judged(*rival))
        return found.result.verdict

    assert weigh("undecided", "undecided", "certified") == "refuted"
    with pytest.raises(eb.InputError, match="no row is refuted"):
        weigh("undecided", "certified")
