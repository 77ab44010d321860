"""What the second proof refuses of a chain of spins, and how it reads a state's roots."""

from fractions import Fraction

import pytest

from exactbethe.arithmetic.expression import Expression as Formula
from exactbethe.errors import InputError
from exactbethe.models.symbols import expression_of
from exactbethe.recheck.balls import Ball, normalised
from exactbethe.recheck.claims import Box, RootSet
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Damaged, Shortfall, Unproved
from exactbethe.recheck.spins.creation import Creation
from exactbethe.recheck.spins.model import Spins

BITS, START = 160, Expression.of(0)
FAMILIES = [{}, *({"family": "xxz", "anisotropy": delta} for delta in ("3/5", "3/2"))]


def chain(spins=("1/2", "1/2"), count=1, **more):
    table = {"family": "xxx", "spins": list(spins), "M": count, "point": "1/3"}
    table["field" if more.get("family") == "gaudin" else "twist"] = "1/5"
    shifts = [f"{k}/7" for k in range(len(spins))]
    return Spins(Field({**table, "shifts": shifts, "scale": "1", **more}))


def balls(*values):
    return [Ball.of(Fraction(value), BITS) for value in values]


def claim(*roots, variable="roots", at_infinity=0):
    parts = ({"re": {"mid": x, "rad": "1e-8"}, "im": {"mid": "0", "rad": "1e-8"}} for x in roots)
    return RootSet(variable, [Box(Field(part)) for part in parts], at_infinity)


@pytest.mark.parametrize("spin", ["0", "-1/2", "1001/2"])
def test_a_spin_out_of_range_is_damage(spin):
    with pytest.raises(Damaged, match="expected a spin"):
        chain(["1", spin], 0)


@pytest.mark.parametrize(("length", "count"), [(13, 1), (12, 6)])
def test_a_basis_is_never_cut_short(length, count):
    assert chain(["1/2"] * 12, 4).dimension == 495
    with pytest.raises(Unproved, match="verify stops at"):
        chain(["1/2"] * length, count)


@pytest.mark.parametrize(
    ("spin", "above", "below"), [("1/2", "-0.9", "-1.1"), ("3/2", "0.6", "0.4")]
)
def test_the_anisotropy_must_keep_each_ladder_element_real(spin, above, below):
    assert chain(["1/2", spin], family="xxz", anisotropy=above).chain.bracket(BITS).side == -1
    with pytest.raises(Shortfall, match="Hermitian"):
        chain(["1/2", spin], family="xxz", anisotropy=below).chain.bracket(BITS)


def test_xxz_is_not_taken_for_xxx_at_the_anisotropy_one():
    with pytest.raises(Unproved, match="not defined at the anisotropy 1"):
        chain(family="xxz", anisotropy="1").chain.bracket(BITS)


@pytest.mark.parametrize("key", [[1, 1], [2, -1], [1]])
def test_a_fock_state_outside_the_sector_is_damage(key):
    with pytest.raises(Damaged, match="add up to M"):
        chain().fock_index(Field(key))


@pytest.mark.parametrize("more", [{"twist": "sqrt(-1)"}, {"shifts": ["0", "sqrt(-2)"]}])
def test_each_parameter_must_be_real(more):
    with pytest.raises(Unproved, match="proved real"):
        chain(**more).hamiltonian(START, BITS)
    with pytest.raises(Unproved, match="proved real"):
        chain(**more).operators(BITS)


def test_a_constant_divisor_must_not_vanish():
    assert expression_of(((0, -1),), [Formula.of(4)]).rational == Fraction(1, 4)
    with pytest.raises(InputError, match=r"^division by zero$"):
        expression_of(((0, -1),), [Formula.of("sin(0)")])


@pytest.mark.parametrize("family", [*FAMILIES, {"family": "gaudin"}])
@pytest.mark.parametrize("spins", [("1", "1"), ("1/2", "1"), ("1/2", "1/2", "1/2")])
def test_a_bethe_vector_has_its_own_roots_and_no_others(spins, family):
    model = chain(spins, 2, **family)
    state = model.bethe_vector(START, balls("0.25", "0.75"), BITS)
    assert model.has_roots(START, state, claim("0.25", "0.75"), 7)
    assert not model.has_roots(START, state, claim("0.25", "0.76"), 7)
    assert not model.has_roots(START, state, claim("0.25", "0.75", variable="z"), 7)


def test_three_spins_take_no_root_at_infinity():
    with pytest.raises(Unproved, match="only for two spins"):
        chain(["1/2"] * 3).has_roots(START, balls(1, 1, 1), claim(at_infinity=1), 7)


def test_a_root_that_may_be_at_minus_infinity_falls_short():
    model = chain(family="xxz", anisotropy="3/5")
    state = normalised(model.bethe_vector(START, balls(-20), BITS))
    assert model.has_roots(START, state, claim("-20"), 7)
    blurred = [a + Ball(0, 0, 1 << BITS - 30, BITS) for a in state]
    with pytest.raises(Shortfall, match="told from infinity"):
        model.has_roots(START, blurred, claim("-20"), 7)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_tangents_are_the_derivatives_of_the_bethe_vector(family):
    model, roots, step = chain(["1/2"] * 3, 2, **family), balls("0.25", "0.75"), Fraction(1, 2**60)
    creation = Creation(model.chain, balls(0, "1/7", "2/7"))
    _, *tangents = creation._tangents(creation._at_infinity(0), roots)
    state = model.bethe_vector(START, roots, BITS)
    assert len(tangents) == 2
    for j, tangent in enumerate(tangents):
        moved = model.bethe_vector(START, [x + step * (k == j) for k, x in enumerate(roots)], BITS)
        for slope, after, before in zip(tangent, moved, state, strict=True):
            assert (slope - (after - before) / step).upper() < 1 << BITS - 45
