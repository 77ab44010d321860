"""Long doubles meet balls only through doubles, and that rounding must be charged."""

import numpy as np
import pytest
from flint import arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.solvers.doubles.matrix import RoundedMatrix
from exactbethe.solvers.doubles.rounding import has_long_doubles
from exactbethe.solvers.doubles.unitary import Propagator
from exactbethe.solvers.doubles.vector import RoundedVector

pytestmark = pytest.mark.skipif(not has_long_doubles(), reason="a long double is a double here")


def test_the_length_holds_the_digits_beyond_a_double():
    with working(128):
        length = RoundedVector(np.array([1], np.clongdouble) + 2.0**-56, 0.0).length()
        assert length.contains(1 + arb(2) ** -56) and length.rad() < 1e-16


def test_a_sharp_bound_is_not_taken_for_faulty_arithmetic():
    flip, up = RoundedMatrix.exact(np.eye(2)[::-1]), RoundedVector(np.array([1.0, 0]), 0.0)
    with working(128):
        for time in np.geomspace(1e-9, 0.1, 100).tolist():
            propagator = Propagator([flip], up, 1e-15 / time, np.clongdouble)
            *_, last = propagator.follow([Expression.of(1)], arb(0), arb(time))
            state = last.at([arb(time)])[0]
            assert state[0].contains(arb(time).cos()) and state.error < 2e-15
