import pickle
from fractions import Fraction
from functools import reduce
from random import Random
from threading import Event

import numpy as np
import pytest
from flint import acb, acb_mat, arb

import exactbethe as eb
from exactbethe.arithmetic.balls import norm
from exactbethe.arithmetic.budget import budget
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.certify.eigenstates import StateReader
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models.eigenstates.finder import BetheVectors
from exactbethe.models.eigenstates.in_doubles import near_eigenvector
from exactbethe.models.eigenstates.reading import matching, value_ranges
from exactbethe.models.xxz import eigenstates as chain_states
from exactbethe.solvers.joint import enclose_joint_spectrum
from exactbethe.solvers.joint_vectors import JointBasis
from exactbethe.solvers.sparse import SparseMatrix

BOTH = "roots and diagonalization"


def is_narrow_around(ball, value, digits=30):
    return ball.contains(value) and ball.rad() < 10.0**-digits * max(1, abs(float(value)))


def assert_unit_eigenvector(model, state):
    """Against H itself, which the joint eigenvectors and the wave functions never use."""
    with working(256):
        vector = state.amplitudes
        image = model.hamiltonian(model.values_at(Expression.exact(0))).apply(vector)
        assert all((h - state.energy * v).contains(0) for h, v in zip(image, vector))
        assert max(v.rad() for v in vector) < 1e-30 and norm(vector).contains(1)
        pivot = state.details["positive_amplitude"]
        assert vector[pivot].real > 0 and vector[pivot].imag.contains(0)
        assert all(v.contains(0) for v in vector[:pivot])


@pytest.mark.parametrize(
    "model",
    [
        eb.XXZ(6, 3),
        eb.XXZ(6, 4, 0.7),
        eb.XXZ(6, 2, -1),
        eb.XXZ(6, 2, -2, J=-1),
        eb.XXZ(6, 2, 0.5),
        eb.XXZ(5, 3, 0.3, twist=0.4),
        eb.XXZ(5, 3, 1, "open"),
        eb.XXZ(5, 2, 2, "open"),
        eb.TV(6, 2, 1),
        eb.TV(5, 4, 0.7, -1, "open"),
        eb.Richardson([0, 1, 2, 3], 2, 1),
        eb.Richardson([0, 1, 2, 3], 2, 0),
        eb.Dimer(5, c=0.5, delta=1),
        eb.TavisCummings(3, 2, 1, 1),
        eb.Spins("xxx", ["1/2", 1], 1, [0, 0.3], twist=0.4),
    ],
    ids=repr,
)
def test_every_state_is_built_from_its_roots_singular_and_infinite_ones_too(model):
    result = eb.roots(model, amplitudes=True)
    assert result.verdict == "certified" and result.complete
    for state in result.states:
        assert_unit_eigenvector(model, state)
        assert state.details["amplitudes_from"] == BOTH
        assert Fraction(state.details["distance"]) < Fraction(1, 10**30)
    rows = result.to_numpy()["amplitudes"]
    assert np.allclose(rows @ rows.conj().T, np.eye(model.dimension), atol=1e-14)
    assert [model.fock_index(label) for label in result.basis] == list(range(model.dimension))


@pytest.mark.parametrize(
    "model",
    [
        eb.XXZ(12, 4, 0.5),
        eb.XXZ(11, 7, 2, "open"),
        eb.TV(11, 7, 1.2),
        eb.XXZ(12, 4, -1),
        eb.Richardson(range(9), 4, 0.4),
        eb.Hubbard(6, 3, 2, 4, boundary="open"),
    ],
    ids=repr,
)
def test_one_state_of_a_larger_sector(model):
    (state,) = eb.roots(model, state=0, amplitudes=True).states
    assert_unit_eigenvector(model, state)
    assert state.details["amplitudes_from"] == (
        "diagonalization" if model.kind == "hubbard" else BOTH
    )


