"""Schrödinger's equation in balls, against closed forms, where one error dominates."""

import pytest
from flint import acb, arb

from exactbethe.arithmetic.balls import norm
from exactbethe.arithmetic.expression import Expression
from exactbethe.solvers import unitary, unitary_taylor
from exactbethe.solvers.drive_series import DriveSeries
from exactbethe.solvers.marching import Span
from exactbethe.solvers.sparse import SparseMatrix
from exactbethe.solvers.unitary import State
from exactbethe.solvers.unitary_taylor import DrivenHamiltonian

Z = SparseMatrix.diagonal([1, -1])
UP = [acb(1), acb(0)]


def assert_sharp(state, truth, slack=1.05):
    miss = norm(ours - theirs for ours, theirs in zip(state.centre, truth))
    assert miss < state.error * (1 + 1e-9) and state.error < slack * miss


def test_recentring_adds_the_radii_to_the_error():
    assert_sharp(State([acb(arb(1, 0.125))], arb(0.25, 0.125)).recentred(), [acb(1.5)])


@pytest.mark.parametrize("steps", [unitary.propagate, unitary._taylor_steps])
def test_the_error_of_the_start_is_carried_to_the_end(steps):
    hamiltonian = DrivenHamiltonian(2, [(Expression.of(1), Z)])
    *_, last = steps(hamiltonian, State(UP, arb(0.125)), arb(0), arb(10), 30)
    assert_sharp(last.at(arb(10)), [1.125 * acb(0, -10).exp(), acb(0)])


def test_the_cut_series_of_all_steps_add_up(monkeypatch):
    monkeypatch.setattr(
        unitary, "next_span", lambda time, stop, _: Span(time, time + 0.25, time + 0.25 == stop)
    )
    hamiltonian = DrivenHamiltonian(2, [(Expression.of(1), Z)])
    for step in unitary._taylor_steps(hamiltonian, State(UP, arb(0)), arb(0), arb(1), 4):
        assert_sharp(step.at(step.span.stop), [acb(0, -step.span.stop).exp(), acb(0)])


def test_the_tail_of_a_drive_may_turn_the_state(monkeypatch):
    """The series says 1, and the drive is 1.01."""
    monkeypatch.setattr(unitary_taylor, "expand_drive", lambda *_: DriveSeries([acb(1)], arb(0.01)))
    hamiltonian = DrivenHamiltonian(2, [(Expression.of("t"), Z)])
    series = hamiltonian.expand(Span(arb(0), arb(0.5), True), [acb(3), acb(0)], 40, 40)
    assert_sharp(State(series(arb(1)), series.error), [3 * acb(0, -0.505).exp(), acb(0)])
