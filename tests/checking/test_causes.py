"""Each slip is made in a plain NumPy calculation, and must be the cause that is named."""

from math import factorial

import numpy as np
import pytest
from exactbethe.certify.checking import judging
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import exactbethe as eb

N, C, BEFORE, AFTER = 3, 0.531, 0.697, 1.697
K = np.arange(N + 1)
RAISE = np.diag(np.sqrt((K[:-1] + 1) * (N - K[:-1])), -1)
TIMES = np.linspace(0, 1.5, 7)
MODEL = eb.Dimer(N=N, c=C, delta=AFTER)
QUENCH = eb.Eigenstate(0, delta=BEFORE)


@pytest.fixture(autouse=True)
def time_for_causes(monkeypatch):
    monkeypatch.setattr(judging, "CAUSE_SECONDS", 600)


def hamiltonian(delta):
    return np.diag(delta * (N - K) + C**2 * K * (N - K)) + RAISE + RAISE.T


H, GROUND = hamiltonian(AFTER), np.linalg.eigh(hamiltonian(BEFORE))[1][:, 0]


def evolved(matrix, state=GROUND, times=TIMES):
    return np.array([expm(-1j * matrix * t) @ state for t in times])


def n_a(states):
    return abs(states) ** 2 @ K


def hop(states):
    return np.einsum("ti,ij,tj->t", states.conj(), RAISE, states)


def causes(*arguments, **options):
    result = eb.check(*arguments, **options)
    assert result.verdict == "refuted"
    return [cause.id for cause in result.causes]


RIGHT = evolved(H)
TOP = np.linalg.eigh(hamiltonian(BEFORE))[1][:, -1]
ENERGY = np.full(len(TIMES), GROUND @ H @ GROUND)
SERIES = {
    "rounding": {"n_a": [f"{value:.3f}" for value in n_a(RIGHT)]},
    "time-reversed": {"n_a": n_a(RIGHT)[::-1]},
    "two-pi": {"n_a": n_a(evolved(2 * np.pi * H))},
    "sites-swapped": {
        "n_a": N - n_a(RIGHT),
        "population_0": abs(RIGHT[:, N]) ** 2,
        "energy": ENERGY,
    },
    "energy-offset": {"n_a": n_a(RIGHT), "energy": ENERGY + 0.3},
    "physical-hamiltonian": {"n_a": n_a(evolved(-H, TOP)), "energy": 0 * TIMES + 4 - TOP @ H @ TOP},
    "normalisation": {"coherence": abs(hop(RIGHT))},
    "modulus": {"coherence": hop(RIGHT)},
}


@pytest.mark.parametrize("slip", SERIES)
def test_slips_in_a_series(slip):
    assert causes(MODEL, QUENCH, t=TIMES, **SERIES[slip]) == [slip]


def test_the_wrong_sign_of_i():
    state = np.array([1, 1j, 0, 0]) / 2**0.5
    values = n_a(evolved(-H, state))
    assert causes(MODEL, eb.Amplitudes([1, 1j, 0, 0]), t=TIMES, n_a=values) == ["time-reversed"]


def test_the_detuning_on_the_wrong_site():
    values = n_a(evolved(H[::-1, ::-1], np.eye(N + 1)[N]))
    assert causes(MODEL, eb.Fock(N, 0), t=TIMES, n_a=values) == ["sites-swapped"]


def test_h_given_for_a_physical_problem():
    physical = eb.Dimer(N=N, epsilon=AFTER, J=2, U=2 * C**2 + 1, V=1)
    values = n_a(evolved(H, np.eye(N + 1)[N]))
    assert causes(physical, eb.Fock(N, 0), t=TIMES, n_a=values) == ["physical-hamiltonian"]
    assert causes(physical, energy=np.linalg.eigvalsh(H)) == ["physical-hamiltonian"]


def test_a_pulse_stepped_over():
    model = eb.Dimer(N=N, c=C, delta=f"{AFTER} + 9*exp(-(20*(t - 0.6))^2)")
    assert causes(model, QUENCH, t=TIMES, n_a=n_a(RIGHT)) == ["missed-drive"]


@pytest.mark.parametrize("times", [np.linspace(0, 1, 7), np.sqrt([0, 0.2, 0.5, 1.1, 1.3])])
def test_rounded_times(times):
    states = evolved(H, times=times)
    values = {
        "t": [f"{t:.3f}" for t in times],
        "n_a": n_a(states),
        "coherence": abs(hop(states)) / N,
    }
    assert causes(MODEL, QUENCH, **values) == ["rounded-times"]


def test_a_solver_error_or_a_slip_in_part_has_no_cause():
    assert causes(MODEL, QUENCH, t=TIMES, n_a=n_a(RIGHT) + 1e-5 * TIMES) == []
    swapped_but_last = np.append(N - n_a(RIGHT)[:-1], n_a(RIGHT)[-1])
    assert causes(MODEL, QUENCH, t=TIMES, n_a=swapped_but_last) == []
    assert causes(MODEL, energy=[0.123456789]) == []


