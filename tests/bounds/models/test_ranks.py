"""A state from the Bethe equations alone gets a rank only under the hypotheses of its theorem."""

from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, acb_mat, arb

import exactbethe as eb
from exactbethe import limits
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, NeedsPrecision, Undecided
from exactbethe.models import levels_in_doubles
from exactbethe.models.chains.magnons import gapped
from exactbethe.models.chains.magnons.solving import Branch
from exactbethe.models.eigenstates import in_doubles
from exactbethe.models.hubbard import solving
from exactbethe.models.hubbard.electrons import Electrons
from exactbethe.models.hubbard.solving import LiebWuBranch
from exactbethe.models.level import Level
from exactbethe.models.richardson import ground as pairing
from exactbethe.models.richardson import model as richardson
from exactbethe.models.xxz import ground
from exactbethe.solvers.doubles import lowest
from exactbethe.solvers.doubles.matrix import RoundedMatrix

ZERO = Expression.of(0)


def at_start(model):
    return model.values_at(ZERO)


def spectrum_of(model):
    return np.linalg.eigvalsh(model.rounded_hamiltonian(at_start(model)).table.toarray())


def is_near(ball, value):
    return abs(ball - float(value)) < 1e-6


def numbered(model, numbers):
    return model.numbered_level(at_start(model), list(map(Fraction, numbers)), 8)


@pytest.mark.parametrize(
    ("model", "numbers", "words"),
    [
        (eb.XXZ(6, 1, -2), [0], "above −1"),
        (eb.XXZ(6, 1, J=0), [0], "particles that hop"),
        (eb.XXZ(6, 2, 0.5), [0], "give 2 quantum numbers"),
        (eb.XXZ(8, 2), [-1, 0, 1], "give 2 quantum numbers"),
        (eb.TV(8, 3, 2), [0], "give 3 quantum numbers"),
        (eb.XXZ(6, 1, 0.5, boundary="open"), [0], "from 1 up"),
        (eb.Hubbard(4, 1, 1, 4), [0], "give 2 charge numbers"),
        (eb.Hubbard(4, 1, 1, 4), [0, 1, "-1/2", "1/2"], "at most 1 spin"),
        (eb.Hubbard(4, 1, 1, 4), ["1/2", "1/2", 0], "must differ"),
        (eb.Hubbard(4, 1, 1, 4), [0, 1, 0], "halves of odd"),
        (eb.Hubbard(4, 1, 1, -4), ["-1/2", "1/2", 0], "U > 0"),
        (eb.Hubbard(4, 3, 3, 4), ["-1/2", "1/2", 0], "≤ sites"),
    ],
)
def test_numbers_outside_the_equations_are_refused(model, numbers, words):
    with pytest.raises(InputError, match=words):
        numbered(model, numbers)


def test_each_group_of_hubbard_numbers_is_tested():
    """Two free electrons of one spin, lowered once."""
    model = eb.Hubbard(4, 1, 1, 4)
    assert numbered(model, [0, 1]).energy.contains(-2)
    for numbers in ([0, 0], ["-1/2", "1/2"]):
        with pytest.raises(InputError, match=r"must differ|whole numbers"):
            numbered(model, numbers)


def test_a_descendant_has_the_energy_of_its_highest_state():
    level = numbered(eb.XXZ(4, 2), [0])
    assert level.energy.contains(-1) and level.roots_at_infinity == 1
    assert (level.details["spin"], level.details["wave_number"]) == (1, 2)


@pytest.mark.parametrize(
    ("model", "assumption"),
    [
        (eb.XXZ(4, 2, 0.5), "Yang"),
        (eb.XXZ(4, 2, 0.5, twist=0.3), "Fermi sea"),
        (eb.XXZ(4, 2, 0.5, boundary="open"), "Fermi sea"),
        (eb.XXZ(5, 2, -0.5, J=-1), "Fermi sea"),
    ],
)
def test_a_sea_that_is_not_continued_names_what_its_rank_rests_on(monkeypatch, model, assumption):
    def fail(*_):
        raise Undecided("a step failed")

    monkeypatch.setattr(Branch, "continued", fail)
    assert assumption in ground.edge_level(model, at_start(model), 0, 5).details["rests_on"]


