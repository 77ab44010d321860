"""Runs of spin chains, states that are built from roots, and the roots of a sample."""

from decimal import Decimal
from fractions import Fraction

import pytest

import exactbethe as eb
from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Box
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.initial import read_model
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Shortfall, Unproved
from exactbethe.recheck.spins import preimage
from tests.recheck.samples import GENERAL, sample
from tests.recheck.tampering import EXACT, REMOVED, changed, part

BITS = 128
ONE = Ball.of(1, BITS)


@pytest.mark.parametrize(
    "family",
    [
        {"family": "xxx", "twist": "0.3 + t"},
        {"family": "xxz", "anisotropy": "0.6", "twist": "t"},
        {"family": "xxz", "anisotropy": "1.6", "twist": "0.3"},
        {"family": "gaudin", "field": "t"},
    ],
)
@pytest.mark.parametrize("point", ["2", "2 + t"])
def test_the_driven_terms_add_up_to_the_transfer_matrix(family, point):
    table = {"kind": "spins", "spins": ["1/2", 1, "1/2"], "M": 2, "shifts": [1, "sin(t)", -1]}
    model = read_model(Field(table | family | {"point": point, "scale": "1 - t"}))
    time = Expression.of(Fraction(2, 7))
    direct, summed = model.hamiltonian(time, BITS), Model.hamiltonian(model, time, BITS)
    assert direct.keys() == summed.keys()
    assert all((direct[place] - summed[place]).upper() < 2**30 for place in direct)


@pytest.mark.parametrize("name", ["two spins", "two easy spins", "three spins"])
def test_each_root_of_a_sample_is_refuted_when_moved_by_1e_26(name):
    content = sample(name, 30)
    assert eb.verify(content).verdict == "certified"
    for k in range(len(content["samples"][0]["roots"])):
        path = ("samples", 0, "roots", k, "im", "mid")
        forged = changed(
            content, path, str(EXACT.add(Decimal(part(content, path)), Decimal("1e-26")))
        )
        assert eb.verify(forged).reason == "the roots of samples[0] are wrong"


def test_a_sample_of_spins_that_has_lost_its_roots_is_undecided():
    content = sample("two spins")
    for key in "roots", "roots_at_infinity":
        content = changed(content, ("samples", 0, key), REMOVED)
    for notes in [], ["This file has no roots missing."]:
        assert eb.verify(content | {"notes": notes}).reason == "samples[0]: its roots are missing"


def test_a_sample_for_which_the_run_found_no_roots_is_named_as_not_checked():
    model = eb.Spins("xxx", ["1/2"] * 3, 2, [0.6, -0.4, 1.1], twist=0.7)
    outcome = eb.verify(eb.evolve(model, eb.Roots([0.3, 0.3]), [0], digits=5, **GENERAL))
    assert outcome.verdict == "certified"
    assert "Whether the samples that list no roots, 1 in all, have any." in outcome.not_checked


@pytest.mark.parametrize("more", [{"family": "xxx"}, {"family": "xxz", "anisotropy": 0.8}])
def test_the_surplus_roots_of_two_spins_are_at_infinity(more):
    model = eb.Spins(spins=[1, 1], M=3, shifts=[0.6, -0.4], twist=0.7, **more)
    content = eb.evolve(model, eb.Fock(1, 2), [0.1], digits=12, **GENERAL).to_dict()
    (own,) = content["samples"]
    assert (own["roots_at_infinity"], eb.verify(content).verdict) == (2, "certified")
    forged = own | {"roots": own["roots"] * 2, "roots_at_infinity": 1}
    assert eb.verify(content | {"samples": [forged]}).verdict == "refuted"


@pytest.mark.parametrize(
    ("more", "far"),
    [
        ({"family": "xxx"}, "1e30"),
        ({"family": "xxz", "anisotropy": 1.6}, "-35j"),
    ],
)
def test_the_surplus_roots_of_two_spins_may_be_finite(more, far):
    """The state is built from them, so they are right. `far` is as good as infinite."""
    model = eb.Spins(spins=[1, 1], M=3, shifts=[0.6, -0.4], **more)
    for last, boxes in ("-1", [ball("-1", "1e-14")]), (far, []):
        run = eb.evolve(model, eb.Roots([0.3, 2, last]), [0], digits=12, **GENERAL).to_dict()
        for second, verdict in ("2", "certified"), ("2.000000001", "refuted"):
            roots = [ball("0.3", "1e-14"), ball(second, "1e-14"), *boxes]
            own = run["samples"][0] | {"roots": roots, "roots_at_infinity": 3 - len(roots)}
            assert eb.verify(run | {"samples": [own]}).verdict == verdict


@pytest.mark.parametrize("anisotropy", [1, 0.3, -0.6, 2, -2])
def test_a_ring_starts_from_roots_with_their_phase(anisotropy):
    ring = eb.XXZ(5, 3, anisotropy, twist=0.3)
    run = eb.evolve(ring, eb.Roots([0.3, "0.2 + 1j/3", -1]), [0], digits=12)
    assert eb.verify(run).verdict == "certified"


def test_long_doubles_start_from_roots():
    pairs = eb.Richardson(range(7), 3, 0.5)
    content = eb.evolve(pairs, eb.Roots([0.3, "1j", 5]), [0.1], digits=9).to_dict()
    assert eb.verify(content).verdict == "certified"
    assert eb.verify(changed(content, ("problem", "initial", "roots", 2), "7")).verdict == "refuted"
    # These give so short a vector that the first precision leaves its direction wide.
    far = eb.evolve(pairs, eb.Roots(["1e10", "2e10j", "3e10"]), [0.1], digits=9)
    assert eb.verify(far).verdict == "certified"


def ball(mid, rad):
    return {"re": {"mid": mid, "rad": rad}, "im": {"mid": "0", "rad": rad}}


def box(mid, rad):
    return Box(Field(ball(mid, rad)))


def parabola(point):
    """Ψ(x) = (1, x²)."""
    (x,) = point
    return [[ONE, x * x], [ONE * 0, x * 2]]


def test_a_ball_need_not_be_centred_on_its_root():
    state = [ONE, ONE / 4]
    assert preimage.has_preimage(parabola, state, [box("0.5009", "0.001")])
    assert not preimage.has_preimage(parabola, state, [box("0.51", "0.001")])
    with pytest.raises(Unproved, match="just outside"):
        preimage.has_preimage(parabola, state, [box("0.5011", "0.001")])


def test_the_error_of_the_state_widens_its_roots():
    with pytest.raises(Shortfall):
        state = [ONE, ONE / 4 + Ball(0, 0, 2 ** (BITS - 9), BITS)]
        preimage.has_preimage(parabola, state, [box("0.5", "0.001")])


def test_a_small_residual_proves_nothing_without_the_jacobian():
    system, point = preimage._System(parabola, [ONE, ONE / 4]), [ONE * Fraction(5001, 10000)]
    values = system.at(point)[1]
    assert preimage._enclosed(system, point, values, [[ONE]])
    assert preimage._enclosed(system, point, values, [[ONE / 1000]]) is None


def test_the_zero_vector_is_no_multiple_of_the_state():
    def line(point):
        return [[point[0], point[0]], [ONE, ONE]]

    with pytest.raises(Shortfall):
        preimage.has_preimage(line, [ONE, ONE / 4], [box("0", "0.001")])
    with pytest.raises(Shortfall):
        preimage.has_preimage(lambda x: [x, [ONE]], [ONE], [box("0", "0.001")])
