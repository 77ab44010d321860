"""Gershgorin's discs, and what a disc near infinity may be paired with."""

import pytest

from exactbethe.recheck.claims import RootSet
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Shortfall
from exactbethe.recheck.zeros import (
    _PLAIN,
    Chart,
    Polynomial,
    _compare,
    _enclosures,
    has_roots,
    has_zeros,
)
from tests.bounds.recheck.files import box
from tests.bounds.recheck.wide import ONE, disc

BITS = 60


def claimed(*roots, at_infinity=0, variable="roots"):
    boxes = [box(root, "0.01") for root in roots]
    return RootSet.within(Field({variable: boxes, "roots_at_infinity": at_infinity}))


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (claimed(2.005, 1), True),
        (claimed(1, 1), False),
        (claimed(1, 3), False),
        (claimed(1, 2, 3), False),
        (claimed(1, 2, variable="z"), False),
    ],
)
def test_the_claim_must_list_exactly_the_zeros(claim, expected):
    assert has_zeros([disc(c, 0, BITS) for c in (2, -3, 1)], claim, _PLAIN, 1) is expected


def test_a_leading_coefficient_that_may_vanish_is_refused():
    with pytest.raises(Shortfall, match="told from infinity"):
        has_zeros([disc(1), disc(1, 1)], claimed(), _PLAIN, 1)


@pytest.mark.parametrize(("constant", "slope"), [(disc(9, 20), disc(1)), (disc(9), disc(1, 1))])
def test_a_polynomial_that_may_be_constant_is_refused(constant, slope):
    with pytest.raises(Shortfall, match="told from a constant"):
        has_roots(Polynomial([constant, disc(1)], slope, [disc(0)]), claimed(-9), 1)


def test_a_variable_that_does_not_exist_has_no_roots():
    assert not has_roots(Polynomial([disc(1), disc(1)], disc(0), [disc(0)]), claimed(-1), 1)


@pytest.mark.parametrize(
    ("centres", "radii"),
    [
        ([0, 10, 20], [2.5, 2.5, 2.5]),
        ([0, 5, 20], [7.5, 7.5, 2.5]),
        ([0, 10, 5], [12.5, 12.5, 7.5]),
    ],
)
def test_each_disc_covers_all_that_is_connected_to_it(centres, radii):
    """Each correction is 1/2 ± 1/2, so that a disc has the radius 2 about any point within 1/2."""
    discs = _enclosures([disc(x + 0.5) for x in centres], [disc(0.5, 0.5)] * 3)
    assert [(a.re / ONE, a.rad / ONE) for a in discs] == list(zip(centres, radii))


@pytest.mark.parametrize(
    ("root", "w", "centre", "expected"),
    [
        (None, disc(0), disc(0), True),
        (None, disc(0, 0.09), disc(0), True),
        (None, disc(1 / 15), disc(0), True),
        (None, disc(0.2), disc(0), False),
        (None, disc(0, 0.15), disc(0), None),
        (None, disc(0.08, 0.07), disc(0), None),
        (None, disc(0.5, 0.5), disc(0), None),
        (None, disc(0.1, 0.005), disc(0), None),
        (None, disc(0, 0.08), disc(2, 2), None),
        (5, disc(0.2), disc(0), True),
        (5, disc(0), disc(0), False),
        (5, disc(0, 0.15), disc(0), False),
        (8, disc(0, 0.15), disc(0), None),
        (8j, disc(0, 0.15), disc(0), None),
    ],
)
def test_a_root_is_placed_only_where_its_whole_disc_lies(root, w, centre, expected):
    """The root is centre + 1/w. With one digit, infinity begins at 10."""
    claim = claimed(at_infinity=1) if root is None else claimed(root)
    assert _compare(claim, [w], centre, 1, _PLAIN) is expected


def test_in_another_chart_a_large_value_says_nothing_of_the_root():
    assert _compare(claimed(5), [disc(0, 0.15)], disc(0), 1, Chart()) is None