@pytest.mark.parametrize("twist", [0, "pi", 2, -5, 9])
@pytest.mark.parametrize("count", [2, 3])
def test_free_fermions_fill_the_extreme_orbitals_at_any_twist(count, twist):
    model = eb.XXZ(5, count, 0, twist=twist)
    energies, found = spectrum_of(model), {}
    for index in (0, 1, 8, 9):
        level = ground.edge_level(model, at_start(model), index, 8)
        end = energies[0 if index < 2 else -1]
        assert (level is not None) == (abs(energies[index] - end) < 1e-9)
        if level:
            assert is_near(level.energy, end) and "rests_on" not in level.details
            found.setdefault(index < 2, []).append(level.details["wave_number"])
    assert all(numbers == sorted(set(numbers)) for numbers in found.values())


def test_the_uniform_state_needs_the_ends_of_the_xxz_chain():
    spins, fermions = eb.XXZ(4, 2, -1, boundary="open"), eb.TV(4, 2, -2, boundary="open")
    assert ground.edge_level(spins, at_start(spins), 0, 5).energy.contains(-0.75)
    with pytest.raises(Undecided, match="bind"):
        ground.edge_level(fermions, at_start(fermions), 0, 5)


@pytest.mark.parametrize(
    ("model", "applies"),
    [
        (eb.XXZ(4, 2, 5, boundary="open"), True),
        (eb.XXZ(4, 2, 5), False),
        (eb.XXZ(5, 2, 5, boundary="open"), False),
        (eb.TV(4, 2, 10, boundary="open"), False),
    ],
)
def test_the_boundary_root_belongs_to_the_half_filled_open_chain(monkeypatch, model, applies):
    """Its equations hold for no other chain, however large the last root is."""
    monkeypatch.setattr(Branch, "approx_sea", lambda _: np.array([0.5, 1e6]))
    magnons = model.magnons(at_start(model), False)
    assert (gapped.GappedBranch.beyond(Branch(magnons, magnons.seas()[0])) is not None) == applies


@pytest.mark.parametrize(
    ("ratio", "slope", "rate"),
    [
        (gapped._atan_ratio, gapped._atan_ratio_slope, -1),
        (gapped._tan_ratio, gapped._tan_ratio_slope, 1),
    ],
)
def test_a_limit_at_zero_serves_only_for_zero_itself(ratio, slope, rate):
    assert ratio(arb(0)) == 1 and (3 * slope(arb(0))).contains(rate)
    assert not slope(arb(0, 0.1)).is_finite()


@pytest.mark.parametrize(("place", "is_counted"), [(0, True), (1, False), (-1, True), (-2, False)])
def test_a_count_of_inertia_ranks_only_the_extreme_level(place, is_counted):
    model = eb.XXZ(6, 2, 0.37, boundary="open")
    index = 0 if place >= 0 else model.dimension - 1
    level = Level(index, arb(spectrum_of(model)[place], 1e-9), "")
    assert model._is_counted(at_start(model), level) == is_counted


def test_a_count_of_inertia_allows_for_the_rounding_of_the_matrix(monkeypatch):
    seen = []
    model, matrix = eb.XXZ(4, 1), RoundedMatrix(RoundedMatrix.exact(np.eye(4)).table, 0.25)
    unranked = SimpleNamespace(rank_by=None, energy=arb(9))
    monkeypatch.setattr(model, "rounded_hamiltonian", lambda _: matrix)
    monkeypatch.setattr(lowest, "enclose_low_level", lambda m, *_: seen.append(m) or unranked)
    assert not model._is_counted({}, Level(0, arb(0), "")) and seen[0].error >= 0.25


def test_a_count_of_inertia_needs_a_known_eigenstate():
    """Without its proof of rank, a Hubbard chain's Bethe vector may be 0."""
    model = eb.Hubbard(3, 1, 1, 4, boundary="open")
    assert not model._is_counted(at_start(model), Level(0, arb(-100), ""))


def sea_of(sites, up, down, is_ring=True):
    chain = Electrons.of(sites, up, down, Expression.of(400), Expression.of(1), is_ring, 1)
    return LiebWuBranch.of_seas(chain)


def test_hubbard_gives_no_level_but_the_extreme_ones():
    model = eb.Hubbard(3, 1, 1, 0)
    assert model.edge_level(at_start(model), 0, 5).energy.contains(-4)
    assert model.edge_level(at_start(model), 1, 5) is None


