"""Solvers' results, states and propagators."""

import numpy as np
import pytest
import qutip as q
from flint import acb, arb
from scipy.integrate import solve_ivp

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.checking.amplitudes import misfit
from exactbethe.formats.export import write_csv, write_npz
from exactbethe.solvers.doubles.vector import RoundedVector

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X, Y, Z, UP = q.sigmax(), q.sigmay(), q.sigmaz(), q.basis(2, 0)
TIGHT = {"method": "vern9", "atol": 1e-12, "rtol": 1e-12}
H, T = [Z + Y / 2, [X, "cos(2*t)"]], np.linspace(-1, 1, 5)
MODEL = eb.Matrix(H)


def solved(state=UP, h=H, e_ops=None, **options):
    return q.sesolve(h, state, T, e_ops=e_ops, options=TIGHT | options)


def causes(result):
    return [cause.id for cause in result.causes]


def test_a_result_starts_at_its_first_time_unless_told():
    result = solved(e_ops={"energy": Z, "t": q.sigmam(), "mine": lambda t, s: t}, store_states=True)
    found = eb.check(MODEL, UP, result, tol=1e-9)
    assert (found.verdict, found.ignored_columns) == ("certified", ["mine"])
    assert found.columns == ["t", "e_ops[energy]", "e_ops[t]", "amplitudes"]
    assert list(found.problem["model"]["observables"]) == found.columns[1:3]
    assert eb.check(MODEL, UP, result, start=0).verdict == "refuted"
    result.e_data["t"][3] = np.conj(result.e_data["t"][3])
    assert eb.check(MODEL, UP, result).rows[3].column == "e_ops[t]"


def test_a_key_that_names_its_operator_keeps_its_name():
    model, named = eb.Matrix(X), {"energy": X, "population_1": q.num(2), "population_e": Z}
    found = eb.check(model, UP, solved(h=X, e_ops=named))
    assert (found.verdict, found.columns, found.notes) == ("certified", ["t", *named], [])
    found = eb.check(model, UP, solved(h=X, e_ops={"E": Y, "population_1": Z}))
    assert found.verdict == "certified" and "not energy" in found.notes[0]
    assert found.columns == ["t", "e_ops[E]", "e_ops[population_1]"]


def test_a_result_from_a_larger_space_goes_by_its_keys():
    h = q.tensor(X + Z, q.qeye(2))
    result = solved(q.tensor(UP, UP), h, {"energy": h, "other": h * h})
    found = eb.check(eb.Matrix(X + Z), UP, result)
    assert (found.verdict, found.ignored_columns) == ("certified", ["other"])


def test_fsesolve_starts_at_zero():
    result = q.fsesolve(H, UP, [0.3, 1], T=np.pi)
    assert eb.check(MODEL, UP, result, tol=1e-4).verdict == "certified"


def test_a_final_state_counts():
    result = solved(e_ops=[Z], store_final_state=True)
    assert eb.check(MODEL, UP, result).verdict == "certified"
    result._final_state = -result.final_state
    assert [row.verdict for row in eb.check(MODEL, UP, result).rows][3:] == ["certified", "refuted"]


def test_a_built_in_model_starts_at_the_first_time_too():
    n = q.Qobj(np.diag([0, 1]))
    result = solved(h=X + 0.5 * (1 - n), e_ops={"n_a": n}, store_states=True)
    found = eb.check(eb.Dimer(1, c=1, delta=0.5), eb.Fock(0, 1), result)
    assert (found.verdict, found.ignored_columns) == ("certified", ["the states"])


