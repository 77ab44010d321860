"""Hubbard's chain: its free sectors, and each hypothesis of a state of real roots."""

from math import pi, sin

import numpy as np
import pytest

from exactbethe.recheck.long.electrons import Electrons
from exactbethe.recheck.long.lieb_wu import LiebWu
from exactbethe.recheck.long.nested import Nested
from exactbethe.recheck.outcomes import Shortfall, Unproved, Wrong
from tests.bounds.recheck_chains.tools import (
    BITS,
    NOW,
    centre,
    claim,
    dense,
    disc,
    hubbard,
    recorded,
    stated,
)

OPEN, RING = hubbard(3, 1, 1, boundary="open"), hubbard(4, 1, 1)
MOMENTA, SPIN = [0.6434983677196, 1.3092377377303], 1.0995750132689


def prover(source, numbers, spins, momenta=(), rapidities=(), /, index=None, **changes):
    chain = Electrons(source, NOW, 1)
    own = {"quantum_numbers": numbers, "spin_numbers": spins}
    own |= {"momenta": list(map(stated, momenta)), "spin_rapidities": list(map(stated, rapidities))}
    own |= {"equations": recorded(chain.description())}
    return LiebWu(claim(index, **own | changes), chain, 8, BITS)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("source", "is_shared"),
    [
        (hubbard(3, 1, 2, "0", boundary="open"), True),
        (hubbard(3, 2, 2, "0", boundary="open"), True),
        (hubbard(4, 1, 2, "0"), True),
        (hubbard(4, 2, 2, "0"), False),
        (hubbard(3, 3, 1), True),
        (hubbard(3, 0, 2), True),
        (hubbard(3, 2, 2, hopping="0"), True),
        (hubbard(3, 1, 1, "0", hopping="0"), False),
    ],
)
def test_a_free_sector_has_the_extreme_level_and_what_all_its_states_share(source, is_shared, side):
    chain, size = Electrons(source, NOW, side), source.dimension
    found = chain.free_solution(BITS)
    values, vectors = np.linalg.eigh(side * dense(source.hamiltonian(NOW, 60), size))
    assert chain.is_free and centre(found.energy) == pytest.approx(side * values[0])
    assert ((pairs := found.observe("double_occupancy")) is not None) == is_shared
    if is_shared:
        level = vectors[:, values < values[0] + 1e-9]
        means = level.conj().T @ dense(source.observable("double_occupancy", 60), size) @ level
        assert means == pytest.approx(centre(pairs) * np.eye(len(means)))


def test_a_state_of_real_roots_has_the_energy_and_double_occupancy_of_its_level():
    found = prover(OPEN, [1, 2], [1], MOMENTA, [SPIN]).solution()
    values, vectors = np.linalg.eigh(dense(OPEN.hamiltonian(NOW, 60), 9))
    pairs = np.vdot(
        vectors[:, 0], dense(OPEN.observable("double_occupancy", 60), 9) @ vectors[:, 0]
    )
    assert centre(found.energy) == pytest.approx(values[0])
    assert centre(found.observe("double_occupancy")) == pytest.approx(pairs)


@pytest.mark.parametrize(
    ("given", "changes", "words"),
    [
        ((hubbard(3, 1, 1, "0"), [-0.5, 0.5], [0]), {}, "do not apply"),
        ((hubbard(3, 1, 0), [0], []), {"index": 0}, "do not apply"),
        ((OPEN, [1], [1]), {}, "as many quantum numbers"),
        ((OPEN, [1, 2], [1, 2]), {}, "as many quantum numbers"),
        ((hubbard(3, 1, 1, "-3"), [-0.5, 0.5, 1.5], []), {}, "as many quantum numbers"),
        ((RING, [0, 1], [0]), {}, "quantum_numbers do not fit"),
        ((RING, [-0.5, 0.5], [0.5]), {}, "spin_numbers do not fit"),
        ((OPEN, [1, 2], [1], MOMENTA, [1]), {}, "do not solve"),
        (
            (OPEN, [1, 2], [1]),
            {"spin_rapidities": [stated(SPIN + 1e-10)]}
            | {"momenta": [stated(k, 1e-8) for k in MOMENTA]},
            "misses",
        ),
        (
            (OPEN, [1, 2], [1]),
            {"equations": recorded(Electrons(OPEN, NOW, 1).description()) | {"u": "1"}},
            "u is not that",
        ),
    ],
)
def test_a_false_key_is_refuted(given, changes, words):
    with pytest.raises(Wrong, match=words):
        prover(*given, **changes).solution()


@pytest.mark.parametrize(("turns", "words"), [(0, "distinct"), (1, "other than 0")])
def test_equal_momenta_give_no_state_even_a_turn_apart(turns, words):
    momenta = [pi / 4, pi / 4 + 2 * pi * turns]
    with pytest.raises(Shortfall, match=words):
        prover(RING, [0.5, 0.5 + 4 * turns], [0], momenta, [sin(pi / 4)]).solution()


def test_an_amplitude_that_touches_0_proves_nothing(monkeypatch):
    monkeypatch.setattr(Nested, "amplitude", lambda *_: disc(1, 1))
    with pytest.raises(Shortfall, match="other than 0"):
        Nested([disc(1)], [], disc(1), True).require_nonzero(2)


@pytest.mark.parametrize(
    ("numbers", "words"),
    [([0.5, 1.5], "cannot all be"), ([-0.5, 0.5], "the one that was followed")],
)
def test_only_the_seas_that_were_followed_are_extreme(numbers, words):
    own = prover(hubbard(4, 1, 1, "400"), numbers, [0])
    own.zero = [disc(2)] * 3
    with pytest.raises(Unproved, match=words):
        own._extreme()
