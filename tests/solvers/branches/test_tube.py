"""The proof of a path, on equations whose solutions are known."""

import numpy as np
import pytest
from flint import arb

from exactbethe.arithmetic.precision import working
from exactbethe.errors import Undecided
from exactbethe.solvers.branches import endpoint
from exactbethe.solvers.branches.endpoint import enclose_zero, require_same_zero
from exactbethe.solvers.branches.equations import Equations
from exactbethe.solvers.branches.intervals import Intervals
from exactbethe.solvers.branches.tube import Node, follow, prove_step


class Scalar(Equations):
    def __init__(self, value, by_x, by_p):
        self.value, self.by_x, self.by_p = value, by_x, by_p

    def values(self, ops, x, p):
        return self.value(x, p)

    def slopes(self, ops, x, p):
        return (x * 0 + self.by_x(x, p))[:, None], x * 0 + self.by_p(x, p)


ROOT = Scalar(lambda x, p: x * x - p, lambda x, p: x * 2, lambda x, p: -1)
ARCH = Scalar(lambda x, p: x - p * (1 - p), lambda x, p: 1, lambda x, p: p * 2 - 1)
# The lines x = p and x = −p, which cross.
CROSS = Scalar(lambda x, p: x * x - p * p, lambda x, p: x * 2, lambda x, p: p * -2)


def at(*values):
    return Intervals.of(np.array(values, dtype=float))


def node(equations, x, p):
    return Node.at(equations, np.array([float(x)]), Intervals.of(p))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_square_root_keeps_its_sign(sign):
    (end,) = follow(ROOT, at(sign), Intervals.of(1), Intervals.of(2), 200).balls()
    with working(100):
        assert end.contains(sign * arb(2).sqrt()) and end.rad() < 1e-9


@pytest.mark.parametrize("equations", [ROOT, CROSS], ids=["fold", "crossing"])
def test_no_path_passes_a_singular_jacobian(equations):
    with pytest.raises(Undecided):
        follow(equations, at(1), Intervals.of(1), Intervals.of(-1), 300)


def test_the_tube_covers_the_bulge_between_its_ends():
    """Both ends are exact, and the path is 1/4 away from the chord in the middle."""
    ends = node(ARCH, 0, 0), node(ARCH, 0, 1)
    assert prove_step(ARCH, at(0), *ends, np.array([0.24])).end is None
    assert prove_step(ARCH, at(0), *ends, np.array([0.6])).end is not None


def test_a_step_does_not_take_up_another_solution():
    ends, reach = (node(ROOT, 1, 1), node(ROOT, 1.01, 1.0201)), np.array([0.1])
    assert prove_step(ROOT, at(1), *ends, reach).end is not None
    assert prove_step(ROOT, at(-1), *ends, reach).end is None


def test_a_poor_node_widens_the_end():
    step = prove_step(ROOT, at(1), node(ROOT, 1, 1), node(ROOT, 1.03, 1.0201), np.array([0.1]))
    assert step.end.balls()[0].contains(arb(1.0201).sqrt()) and step.end.rad < 0.03


@pytest.mark.parametrize("bits", [100, 3000])
def test_one_zero_to_the_working_precision(bits):
    with working(bits):
        (zero,) = enclose_zero(ROOT, np.array([1.41421356]), arb(2))
    with working(2 * bits):
        assert zero.contains(arb(2).sqrt()) and zero.rad() < arb(2) ** (20 - bits)


def test_the_enclosure_takes_only_a_point_from_the_guess(monkeypatch):
    monkeypatch.setattr(endpoint, "approx_refined", lambda *_: [arb(2**0.5)])
    with working(60):
        (zero,) = enclose_zero(ROOT, np.array([1.4]), arb(2))
    with working(200):
        assert zero.contains(arb(2).sqrt()) and zero.rad() < 1e-15


def test_a_double_zero_is_not_enclosed():
    with working(100), pytest.raises(Undecided):
        enclose_zero(ROOT, np.array([1e-9]), arb(0))


def test_two_zeros_are_not_joined():
    require_same_zero(ROOT, at(1), [arb(1)], arb(1))
    with pytest.raises(Undecided):
        require_same_zero(ROOT, at(-1), [arb(1)], arb(1))
