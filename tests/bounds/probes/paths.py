"""Intervals in doubles, and the contraction that proves a chain's roots and their rank."""

import numpy as np
from flint import arb

from exactbethe.solvers.branches import derivative, endpoint, intervals, tube
from exactbethe.solvers.branches.equations import BALLS, Equations
from exactbethe.solvers.branches.intervals import Intervals

X = Intervals(np.array([1.5, -0.75]), np.array([0.0625, 0.03125]))
Y = Intervals(np.array([0.5, 2.0]), np.array([0.015625, 0.125]))
TABLE = np.array([[0.25, 0.125], [0.0625, 0.5]])


class Root(Equations):
    """x² = p."""

    def values(self, ops, x, p):
        return x * x - p

    def slopes(self, ops, x, p):
        return (x * 2)[:, None], x * 0 - 1


def probe_intervals(patch):
    return [
        [X + Y, X - Y, -X, X * Y, X.T, X[0], X.reciprocal(), X.sum(0), TABLE @ X, X.upper()],
        [Intervals.hull(X, Y), X.widened(Y.rad), X.where(X.rad > 0), X.balls()],
        [Intervals.of_balls([arb(1, 0.25)]), intervals.angle(X, Y), intervals.inverse_square(X, Y)],
        BALLS.monotone(arb.exp, [arb(1, 0.25)]).tolist(),
    ]


def probe_contraction(patch):
    jacobian = Intervals(np.array([[4, -1], [0.5, 2.0]]), TABLE / 4)
    return [tube.defect_bound(TABLE, jacobian), tube.distance_bound(TABLE, X.rad, np.ones(2))]


def probe_tube(patch):
    asked = []

    def radii(defect, shift):
        asked.append([defect, shift])
        return np.array([0.125]), 0.5

    patch.setattr(tube, "approx_radii", radii)
    first, last = (
        tube.Node.at(Root(), np.array([x]), Intervals.of(p)) for x, p in ((1, 1.01), (1.125, 1.25))
    )
    zero = Intervals(np.array([1.005]), np.array([0.001]))
    return [tube.prove_step(Root(), zero, first, last, np.array([0.125])).end, asked]


def probe_endpoint(patch):
    patch.setattr(endpoint, "approx_refined", lambda *_: [arb(1.4140625)])
    asked = []

    def radii(defect, shift):
        asked.append(defect)
        return shift * 2, 0.5

    for module in (endpoint, derivative):
        patch.setattr(module, "approx_radii", radii)
    endpoint.require_same_zero(Root(), X[:1], [arb(1.25)], arb(2))
    velocity = derivative.enclose_velocity(Root(), [arb(1.5, 0.01)], arb(2.25))
    return [endpoint.enclose_zero(Root(), np.array([1.4]), arb(2)), velocity, asked]
