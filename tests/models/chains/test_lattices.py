"""The XXZ, t-V and Hubbard chains against operators on Fock space."""

import math
import pickle
from itertools import product

import numpy as np
import pytest
from flint import acb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from tests import lattice_oracle as oracle

BOUNDARIES = ("periodic", "open")
MATRICES = {eb.XXZ: oracle.xxz, eb.TV: oracle.t_v, eb.Hubbard: oracle.hubbard}


def values_of(model):
    return model.values_at(Expression.exact(0))


def small_models():
    for sites, boundary in product((2, 3, 5), BOUNDARIES):
        for count in range(sites + 1):
            twist = 0.9 * (boundary == "periodic")
            yield eb.XXZ, (sites, count, 0.3, boundary, twist, -0.7, count == 2)
            yield eb.TV, (sites, count, 1.3, -0.6, boundary)
            if sites < 5:
                yield eb.Hubbard, (sites, count, 2, -2.5, 0.8, boundary)


def test_every_matrix_entry():
    for kind, arguments in small_models():
        model, expected = kind(*arguments), MATRICES[kind](*arguments)
        found = model.rounded_hamiltonian(values_of(model)).table.toarray()
        balls = model.hamiltonian(values_of(model)).dense.tolist()
        assert found == pytest.approx(expected, abs=1e-14), model
        assert np.array(balls, dtype=complex) == pytest.approx(expected, abs=1e-14), model
        assert pickle.loads(pickle.dumps(model)).settings() == model.replace().settings()


def listed(kind, *arguments):
    result = eb.roots(kind(*arguments), digits=15)
    assert result.verdict == "certified" and result.complete, result.reason
    plain = [math.pi if item == "pi" else item for item in arguments]
    expected = np.linalg.eigvalsh(MATRICES[kind](*plain))
    assert [float(level.energy) for level in result.states] == pytest.approx(expected, abs=1e-12)
    return result.states


def waves(level, delta):
    """e^(ik) of each root, in the manual's conventions."""
    phi, eta = (lambda u: u), 1
    if abs(delta) != 1:
        phi, eta = (
            (np.sinh, math.acos(delta)) if abs(delta) < 1 else (np.sin, math.acosh(abs(delta)))
        )
    roots = np.array(level.roots, dtype=complex)
    return (-1 if delta <= -1 else 1) * phi(roots + 0.5j * eta) / phi(roots - 0.5j * eta)


def scattering(z, others, delta):
    return np.prod(-(1 + z * others - 2 * delta * z) / (1 + z * others - 2 * delta * others))


@pytest.mark.parametrize("delta", [1, -1, 0.3, 2, -3])
@pytest.mark.parametrize(("sites", "down"), [(6, 3), (5, 2), (5, 4)])
def test_open_chains_have_roots_that_solve_bethes_equations(sites, down, delta):
    for level in listed(eb.XXZ, sites, down, delta, "open"):
        zs = waves(level, delta)
        energy = (sites - 1) * delta / 4 + ((zs + 1 / zs) / 2 - delta).sum()
        assert energy == pytest.approx(float(level.energy), abs=1e-9)
        for n, z in enumerate(zs):
            others = np.delete(zs, n)
            left = z ** (2 * sites) * ((z - delta) / (1 - delta * z)) ** 2
            assert left == pytest.approx(scattering(z, np.r_[others, 1 / others], delta), rel=1e-5)


def test_a_gapped_open_chain_has_a_boundary_root():
    sizes = sorted(abs(np.log(abs(waves(listed(eb.XXZ, 6, 3, 3, "open")[0], 3)))))
    assert sizes[1] < 1e-12 and sizes[2] == pytest.approx(math.log(3), abs=0.2)


@pytest.mark.parametrize("delta", [1, 0.8, -2.2])
@pytest.mark.parametrize(("sites", "down"), [(6, 3), (5, 3)])
def test_twisted_rings_have_roots_that_solve_bethes_equations(sites, down, delta):
    for level in listed(eb.XXZ, sites, down, delta, "periodic", 0.9):
        assert "rests_on" not in level.details
        if "singular" in level.details:
            continue
        zs = waves(level, delta)
        assert zs.prod() == pytest.approx(np.exp(1j * float(level.details["momentum"])))
        for n, z in enumerate(zs):
            expected = np.exp(-0.9j) * scattering(z, np.delete(zs, n), delta)
            assert z**sites == pytest.approx(expected, rel=1e-6)


def test_a_half_turn_sends_a_free_magnon_to_infinity():
    """On 6 sites, k = ±π/2 solves e^(6ik) = −1."""
    states = listed(eb.XXZ, 6, 1, 0, "periodic", "pi")
    assert [level.roots_at_infinity for level in states] == [0, 0, 1, 1, 0, 0]


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize(("sites", "hopping"), [(4, 1), (5, 1), (5, -1)])
def test_every_t_v_state_has_roots(sites, hopping, boundary):
    for count in range(sites + 1):
        states = listed(eb.TV, sites, count, 1.3, hopping, boundary)
        assert all(level.roots is not None for level in states)


def test_an_open_t_v_chain_has_a_singular_pair():
    (level,) = [s for s in listed(eb.TV, 4, 2, 2, 1, "open") if "singular" in s.details]
    with working(100):
        assert level.energy.contains(2) and all(u.contains(acb(0, 0.5)) for u in level.roots)


def test_free_fermions_have_their_momenta():
    states = listed(eb.TV, 5, 2, 0)
    assert [level.details["wave_number"] for level in states[:2]] == [1, 4]


def test_chains_that_do_not_hop():
    listed(eb.TV, 4, 2, 1.5, 0)
    listed(eb.XXZ, 4, 2, 1, "open", 0, 0)
    listed(eb.Hubbard, 3, 2, 2, 4, 0)


def test_a_driven_twist_and_a_hubbard_quench():
    ring = eb.XXZ(4, 2, 0.5, twist=[{"until": 1, "value": 0.7}, {"value": 0}])
    cases = [
        (ring, eb.Fock(1, 1, 0, 0), oracle.xxz(4, 2, 0.5, twist=0.7), 0),
        (eb.Hubbard(3, 2, 1, 4), eb.Fock(1, 0, 1, 0, 1, 0), oracle.hubbard(3, 2, 1, 4), 4),
    ]
    for model, start, matrix, place in cases:
        energies, vectors = np.linalg.eigh(matrix)
        expected = vectors @ (np.exp(-1j * energies) * vectors[place].conj())
        found = eb.evolve(model, start, times=[1], digits=15).samples[0].amplitudes
        assert list(map(complex, found)) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: eb.XXZ(6, 3, boundary="opne"), "did you mean 'open'"),
        (lambda: eb.XXZ(6, 3, boundary=True), "periodic"),
        (lambda: eb.XXZ(6, 3, boundary="open", twist=1), "remove twist"),
        (lambda: eb.XXZ(6, 3, pauli="false"), "true or false"),
        (lambda: eb.TV(1001, 3, 1), "sites"),
        (lambda: eb.Hubbard(4, 5, 1, 1), "up"),
        (lambda: eb.roots(eb.Hubbard(40, 20, 20, 1)), "--state 0"),
    ],
)
def test_refusals(build, words):
    with pytest.raises(eb.InputError, match=words):
        build()
