from fractions import Fraction

import numpy as np
import pytest

from exactbethe.errors import InputError
from exactbethe.formats.problem_file import parse_tables
from exactbethe.studies.running import STUDIES
from exactbethe.sweeping.plan import plan_of
from exactbethe.sweeping.rows import LAYOUTS

DIMER = '[model]\nkind = "dimer"\nN = 2\nc = 0.5\ndelta = 1\n'
DRIVEN = """
[model]
kind = "dimer"
N = 2
c2 = "2/N"
delta = [{ until = 1, value = "1e-1 + A*cos(e*t)" }, { value = 0 }]
[initial]
fock = ["N", 0]
[time]
stop = 1
points = 2
"""


def plan(text=DIMER, vary=None, options=None, **settings):
    return plan_of(parse_tables(text), vary or {}, settings, options or {})


def problems(planned):
    return [planned.grid.at(values) for values in planned.grid.points()]


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("0:0.3:4", [0, "0.1", "0.2", "0.3"]),
        ("1:0:4", [1, "2/3", "1/3", 0]),
        ("−1:1:3", [-1, 0, 1]),
        ("2:2:1", [2]),
        ("1e-4:1e-1:4:LOG", ["0.0001", "0.001", "0.01", "0.1"]),
        ("-1:-10:3:log", [-1, "-3.16228", -10]),
        ("4..2", [4, 3, 2]),
        ("0.50, 1/2, cos(t)", ["0.5", "cos(t)"]),
        ({"start": 0, "stop": 0.35, "step": 0.1}, [0, "0.1", "0.2", "0.3"]),
        ({"Start": 0.1, "STOP": 0.3, "step": 0.1}, ["0.1", "0.2", "0.3"]),
        (range(2, 7, 2), [2, 4, 6]),
        (np.array([0.531, 2.0]), ["0.531", 2]),
        ([Fraction(1, 3), np.int64(4)], ["1/3", 4]),
    ],
)
def test_values_are_exact(given, values):
    assert plan(vary={"delta": given}).grid.axes[0].values == values


def test_a_range_may_end_at_pi():
    decimals = plan(vary={"delta": "0:pi:3"}).grid.axes[0].approx_values
    assert decimals == ["0", "1.5707963267948966192", "3.1415926535897932385"]


def test_a_narrow_log_range_keeps_every_point():
    assert len(plan(vary={"delta": "1:1.000001:11:log"}).grid.axes[0].values) == 11


def test_flags_replace_or_add_to_the_file():
    text = DIMER + '[Sweep]\nJob = "Study Conditioning"\ndigits = 9\nn = [1, 2]\nc = [1]\nstate = 0'
    planned = plan(text, {"C": "3,4"}, {"state": 1}, digits=None)
    assert (planned.job, planned.digits, planned.options) == ("conditioning", 9, {"state": 1})
    pairs = [(tables["model"]["N"], tables["model"]["c"]) for tables in problems(planned)]
    assert pairs == [(1, 3), (1, 4), (2, 3), (2, 4)]


def test_expressions_may_use_the_varied_names():
    planned = plan(DRIVEN, {"N": [4], "A": [-0.5], "e": [3]})
    [tables] = problems(planned)
    assert planned.job == "evolve"
    assert (tables["model"]["c2"], tables["initial"]["fock"]) == ("0.5", [4, 0])
    assert tables["model"]["delta"][0]["value"] == "1e-1 + (-0.5)*cos((3)*t)"


def test_paths_reach_into_tables_and_lists():
    text = DRIVEN + "[sweep]\nA = [1]\ne = [1]\nN = [2]\ntime.stop = [7]\ndelta.0.until = [5]"
    [tables] = problems(plan(text, {"points": "3"}))
    assert tables["time"] == {"stop": 7, "points": 3}
    assert tables["model"]["delta"][0]["until"] == 5
    [quench] = problems(plan(DIMER + "[initial]\neigenstate = 0", {"initial.model.c": [2]}))
    assert quench["initial"] == {"eigenstate": 0, "model": {"c": 2}}


def test_varying_c2_displaces_c():
    [tables] = problems(plan(vary={"c2": [-1]}))
    assert tables["model"] == {"kind": "dimer", "N": 2, "delta": 1, "c2": -1}


def test_a_sweep_states_itself_again():
    first = plan(
        DRIVEN, {"N": "1..2", "A": "0:1:4", "e": [1], "time.stop": [2]}, {"method": "exact"}
    )
    again = plan_of(first.problem(), {}, {}, {})
    assert (problems(again), again.options) == (problems(first), {"method": "exact"})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("", "nothing is varied"),
        ("detla = [1]", "did you mean 'delta'"),
        ('jbo = "roots"\nc = [1]', "did you mean 'job'"),
        ("digts = 3\nc = [1]", "did you mean 'digits'"),
        ('job = "root"\nc = [1]', "did you mean 'roots'"),
        ('job = "check"\nc = [1]', "--file"),
        ('method = "exact"\nc = [1]', "option of roots"),
        ("c = 1", "give a list"),
        ("c = []", "from 1 to"),
        ("c = [nan]", "finite"),
        ("c = [2020-01-02]", "expected a number"),
        ('c = "0:1"', "start:stop:points"),
        ('c = "0:1:0.1"', "points must be a whole number"),
        ("c = { start = 0, stop = 1, piont = 3 }", "did you mean 'points'"),
        ("c = { start = 0, stop = 1.5 }", "give points or step"),
        ("c = { start = 0, stop = 1, step = 0 }", "step must lead"),
        ("c = { start = 0, stop = 1, step = 1e-900 }", "from 1 to"),
        ("c = { start = 0, stop = 1, step = 1, points = 2 }", "not both"),
        ('c = "0:1:3:log"', "neither 0"),
        ('c = "1..400"\ndelta = "1..400"', "160,000 points"),
        ("c = [1]\nmodel.c = [2]", "twice"),
        ("c = [1]\nC = [2]", "twice"),
        ("c.2 = [1]", "no part"),
        ("t = [1]", "has a meaning"),
        ("N = [0.5, 1.5]", "N must be a whole number"),
    ],
)
def test_bad_plans_are_refused(table, words):
    with pytest.raises(InputError, match=words):
        plan(f"{DIMER}[sweep]\n{table}")


def test_every_study_can_be_swept():
    assert set(LAYOUTS) == {"roots", "evolve", "check", *STUDIES}
