"""Counts of quasi-energies, and the verdict on a small list of them."""

import cmath
import re
from math import pi

import pytest

from exactbethe.recheck.floquet import _Counter
from exactbethe.recheck.outcomes import Shortfall
from tests.bounds.recheck.files import ball, diagonal, edited, spectrum, verdict
from tests.bounds.recheck.wide import BITS, disc

ALPHA = (BITS + 1) / 101  # At −α the Cayley transform is 0, and widens a ball least.
PAIR = spectrum(diagonal(1, 5), [5 - 2 * pi, 1], "quasienergy", period="1")


def counter():
    return _Counter([[disc(cmath.exp(1j * ALPHA), 2**-BITS)]], disc(1))


@pytest.mark.parametrize(
    ("offset", "bounds"),
    [(-0.012, (0, 0)), (-0.009, (0, 1)), (0.009, (0, 1)), (0.012, (1, 1)), (7, (2, 2))],
)
def test_a_count_holds_for_every_point_of_a_ball(offset, bounds):
    assert counter().below(disc(offset - ALPHA, 0.01)) == bounds


def test_no_count_is_made_across_the_pole_of_the_transform():
    with pytest.raises(Shortfall, match="could not be placed"):
        counter().below(disc(pi - ALPHA, 0.01))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "certified"),
        ({"period": "-1"}, "damaged.*positive time"),
        ({"states": PAIR["states"][:1]}, "refuted.*missing"),
        ({"states.1.spin": 0}, "undecided.*no proof of 'spin'"),
        ({"states.1.quasienergy": ball(1.001)}, "refuted.*misses"),
        ({"states.1.quasienergy": ball(0.999)}, "refuted.*misses"),
        ({"states.1.quasienergy": ball(5)}, "refuted.*outside"),
        ({"states.1.quasienergy": ball(1, "1e-5")}, "refuted.*too wide"),
        ({"states.1.quasienergy": ball(1.0000001)}, "undecided.*end of its ball"),
        ({"states.1.quasienergy": ball(0.9999999)}, "undecided.*end of its ball"),
        (
            {"states.0.quasienergy": ball(1), "states.1.quasienergy": ball(5 - 2 * pi)},
            "refuted.*lies below",
        ),
        (
            {"problem.model.terms.0.coefficient": [{"value": "1", "until": "0.5"}]},
            "damaged.*stops too early",
        ),
        ({"problem.model.terms.0.coefficient": [{"value": "1", "until": "1"}]}, "certified"),
    ],
)
def test_quasienergies_and_their_list(changes, expected):
    assert re.match(expected, verdict(edited(PAIR, changes)))


@pytest.mark.parametrize(
    ("level", "rank", "expected"),
    [
        ("0.002 - pi", 0, "certified"),
        ("0.006 - pi", 0, "refuted"),
        ("pi - 0.002", 1, "certified"),
        ("pi - 0.006", 1, "refuted"),
    ],
)
def test_only_a_level_within_the_accuracy_of_an_end_may_change_ends(level, rank, expected):
    document = spectrum(diagonal(level, 0), [0], "quasienergy", period="1", state=rank, digits=3)
    assert verdict(edited(document, {"states.0.index": rank})).startswith(expected)


def test_a_propagator_beyond_the_limit_is_not_tried():
    model = {"kind": "dimer", "N": 500, "c": "1", "delta": "1"}
    assert "at most 500 states" in verdict(spectrum(model, [0], "quasienergy", period="1", state=0))