@pytest.mark.parametrize(
    ("is_ring", "momenta"),
    [(True, [1, 1]), (True, [-3.2, 3.2]), (False, [0, 1]), (False, [1, 3.2])],
)
def test_hubbard_momenta_must_be_distinct(monkeypatch, is_ring, momenta):
    monkeypatch.setattr(solving, "enclose_zero", lambda _, guess, p: list(map(arb, guess)))
    branch = sea_of(4, 1, 1, is_ring)
    assert len(branch.enclose([1, 2, 1])) == 3
    with pytest.raises(NeedsPrecision, match="distinct"):
        branch.enclose([*momenta, 1])


def test_hubbard_ranks_only_the_continued_sea_without_a_sign_problem():
    branch = sea_of(4, 1, 1)
    zero = branch.enclose(branch.approx_solution())
    branch.prove_lowest(zero)
    with pytest.raises(Undecided, match="joined"):
        branch.prove_lowest([*zero[:2], arb("nan")])
    moved = replace(branch, charge_numbers=(Fraction(1, 2), Fraction(3, 2)))
    for other in (moved, sea_of(4, 2, 2)):
        with pytest.raises(Undecided, match="made negative"):
            other.prove_lowest(zero)


@pytest.mark.parametrize("g", [-0.1, 0.1])
@pytest.mark.parametrize("index", [0, 2])
def test_pairs_are_ranked_for_one_sign_of_the_coupling(monkeypatch, index, g):
    monkeypatch.setattr(richardson, "_QUICKLY_DIAGONALIZED", 0)
    model = eb.Richardson([2, 0, 1], 1, g)
    values = at_start(model)
    level = pairing.extreme_level(model.sector, model.level_energies(values), values["g"], index, 8)
    assert is_near(level.energy, spectrum_of(model)[index])
    assert ("rests_on" not in level.details) == ((g > 0) == (index == 0))
    assert model.followed_level(values, 1, 5) is None


def test_pairs_that_were_not_followed_all_the_way_are_not_ranked(monkeypatch):
    follow = pairing.QuadraticBranch.follow
    monkeypatch.setattr(pairing.QuadraticBranch, "follow", lambda b: replace(follow(b), time=0.9))
    monkeypatch.setattr(pairing, "approx_endpoint", lambda branch, station: acb_mat([[1], [0]]))
    arguments = eb.Richardson([0, 1], 1, 0).sector, [ZERO, ZERO + 1], Expression.of(0.01), 0, 5
    assert pairing.extreme_level(*arguments).details["rests_on"] == "continuation"
    assert pairing.extreme_level(*arguments, must_rank=True) is None


def test_repeated_levels_are_not_distinct():
    found = [pairing.are_distinct(list(map(Expression.of, x))) for x in ([1, 0, 2], [1, 0, 1])]
    assert found == [True, False]


@pytest.mark.parametrize("rank_by", [None, "inertia"])
def test_a_level_in_doubles_says_whether_its_rank_is_proved(monkeypatch, rank_by):
    def low_level(matrix, digits, index, with_vector):
        return SimpleNamespace(energy=arb(sorted(matrix.table.diagonal())[index]), rank_by=rank_by)

    monkeypatch.setattr(lowest, "enclose_low_level", low_level)
    for index in (1, 4):
        level = levels_in_doubles.extreme_level(RoundedMatrix.exact(np.diag(range(6))), index, 5)
        assert level.energy.contains(index) and ("rests_on" in level.details) == (not rank_by)


def test_a_guess_is_widened_by_its_residual_over_the_true_gap():
    model = eb.Matrix([[0, 0], [0, 1]])
    doubles = in_doubles.InDoubles(model, at_start(model), True)
    vector = doubles.eigenvector(Level(0, arb(0), ""), [acb(1), acb(1e-5)])
    assert vector[1].contains(0) and vector[1].real.rad() < 1.1e-5


def test_a_large_hamiltonian_is_not_taken_from_rounded_entries(monkeypatch):
    monkeypatch.setattr(limits, "DIMENSION", 1)
    model = eb.Dimer(2, 1, 1)
    monkeypatch.setattr(model, "require_basis", lambda: None)
    assert in_doubles.ball_hamiltonian(model, at_start(model))[0, 1].overlaps(acb(2).sqrt())
