"""Limits of time and memory that a library call could overrun."""

import signal

import pytest

import exactbethe as eb
from exactbethe import processes
from exactbethe.arithmetic import memory
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working
from exactbethe.errors import Undecided
from exactbethe.solvers.taylor.chebyshev import Grid
from exactbethe.sweeping.jobs import Job

needs_fork = pytest.mark.skipif(not processes.CAN_FORK, reason="it needs Linux")
DIMER = eb.Dimer(N=2, c=0.531, delta=0.697)


@pytest.fixture
def stuck(monkeypatch):
    """The Hamiltonian is a call that never returns."""
    monkeypatch.setattr(processes, "_LEAST_GRACE", 0.1)
    monkeypatch.setattr(eb.Dimer, "operators", lambda _: checkpoint() or signal.pause())


@needs_fork
@pytest.mark.parametrize(
    "call",
    [
        lambda **limit: eb.roots(DIMER, **limit),
        lambda **limit: eb.evolve(DIMER, eb.Fock(2, 0), [1], **limit),
        lambda **limit: eb.check(DIMER, energy=[1], **limit),
        lambda **limit: eb.study("conditioning", DIMER, **limit),
    ],
)
def test_a_function_keeps_its_limit_inside_a_long_call(stuck, call):
    result = call(digits=500, max_seconds=0.2)
    assert result.verdict == "undecided" and "time limit" in result.reason


@needs_fork
def test_a_point_of_a_sweep_keeps_its_limit_inside_a_long_call(stuck):
    tables = {"model": {"kind": "dimer", **DIMER.settings()}}
    assert Job("roots", 500, {}, None, 0.2)(tables)["verdict"] == "undecided"


def test_a_watched_function_gives_its_result_or_its_error():
    watched, plain = eb.roots(DIMER, digits=500, max_seconds=1000), eb.roots(DIMER, digits=500)
    assert watched.verdict == "certified"
    assert watched.states[1].energy.contains(plain.states[1].energy)
    assert watched.states[1].energy.rad() < 1.001 * plain.states[1].energy.rad()
    with pytest.raises(eb.InputError, match="state must be"):
        eb.roots(DIMER, state=9, digits=500, max_seconds=1000)


def test_a_step_that_cannot_fit_is_not_begun(monkeypatch):
    monkeypatch.setattr(memory, "allowed_bytes", lambda: 10**9)
    model = DIMER.replace(delta="cos(t^2)")
    run = eb.evolve(model, eb.Fock(2, 0), [0, 10], method="exact", digits=3000)
    assert run.verdict == "undecided" and "1.0 GB is allowed" in run.reason
    assert len(run.samples) == 1
    with working(10_000), pytest.raises(Undecided, match="memory"):
        Grid(2000, 10_000)


def test_running_out_of_memory_keeps_what_was_proved(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("exactbethe.certify.routes.exact.propagate", exhausted)
    run = eb.evolve(DIMER, eb.Fock(2, 0), [0, 1], method="exact")
    assert "out of memory" in run.reason and len(run.samples) == 1