def test_the_search_changes_no_verdict(monkeypatch):
    found = eb.check(MODEL, QUENCH, t=TIMES, **SERIES["two-pi"])
    monkeypatch.setattr(judging, "CAUSE_SECONDS", 1e-9)
    hurried = eb.check(MODEL, QUENCH, t=TIMES, **SERIES["two-pi"])
    assert hurried.to_dict()["rows"] == found.to_dict()["rows"]


def off_shell(roots, delta, factor):
    """The paper's φ_n. It is right with factor = c, and printed with factor = 1."""
    gaps = roots[:, None] - roots + np.diag([np.inf] * N)
    first = factor * (delta / C - roots) * (1 - C / gaps).prod(axis=1)
    return first + (1 + C / gaps).prod(axis=1) / (C * roots)


def state_of(roots):
    """∏B(λ)|vac⟩, from the coefficients of a†^k b†^(n−k)."""
    terms = np.ones(1, complex)
    for root in roots:
        kept = (root - AFTER / C - C * np.arange(len(terms))) * terms
        terms = np.append(kept, 0) - np.append(0, terms) / C
    state = terms * np.sqrt([factorial(k) * factorial(N - k) for k in K])
    return state / np.linalg.norm(state)


def printed_solution(roots, delta):
    """Newton's method, as the factor goes from c to 1."""
    for factor in np.repeat(np.linspace(C, 1, 20), 8):
        value = off_shell(roots, delta, factor)
        slopes = [
            (off_shell(roots + step, delta, factor) - value) / 1e-8 for step in 1e-8 * np.eye(N)
        ]
        roots = roots - np.linalg.solve(np.transpose(slopes), value)
    return roots


@pytest.mark.parametrize(
    ("factor", "sign", "is_solved_as_printed"), [(1, 1, False), (C, -1, False), (1, -1, True)]
)
def test_dynamics_from_the_paper_as_printed(factor, sign, is_solved_as_printed):
    roots = eb.roots(MODEL.replace(delta=BEFORE), state=0).to_numpy()["roots"][0]
    roots = printed_solution(roots, BEFORE) if is_solved_as_printed else roots
    times = TIMES / 3
    flow = solve_ivp(
        lambda _, y: 1j * y * off_shell(y, AFTER, factor),
        (0, times[-1]),
        roots + sign * (AFTER - BEFORE) / C,
        method="DOP853",
        t_eval=times,
        rtol=1e-11,
        atol=1e-11,
    )
    states = np.array([state_of(roots) for roots in flow.y.T])
    [cause] = eb.check(MODEL, QUENCH, t=times, coherence=abs(hop(states)) / N).causes
    assert cause.id == "paper-as-printed"
    assert ("factor c" in cause.text, "shifted" in cause.text) == (factor == 1, sign == -1)


LEVELS = np.linalg.eigvalsh(H)
ENERGIES = {
    "rounding": [f"{energy:.4g}" for energy in LEVELS],
    "sign": -LEVELS,
    "two-pi": LEVELS / (2 * np.pi),
    "energy-offset": LEVELS[:3] + 0.25,
    "physical-hamiltonian": 7 - LEVELS,
    "energy-scale": 3 * LEVELS + 1,
}


@pytest.mark.parametrize("slip", ENERGIES)
def test_slips_in_energies(slip):
    assert causes(MODEL, energy=ENERGIES[slip]) == [slip]


def test_slips_in_root_sets_name_their_rows():
    sets = eb.roots(MODEL).to_numpy()["roots"]
    rows = [
        sets[0],
        printed_solution(sets[0], AFTER),
        C * sets[1] - AFTER,
        eb.roots(MODEL.replace(delta=-AFTER), state=2).states[0].roots,
        sets[3].view(float),
        -sets[2],
        [1.5, 2.5, 3.5],
    ]
    assert {cause.id: cause.rows for cause in eb.check(MODEL, roots=rows).causes} == {
        "paper-as-printed": [2],
        "other-variable": [3],
        "sites-swapped": [4],
        "real-and-imaginary": [5],
        "sign": [6],
    }
    assert causes(MODEL, roots=[[f"{root:.4f}" for root in sets[3]]]) == ["rounding"]
    assert causes(MODEL, roots=sets[3][:, None], layout="plain") == ["one-set"]


def test_slips_of_other_models():
    ring, cavity = eb.XXZ(sites=4, M=2), eb.TavisCummings(N=1, M=1, g=2, delta=0)
    assert causes(ring, energy=[-8, -4, 0, 0, 0, 4]) == ["pauli-matrices"]
    assert causes(ring, roots=[[1j, -1j]]) == ["other-variable"]
    assert causes(ring, roots=[[0.5, 1e9]]) == ["roots-at-infinity"]
    assert causes(cavity, roots=[[1], [-1]]) == ["other-variable"]
    assert causes(cavity, eb.Fock(1, 0), t=TIMES, photons=np.cos(2 * TIMES) ** 2) == [
        "excited-atoms"
    ]
