"""Other libraries' objects are read as those libraries mean them, or refused."""

from itertools import count
from types import FunctionType, SimpleNamespace

import numpy as np
import pytest
import qutip as q
import sympy
from flint import acb
from scipy.interpolate import PPoly

import exactbethe as eb
from exactbethe.adapters import Context, door, functions
from exactbethe.adapters import qutip as from_qutip
from exactbethe.adapters import scipy as from_scipy
from exactbethe.adapters.formula import Formula, apply
from exactbethe.adapters.strings import coefficient_text
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::UserWarning")

X, Y, Z, UP = q.sigmax(), q.sigmay(), q.sigmaz(), q.basis(2, 0)
t, d = sympy.symbols("t d")
WAVES = np.array([1.0, 2.0])


def drive_at(coefficient, time, **args):
    [value] = eb.Matrix([X, coefficient], args=args).values_at(Expression.of(time)).values()
    return float(value.real_ball())


@pytest.mark.parametrize(
    "coefficient",
    [
        "imag((t - 5)**0.5)",
        "imag(1j + (t - 5)**0.5)",
        "imag(1j*(t > 5)*sqrt(t - 5) + sqrt(t - 5))",
        "real(1j*log(t - 5))",
        "real(1j*w**0.5)",
        "norm(w**0.5)",
        sympy.im(sympy.sqrt(t - 5), evaluate=False),
    ],
)
def test_a_root_of_a_negative_is_not_taken_as_real(coefficient):
    with pytest.raises(InputError, match="not real"):
        drive_at(coefficient, 1, w=-2)


@pytest.mark.parametrize(
    ("coefficient", "args", "expected"),
    [
        ("imag(sqrt(t) + 3j)", {}, 3),
        ("real(sqrt(t)*(2 + 1j))", {}, 4),
        ("imag(conj(t*1j))", {}, -4),
        ("imag(1j + (t > 5)*sqrt(t - 5))", {}, 1),
        ("t/T", {"T": 2}, 2),
        ("SQRT(T)", {}, 2),
        ("pi*t", {"pi": 3}, 12),
        ("w - (t - 1)", {"w": 1}, -2),
        (sympy.Lambda(d, 2 * d), {"t": 1}, 8),
    ],
)
def test_a_coefficient_has_its_own_value(coefficient, args, expected):
    assert drive_at(coefficient, 4, **args) == pytest.approx(expected)


@pytest.mark.parametrize("function", [sympy.asin, sympy.acos, sympy.acosh, sympy.atanh])
@pytest.mark.parametrize("number", [-2, -0.5, 2, -1 + 2j])
def test_an_inverse_function_keeps_to_its_principal_branch(function, number):
    [[text]] = door.matrix_of(sympy.Matrix([[function(d)]]), Context({"d": number}))
    own = function(sympy.sympify(number), evaluate=False).evalf()
    assert abs(Expression.of(text).ball() - acb(complex(own))) < 1e-14


@pytest.mark.parametrize(
    ("text", "args", "words"),
    [
        ("t/T", {}, "T has no value"),
        ("t*(n & 2)", {"n": 1}, "a formula cannot hold"),
        ("-t", {"t": 1}, "args cannot hold t"),
        ("w" + " " * 10_000 + "+ 1", {"w": 1}, "too long"),
    ],
    ids=["period", "bits", "hopping", "length"],
)
def test_a_doubtful_string_is_refused(text, args, words):
    with pytest.raises(InputError, match=words):
        coefficient_text(text, args)


@pytest.mark.parametrize(
    ("terms", "options", "words"),
    [
        ([X, -t], {"args": {"t": 1}}, "args cannot hold t"),
        ([X, sympy.Lambda(d, t * d)], {"args": {"t": 1}}, "args cannot hold t"),
        ([X, sympy.EulerGamma], {}, "has no value that a formula can hold"),
        (sympy.Matrix([[t]]), {}, "a matrix cannot hold t"),
        (sympy.Matrix([[sympy.conjugate(sympy.sqrt(d))]]), {"args": {"d": -2}}, "not real"),
        (X, {"tlist": "0123"}, "tlist must be a list of times"),
        (-q.QobjEvo(lambda t: t * X), {}, "a product of operator-valued functions"),
        ([X, PPoly(np.ones((1, 1, 2)), [0, 1])], {}, "one number for each time"),
        ([X, PPoly([[1.0]], [1.5, 1])], {}, "rising times"),
        ([X, PPoly([[1.0]], [1, 1])], {}, "rising times"),
    ],
)
def test_a_doubtful_term_is_refused(terms, options, words):
    with pytest.raises(InputError, match=words):
        eb.Matrix(terms, **options)


@pytest.mark.parametrize("feedback", [q.SESolver.StateFeedback, q.MCSolver.CollapseFeedback])
def test_feedback_is_refused(feedback):
    with pytest.raises(InputError, match="by feedback"):
        eb.Matrix(q.QobjEvo([X, lambda t, seen: 1.0], args={"seen": feedback()}))


