"""The tool that plants faults must find the sites, plant what it says, and count fairly."""

import ast
from functools import cache

import pytest
from flint import arb

from exactbethe.arithmetic import balls
from validation.mutants import outcome
from validation.mutants.forks import forked
from validation.mutants.listing import mutants, stale_notes
from validation.mutants.planting import Planter
from validation.mutants.sites import changes
from validation.mutants.trials import PINS, in_order

EVERY = cache(lambda: list(mutants()))


def named(text):
    (mutant,) = (mutant for mutant in EVERY() if mutant.name == text)
    return mutant


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("return widen(x, a + b)", {"drop a", "halve a", "drop b", "halve b"}),
        ("gap = a - b", {"double a - b"}),
        ("return x.abs_upper()", {"round x.abs_upper"}),
        ("if not a < b: raise NeedsPrecision()", {"waive a < b", "loosen a < b"}),
        ("if a != b or c(): raise InputError()", {"waive a != b", "waive c()"}),
        ("if a > 0: return 'certified'", {"waive a > 0", "loosen a > 0"}),
        ("y = 1 if is_nonzero(x) else 2", {"waive is_nonzero(x)"}),
        ("if not all(xs): raise Undecided()", {"waive all(xs)", "thin all(xs)"}),
        ("if xs.any(): return None", {"waive xs.any()", "thin xs.any()"}),
        ("require_digits(x)", {"waive require_digits(x)"}),
        ("return a + b", set()),
    ],
)
def test_each_kind_of_site_is_found(body, expected):
    (function,) = ast.parse(f"def f():\n    {body}").body
    assert {f"{kind} {ast.unparse(node)}" for node, kind, _ in changes(function, True)} == expected


def test_a_mutant_is_planted_in_its_fork_alone_and_the_notes_name_real_ones():
    assert stale_notes(EVERY()) == []
    mutant = named("arithmetic/balls.py widen: waive error.is_finite()")
    others = [each for each in EVERY() if each.function == "are_disjoint"]

    def watch(tell):
        entered, felt = Planter([mutant, *others]).watch()
        for error in (arb(1), arb.nan()):
            balls.widen(arb(0), error)
            tell([sorted(entered), sorted(felt)])

    assert forked(watch) == [[[0], []], [[0], [0]]]

    def plant(tell):
        Planter([halved]).plant(halved)
        tell(float(balls.widen(arb(0), arb(1)).rad()))

    halved = next(m for m in EVERY() if m.name.startswith("arithmetic/balls.py widen: halve"))
    assert forked(plant) == [pytest.approx(0.5)]
    assert balls.widen(arb(0), arb(1)).contains(1)
    assert outcome.fate_of(halved, {}) == "unexplained"
    assert outcome.fate_of(mutant, {}) == "harmless"
    assert outcome.fate_of(halved, {halved.name: f"{PINS}::test"}) == "pinned"


def test_aimed_tests_and_pins_are_tried_whatever_the_time():
    tests = [(f"{PINS}::a", 0.01), ("tests/other.py::slow", 9.0), ("tests/bounds/test_b.py::b", 2)]
    tests.append(("tests/other.py::quick", 0.01))
    mutant = type("Named", (), {"file": "solvers/joint.py"})
    order = [test.partition("::")[2] for test, _ in in_order(mutant, tests, None, seconds=1)]
    assert order == ["b", "quick", "a"]
