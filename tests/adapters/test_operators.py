"""Operators and kets of QuTiP and QuSpin."""

import numpy as np
import pytest
import qutip as q

import exactbethe as eb

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X, Y, Z, UP = q.sigmax(), q.sigmay(), q.sigmaz(), q.basis(2, 0)
TIGHT = {"method": "vern9", "atol": 1e-12, "rtol": 1e-12}
QUIET = {"check_symm": False, "check_herm": False, "check_pcon": False}
DRIVEN = q.QobjEvo([Z, [X, lambda t: np.cos(t)]])


def rotating(t, rate):
    half = np.exp(1j * rate * t) * q.sigmap()
    return Z / 2 - (half + half.dag()) / 3 + Y * t * np.float64(0.1)


@pytest.mark.parametrize("h", [DRIVEN, DRIVEN * DRIVEN, rotating, Y.to("dia")])
def test_every_form_of_a_hamiltonian(h):
    result = q.sesolve(h, UP, [0, 1, 2], args={"rate": 2}, options=TIGHT)
    assert eb.check(eb.Matrix(h, args={"rate": 2}), UP, result, tol=1e-9).verdict == "certified"


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        (q.liouvillian(0 * X, [Z]), "superoperator"),
        ([Z, [q.spre(X), "t"]], "superoperator"),
        (q.liouvillian(DRIVEN), "superoperator"),
        (UP, "ket"),
        ([[DRIVEN, "t"]], "depends on time"),
        (q.QobjEvo([X, lambda t, e: e], args={"e": q.SESolver.ExpectFeedback(Z)}), "feedback"),
        (lambda t: X if t < 1 else Z, "branches"),
        (lambda t: X * np.random.default_rng().random(), "keep state"),
        (lambda t: np.eye(2) * t, "give a list"),
    ],
)
def test_what_is_no_hamiltonian(terms, cause):
    with pytest.raises(eb.InputError, match=cause):
        eb.Matrix(terms)


@pytest.mark.parametrize("state", [UP.proj(), q.operator_to_vector(UP.proj()), np.eye(2) / 2])
def test_a_density_matrix_is_refused(state):
    with pytest.raises(eb.InputError, match="density matrix"):
        eb.evolve(eb.Matrix(X), state, [1])


def test_a_driven_observable_is_not_frozen():
    with pytest.raises(eb.InputError, match="depends on time"):
        eb.Matrix(X, observables={"h": DRIVEN})


def test_quspin_with_a_symmetry_block_and_complex_drives():
    from quspin.basis import spin_basis_1d
    from quspin.operators import hamiltonian, quantum_LinearOperator, quantum_operator

    basis, bonds = spin_basis_1d(6, Nup=3, kblock=1), [[1.0, i, (i + 1) % 6] for i in range(6)]
    drive = [["+-", bonds, lambda t, w: np.exp(1j * w * t), [2]]]
    hop = hamiltonian([["zz", bonds]], drive, basis=basis, **QUIET)
    ising = hamiltonian([["zz", bonds]], [], basis=basis, **QUIET)
    h, state, times = ising + (hop + hop.H) / 4, np.eye(basis.Ns)[0], np.linspace(0, 1, 5)
    states = h.evolve(state, 0, times, atol=1e-12, rtol=1e-12)
    assert eb.check(eb.Matrix(h), state, t=times, amplitudes=states).verdict == "certified"
    frozen = eb.Matrix(h.tocsr())
    assert eb.check(frozen, state, t=times, amplitudes=states).verdict == "refuted"
    family = quantum_operator({"J": [["zz", bonds]]}, basis=basis, **QUIET)
    energies = 2 * ising.eigvalsh()
    assert eb.check(eb.Matrix(family, args={"J": 2}), energy=energies).verdict == "certified"
    for terms, cause in (
        (family, "needs J"),
        ([[h, "t"]], "depends on time"),
        (quantum_LinearOperator([["zz", bonds]], basis=basis, **QUIET), "build a hamiltonian"),
    ):
        with pytest.raises(eb.InputError, match=cause):
            eb.Matrix(terms)
