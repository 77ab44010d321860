import pickle

import pytest
from flint import acb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.spins.model import Spins
from tests.spin_oracle import BITS, Chain, assert_all_enclosed, length, misalignment, number

FAMILIES = [("xxx", None), ("xxz", "0.8"), ("xxz", "1.1"), ("gaudin", None)]
SPINS, SHIFTS = ["1/2", "3/2", "1"], ["0.6", "-0.8", "1.5"]
NOW = Expression.of(0)


def build(family, anisotropy, drive="", **more):
    boundary = {"field" if family == "gaudin" else "twist": f"0.7{drive}"}
    shifts = [shift + drive for shift in SHIFTS]
    return Spins(family, SPINS, 2, shifts, anisotropy=anisotropy, **boundary, **more)


def oracle(family, anisotropy):
    return Chain(family, SPINS, list(map(number, SHIFTS)), number("0.7"), anisotropy)


@pytest.mark.parametrize("drive", ["", " + t"])
@pytest.mark.parametrize(("family", "anisotropy"), FAMILIES)
def test_hamiltonian_is_the_transfer_matrix_and_nothing_was_symmetrised_away(
    family, anisotropy, drive
):
    model = build(family, anisotropy, drive, point=f"0.2{drive}", scale=f"3{drive}")
    with working(BITS):
        truth = oracle(family, anisotropy).transfer(2, number("0.2")) * 3
        error = model.hamiltonian(model.values_at(NOW)).dense - truth
        assert all(value.contains(0) for value in error.entries())
        assert length(error.entries()) < 1e-100 and length(truth.entries()) > 1


@pytest.mark.parametrize(("family", "anisotropy"), FAMILIES)
def test_roots_give_the_vector_of_b_with_its_phase_and_cleared_b_is_a_multiple(family, anisotropy):
    model = build(family, anisotropy)
    run = eb.evolve(model, eb.Roots(["0.25+0.5j", -2]), [0])
    with working(BITS):
        roots = [acb(0.25, 0.5), acb(-2)]
        truth = oracle(family, anisotropy).bethe_vector(roots)
        assert_all_enclosed(run.amplitudes[0], [value / length(truth) for value in truth], 1e-30)
        creation = model.creation(model.values_at(NOW))
        cleared = creation.vector(creation.parameters(acb(0)), list(map(creation.variable, roots)))
        assert misalignment(cleared, truth) < 1e-90


@pytest.mark.parametrize(("family", "anisotropy"), FAMILIES)
def test_every_level_has_roots_whose_vector_is_its_eigenstate(family, anisotropy):
    spectrum = eb.roots(build(family, anisotropy))
    assert spectrum.verdict == "certified" and len(spectrum.states) == 5
    with working(BITS):
        chain = oracle(family, anisotropy)
        hamiltonian = chain.transfer(2)
        truths = sorted((value.real.mid() for value in hamiltonian.eig()), key=float)
        assert_all_enclosed([state.energy for state in spectrum.states], truths, 1e-30)
        for state, energy in zip(spectrum.states, truths):
            assert all(root.rad() < 1e-30 * max(1, float(abs(root))) for root in state.roots)
            vector = chain.bethe_vector([root.mid() for root in state.roots])
            image = (hamiltonian * type(hamiltonian)([[value] for value in vector])).entries()
            miss = length([a - energy * b for a, b in zip(image, vector)])
            assert miss < 1e-40 * length(vector)


def test_a_descendant_has_its_energy_and_claims_no_roots():
    spectrum = eb.roots(Spins("xxx", [0.5, 0.5], 1, [1, -1]))
    triplet, singlet = spectrum.states
    # τ(0) = 2·w₁w₂ − 2·S₁·S₂.
    assert triplet.energy.contains(-2.5) and singlet.energy.contains(-0.5)
    assert triplet.roots is None and "no roots listed" in " ".join(spectrum.notes)
    assert_all_enclosed(singlet.roots, [acb(0)], 1e-30)


def test_an_anisotropy_next_to_one_only_needs_more_bits():
    model = Spins("xxz", [0.5, 0.5], 1, [1, -1], anisotropy="1 + 10^(-200)", twist=1)
    assert eb.roots(model).verdict == "certified"


def test_a_model_pickles_after_use_and_is_rebuilt_from_its_settings():
    model = build("xxz", "0.8", " + t")
    with working(64):
        model.operators()
    assert pickle.loads(pickle.dumps(model)).settings() == model.replace().settings()
    assert model.replace(twist=2).settings()["twist"] == "2"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"family": "xyz"}, "unknown family"),
        ({"family": "xxz"}, "give anisotropy"),
        ({"anisotropy": 0.5}, "give anisotropy"),
        ({"family": "xxz", "anisotropy": 1}, "isotropic"),
        ({"family": "xxz", "anisotropy": 0}, "above 0 for a spin 1"),
        ({"family": "xxz", "anisotropy": "t"}, "must be a constant"),
        ({"spins": [0.5, 0.3]}, "a spin is one of"),
        ({"spins": [0.5], "shifts": [0]}, "number of spins"),
        ({"spins": 2}, "expected a list"),
        ({"shifts": [0]}, "one for each spin"),
        ({"shifts": [0, "1j"]}, r"shifts\[1\]"),
        ({"M": 4}, "M must be from 0 to 3"),
        ({"field": 1}, "has no field"),
        ({"spins": [1] * 8, "shifts": [0] * 8, "M": 8}, "from 1 to 500"),
    ],
)
def test_bad_models_are_refused(changes, words):
    with pytest.raises(eb.InputError, match=words):
        Spins(**({"family": "xxx", "spins": [0.5, 1], "M": 1, "shifts": [0, 1]} | changes))


@pytest.mark.parametrize("shift", [0, "t - 0.5", "pi - pi"])
def test_a_pole_of_the_gaudin_hamiltonian_is_refused(shift):
    with pytest.raises(eb.InputError, match=r"point must differ from shifts\[0\]"):
        eb.evolve(Spins("gaudin", [0.5, 1], 1, [shift, 1]), eb.Fock(1, 0), [0, 1])


@pytest.mark.parametrize(
    ("initial", "words"),
    [(eb.Fock(2, 0), "add up to M"), (eb.Roots([1]), "pole of B"), (eb.Roots([]), "give M = 1")],
)
def test_bad_initial_states_are_refused(initial, words):
    with pytest.raises(eb.InputError, match=words):
        eb.evolve(Spins("gaudin", [0.5, 1], 1, [2, 1]), initial, [0])


def test_a_quench_cannot_reorder_the_spins():
    model = eb.Spins("xxx", ["1/2", 1], M=2, shifts=[0.1, -0.2])
    with pytest.raises(eb.InputError, match="basis"):
        eb.evolve(model, eb.Eigenstate(0, spins=[1, "1/2"]), [1], method="exact")
