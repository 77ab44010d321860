"""Each error of a table against its formula, and its entries against exact ones."""

from fractions import Fraction
from math import inf, nan, sqrt

import numpy as np
import pytest

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.chains.lattice import Operator
from exactbethe.recheck.fields import Field
from exactbethe.recheck.large import building, tables
from exactbethe.recheck.large.building import Tables
from exactbethe.recheck.large.tables import BITS, ROUNDING, Table, from_units, norm, up
from exactbethe.recheck.outcomes import Shortfall, Unproved
from tests.bounds.recheck_chains.tools import (
    COARSE,
    NOW,
    assert_covers,
    centre,
    dense,
    disc,
    exact,
    matrix,
    model,
    radius,
    table,
)


def test_a_bound_is_raised_past_its_own_rounding_and_underflow():
    assert 1 + 2.0**-20 <= up(1) < 1.00001
    assert 1e-140 <= up(0) < 1e-139
    assert_covers(from_units(3, 2), 0.75)
    assert_covers(norm(np.array([3, 4j], dtype=np.clongdouble)), 5)
    assert tables.in_units(2.0**-200) == 1


@pytest.mark.parametrize("value", [nan, inf, -inf, 1.5e100])
def test_what_doubles_cannot_bound_is_refused(value):
    with pytest.raises(Shortfall, match="too large"):
        up(value)
    with pytest.raises(Shortfall, match="too large"):
        tables.ball(np.float64(value), 0)


def test_a_long_double_and_a_ball_hold_each_other():
    for units in 3**70, -(7**30), 1:
        truth = Fraction(units, 2**BITS)
        assert abs(exact(tables.wide(units)) - truth) <= abs(truth) * Fraction(2 * ROUNDING)
    ball = tables.ball(np.clongdouble(1.5 - 2j), 0.25)
    assert (centre(ball), radius(ball)) == (1.5 - 2j, 0.25)


def test_an_array_keeps_each_radius_and_adds_its_rounding(coarse):
    values, errors = tables.array_of([disc(3 + 4j), disc(0, 0.25)])
    assert values.tolist() == [3 + 4j, 0]
    assert errors == pytest.approx([15 * COARSE, 0.25], rel=1e-5)


@pytest.mark.parametrize(
    ("ball", "kind"),
    [(disc(1, 0.5), "f"), (disc(1 + 0j), "f"), (Ball(1, 0, 1, BITS), "c"), (disc(1j), "c")],
)
def test_an_array_is_real_only_if_its_numbers_surely_are(ball, kind):
    assert tables.array_of([disc(2), ball])[0].dtype.kind == kind


def test_a_scalar_product_is_rounded_once_for_each_term_of_a_block_and_each_block(coarse):
    bra, ket = np.full(16, 1j, dtype=np.clongdouble), np.arange(16, dtype=np.longdouble)
    value, error = tables.inner(bra, ket)
    assert value == -120j
    assert_covers(error, (2 * 5 + 4) * COARSE * norm(bra) * norm(ket))


def test_the_norm_of_a_table_and_the_rounding_of_its_products(coarse):
    own = table([[1, -2, 3], [0, 0, 1], [0, 0, 0]])
    assert_covers(own.norm, sqrt(6 * 4))
    assert_covers(own.rounding, (3 + 2) * COARSE * own.norm)
    places = np.array([0, 0]), np.array([0, 1])
    assert_covers(Table.of(*places, np.ones(2), np.array([1.0, 3]), 2).error, sqrt(4 * 3))


def test_a_combination_has_the_errors_of_its_weights_tables_and_sums(coarse):
    first, second = table([[0, 1], [1, 0]], 0.125), table([[2, 0], [0, 1]])
    total = Table.combination([(disc(-3, 0.5), first), (disc(1), second)], 2)
    assert total.entries.toarray().tolist() == [[2, -3], [-3, 1]]
    rounding = (2 + 3) * COARSE * (up(3.5) * first.norm + up(1) * second.norm)
    assert_covers(total.error, up(3.5) * 0.125 + up(0.5) * first.norm + rounding)


@pytest.mark.parametrize(("turned", "corner"), [(False, 1), (True, 1j)])
def test_a_hermitian_part_adds_one_rounding(coarse, turned, corner):
    own = table([[0, 2], [0, 0]], 0.01)
    part = own.hermitian_part(turned)
    assert part.entries.toarray().tolist() == [[0, corner], [np.conj(corner), 0]]
    assert_covers(part.error, 0.01 + COARSE * own.norm)


def test_a_mean_holds_for_every_near_vector_and_matrix(coarse):
    own, vector = table([[2, 1], [1, 0]], 0.25), np.array([1j, 0], dtype=np.clongdouble)
    mean, rounding = own.mean(vector, 0.5), tables.inner(vector, own.times(vector))[1]
    assert centre(mean) == 2
    moved = (own.norm + 0.25) * (1.5**2 - 1)
    assert_covers(radius(mean), rounding + (own.rounding + 0.25) * 1.5**2 + moved)


@pytest.mark.parametrize("texts", [["0.1", "-7e-30"], ["0.1", "1/3"], ["0.1-0.3j", "2"]])
def test_stated_numbers_are_within_their_errors(texts):
    fields = list(map(Field, texts))
    for field, value, error in zip(fields, *building.constants(fields), strict=True):
        miss = field.constant().ball(400) - exact(value.real)
        miss -= Ball.of(exact(value.imag), 400).times_i()
        assert abs(centre(miss)) <= error <= 4 * ROUNDING * abs(value)


def test_an_attached_double_means_its_shortest_decimal():
    (value,), (error,) = building.doubles(np.array([0.1 - 0.7j]))
    miss = complex(exact(value.real) - Fraction("0.1"), exact(value.imag) + Fraction("0.7"))
    assert abs(miss) <= error == pytest.approx(ROUNDING * abs(value), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "chain",
    [
        model("xxz", sites=4, M=2, anisotropy="1/3", twist="0.7"),
        model("t-v", sites=2, M=1, V="3"),
        model("hubbard", sites=3, up=2, down=1, U="5"),
        model("richardson", levels=["0", "1", "3"], M=2, g="1/7"),
        matrix([[1, "2j"], [4, "1/3"]]),
    ],
)
def test_a_table_is_the_matrix_that_integers_build(chain):
    truth = dense(chain.hamiltonian(NOW, 80), chain.dimension)
    assert Tables(chain).hamiltonian(NOW).in_doubles.toarray() == pytest.approx(truth, abs=1e-14)


def test_weights_that_are_not_quarters_are_rounded_as_they_add_up(coarse, monkeypatch):
    monkeypatch.setattr(Table, "hermitian_part", lambda own, _: own)
    operator = Operator([(0, 1, Fraction(1, 8))], [((0,), Fraction(1))])
    found = Tables(model("xxz", sites=3, M=1))._of_sites(operator)
    assert_covers(found.error, (2 * 3 + 2 * 2) * COARSE * 9 / 8)


def test_a_model_has_only_its_own_observables():
    own = Tables(matrix([[1]], observables={"a": [["3"]]}))
    assert own.observable("a").entries.toarray().tolist() == [[3]]
    assert own.observable("energy") is None


def test_a_table_of_too_many_rows_is_not_begun():
    with pytest.raises(Unproved, match="at most 2,000,000 rows"):
        Tables(model("xxz", sites=40, M=20))