def test_the_singular_state_of_four_sites_is_its_closed_form():
    result = eb.roots(eb.XXZ(4, 2), amplitudes=True)
    (state,) = (s for s in result.states if s.details.get("singular"))
    with working(256):
        for found, sign in zip(state.amplitudes, [1, 0, -1, -1, 0, 1], strict=True):
            assert is_narrow_around(found.real, arb(sign) / 2)


def test_translation_multiplies_a_degenerate_state_by_its_momentum():
    result = eb.roots(eb.XXZ(5, 2, 0.3), amplitudes=True)
    moved = [result.basis.index([label[-1], *label[:-1]]) for label in result.basis]
    for state, row in zip(result.states, result.to_numpy()["amplitudes"]):
        assert np.allclose(row[moved], np.exp(1j * float(state.details["momentum"])) * row)


def test_a_tiny_first_amplitude_is_the_positive_one():
    (state,) = eb.roots(eb.Matrix([[1, "1e-90"], ["1e-90", 0]]), state=0, amplitudes=True).states
    assert state.amplitudes[0].real > 0 and state.amplitudes[1].real < -0.99


@pytest.mark.parametrize("seed", range(8))
def test_sum_rules_of_spin_chains(seed):
    """The norm, the particle number, the total Sᶻ squared, and the energy from the bonds."""
    draw = Random(seed)
    sites, delta = draw.randint(3, 5), Fraction(draw.randint(-25, 25), 11)
    model = eb.XXZ(sites, draw.randint(1, sites - 1), str(delta), draw.choice(["periodic", "open"]))
    bonds = [f"{i}_{(i + 1) % sites}" for i in range(model.bonds)]
    names = [f"{stem}_{bond}" for stem in ("szsz", "sxsx") for bond in bonds]
    names += [name for i in range(sites) for name in (f"sz_{i}", f"szsz_0_{i}")]
    with working(256):
        for state in eb.roots(model, amplitudes=True, observe=names).states:
            value, spin = state.observables, arb(sites) / 2 - model.M
            assert norm(state.amplitudes).contains(1)
            assert is_narrow_around(sum(value[f"sz_{i}"] for i in range(sites)), spin)
            assert (
                sum(value[f"szsz_0_{i}"] for i in range(sites)) - spin * value["sz_0"]
            ).contains(0)
            ratio = arb(delta.numerator) / delta.denominator
            energy = sum(2 * value[f"sxsx_{b}"] + ratio * value[f"szsz_{b}"] for b in bonds)
            assert energy.overlaps(state.energy) and energy.rad() < 1e-30


