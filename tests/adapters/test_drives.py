"""Coefficients as people write them: each is read whole, or refused with a remedy."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
import qutip as q
import sympy
from qutip.core.cy.coefficient import NormCoefficient
from scipy import interpolate, special
from scipy.integrate import quad

import exactbethe as eb

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::UserWarning")

X, UP = q.sigmax(), q.basis(2, 0)
ARGS = {"w": 3, "T": 0.8, "A": [0.5, np.float32(0.1)], "z": 1 + 2j}
t, w = sympy.symbols("t w")
GRID = np.linspace(0, 2, 7)


def area(model):
    """Of the drive on σx, from 0 to 2, as exp(−i·area). The stored problem must give it too."""
    run = eb.evolve(pickle.loads(pickle.dumps(model)), UP, [2], digits=14)
    assert run.verdict == eb.verify(run).verdict == "certified"
    return run.to_numpy()["amplitudes"][0].sum()


def expected(function, points=(0.5, 0.8, 1, 1.2, 1.6)):
    value = quad(lambda x: complex(function(x)).real, 0, 2, points=points, epsabs=1e-13)[0]
    return pytest.approx(np.exp(-1j * value), abs=1e-10)


@pytest.mark.parametrize(
    "text",
    [
        "A[0]*np.cos(w*t) + A[1]",
        "t/T - -2**2 + 2**-t",
        "1 if 0.5 < t <= 1 else t**2",
        "(t > 0.5 and t < 1) + 3*(t < T or 2)",
        "real(z*exp(1j*w*t)) + imag(conj(z)*t) + norm(z + t) + abs(z*t + 1)",
        "np.where(t % T < T/2, 1, -1) * np.e",
        "asin(t/3) + log10(t + 1) + spe.erf(t) + np.clip(t, 0.5, 1)",
    ],
)
def test_a_string_means_what_it_does_in_qutip(text):
    own = q.coefficient(text, args=ARGS | {"A": [0.5, float(ARGS["A"][1])]})
    assert area(eb.Matrix([X, text], args=ARGS)) == expected(own, (0.4, 0.5, 0.8, 1, 1.2, 1.6))
    assert area(eb.Matrix(q.QobjEvo([X, own]))) == expected(own, (0.4, 0.5, 0.8, 1, 1.2, 1.6))


@pytest.mark.parametrize(
    "function",
    [
        np.cos,
        lambda t: 2,
        lambda t: np.float64(2) * t / (1 + t) ** 2 - (1 - t) - -t,
        lambda t: np.heaviside(t - 1, 0.5) * special.erf(t) + np.maximum(t, 0.5),
        lambda t: ((t > 0.5) & (t < 1)) * np.tanh(t),
        lambda t: np.sum(np.array([1, 0.5]) * np.sin(np.array([1, 2]) * t)),
        lambda t: np.real(np.exp(2j * t) / (t + 1j)) + np.abs(t - 1),
        lambda t: np.where(t > 1, np.log(t), 0.25),
    ],
)
def test_a_function_is_traced_and_its_formula_stated(function):
    model = eb.Matrix([X, function])
    assert area(model) == expected(function)
    assert model.settings()["terms"][0]["coefficient"] in model.notes[0]


def test_qutips_signatures():
    for function in (
        lambda t, w, other=1: np.cos(w * t) * other,
        lambda t, args: np.cos(args["w"] * t),
        lambda t, **kw: np.cos(kw["w"] * t),
    ):
        assert area(eb.Matrix([X, function], args=ARGS)) == expected(lambda x: math.cos(3 * x))
    evolving = q.QobjEvo([X, lambda t, w: w * t], args={"w": 1})
    assert area(eb.Matrix(evolving, args={"w": 3})) == expected(lambda x: 3 * x)


def counting():
    calls = []
    return lambda t: calls.append(t) or len(calls) * t


def swallowing(t):
    try:
        return 1.0 if 100 < t < 100.001 else 0.0
    except Exception:
        return 0.0


def tabulated(t):
    try:
        return float(interpolate.interp1d([20, 22, 24], [0, 1, 0])(t))
    except ValueError:
        return 0.0


@pytest.mark.parametrize(
    ("coefficient", "remedy"),
    [
        (lambda t: 1 if t < 1 else 0, "np.where"),
        (lambda t: max(0, t), "np.maximum"),
        (swallowing, "branches"),
        (tabulated, "spline itself"),
        (lambda t: np.cos(t) + tabulated(t), "spline itself"),
        (lambda t: math.cos(t), "np.cos"),
        (lambda t: 1.0 if isinstance(t, float) else 2.0, "returns 1.0"),
        (counting(), "keeps state"),
        (lambda t: special.j0(t), "tlist"),
        (lambda t: np.interp(t, GRID, GRID), "tlist"),
        (lambda t, rate: rate * t, "args"),
        (lambda t: np.array([t, t]), "expected a number"),
        ("sin(t/T)", "T has no value"),
        ("cos(rate*t)", "rate has no value"),
        ("__import__('os').getcwd()", "cannot read"),
        (GRID, "tlist"),
        (sympy.cos(w * t), "w has no value"),
        (sympy.Function("sin")(t), "substitute"),
        (sympy.Piecewise((1, t < 1)), "True"),
        (interpolate.interp1d(GRID, GRID), "CubicSpline"),
    ],
)
def test_what_cannot_be_read_is_refused(coefficient, remedy):
    with pytest.raises(eb.InputError, match=remedy):
        eb.Matrix([[X, coefficient]])


def test_sympy():
    drive = sympy.Piecewise((t**2 / 3, (t < 1) & (t > 0.5)), (sympy.sqrt(1 + w * t), True))
    drive += sympy.Heaviside(t - 1) * sympy.sech(t) + sympy.Max(t, 1) * sympy.pi
    model = eb.Matrix([[sympy.Matrix([[0, 1], [1, 0]]), drive]], args={w: 3})
    assert area(model) == expected(lambda x: drive.subs({t: x, w: 3}).evalf())


def test_every_model_takes_functions_and_sympy():
    texts = eb.Dimer(2, c="sqrt(2)", delta="0.5 + cos(t^2)")
    objects = eb.Dimer(2, c=sympy.sqrt(2), delta=lambda t: 0.5 + np.cos(t**2))
    assert objects.settings() == texts.settings()


@pytest.mark.parametrize(
    ("model", "quench"),
    [
        (eb.Matrix([q.sigmaz(), [X, "t"]]), {"terms": X}),
        (eb.Dimer(2, c=0.5, delta=1), {"delta": np.cos}),
        (eb.Dimer(2, c=0.5, delta=1), {"delta": {"times": GRID, "values": GRID}}),
    ],
)
def test_a_quench_from_objects_is_stored_as_an_ordinary_one(model, quench):
    run = eb.evolve(model, eb.Eigenstate(0, quench), [0.5], method="exact", digits=10)
    assert run.verdict == eb.verify(run).verdict == "certified"


VALUES = np.exp(-GRID) * np.cos(3 * GRID)


@pytest.mark.parametrize(
    "own",
    [
        *(q.coefficient(VALUES, tlist=GRID, order=order) for order in range(5)),
        q.coefficient(VALUES, tlist=GRID, boundary_conditions="natural"),
        q.coefficient(VALUES[1:5], tlist=GRID[1:5]) * q.coefficient("cos(t)") + q.coefficient(2),
        NormCoefficient(q.coefficient(lambda t: t + 1j).conj()),
    ],
)
def test_qutips_coefficients(own):
    assert area(eb.Matrix([X, own])) == expected(own, np.linspace(0, 2, 13)[1:-1])


@pytest.mark.parametrize(
    "make", [interpolate.CubicSpline, interpolate.PchipInterpolator, interpolate.make_interp_spline]
)
def test_scipys_splines(make):
    spline = make(GRID, VALUES)
    assert area(eb.Matrix([X, spline])) == expected(spline, GRID[1:-1])


def test_a_spline_goes_on_past_its_times_only_as_it_does_in_qutip():
    held = interpolate.make_interp_spline(GRID / 2, VALUES)
    assert area(eb.Matrix([X, held])) == expected(q.coefficient(held), GRID[1:] / 2)
    periodic = interpolate.make_interp_spline(GRID, [*VALUES[:-1], 1], bc_type="periodic")
    assert area(eb.Matrix([X, periodic])) == expected(periodic, GRID[1:-1])
    for spline in (interpolate.CubicSpline(GRID, VALUES), periodic):
        with pytest.raises(eb.InputError, match="extend its spline"):
            eb.evolve(eb.Matrix([X, spline]), UP, [2.1])


def test_print_options_do_not_change_a_number():
    third = np.float64(1) / 3
    with np.printoptions(legacy="1.13"):
        model = eb.Matrix([X, "a*t"], args={"a": third})
        assert eb.Dimer(2, c=third, delta=np.float32(1) / 3).settings()["c"] == repr(1 / 3)
    assert model.settings()["terms"][0]["coefficient"] == f"{1 / 3!r}*t"


def test_no_library_is_loaded_for_plain_input():
    script = (
        "import sys, exactbethe as eb;"
        "m = eb.Matrix([([[0, 1], [0, 0]], 'exp(1j*t)'), ([[0, 0], [1, 0]], 'exp(-1j*t)')]);"
        "assert eb.evolve(m, [1, 0], [1]).verdict == 'certified';"
        "assert not {'qutip', 'quspin', 'sympy', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
