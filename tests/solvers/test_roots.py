import random

import pytest
from flint import acb, acb_mat, acb_poly, arb
from mpmath import mp

from exactbethe.arithmetic.balls import widen
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers import root_clusters
from exactbethe.solvers.krawczyk import enclose_zero
from exactbethe.solvers.root_clusters import enclose_roots
from tests.oracle import assert_encloses, assert_pairs_off

pytestmark = pytest.mark.usefixtures("precise")


def coefficients_of(roots):
    return [value / 3 for value in acb_poly.from_roots(roots).coeffs()]


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize(("bits", "width"), [(90, 0.1), (600, 1e-30)])
def test_random_roots_with_multiplicity(seed, bits, width):
    draw = random.Random(seed)
    distinct = {
        complex(draw.randint(-4, 4), draw.randint(-1, 1)) for _ in range(draw.randint(1, 5))
    }
    roots = [root for root in distinct for _ in range(draw.choice([1, 1, 2, 4]))]
    with working(bits):
        found = enclose_roots(coefficients_of(roots))
    assert_pairs_off(found.finite, roots, width)
    assert found.simple == (len(roots) == len(distinct))
    assert found.at_infinity == 0


def test_hints_with_the_wrong_multiplicity_are_recovered_from():
    roots = [1] * 11 + [-2]
    with working(1400):
        found = enclose_roots(coefficients_of(roots), hints=[acb(1)] * 12)
    assert_pairs_off(found.finite, roots, 1e-30)


def test_roots_over_many_scales_and_a_near_miss():
    roots = [2.0**-300, 1, 1 + 2.0**-50, 2.0**200]
    with working(600):
        found = enclose_roots(coefficients_of(roots))
    assert found.simple
    assert_pairs_off(found.finite, roots, 1e-100)


def test_a_root_is_at_infinity_only_when_proved_beyond_the_bound():
    def with_leading(size):
        return [acb(-2), acb(1), widen(acb(0), arb(size)), acb(0)]

    with working(200):
        found = enclose_roots(with_leading(1e-40), infinity=arb(10) ** 30)
        assert found.at_infinity == 2
        assert_encloses(found.finite[0], 2, 1e-38)
        with pytest.raises(NeedsPrecision):
            enclose_roots(with_leading(1e-20), infinity=arb(10) ** 30)


def test_a_guess_that_finds_one_root_twice_is_not_believed(monkeypatch):
    monkeypatch.setattr(root_clusters, "approx_roots", lambda *_: [acb(1), acb(1.001)])
    monkeypatch.setattr(root_clusters, "approx_groups", lambda *_: [[0], [1]])
    with pytest.raises(NeedsPrecision):
        enclose_roots([acb(-1), acb(0), acb(1)])


@pytest.mark.parametrize("coefficients", [[acb(0), acb(0)], [acb(arb.nan()), acb(1)]])
def test_no_polynomial_has_no_roots(coefficients):
    with pytest.raises(NeedsPrecision):
        enclose_roots(coefficients)


def test_krawczyk_proves_a_simple_zero_and_no_other():
    def solve(constant, guess):
        return enclose_zero(
            lambda z: [z[0] * z[0] - constant], lambda z: acb_mat([[2 * z[0]]]), [acb(guess)]
        )

    with working(100):
        assert_encloses(solve(2, 1.41421356237)[0], mp.sqrt(2), 1e-19)
        for constant, guess in [(0, 1e-9), (0, 0), (-1, 1), (acb(arb.nan()), 1)]:
            with pytest.raises(NeedsPrecision):
                solve(constant, guess)


@pytest.mark.parametrize(
    "roots",
    [
        list(range(1, 61)),
        [complex(k % 7, k // 7) for k in range(49)],
        [2.0**k for k in range(-40, 41, 4)],
        [2.0**-600, 2.0**600, *range(1, 10)],
        [1] * 6 + [1 + 2.0**-30, *range(2, 12)],
    ],
    ids=["integers", "lattice", "scales", "beyond doubles", "cluster"],
)
def test_many_roots(roots):
    with working(1500):
        found = enclose_roots(coefficients_of(roots))
    assert_pairs_off(found.finite, roots, 1e-40)
    assert found.simple == (len(set(roots)) == len(roots))
