"""The hypotheses of the validators in doubles, each just failed."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.doubles import floors, lowest, rounding, spectrum, unitary
from exactbethe.solvers.doubles.expectations import expectations
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.spectral_step import SpectralStep
from exactbethe.solvers.doubles.taylor_step import Polynomial, Term, WeightedTerm
from exactbethe.solvers.doubles.vector import RoundedVector, RoundedVectors
from exactbethe.solvers.guesses.low_levels import LowLevels
from exactbethe.solvers.marching import Span
from tests.bounds.probes.doubles import CENTRES, COMPLEX, SERIES, STATE, VECTORS, matrix

FORM = rounding.format_of(COMPLEX)
LARGE = 1.5 * FORM.ceiling
UP, ONE = np.array([1, 0j]), np.eye(2)


def large():
    return matrix([[LARGE, 0], [0, 1]])


OUT_OF_RANGE = {
    "state": lambda: expectations(matrix(), RoundedVectors(LARGE * UP[None], np.zeros(1))),
    "product": lambda: large().product_error,
    "sum": lambda: RoundedMatrix.combination([(arb(2), large())]),
    "multiple": lambda: STATE.times(acb(LARGE)),
    "term": lambda: Term.of(large(), COMPLEX),
    "drive": lambda: WeightedTerm.of(Term.of(matrix(), COMPLEX), SERIES, arb(LARGE), COMPLEX),
    "levels": lambda: spectrum.enclose_eigenpairs(matrix(), np.array([1, LARGE]), ONE),
    "comparison": lambda: floors.comparison_floor(large(), np.ones(2)),
    "inertia": lambda: floors.inertia_floor(matrix(), LARGE, ONE[:, :1], ONE),
    "time": lambda: SpectralStep(
        Span(arb(0), arb(1), True), spectrum.Eigenpairs(matrix(), CENTRES, VECTORS, 0.1), STATE
    ).at([arb(7 * LARGE)]),
    "real part": lambda: rounding.nearest(acb(arb(10) ** 400)),
    "imaginary part": lambda: rounding.nearest(acb(0, arb(10) ** 400)),
    "centre": lambda: rounding.ball(math.inf, 0),
    "radius": lambda: rounding.ball(0, math.nan),
}


@pytest.mark.parametrize("name", OUT_OF_RANGE)
def test_numbers_that_would_magnify_an_underflow_are_refused(name):
    with pytest.raises(NeedsPrecision, match="too large"):
        OUT_OF_RANGE[name]()


def test_too_many_roundings_have_no_bound():
    assert FORM.gamma(round(0.75 / FORM.unit)) == rounding.float_above(arb.nan()) == math.inf


def test_a_floor_needs_a_hermitian_table_and_weights_in_range():
    lopsided = matrix([[1.0, 5], [0, 3]])
    assert floors.comparison_floor(lopsided, np.array([1, 1e-3])) == -math.inf
    assert floors.inertia_floor(lopsided, 0, 0 * ONE[:, :1], ONE) == -math.inf
    for weight in (-1, 0.75 * FORM.floor, LARGE):
        assert floors.comparison_floor(matrix(), np.array([1, weight])) == -math.inf


def test_a_level_that_is_not_the_lowest_gets_no_rank(monkeypatch):
    levels = matrix(np.diag([0.0, 1, 2]), error=0)
    pairs = spectrum.enclose_eigenpairs(levels, np.ones(1), np.eye(3)[:, 1:2])
    monkeypatch.setattr(lowest, "approx_weights", lambda *_: np.ones(3))
    assert lowest._by_comparison(levels, pairs, 0.75) is None
    energy = lowest._by_comparison(levels, pairs, 1.5)
    assert energy.contains(0) and energy.contains(1) and energy.rad() < 0.51


def test_the_levels_that_were_found_must_lie_below_the_floor(monkeypatch):
    levels = matrix(np.diag([1.0, 2, 3]), error=0)
    monkeypatch.setattr(lowest, "inertia_floor", lambda *_: 0.75)
    assert lowest._by_inertia(levels, LowLevels(levels.table, levels.norm), 0) is None


def test_eigenpairs_need_independent_vectors_and_an_eigenvector_a_gap():
    with pytest.raises(NeedsPrecision):
        spectrum.enclose_eigenpairs(matrix(), CENTRES, np.diag([1, 1.3]))
    with pytest.raises(NeedsPrecision):
        spectrum.Eigenpairs(matrix(), CENTRES, VECTORS, 3.0).gap(0)


def test_the_fine_residual_is_not_used_where_its_products_could_underflow():
    tiny = matrix(ONE * 0.75 * 2.0**32 / FORM.ceiling)
    assert spectrum._fine_residual(tiny, CENTRES, VECTORS, 1) == math.inf


@pytest.mark.parametrize(
    "use", [RoundedVector.normalised, RoundedVector.pivot, lambda v: v.with_positive(0, True)]
)
def test_a_vector_that_may_be_zero_has_no_direction(use):
    with pytest.raises(NeedsPrecision, match="told from 0"):
        use(RoundedVector(UP, 1.0))


def test_a_step_that_loses_the_norm_is_a_fault_of_the_machine(monkeypatch):
    monkeypatch.setattr(Polynomial, "end", lambda _: RoundedVector(1.01 * UP, 0.0))
    propagator = unitary.Propagator([matrix(error=0)], RoundedVector(UP, 0.0), 1e-9, complex)
    with pytest.raises(RuntimeError, match="norm"):
        list(propagator.follow([Expression.of("t")], arb(0), arb(1)))


@pytest.mark.parametrize(
    ("bits", "epsilon"), [(105, 2.0**-52), (63, 2.0**-63)], ids=["two doubles", "cut to a double"]
)
def test_a_long_double_that_is_no_wider_ieee_format_is_not_used(monkeypatch, bits, epsilon):
    monkeypatch.setattr(np, "finfo", lambda _: SimpleNamespace(nmant=bits, eps=epsilon))
    assert not rounding.has_long_doubles()
