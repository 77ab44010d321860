"""A rank, a label or a vector is given only to the state that it is proved of."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, NeedsPrecision
from exactbethe.models import levels_in_doubles
from exactbethe.models.eigenstates.in_doubles import InDoubles
from exactbethe.models.eigenstates.labelled import LabelledFinder
from exactbethe.models.level import Level
from exactbethe.models.richardson import ground as pairing
from exactbethe.models.xxz import ground
from exactbethe.solvers.doubles.matrix import RoundedMatrix

ZERO = Expression.of(0)


def magnons(model):
    return model.magnons(model.values_at(ZERO), False)


@pytest.mark.parametrize(
    "model",
    [
        eb.XXZ(6, 2, 1, twist=0.3),
        eb.XXZ(6, 2, 1, twist="pi"),
        eb.XXZ(6, 2, 0.5),
        eb.XXZ(6, 2, 0.5, boundary="open"),
        eb.XXZ(5, 2, -1),
        eb.TV(6, 2, 2, boundary="open"),
    ],
)
def test_a_chain_without_the_symmetry_has_no_spin(model):
    assert ground._has_spin(magnons(eb.XXZ(6, 2))) and not ground._has_spin(magnons(model))


def test_the_fermi_sea_is_not_given_for_the_next_level():
    model = eb.XXZ(6, 2, 0.5, boundary="open")
    assert ground.edge_level(model, model.values_at(ZERO), 1, 5) is None


@pytest.mark.parametrize(
    ("model", "numbers"),
    [
        (eb.XXZ(6, 2, 0.5), ["1/2", "1/2"]),
        (eb.XXZ(6, 2, 0.5), [0, 1]),
        (eb.XXZ(6, 2, 0.5, boundary="open"), ["1/2", "3/2"]),
        (eb.Hubbard(4, 1, 1, 4), ["1/2", "1/2", 0]),
        (eb.Hubbard(4, 1, 1, 4), [0, 1, 0]),
        (eb.Hubbard(4, 1, 1, 4, boundary="open"), ["1/2", "3/2", 1]),
    ],
)
def test_numbers_that_name_no_state_are_refused(model, numbers):
    with pytest.raises(InputError):
        eb.roots(model, quantum_numbers=list(map(Fraction, numbers)), digits=5)


def extreme_pairs(g, **options):
    levels = [Expression.of(k) for k in range(2)]
    sector = eb.Richardson([0, 1], 1, g).sector
    return pairing.extreme_level(sector, levels, Expression.of(g), 0, 5, **options)


def test_a_repulsive_state_is_not_ranked_by_continuation():
    assert extreme_pairs(-0.1, must_rank=True) is None


def test_a_solution_with_another_number_of_pairs_is_refused(monkeypatch):
    monkeypatch.setattr(pairing, "escalate", lambda attempt, *_: attempt())
    monkeypatch.setattr(pairing, "_resolved", lambda branch: branch)
    monkeypatch.setattr(pairing.QuadraticBranch, "refine", lambda *_: [arb(1), arb(1)])
    with pytest.raises(NeedsPrecision, match="M pairs"):
        extreme_pairs(0.1)


def test_an_unranked_level_gets_only_the_vector_of_its_own_energy():
    model = eb.Matrix([[0, 0], [0, 1]])
    finder, details = InDoubles(model, model.values_at(ZERO), True), {"rests_on": "a guess"}
    assert finder.eigenvector(Level(0, arb(0), "", details=details))[0].abs_lower() > 0.99
    assert finder.eigenvector(Level(0, arb(1), "", details=details)) is None


def test_an_unranked_level_in_doubles_gives_way_to_the_whole_spectrum(monkeypatch):
    unranked = Level(0, arb(7), "", details={"rests_on": "a guess"})
    monkeypatch.setattr(levels_in_doubles, "extreme_level", lambda *_: unranked)
    monkeypatch.setattr(levels_in_doubles, "_LARGEST_WHOLE", 0)
    matrix = RoundedMatrix.exact(np.diag(np.arange(30.0)))
    (level,) = levels_in_doubles.levels_in_doubles(lambda: matrix, 30, 0, 5)
    assert level.energy.contains(0) and not level.details


def test_a_large_matrix_is_not_asked_for_its_whole_spectrum():
    with pytest.raises(InputError):
        levels_in_doubles.levels_in_doubles(None, 6000, None, 5)


@pytest.mark.parametrize(
    ("roots", "spin", "may_be"),
    [([1, 2], 1, True), ([1, 2], 0, False), ([1, 1], 1, False), ([1, 3], 1, False)],
)
def test_labels_tell_states_apart(roots, spin, may_be):
    model = SimpleNamespace(root_period=lambda _: None, has_unsigned_roots=False)
    finder = SimpleNamespace(model=model, values={})
    first, second = (
        Level(0, arb(0), "", roots=list(map(acb, r)), details={"spin": s})
        for r, s in (([1, 2], 1), (roots, spin))
    )
    assert LabelledFinder._may_be(finder, first, second) == may_be
    assert LabelledFinder._may_be(finder, second, first) == may_be