@pytest.mark.parametrize(
    ("state", "make", "cause"),
    [
        (UP, lambda: q.mesolve(Z, UP, T, [X], e_ops={"energy": Z}), "collapse"),
        (UP, lambda: q.mcsolve(Z, UP, T, [X], ntraj=1, options={"progress_bar": ""}), "collapse"),
        (UP, lambda: q.mesolve(q.liouvillian(Z, [X]), UP, T, e_ops=[Z]), "superoperator"),
        (UP, lambda: q.mesolve(Z, UP.proj(), T), "density matrix"),
        (UP, lambda: solved(UP.proj()), "identity"),
        (2 * UP, lambda: solved(2 * UP), "norm 2"),
        (UP, lambda: solved(e_ops=[lambda t, s: t]), "nothing in the result"),
        (UP, lambda: solved(q.basis(3, 0), q.num(3)), "3 numbers"),
    ],
)
def test_results_that_are_refused(state, make, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.check(MODEL, state, make())


def test_solve_ivp_that_begins_before_its_first_output():
    h, state = (X + Z).full(), np.array([1, 0j])
    options = {"t_eval": [1, 2], "rtol": 1e-10, "atol": 1e-10}
    late = solve_ivp(lambda t, y: -1j * h @ y, (0, 2), state, **options)
    with pytest.raises(eb.InputError, match="start"):
        eb.check(eb.Matrix(h), state, late)
    assert eb.check(eb.Matrix(h), state, late, start=0).verdict == "certified"
    early = solve_ivp(lambda t, y: -1j * h @ y, (-1, 2), state, t_eval=[0, 1])
    with pytest.raises(eb.InputError, match="start"):
        eb.check(eb.Matrix(h), state, early)
    dense = solve_ivp(lambda t, y: -1j * h @ y, (0, 2), state, dense_output=True, **options)
    assert eb.check(eb.Matrix(h), state, dense).verdict == "certified"


def test_amplitudes_and_their_slips():
    kets = solved().states
    rows = np.array([ket.full().ravel() for ket in kets])

    def check(amplitudes, **options):
        return eb.check(MODEL, UP, t=T, amplitudes=amplitudes, start=-1, **options)

    assert {check(form).verdict for form in (kets, rows, rows.T, rows.tolist())} == {"certified"}
    turned = rows * np.exp(1j * T)[:, None]
    assert causes(check(turned)) == ["phase"]
    assert check(turned, up_to_phase=True).verdict == "certified"
    assert check(rows * [1, -1], up_to_phase=True).verdict == "refuted"
    assert causes(check(rows.conj())) == ["conjugated"]
    assert check(rows * [1, np.nan]).verdict == check(rows * 1e200).verdict == "refuted"
    assert check(0 * rows, up_to_phase=True).verdict == "refuted"
    with pytest.raises(eb.InputError, match="hold none"):
        eb.check(MODEL, UP, t=[0], energy=[1], up_to_phase=True)


def test_states_in_files_and_in_many_digits(tmp_path):
    run = eb.evolve(MODEL, UP, [0.5, 1], digits=25)
    precise = run.to_mpmath()["amplitudes"]
    for phase in (False, True):
        found = eb.check(MODEL, UP, t=[0.5, 1], amplitudes=precise, tol=1e-24, up_to_phase=phase)
        assert found.verdict == "certified"
    for write, name, tol in ((write_csv, "a.csv", 1e-24), (write_npz, "a.npz", 1e-14)):
        write(run.to_dict(), tmp_path / name)
        found = eb.check(MODEL, UP, tmp_path / name, tol=tol)
        assert found.verdict == "certified" and "amplitudes" in found.columns
    found = eb.check(MODEL, UP, {"t": [0], "population_0": [1], "amplitude_0": [7]})
    assert (found.verdict, found.ignored_columns) == ("certified", ["amplitude_0"])


def test_propagators():
    result = solved(q.qeye(2))
    assert eb.check(MODEL, q.qeye(2), result).verdict == "certified"
    u = result.states[-1].full()

    def check(propagator, **options):
        return eb.check(MODEL, t=[1], start=-1, propagator=propagator, **options)

    assert check(u).verdict == check([1j * u], up_to_phase=True).verdict == "certified"
    assert causes(check([u.T])) == ["transposed"]
    assert check([u * [1, 1j]], up_to_phase=True).verdict == "refuted"


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("in_doubles", [False, True])
def test_the_error_up_to_a_phase_is_the_least_over_all_phases(seed, in_doubles):
    random, size = np.random.default_rng(seed), 2 + 3 * seed
    truth, noise = random.normal(size=(2, size)) + 1j * random.normal(size=(2, size))
    truth /= np.linalg.norm(truth)
    claim = 1j * (truth + 1e-4 * noise)
    turns = 1j * np.exp(1j * np.linspace(-3e-3, 3e-3, 20001))
    least = np.abs(claim - turns[:, None] * truth).max(axis=1).min()
    given = RoundedVector(truth, 0.0) if in_doubles else list(map(acb, truth.tolist()))
    with working(200):
        error = misfit(claim, given, True, arb(1e-9)).error
    assert 0.99 * least < error.lower <= error.upper < 1.01 * least and error.lower <= least


@pytest.mark.parametrize("up_to_phase", [False, True])
def test_the_error_of_the_truth_is_counted(up_to_phase):
    with working(200):
        truth = RoundedVector(np.array([1, 0j]), 1e-3)
        error = misfit(np.array([1, 5e-4j]), truth, up_to_phase, arb(1e-9)).error
    assert error.lower == 0 and 1.5e-3 <= error.upper < 2e-3