@pytest.mark.parametrize("count", [5, 16])
def test_the_occupations_of_pairs_add_up(count):
    draw = Random(count)
    model = eb.Richardson(draw.sample(range(40), count), count // 2, draw.randint(5, 30) / 10)
    (state,) = eb.roots(model, state=0, observe=[f"n_{i}" for i in range(count)]).states
    with working(256):
        assert is_narrow_around(sum(state.observables.values()), count // 2)
    assert state.details.get("by_derivative", False) == (count == 16)


def test_observables_match_plain_kronecker_products():
    result = eb.roots(eb.XXZ(5, 2, 0.3, "open"), amplitudes=True, observe="sz_1,szsz_0_3,sxsx_4_1")
    x, z, one = np.array([[0, 0.5], [0.5, 0]]), np.diag([0.5, -0.5]), np.eye(2)
    arrays, full = result.to_numpy(), np.zeros((10, 32), complex)
    full[:, [int("".join(map(str, label)), 2) for label in result.basis]] = arrays["amplitudes"]
    for name, factors in [
        ("sz_1", [one, z, one, one, one]),
        ("szsz_0_3", [z, one, one, z, one]),
        ("sxsx_4_1", [one, x, one, one, x]),
    ]:
        expected = np.einsum("ki,ij,kj->k", full.conj(), reduce(np.kron, factors), full)
        assert np.allclose(arrays[name], expected, atol=1e-14)


@pytest.mark.parametrize(
    ("model", "names", "options"),
    [
        (eb.XXZ(10, 3, 0.5), "sz_1,szsz_9_0,sxsx_3_2,sxsx_1_1", {"state": 0}),
        (eb.XXZ(10, 7, -2, J=-1, pauli=True), "sz_1,szsz_0_1,sxsx_3_2", {"state": 0}),
        (eb.XXZ(7, 2, 0.3, twist=0.3), "szsz_0_1,sxsx_3_2", {"quantum_numbers": "-1,2"}),
        (eb.XXZ(12, 8, 1, J=-1), "szsz_0_11,sxsx_3_2", {"state": 0}),
        (eb.XXZ(12, 4, -1), "szsz_0_1,sxsx_0_11", {"state": 0}),
        (eb.TV(10, 7, 3), "n_0,nn_0_1", {"state": 0}),
        (eb.Hubbard(6, 3, 1, 4), "double_occupancy", {"state": 0}),
        (eb.Hubbard(5, 2, 2, -3, 2, "open"), "double_occupancy", {"state": 0}),
        (eb.Hubbard(6, 3, 2, 3, 1, "open"), "double_occupancy", {"state": -1}),
        (eb.Hubbard(5, 3, 3, 0, 1, "open"), "double_occupancy", {"state": 0}),
        (eb.Hubbard(6, 3, 1, 0), "double_occupancy", {"state": 0}),
        (eb.Richardson([3, 0, 1, 2, 7, 4, 5, 6, 9], 4, 0.7), "n_0,n_4", {"state": 0}),
    ],
    ids=repr,
)
def test_derivatives_give_what_the_vector_gives(model, names, options):
    (derived,) = eb.roots(model, observe=names, **options).states
    (direct,) = eb.roots(model, observe=names, amplitudes=True, **options).states
    assert derived.details["by_derivative"] and "by_derivative" not in direct.details
    for name, value in derived.observables.items():
        assert value.overlaps(direct.observables[name]) and value.rad() < 1e-30


def test_a_long_isotropic_ring_has_a_third_of_each_bonds_energy_in_szsz():
    (state,) = eb.roots(eb.XXZ(60, 30), state=0, observe="szsz_7_8,sxsx_0_59").states
    with working(256):
        for value in state.observables.values():
            assert value.overlaps(state.energy / 180) and value.rad() < 1e-30


def test_a_degenerate_level_gives_only_what_all_of_its_states_share():
    own = {"alike": np.diag([3, 3, 0]), "unlike": [[0, 1, 0], [1, 0, 0], [0, 0, 5]]}
    model = eb.Matrix(np.diag([1, 1, 2]), own)
    result = eb.roots(model, amplitudes=True, observe="alike,unlike")
    first, _, last = result.states
    assert first.amplitudes is None and "degenerate" in first.details["undetermined"]
    assert list(first.observables) == ["alike"] and is_narrow_around(first.observables["alike"], 3)
    assert is_narrow_around(last.observables["unlike"], 5)
    assert "do not fix states 0, 1" in result.summary()
    assert np.isnan(result.to_numpy()["unlike"][0])
    assert pickle.loads(pickle.dumps(result)).to_dict().keys() == result.to_dict().keys()


def test_labels_that_two_states_share_fix_neither():
    states = eb.roots(eb.Richardson([0, 0, 0], 1, 1), amplitudes=True, observe="n_0").states
    assert [s.amplitudes is None for s in states] == [False, True, True]
    assert [s.observables is None for s in states] == [False, True, True]


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (eb.XXZ(6, 3), {"observe": "sz_6"}, "sz_I, szsz_I_J, sxsx_I_J, with sites from 0 to 5"),
        (eb.XXZ(6, 3), {"observe": "szsz_1"}, "szsz_I_J"),
        (eb.XXZ(6, 3), {"observe": "sz_I"}, "sites from 0"),
        (eb.Dimer(2, c=1, delta=1), {"observe": "photons"}, "energy, n_a, coherence"),
        (eb.XXZ(6, 3), {"observe": 3}, "takes names"),
        (eb.XXZ(100, 50), {"observe": "szsz_0_2", "state": 0}, "18 sites"),
        (eb.XXZ(100, 50, boundary="open"), {"observe": "szsz_0_1", "state": 0}, "18 sites"),
        (eb.Hubbard(20, 10, 10, 4), {"amplitudes": True, "state": 0}, "9 sites"),
    ],
)
def test_refusals_say_what_would_work(model, options, words):
    with pytest.raises(eb.InputError, match=words):
        eb.roots(model, **options)


