import tomllib
from pathlib import Path

import pytest
from mpmath import mp

import exactbethe as eb
from tests.oracle import midpoint
from tests.studies import reference_roots as reference

pytestmark = pytest.mark.usefixtures("precise")

NEAR_MISS = Path(__file__).parents[2] / "validation/cases/singular/near-miss.toml"


def collisions(*arguments, **options):
    result = eb.study("collisions", *arguments, **{"digits": 10} | options)
    assert result.verdict == "certified"
    return result


def separation_in_time(c, delta, amplitudes):
    energies, vectors = mp.eigsy(reference.dimer_matrix(len(amplitudes) - 1, c * c, delta))
    weights = vectors.T * mp.matrix(amplitudes)

    def separation(time):
        turned = mp.matrix([w * mp.expj(-e * time) for w, e in zip(weights, energies)])
        return reference.separation(reference.dimer_roots(list(vectors * turned), c, delta))

    return separation


def assert_is_minimum(approach, separation, near):
    """The fourth power of the gap is smooth through a near collision."""
    step = mp.mpf("1e-45")
    time = mp.findroot(
        lambda t: (separation(t + step) ** 4 - separation(t - step) ** 4) / step,
        (near, near + mp.mpf("1e-6")),
        tol=1e-80,
    )
    assert abs(midpoint(approach.t) - time) <= midpoint(approach.t.rad()) < 1e-10
    truth = separation(time)
    assert abs(midpoint(approach.distance) - truth) <= midpoint(approach.distance.rad())
    assert approach.distance.rad() < 1e-10 * float(truth)


def test_the_near_miss_is_enclosed_inside_the_polynomial_chart():
    result = collisions(eb.load(NEAR_MISS))
    texts = tomllib.loads(NEAR_MISS.read_text())["initial"]["amplitudes"]
    separation = separation_in_time(
        mp.mpf("0.531"), mp.mpf("0.697"), list(map(mp.mpmathify, texts))
    )
    assert_is_minimum(result.closest, separation, 1)
    assert 1e-12 < result.closest.distance < 3e-12 and abs(result.closest.t - 1) < 1e-10
    assert result.closest.chart == "polynomial" and result.closest.amplification > 1e11
    assert min(step.approx_size for step in result.steps) < 1e-6


def test_ordinary_minima_on_both_sides_of_the_start():
    result = collisions(eb.Dimer(2, c=0.8, delta=0.3), eb.Amplitudes([1, "2j", 3]), [-2, 2])
    separation = separation_in_time(mp.mpf("0.8"), mp.mpf("0.3"), [1, 2j, 3])
    with mp.workdps(20):
        values = [separation(mp.mpf(k) / 20) for k in range(-40, 41)]
    dips = sum(a > b < c for a, b, c in zip(values, values[1:], values[2:]))
    assert len(result.approaches) == result.minima_found == dips > 1
    for approach in result.approaches:
        assert_is_minimum(approach, separation, midpoint(approach.t))


def test_an_exact_collision_has_a_distance_that_may_be_zero():
    """With g reversed at t = 1/4 and no detuning, the state is back at its double root at 1/2."""
    model = eb.TavisCummings(2, 2, [{"until": 0.25, "value": 1}, {"value": -1}], 0)
    closest = collisions(model, eb.Roots(["1+1j", "1+1j"]), [0.7]).closest
    assert closest.t.contains(0.5) and closest.t.rad() < 1e-10
    assert closest.distance.contains(0) and closest.distance.rad() < 1e-10
    assert closest.amplification is None and closest.amplification_at_least > 1e10


@pytest.mark.parametrize(
    ("model", "initial"),
    [
        (eb.Dimer(3, c=0.5, delta=1), eb.Eigenstate(1)),
        (eb.Dimer(1, c=0.5, delta="t"), eb.Fock(1, 0)),
        (eb.Dimer(2, c=0, delta=1), eb.Fock(2, 0)),
    ],
)
def test_no_minimum_is_invented_for_still_single_or_always_equal_roots(model, initial):
    assert collisions(model, initial, [0.5]).approaches == []
