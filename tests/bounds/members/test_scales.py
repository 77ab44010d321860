"""Each part of a radius survives a change of scale, and a product that is rounded once."""

from fractions import Fraction
from itertools import product

import pytest

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Box, RootSet
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.scaling import _has_scaled_roots
from exactbethe.recheck.series import _convolved
from exactbethe.recheck.zeros import Polynomial
from tests.bounds.recheck.files import box

BITS, FINE = 128, 512


def test_a_scaled_box_has_its_own_midpoint_radius_and_ends():
    given = Box(Field(box(3 + 5j, "1")))
    assert given.re.ends(4) == (32, 64)
    scaled = given.scaled(Fraction(1, 4))
    assert (scaled.re.mid, scaled.im.mid, scaled.re.rad, scaled.im.rad) == (0.75, 1.25, 0.25, 0.25)
    assert (scaled.re.ends(4), scaled.im.ends(4), given.re.ends(4)) == ((8, 16), (16, 24), (32, 64))


def proved(weights, slope, roots, at_infinity=0):
    polynomial = Polynomial([Ball.of(x, FINE) for x in weights], slope, [Ball.of(0, FINE)])
    claim = RootSet("roots", [Box(Field(root)) for root in roots], at_infinity)
    try:
        return _has_scaled_roots(polynomial, claim, 6, BITS)
    except Shortfall:
        return False


def test_the_error_of_the_slope_is_kept():
    """The root is 2^30, to one part in 2^20."""
    slope = Ball(1 << FINE - 30, 0, 1 << FINE - 50, FINE)
    assert proved([-1, 1], slope, [box(2**30, "20000")])
    assert not proved([-1, 1], slope, [box(2**30, "1000")])
    sharp = Ball(slope.re, 0, 0, FINE)
    assert proved([-1, 1], sharp, [box(2**30, "1000")])


@pytest.mark.parametrize("shift", [17, 20, 40])
def test_a_root_is_at_infinity_only_past_the_digits_in_its_own_variable(shift):
    slope = Ball.of(2 ** (shift - 1), FINE)
    assert not proved([-999_999 << shift - 1, 1], slope, [], 1)
    assert proved([-(10**9) << shift, 1], slope, [], 1)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("re", "im"), [(48, 0), (0, 48), (-48, 0), (0, -48)])
def test_a_product_reaches_the_ends_of_both_factors(re, im, order):
    a, b = [Ball(re, im, 0, 4), Ball(0, 0, 32, 4)][::order]
    assert _convolved([a], [b], 0).rad == 96
    wide = Ball(re, im, 16, 4)
    assert _convolved([wide, wide], [wide, wide], 1).rad == 2 * (64 * 64 - 48 * 48) // 16


def test_a_product_holds_what_its_one_rounding_drops():
    for re, im in product(range(-9, 10), repeat=2):
        found = _convolved([Ball(re, im, 0, 3)], [Ball(1, 0, 0, 3)], 0)
        assert abs(complex(re / 8 - found.re, im / 8 - found.im)) <= found.rad <= 2


@pytest.mark.parametrize("place", range(4))
def test_a_sum_of_products_is_real_only_if_every_factor_is(place):
    factors = [Ball(8, 0, 1, 3, k != place) for k in range(4)]
    assert not _convolved(factors[:2], factors[2:], 1).real
