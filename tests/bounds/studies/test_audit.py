"""The hypotheses behind the audit's verdicts."""

from math import exp

import pytest
from flint import arb, arb_mat, fmpq

from exactbethe.audit import escape, linear_form
from exactbethe.audit.identities import Equation, decide_identity
from exactbethe.audit.rational_functions import RationalFunction, Symbols
from exactbethe.audit.statement import Finding, all_of
from exactbethe.audit.topics import statics
from exactbethe.errors import Undecided


@pytest.mark.parametrize(("t", "alpha"), [(2.01, 0), (0, -3.01)])
def test_the_series_is_summed_only_where_its_tail_is_bounded(t, alpha):
    with pytest.raises(Undecided, match="left the region"):
        escape.ramp_amplitudes(arb(t), arb(alpha), terms=1)


def test_each_series_has_the_tail_of_cauchys_estimate():
    tail = sum(exp(36) / 2**n for n in range(3, 60))
    for ball in escape.ramp_amplitudes(arb(2), arb(3), terms=3):
        assert 0.999 * tail < ball.real.rad() < 1.001 * tail


def enclose_linear(monkeypatch, value, slope=lambda point: 1):
    def linearised(point):
        return arb_mat(2, 1, value), arb_mat([[1, 0], [0, slope(point)]])

    monkeypatch.setattr(escape, "_linearised", linearised)
    return escape.enclose_escape((1, 2), newton_steps=0)


@pytest.mark.parametrize("value", [[arb(0, 2e-15), 0], [0, arb(0, 2e-15)], [arb("nan"), 0]])
def test_krawczyks_image_must_lie_inside_the_box(value, monkeypatch):
    t, alpha = enclose_linear(monkeypatch, [0, 0])
    assert t.contains(1) and alpha.contains(2)
    with pytest.raises(Undecided, match="Krawczyk"):
        enclose_linear(monkeypatch, value)


def test_krawczyks_test_takes_the_jacobian_on_the_whole_box(monkeypatch):
    with pytest.raises(Undecided, match="Krawczyk"):
        enclose_linear(monkeypatch, [0, 0], lambda point: 1 + 2e15 * (point[1, 0] - 2))


@pytest.mark.parametrize(
    "columns",
    [
        lambda c, delta: [(0, 0), (0, 1)],
        lambda c, delta: [(c, 0), (1, 1)],
        lambda c, delta: [(c, 0), (0, delta)],
    ],
    ids=["no pivot", "not triangular", "a pole in delta"],
)
def test_weights_need_a_triangular_map_that_is_singular_only_at_c(columns, monkeypatch):
    def state_of(weights, c, delta):
        return dict(zip([(1, 0), (0, 1)], columns(c, delta)[weights.index(1)]))

    monkeypatch.setattr(linear_form, "state_of", state_of)
    with pytest.raises(Undecided, match="not triangular"):
        linear_form.weights_of({(1, 0): 1, (0, 1): 1}, *Symbols()("c Δ"))


def test_nothing_is_divided_by_the_zero_function():
    with pytest.raises(ZeroDivisionError, match="zero function"):
        1 / RationalFunction.of(0)


def test_one_false_equation_at_the_last_size_refutes():
    def equations(size, symbols):
        (x,) = symbols("x")
        return [Equation("x", x, x), Equation("a multiple of x", size * x, x)]

    assert decide_identity("it holds", range(1, 2), equations).verdict == "certified"
    assert decide_identity("it holds", range(1, 3), equations).verdict == "refuted"


@pytest.mark.parametrize("verdict", ["certified", "refuted", "undecided"])
def test_a_proof_in_steps_has_the_verdict_of_its_worst(verdict):
    assert all_of(lambda: Finding("certified", ""), lambda: Finding(verdict, "")).verdict == verdict


def test_baxters_relation_holds_at_the_double_root():
    (x,), z = Symbols()("x"), [fmpq(-3)] * 2
    assert statics.baxter_relation(x, z, fmpq(3, 2), fmpq(10, 3), fmpq(15, 2)) == (0, 1)


def test_only_an_eigenstate_refutes_a_condition_on_eigenstates(monkeypatch):
    assert statics._decide_condition(statics.distinct_roots).verdict == "refuted"
    monkeypatch.setattr(statics, "_residual", lambda *_: {(2, 0): 0, (1, 1): 1})
    with pytest.raises(Undecided, match="no eigenstate"):
        statics._decide_condition(statics.distinct_roots)
