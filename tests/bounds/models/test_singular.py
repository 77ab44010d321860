"""`singular` says that published balls hold a pole, which a ball that only touches one does not."""

from types import SimpleNamespace

import pytest
from flint import acb, acb_poly, arb

from exactbethe.errors import NeedsPrecision
from exactbethe.models.richardson.pairing import Pairing
from exactbethe.models.xxz.baxter import Baxter
from exactbethe.models.xxz.rapidities import Isotropic

HALF = acb(0, 0.5)


def test_a_ring_is_singular_only_if_its_balls_hold_both_poles():
    baxter, polynomial = Baxter(4, 2, Isotropic(1)), acb_poly([0.25, 0, 1])
    assert baxter.labels(polynomial, [HALF, -HALF], 10) == {"singular": True}
    assert baxter.labels(polynomial + 1, [], 10) == {}
    for roots in ([HALF, HALF], [-HALF, HALF + 1e-12]):
        with pytest.raises(NeedsPrecision, match="from a pole"):
            baxter.labels(polynomial, roots, 10)


def test_pairs_are_singular_only_if_a_ball_holds_a_whole_pole():
    pairing = SimpleNamespace(poles=[arb(2, 1e-6)], digits=10)
    assert Pairing._labels(pairing, [acb(arb(2, 2e-6))])["singular"]
    assert Pairing._labels(pairing, [acb(3)]) == {}
    with pytest.raises(NeedsPrecision, match="from a pole"):
        Pairing._labels(pairing, [acb(arb(2 + 1e-6, 1e-6))])
