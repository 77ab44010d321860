"""The multiple roots of free bosons are proved from orbitals, and only where they are free."""

import re
from copy import deepcopy
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest

import exactbethe as eb
from exactbethe.recheck import ladders, outcomes
from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.free_runs import orbitals_at
from exactbethe.recheck.orbitals import eigen_orbitals, rank_of
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.zeros import has_factors
from tests.bounds.recheck.files import box, verdict

BITS, START = 80, Expression.of(0)
WEIGHTS = [Ball.of(x, BITS) for x in (3, 2, 0, 7)]  # One boson has the levels −1 and 4.
FREE = eb.Dimer(N=4, epsilon="0.2", J="-1", U=0)
EVEN = eb.Dimer(N=4, epsilon="0.2", J=1, U=2, V=2)
RUNS = {
    "spectrum": lambda: eb.roots(FREE, state=1, digits=30),
    "fock": lambda: eb.evolve(FREE, eb.Fock(3, 1), [0.5], digits=30),
    "U = V": lambda: eb.evolve(EVEN, eb.Fock(3, 1), [0.5], digits=30),
    "quench": lambda: eb.evolve(FREE, eb.Eigenstate(-2, epsilon=1), [-0.5], digits=30),
}


@pytest.mark.parametrize("name", RUNS)
def test_multiple_roots_are_proved_with_no_polynomial_and_a_moved_one_is_refuted(name, monkeypatch):
    content = RUNS[name]().to_dict()
    monkeypatch.setattr(ladders.Dimer, "polynomial", None)
    assert eb.verify(content).verdict == "certified"
    moved, repeated = deepcopy(content), deepcopy(content)
    (part,) = (item["z"][0]["re"] for item in moved.get("states", moved.get("samples")))
    with localcontext(prec=60):
        part["mid"] = str(Decimal(part["mid"]) + Decimal("1e-26"))
    (item,) = repeated.get("states", repeated.get("samples"))
    item["z"] = item["z"][:1] * 4
    assert eb.verify(moved).verdict == eb.verify(repeated).verdict == "refuted"


def test_the_orbitals_are_the_eigenvectors_of_one_boson():
    ((y, x), lower), ((v, u), upper) = eigen_orbitals(WEIGHTS, 5, 2)
    assert (lower, upper) == (3, 2)
    for miss in (y * 2 + x, v - u * 2, y * y + x * x - 1):
        assert miss.lower() <= 0 and miss.rad < 100


def test_a_rank_is_read_from_an_energy_that_holds_one_level():
    level = Ball.of(7 + 3 * -1 + 2 * 4, BITS)
    for shift in (-2, 2):
        assert rank_of(WEIGHTS, 5, level + shift + Ball(0, 0, 2 << BITS, BITS)) == 2
    with pytest.raises(Shortfall):
        rank_of(WEIGHTS, 5, level + 3 + Ball(0, 0, 3 << BITS, BITS))


def test_a_wide_orbital_proves_no_root():
    claim = RootSet.within(Field({"z": [box(-0.5, "1e-9")], "roots_at_infinity": 0}))
    half, one = Ball.of(Fraction(1, 2), BITS), Ball.of(1, BITS)
    assert has_factors([([half, one], 1)], claim, 8)
    with pytest.raises(Shortfall):
        has_factors([([half + Ball(0, 0, 1 << BITS - 20, BITS), one], 1)], claim, 8)


@pytest.mark.parametrize(
    ("c", "initial", "reached"),
    [
        ("0", {"fock": [1, 1]}, {0, 1}),
        ("t", {"fock": [1, 1]}, {0}),
        ([{"until": "0.5", "value": "0"}, {"value": "1"}], {"fock": [1, 1]}, {0}),
        ("1", {"fock": [1, 1]}, set()),
        ("0", {"eigenstate": 0, "model": {"c": "1"}}, set()),
        ("0", {"amplitudes": ["1", "0", "1"]}, set()),
    ],
)
def test_orbitals_are_known_only_while_the_bosons_have_never_interacted(c, initial, reached):
    problem = Field({"model": {"kind": "dimer", "N": 2, "c": c, "delta": "1"}, "initial": initial})
    wanted = {time: Expression.of(time) for time in (0, 1)}
    model = ladders.Dimer(problem["model"])
    assert orbitals_at(problem, model, START, wanted, BITS).keys() == reached


def _switched(until):
    return [{"until": until, "value": "1"}, {"value": "2"}]


@pytest.mark.parametrize(
    ("u", "v", "is_free"),
    [
        (_switched("1"), _switched("1"), True),
        (_switched("1"), _switched("2"), False),
        ([{"until": "1", "value": "0"}, {"value": "0"}], "0", True),
        ("1", "1 + t", False),
        ("0", "t", False),
        ("t", "0", False),
    ],
)
def test_u_and_v_cancel_only_if_they_agree_at_every_time(u, v, is_free):
    table = {"kind": "dimer", "N": 2, "epsilon": "1", "J": "1", "U": u, "V": v}
    assert ladders.Dimer(Field(table)).is_always_free == is_free


def test_a_later_c2_is_an_interaction():
    assert not ladders.Dimer(
        Field({"kind": "dimer", "N": 2, "c2": "t", "delta": "1"})
    ).is_always_free


@pytest.mark.parametrize("name", ["spectrum", "fock"])
def test_the_z_of_free_bosons_are_not_their_rapidities(name):
    content = RUNS[name]().to_dict()
    (item,) = content.get("states", content.get("samples"))
    item["roots"] = item.pop("z")
    assert eb.verify(content).verdict == "refuted"


def test_no_state_of_free_bosons_is_singular():
    content = RUNS["spectrum"]().to_dict()
    content["states"][0]["singular"] = True
    assert eb.verify(content).verdict == "refuted"


def test_interacting_bosons_do_not_have_the_roots_of_free_ones():
    """V = 1e-9 moves the energy by less than its ball, and a double root by 1e-5."""
    content = eb.roots(eb.Dimer(N=2, epsilon=0, J=1, U=0), state=0, digits=8).to_dict()
    content["problem"]["model"]["V"] = "1e-9"
    content["states"][0]["energy"] = {"mid": "-2", "rad": "1e-8"}
    assert re.match(r"refuted: .*\bz\b", verdict(content))


def test_no_roots_are_proved_where_the_hopping_is_zero(monkeypatch):
    monkeypatch.setattr(outcomes, "_ATTEMPTS", 1)
    content = eb.evolve(FREE, eb.Fock(3, 1), [0], digits=8).to_dict()
    assert verdict(content).startswith("certified")
    content["problem"]["model"]["J"] = "0"  # The state and its energy stay as they are.
    assert verdict(content).startswith("undecided")
