"""Plain matrices of the XXZ, t-V and Hubbard chains, from operators on all of Fock space."""

from functools import reduce
from itertools import combinations

import numpy as np
from scipy import sparse

_LOWER, _STRING = np.array([[0, 1], [0, 0]]), np.diag([1, -1])


def _annihilators(modes, is_fermion):
    before = _STRING if is_fermion else np.eye(2)
    factors = ([before] * k + [_LOWER] + [np.eye(2)] * (modes - k - 1) for k in range(modes))
    return [sparse.csr_array(reduce(sparse.kron, row)) for row in factors]


def _bonds(sites, boundary):
    return [(j, (j + 1) % sites) for j in range(sites - (boundary == "open"))]


def _places(sites, count):
    return [sum(1 << sites - 1 - j for j in chosen) for chosen in combinations(range(sites), count)]


def xxz(sites, M, anisotropy=1, boundary="periodic", twist=0, J=1, pauli=False):
    plus = _annihilators(sites, False)  # A particle is a down spin.
    z = [(s @ s.T - s.T @ s) / 2 for s in plus]
    total = 0
    for i, j in _bonds(sites, boundary):
        flip = plus[i] @ plus[j].T * (np.exp(1j * twist) if j == 0 else 1) / 2
        total = total + flip + flip.T.conj() + anisotropy * z[i] @ z[j]
    places = _places(sites, M)
    return J * (4 if pauli else 1) * total.tocsr()[places][:, places].toarray()


def t_v(sites, M, V, hopping=1, boundary="periodic"):
    c = _annihilators(sites, True)
    total = sum(
        V * c[i].T @ c[i] @ c[j].T @ c[j] - hopping * (c[i].T @ c[j] + c[j].T @ c[i])
        for i, j in _bonds(sites, boundary)
    )
    places = _places(sites, M)
    return total.tocsr()[places][:, places].toarray()


def hubbard(sites, up, down, U, hopping=1, boundary="periodic"):
    c = _annihilators(2 * sites, True)
    total = sum(U * c[j].T @ c[j] @ c[j + sites].T @ c[j + sites] for j in range(sites))
    for i, j in _bonds(sites, boundary):
        for spin in (0, sites):
            hop = c[i + spin].T @ c[j + spin]
            total = total - hopping * (hop + hop.T)
    places = [a << sites | b for a in _places(sites, up) for b in _places(sites, down)]
    return total.tocsr()[places][:, places].toarray()
