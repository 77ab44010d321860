"""Terms that are Hermitian only together, and the user's own observables."""

import numpy as np
import pytest
from mpmath import mp
from scipy import sparse

import exactbethe as eb
from tests.oracle import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")

UP, DOWN = np.array([[0, 1], [0, 0]]), np.array([[0, 0], [1, 0]])
X, Y, Z = UP + DOWN, 1j * (DOWN - UP), np.diag([1, -1])
T = np.linspace(0, 1, 9)


def steps(sign):
    return [{"until": 0.5, "value": f"exp({sign}2j*t)"}, {"value": f"cos(2*t) {sign} 1j*sin(2*t)"}]


@pytest.mark.parametrize("digits", [10, 25])
@pytest.mark.parametrize(
    ("pair", "is_exact"),
    [
        ([(UP, "exp(-2j*t)"), (DOWN, "exp(2j*t)")], True),
        ([(UP, "exp(-1j*t)^2"), (DOWN, "1/exp(-2j*t)")], True),
        ([(sparse.csr_array(UP), steps("-")), (sparse.csr_array(DOWN), "exp(2j*t)")], True),
        ([(UP, "cos(2*t)"), (DOWN, "cos(-2*t)"), (Y, "sin(2*t)")], True),
        ([(UP, 1), (DOWN, "exp(2j*t) + 1"), (UP, "exp(-2j*t)"), (X, -1)], True),
        ([(1j * UP, "exp(-1j*(2*t + pi/2))"), (-1j * DOWN, "1j*exp(2j*t)")], True),
        ([(2 * UP, "exp(-2j*t)/2"), (DOWN, "exp(2j*t)")], False),
        ([(X, "exp(-2j*t)"), (DOWN, "2j*sin(2*t)")], False),
    ],
)
def test_a_rotating_field_in_many_spellings(pair, is_exact, digits):
    times = np.linspace(0, 1, 3 if digits > 13 else 3001)  # So many are taken in doubles.
    run = eb.evolve(eb.Matrix([Z, *pair]), [1, 0], times, digits=digits)
    assert_encloses(run.amplitudes[-1][1], -1j * mp.sin(1) * mp.expj(1), 10.0**-digits)
    assert (not run.notes) == is_exact
    assert digits < 13 or eb.verify(run).verdict == "certified"


@pytest.mark.parametrize("scale", [1, 3])
def test_complex_samples(scale):
    values = np.exp(-2j * T)
    model = eb.Matrix([Z, (scale * UP, values / scale), (DOWN, values.conj())], tlist=T)
    real = eb.Matrix([Z, (X, values.real), (Y, -values.imag)], tlist=T)
    run, other = (eb.evolve(m, [1, 0], [0.9], digits=20) for m in (model, real))
    assert abs(run.amplitudes[0][1] - other.amplitudes[0][1]) < 1e-15
    assert eb.verify(run).verdict == "certified" and bool(run.notes) == (scale != 1)


@pytest.mark.parametrize(
    "terms",
    [
        [(UP, "exp(-2j*t)"), (DOWN, "exp(3j*t)")],
        [(UP, "exp(2j*t)"), (DOWN, "exp(2j*t)")],
        [(UP, "exp(-2j*t)"), (DOWN, "exp(2j*t)*(1 + 1e-9)")],
        [(UP, "t > 1"), (DOWN, "t > 1.000001")],
        [(UP, steps("-")), (DOWN, [{"until": 0.7, "value": "exp(2j*t)"}, {"value": 0}])],
        [(UP, np.exp(1j * T)), (DOWN, np.exp(-1j * T) + 1e-8 * (T == 0.5))],
        [(UP, np.exp(1j * T)), (UP, np.exp(-1j * T))],
        [(UP, {"times": T, "values": T**2, "order": 1}), (DOWN, T**2)],
        [(1e9 * X, 1), (Z, "1e-9j*t")],
        [(UP, "1e9*t + 1"), (DOWN, "1e9*t")],
        [(UP, "exp(-(t - 50)^2)")],
        [(UP, "exp(-(t - 50)^2)"), (DOWN, "2*exp(-(t - 50)^2)")],
        [(UP, "exp(800 - t)")],
        [(1e-15 * UP, "1e15*t"), (1e-15 * DOWN, "1e15*t"), (UP, "t")],
    ],
)
def test_a_sum_that_is_not_hermitian(terms):
    with pytest.raises(eb.InputError, match="not Hermitian"):
        eb.Matrix(terms, tlist=T)


def test_a_late_pulse_that_is_hermitian_to_rounding():
    pulse = "exp(-(t - 50)^2)"
    assert "to rounding" in eb.Matrix([(3 * UP, f"{pulse}/3"), (DOWN, pulse)]).notes[0]


PROBLEM = """
[model]
kind = "matrix"
terms = [{ matrix = [[0, 1], [1, 0]] }]

[model.observables]
sy = [[0, "-1j"], ["1j", 0]]
lower = [[0, 0], [1, 0]]

[initial]
fock = [0]

[time]
stop = 0.3
points = POINTS
"""


@pytest.mark.parametrize(("digits", "points"), [(10, 3001), (20, 3)])
def test_observables_real_and_complex(tmp_path, digits, points):
    (tmp_path / "p.toml").write_text(PROBLEM.replace("POINTS", str(points)))
    run = eb.evolve(eb.load(tmp_path / "p.toml"), digits=digits)
    sine = mp.sin(mp.mpf("0.6"))
    assert_encloses(run.observables["sy"][-1], -sine, 10.0**-digits)
    assert_encloses(run.observables["lower"][-1], 0.5j * sine, 10.0**-digits)
    arrays = run.to_numpy()
    assert arrays["sy"].dtype == float and arrays["lower"].dtype == complex
    assert "j" in run.table(3).rows[-1][-1]
    if points == 3:
        for factor, verdict in ((1, "certified"), (-1, "refuted")):
            found = eb.check(tmp_path / "p.toml", t=arrays["t"], lower=factor * arrays["lower"])
            assert found.verdict == verdict
        document = run.to_dict()
        assert eb.verify(document).verdict == "certified"
        eb.report(run, out=tmp_path / "r.md")
        assert "Im lower" in (tmp_path / "r.md").read_text()
        document["samples"][-1]["observables"]["lower"]["im"]["mid"] = "0.28"
        assert eb.verify(document).verdict == "refuted"


@pytest.mark.parametrize(
    ("observables", "cause"),
    [
        ({"energy": X}, "cannot be the name"),
        ({"sz": Z, "S_z": X}, "cannot be the name"),
        ({"big": np.eye(3)}, "big: it has 3 rows"),
        ([X], "for each name"),
    ],
)
def test_bad_observables(observables, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.Matrix(X, observables=observables)