def test_a_wrong_wave_function_is_refuted(monkeypatch):
    right = chain_states.ring_amplitudes
    monkeypatch.setattr(
        chain_states,
        "ring_amplitudes",
        lambda sites, delta, *rest: right(sites, delta + 1e-20, *rest),
    )
    assert eb.roots(eb.XXZ(5, 2, 0.3), amplitudes=True).verdict == "refuted"


def test_neels_state_evolves_alike_in_balls_and_in_doubles():
    model, neel, names = eb.XXZ(8, 4, 0.5), eb.Fock(*[1, 0] * 4), "sz_0,szsz_0_3,sxsx_1_2"
    fine, coarse = (eb.evolve(model, neel, [0, 1], observe=names, digits=d) for d in (20, 8))
    assert list(fine.observables) == ["energy", *names.split(",")]
    assert is_narrow_around(fine.observables["sz_0"][0], -0.5, 20)
    for name, (_, value) in coarse.observables.items():
        assert is_narrow_around(value, fine.observables[name][1], 8)
    assert "exact route" in fine.summary()
    assert list(eb.evolve(model, neel, [1], digits=8).observables) == ["energy"]


def test_a_poor_guess_still_encloses_the_eigenvector():
    with working(128):
        matrix, guess = acb_mat([[0, 0], [0, 1]]), acb_mat([[1, -1e-5], [1e-5, 1]])
        basis = JointBasis(enclose_joint_spectrum([matrix], guess), guess)
        apply = SparseMatrix.diagonal([0, 1]).apply
        near = near_eigenvector(apply, [acb(1), acb(1e-5)], arb(0), arb(1))
        for vector in (basis.projection(0, [0]), near):
            assert vector[1].contains(0) and vector[1].rad() < 1e-4
        with pytest.raises(NeedsPrecision):
            near_eigenvector(apply, [acb(1e-5), acb(1)], arb(0), arb(0.5))


def test_a_range_of_values_allows_for_vectors_that_are_not_orthonormal():
    with working(128):
        span = [[acb(0.9), acb(0)], [acb(0), acb(0.9)]]
        (found,) = value_ranges(span, {"a": (SparseMatrix.diagonal([1, 2]), True)}).values()
        assert found.contains(1) and found.contains(2) and found.rad() < 1.5
        with pytest.raises(Refuted):
            matching([acb(1), acb(0)], 0, BetheVectors([[acb(0), acb(1)]], True), 10)


def test_a_stopped_run_goes_on_from_its_last_state(tmp_path, monkeypatch):
    read, seen, signal = StateReader._state, [], Event()

    def stopping(reader, level):
        seen.append(level.index)
        if len(seen) == 4:
            signal.set()
        return read(reader, level)

    monkeypatch.setattr(StateReader, "_state", stopping)
    options = {"amplitudes": True, "observe": "sz_0", "out": tmp_path / "r.json", "resume": True}
    with budget(interrupted=signal), pytest.warns(UserWarning, match="--resume"):
        first = eb.roots(eb.XXZ(4, 2, 0.3), **options)
    assert first.verdict == "undecided"
    assert [s.amplitudes is not None for s in first.states] == [True] * 3 + [False] * 3
    second = eb.roots(eb.XXZ(4, 2, 0.3), **options)
    assert second.complete and seen == [0, 1, 2, 3, 3, 4, 5]
    assert all(s.amplitudes and s.observables for s in second.states)
