"""The large problems of the benchmarks, as a user holds them, with our call and the peer's."""

from itertools import pairwise

import numpy as np
from scipy import sparse

import exactbethe as eb

TIMES = np.linspace(0, 5, 11)


def ising(spins: int):
    """Σσᶻσᶻ on an open chain, Σσˣ, and σᶻ of the first spin."""
    states = np.arange(2**spins, dtype=np.int32)
    signs = [(1 - 2 * (states >> place & 1)).astype(np.int8) for place in range(spins)][::-1]
    bonds = sum(left * right for left, right in pairwise(signs))
    columns = np.sort(states[:, None] ^ (1 << np.arange(spins, dtype=np.int32))).ravel()
    starts = np.arange(len(states) + 1, dtype=np.int32) * spins
    flips = sparse.csr_matrix((np.ones(len(columns)), columns, starts))
    return sparse.diags(bonds * 1.0).tocsr(), flips, sparse.diags(signs[0] * 1.0).tocsr()


def prove_ising(matrices):
    """The last ⟨σᶻ₁⟩ under H = Σσᶻσᶻ + (1 + cos 2t)·Σσˣ, from all up, to 8 digits."""
    bonds, flips, first = matrices
    model = eb.Matrix([bonds, [flips, "1 + cos(2*t)"]], observables={"sz": first})
    run = eb.evolve(model, eb.Amplitudes(np.eye(1, bonds.shape[0])[0]), TIMES, digits=8)
    assert run.verdict == "certified", run.reason
    return run.observables["sz"][-1]


def solve_ising(matrices, method: str) -> float:
    import qutip

    bonds, flips, first = map(qutip.Qobj, matrices)
    options = {"method": method, "rtol": 1e-11, "atol": 1e-12, "nsteps": 10**6}
    hamiltonian = [bonds, [flips, lambda t: 1 + np.cos(2 * t)]]
    state = qutip.basis(bonds.shape[0], 0)
    return qutip.sesolve(hamiltonian, state, TIMES, e_ops=[first], options=options).expect[0][-1]


def heisenberg(sites: int):
    """The open chain, with half its spins down."""
    states = np.flatnonzero(np.bitwise_count(np.arange(2**sites)) == sites // 2)
    diagonal, rows, columns = np.zeros(len(states)), [], []
    for bond in range(sites - 1):
        differ = (states >> bond ^ states >> bond + 1) & 1
        diagonal += 0.25 - differ / 2
        rows.append(np.flatnonzero(differ))
        columns.append(np.searchsorted(states, states[rows[-1]] ^ 3 << bond))
    places = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_matrix((np.full(len(places[0]), 0.5), places)) + sparse.diags(diagonal)


def prove_lowest(matrix):
    (level,) = eb.roots(eb.Matrix(matrix), state=0, digits=10).states
    assert "rests_on" not in level.details
    return level.energy


def solve_lowest(matrix) -> float:
    from scipy.sparse.linalg import eigsh

    return eigsh(matrix, k=1, which="SA")[0][0]


def symmetric(rows: int):
    entries = np.random.default_rng(0).normal(size=(rows, rows))
    return (entries + entries.T) / 2


def prove_spectrum(matrix):
    """The lowest of all the levels, to 6 digits."""
    result = eb.roots(eb.Matrix(matrix), digits=6)
    assert result.complete
    return result.states[0].energy


def solve_spectrum(matrix) -> float:
    import crlin

    return crlin.eig_sym(matrix)[0][0]
