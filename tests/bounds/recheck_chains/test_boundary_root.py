"""The sea of a half-filled open chain whose last root is complex."""

from types import SimpleNamespace

import numpy as np
import pytest

from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.long import boundary_equations, boundary_root, floats
from exactbethe.recheck.long.boundary_equations import BoundaryEquations, _tan_ratio, _through
from exactbethe.recheck.long.boundary_root import BoundaryRoot
from exactbethe.recheck.long.checking import check_alone
from exactbethe.recheck.long.floats import Floats
from exactbethe.recheck.long.forms import Form
from exactbethe.recheck.long.magnon_equations import MagnonEquations
from exactbethe.recheck.long.systems import Jet
from exactbethe.recheck.outcomes import Ledger, Shortfall, Unproved, Wrong
from tests.bounds.recheck_chains.tools import (
    BITS,
    NOW,
    centre,
    claim,
    dense,
    disc,
    model,
    recorded,
    stated,
    stated_box,
    xxz,
)

CHAIN = xxz(4, 2, "3", boundary="open")
EQUATIONS = BoundaryEquations(MagnonEquations(4, [1, 2], Expression.of(3), NOW, 1))
ENERGY, MOMENTUM, COSINE, Q = -2.8065452921625, 1.1298491516894, -1.3702509399636, -1.1506027816120


def state(source=CHAIN, index=0, **changes):
    own = {
        "equations": recorded(Form(source.magnons(NOW), False, False, 2).description()),
        "quantum_numbers": [1, 2],
        "momenta": [stated(MOMENTUM)],
        "last_root": {"cosine": stated(COSINE), "q": stated(Q)},
        "roots": [stated_box(0.4213445996542), stated_box(np.pi / 2 + 0.631291594105j)],
        "roots_at_infinity": 0,
    }
    return claim(index, ENERGY, **own | changes)


def prover(source=CHAIN, side=1, **changes):
    return BoundaryRoot(state(source, **changes), source.magnons(NOW), side, 8, BITS)


def test_its_energy_is_the_lowest_but_only_a_rank_makes_it_an_eigenstate():
    lowest = np.linalg.eigvalsh(dense(CHAIN.hamiltonian(NOW, 60), 6))[0]
    assert centre(prover().solution().energy) == pytest.approx(lowest, abs=1e-13)
    with pytest.raises(Unproved, match="not proved to be other than 0"):
        check_alone(state(index=None), CHAIN, NOW, 8, Ledger())


@pytest.mark.parametrize(
    ("source", "changes", "words"),
    [
        (model("t-v", sites=4, M=2, V="6", boundary="open"), {}, "half-filled gapped sea"),
        (xxz(5, 2, "3", boundary="open"), {}, "half-filled gapped sea"),
        (xxz(4, 2, "0.9", boundary="open"), {}, "half-filled gapped sea"),
        (CHAIN, {"quantum_numbers": [1, 3]}, "half-filled gapped sea"),
        (CHAIN, {"spin": 0}, "spin is wrong"),
        (CHAIN, {"roots_at_infinity": 1}, "roots_at_infinity is wrong"),
        (CHAIN, {"last_root": {"cosine": stated(COSINE, 0.1), "q": stated(Q)}}, "too wide"),
        (CHAIN, {"last_root": {"cosine": stated(1), "q": stated(Q)}}, "cosine misses"),
    ],
)
def test_a_false_key_is_refuted(source, changes, words):
    with pytest.raises(Wrong, match=words):
        prover(source, **changes).solution()


def test_a_root_must_differ_from_its_mirror_image(monkeypatch):
    zero = [disc(0, 1e-20), disc(1), disc(1)]
    monkeypatch.setattr(boundary_root, "enclose_zero", lambda *_: (zero, None))
    with pytest.raises(Shortfall, match="distinct"):
        prover().solution()


@pytest.mark.parametrize(("side", "words"), [(-1, "the other end"), (1, "another solution")])
def test_it_is_extreme_only_at_its_own_end_and_as_the_solution_followed(side, words):
    def require_same(_):
        raise Unproved("another solution")

    own = prover(side=side)
    own.zero, end = [], SimpleNamespace(require_same=require_same)
    own.system = SimpleNamespace(continued=lambda: end)
    with pytest.raises(Unproved, match=words):
        own._extreme()


@pytest.mark.parametrize("q", [2.45, -np.inf])
def test_the_tangent_is_kept_from_its_pole(q):
    with pytest.raises(Shortfall, match="could not be bounded"):
        _tan_ratio(Floats.of([q]))


def test_the_arctangents_series_holds_the_terms_that_it_leaves_out(monkeypatch):
    monkeypatch.setattr(floats, "_EPSILON", 0.0)
    w = 2.0**-7
    value, _ = boundary_equations._atan_ratio(Floats.of([-w]))
    assert w**9 / 19 < value.rad[0] < w**9 / 17


def test_a_monotone_function_and_its_slope_reach_their_values_at_both_ends():
    found = _through(_tan_ratio, Jet(Floats(np.ones(1), np.array([0.5])), (Floats.of(1),)))
    root = np.sqrt([0.5, 1.5])
    slopes = (root / np.cos(root) ** 2 - np.tan(root)) / (2 * root**3)
    for ball, ends in (found.value, np.tan(root) / root), (found.slopes[0], slopes):
        assert [*(ball.mid - ball.rad), *(ball.mid + ball.rad)] == pytest.approx(ends)


def test_the_jacobian_and_the_rate_are_the_derivatives_of_the_values():
    x, p, step = np.array([0.2, -0.1, -0.5]), np.array([3, -4.5]), 1e-6
    dx, dp = np.array([1, -2, 0.5]), np.array([0, 0.7])
    high, low = (
        EQUATIONS.values(Floats.of(x + h * dx), Floats.of(p + h * dp)).mid for h in (step, -step)
    )
    rate, still = (EQUATIONS.rate(*map(Floats.of, (x, p, dx, way))).mid for way in (dp, 0 * dp))
    assert rate == pytest.approx((high - low) / (2 * step), rel=1e-6)
    assert EQUATIONS.jacobian(Floats.of(x), Floats.of(p)).mid @ dx == pytest.approx(still)


@pytest.mark.parametrize(("last", "words"), [(1e-3, "does not reach"), (1e3, "positive")])
def test_the_real_roots_are_handed_over_positive_and_at_a_finite_anisotropy(
    monkeypatch, last, words
):
    end = SimpleNamespace(zero=Floats(np.array([0.1, last]), np.array([0.15, 0])))

    def follow(system, zero, near, far):
        assert system is not EQUATIONS and far.mid[1] > -9  # There Δ is infinite.
        return end

    monkeypatch.setattr(MagnonEquations, "continued", lambda _: end)
    monkeypatch.setattr(boundary_equations, "follow", follow)
    with pytest.raises(Unproved, match=words):
        EQUATIONS.continued()
