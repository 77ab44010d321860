"""Each family's derivatives against differences of its values, in every arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.models.chains.magnons.equations import ByAnisotropy, ByScale
from exactbethe.models.chains.magnons.gapped import GappedEquations
from exactbethe.models.hubbard.equations import ByCoupling, ByInverseCoupling
from exactbethe.solvers.branches.equations import BALLS, INTERVALS
from exactbethe.solvers.branches.intervals import Intervals

NUMBERS, TWIST = tuple(map(Fraction, (1, 2, 3))), Expression.of("0.3")
CASES = [
    *(
        (form(9, NUMBERS, TWIST, ends), [0.2, 0.45, 0.8], p)
        for form, p in ((ByAnisotropy, 1.7), (ByScale, 0.9))
        for ends in (None, 0, 1, 2)
    ),
    *(
        (form(7, NUMBERS, NUMBERS[:2], is_open), [0.3, 0.9, 1.9, 0.4, 1.1], 0.7)
        for form in (ByCoupling, ByInverseCoupling)
        for is_open in (True, False)
    ),
    *(
        (GappedEquations(ByAnisotropy(8, NUMBERS, TWIST, 1)), [0.3, 0.7, 1.4, q], 2)
        for q in (0.4, -3)
    ),
]


@pytest.mark.parametrize(("equations", "point", "p"), CASES)
def test_slopes_are_those_of_the_values(equations, point, p):
    def values(shifts):
        moved = [arb(x) + shift for x, shift in zip([*point, p], shifts)]
        return equations.values(BALLS, BALLS.of(moved[:-1]), moved[-1])

    with working(300):
        step, units = arb(2) ** -80, np.eye(len(point) + 1, dtype=int).astype(object)
        differences = [(values(u * step) - values(u * -step)) / (2 * step) for u in units]
        exact = np.column_stack(equations.slopes(BALLS, BALLS.of(list(map(arb, point))), arb(p)))
        assert all(abs(error) < 1e-40 for error in (exact - np.array(differences).T).flat)
        for width in 0, 1e-4:
            box = Intervals(np.array(point) + width / 2, np.full(len(point), width))
            jacobian, drift = equations.slopes(INTERVALS, box, Intervals.hull(p, p + width))
            found = [*(jacobian[:, k] for k in range(len(point))), drift]
            found.append(equations.values(INTERVALS, box, Intervals.hull(p, p + width)))
            for column, truths in zip(found, [*exact.T, values(0 * units[0])]):
                assert all(map(arb.contains, column.balls(), truths))
                assert column.rad.max() < 1e-10 + 1e3 * width