def _hides_a_branch(t):
    try:
        return 1 if 20 < t < 21 else 0
    except ValueError:
        return 0


def _drifting():
    calls = count()
    return lambda t: 1 + (isinstance(t, Formula) and next(calls) == 2)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        # An array of symbols has no imaginary part, and NumPy's sum of truths is their `or`.
        (lambda: lambda t: np.exp(1j * WAVES * t).imag.sum() * (t > 20) * (t < 21), "t = 20 "),
        (lambda: lambda t: (np.abs(t - 20) < 0.2) + (np.abs(t - 20.1) < 0.2), "t = 20 "),
        (lambda: FunctionType(_hides_a_branch.__code__, {"__name__": "scipy"}), "branches on t"),
        (lambda: lambda t: t if isinstance(t, Formula) else np.nan, "could not be compared"),
        (_drifting, "changes from call to call"),
    ],
)
def test_a_function_that_treats_the_symbol_differently_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        functions.traced(make(), Context())


def test_a_chirp_is_not_compared_at_its_jumps():
    assert functions.traced(lambda t: t**2 % 0.7, Context()).text == "t^2 % 0.7"


@pytest.fixture
def few_times(monkeypatch):
    monkeypatch.setattr(functions, "_trial_times", lambda _: [0.1, 0.2, 0.3, 0.4, 0.6])


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda t: X / 1000 + (1.5e-13 if isinstance(t, float) else 0) * Z, "does not return"),
        (lambda t: X if isinstance(t, Formula) else [][0], "could not be compared"),
        (lambda t: np.exp(1j * WAVES * t).imag.sum() * (t > 20) * (t < 21) * X, "t = 20 "),
    ],
)
def test_so_is_one_that_returns_an_operator(function, words, few_times):
    with pytest.raises(InputError, match=words):
        functions.traced_operator(function, Context())


def test_the_terms_of_a_function_keep_their_signs_and_order(few_times):
    terms = functions.traced_operator(lambda t: Z * -(1j * t * X).dag(), Context())
    [(formula, operator)] = terms
    assert complex(Expression.of(formula.text).at(Expression.of(1)).ball()) * operator == -Y


def test_only_a_product_may_hold_an_operator():
    assert apply("multiply", 2, 3).text == "2*3"
    assert apply("multiply", Formula("t"), X).terms[0][1] == X
    with pytest.raises(InputError, match="expected a number"):
        apply("add", Formula("t"), X)


def test_a_formula_is_of_limited_length():
    with pytest.raises(InputError, match="more than 10,000 characters"):
        Formula("t" * 10_001)


class StrCoefficient:
    """A compiled string, which needs a C compiler, as it gives itself to be pickled."""

    def __reduce__(self):
        return None, (), ("t",)

    def __call__(self, time):
        return 2 * time


@pytest.mark.parametrize(
    ("coefficient", "words"),
    [
        (q.coefficient("(t > u) + (t > 2*u)", args={"u": np.float64(1)}), "it reads as"),
        (StrCoefficient(), "it reads as"),
        (SimpleNamespace(), "SimpleNamespace cannot be read"),
    ],
)
def test_a_coefficient_of_qutip_must_give_its_own_values(coefficient, words):
    with pytest.raises(InputError, match=words):
        from_qutip._pieces(coefficient, Context())


def test_new_args_replace_those_of_a_coefficient(few_times):
    assert drive_at(q.coefficient(lambda t, w: w * t, args={"w": 1}), 2, w=3) == 6


def test_two_cubics_are_no_spline_through_three_samples():
    assert not from_qutip._is_plain_spline(np.arange(3.0), np.ones((4, 3)))


@pytest.mark.parametrize(("slope", "is_held"), [(0.0, True), (1.5e-13, False)])
def test_a_spline_goes_on_only_where_its_last_value_is_beyond_doubt(slope, is_held):
    pieces = from_scipy.spline_drive(PPoly([[slope], [1.0]], [0, 1]), Context())
    assert ("until" not in pieces[-1]) == is_held


def solved_by(solver, **stats):
    result = q.solver.Result([], {"store_states": True, "store_final_state": True}, solver=solver)
    result.stats = stats
    result.add(2.0, UP)
    return result


@pytest.mark.parametrize(("solver", "start"), [("sesolve", 2), ("fsesolve", 0)])
def test_a_result_starts_where_its_solver_does(solver, start):
    assert door.solution_of(solved_by(solver)).start == start


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (solved_by("sesolve", num_collapse=1), "found with collapse operators"),
        (solved_by("mesolve"), "the result of mesolve"),
    ],
)
def test_the_result_of_an_open_system_is_refused(result, words):
    with pytest.raises(InputError, match=words):
        door.solution_of(result)


def test_only_a_result_is_a_solution():
    assert door.solution_of(X) is None
    assert from_scipy.solution_of({"x": 1, "success": True}) is None
    with pytest.raises(InputError, match="holds no times: failed"):
        from_scipy.solution_of({"t": [], "y": [], "sol": None, "success": 0, "message": "failed"})
