import subprocess
import sys
from pathlib import Path

import pytest
from mpmath import mp

from exactbethe.formats.problem_file import read_tables
from validation import reference, regression
from validation.reference_series import Series, evaluate

HORIZON = mp.mpf(10) ** 21


def test_it_loads_nothing_of_the_product():
    script = "import sys, validation.reference; print({'flint', 'exactbethe'} & set(sys.modules))"
    root = Path(reference.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root).strip() == b"set()"


@pytest.mark.parametrize(
    "name",
    [
        "singular/all-in-b",
        "singular/attractive",
        "singular/double-root",
        "singular/narrow-pulse",
        "singular/quench-c",
        "singular/schedule",
        "singular/starts-in-collision",
        "cavity/spectrum",
        "cavity/sweep",
        "matrix/pi-pulse",
    ],
)
def test_it_agrees_with_the_regression_values(name):
    path = regression.FOLDER / f"{name}.toml"
    expected = regression.expected_of(path)
    solve = reference.evolution if "samples" in expected else reference.spectrum
    found = solve(read_tables(path), 20, HORIZON)
    with mp.workdps(40):
        for ours, theirs in zip(found, expected.get("samples") or expected["states"], strict=True):
            errors = [
                a - b for a, b in zip(ours.get("amplitudes", ()), theirs.get("amplitudes", ()))
            ]
            errors += [ours["observables"][k] - v for k, v in theirs.get("observables", {}).items()]
            errors += [
                min(abs(r - root) for r in ours["roots"]) for root in theirs.get("roots", ())
            ]
            assert max(map(abs, errors)) < 1e-20


@pytest.mark.parametrize(
    "text",
    ["tan(t/2) - sqrt(1 + t^2)", "2^-t*log(3 + t)", "sinh(t)/cosh(2*t) + tanh(t)**2", "sin(pi*t)"],
)
def test_series_sum_to_their_functions(text):
    with mp.workdps(30):
        start, step = mp.mpf("0.3"), mp.mpf("0.05")
        terms = evaluate(text, Series([start, mp.one], 30)).terms
        total = sum(term * step**power for power, term in enumerate(terms))
        assert abs(total - evaluate(text, start + step)) < 1e-27
