from decimal import Decimal
from itertools import pairwise

import pytest
from mpmath import mp

import exactbethe as eb
from tests.oracle import assert_encloses, assert_pairs_off
from validation import reference

pytestmark = pytest.mark.usefixtures("precise")

MODELS = {
    "paper": eb.Dimer(N=5, c=0.531, delta=0.697),
    "one particle": eb.Dimer(N=1, c=2, delta=-1),
    "attractive": eb.Dimer(N=4, c2=-1, delta=0),
    "physical": eb.Dimer(N=3, epsilon=0.2, J=1, U=0.5, V=0.1),
    "driven": eb.Dimer(N=2, c=0.5, delta="cos(t)"),
    "cavity": eb.TavisCummings(N=4, M=3, g=-0.4, delta=0.3),
    "more photons than atoms": eb.TavisCummings(N=2, M=4, g=0.5, delta=0.3),
}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("digits", [2, 40])
def test_every_state_against_the_reference(name, digits):
    result = eb.roots(MODELS[name], digits=digits)
    assert result.verdict == "certified" and result.complete
    truths = reference.spectrum(result.problem, 60, horizon=mp.mpf(10) ** 60)
    for level, truth in zip(result.states, truths, strict=True):
        assert_encloses(
            level.energy, truth["energy"], 10.0**-digits * max(1, float(abs(truth["energy"])))
        )
        assert_pairs_off(level.roots, truth["roots"], 10.0**-digits)
        assert "Krawczyk" in level.proof


def test_an_exact_double_root():
    result = eb.roots(eb.Dimer(N=2, c2="3/2", delta="10/3"), state=-1, digits=60)
    (level,) = result.states
    assert not result.complete and level.index == 2 and "Baxter" in level.proof
    assert_encloses(level.energy, 7.5, 1e-60)
    assert_pairs_off(level.roots, [1 / (3 * mp.sqrt(1.5))] * 2, 1e-60)


def test_without_interaction_the_roots_are_majorana_points():
    for k, level in enumerate(eb.roots(eb.Dimer(N=4, c=0, delta=0)).states):
        assert level.roots is None
        assert_encloses(level.energy, 2 * k - 4, 1e-30)
        assert_pairs_off(level.z, [1] * (4 - k) + [-1] * k, 1e-30)


def test_published_levels_of_a_doublet_are_disjoint():
    states = eb.roots(eb.Dimer(N=12, epsilon=0, J=0.01, U=-1), digits=5).to_dict()["states"]
    energies = [(Decimal(s["energy"]["mid"]), Decimal(s["energy"]["rad"])) for s in states]
    assert energies[1][0] - energies[0][0] < Decimal("1e-25")
    assert all(b - a > r + s for (a, r), (b, s) in pairwise(energies))


def test_roots_on_the_cavitys_pole_are_marked_singular():
    level = eb.roots(eb.TavisCummings(N=1, M=2, g=1, delta=1), state=-1).states[0]
    assert level.details == {"singular": True}
    assert_encloses(level.energy, 1.5, 1e-30)
    assert_pairs_off(level.roots, [0, 0], 1e-30)


def test_roots_merely_near_the_pole_are_not():
    level = eb.roots(eb.TavisCummings(N=1, M=2, g=1, delta="1 + 1e-200"), state=-1).states[0]
    assert not level.details and "Krawczyk" in level.proof


def test_without_hopping_there_are_energies_and_no_roots():
    states = eb.roots(eb.Dimer(N=2, epsilon=0, J=0, U=1)).states
    for level, energy in zip(states, [0, 1, 1], strict=True):
        assert_encloses(level.energy, energy, 1e-30)
        assert level.roots is None


def test_a_time_limit_leaves_the_spectrum_incomplete():
    result = eb.roots(eb.Dimer(N=60, c=0.531, delta=0.697), max_seconds=1e-9)
    assert (result.verdict, result.complete, result.states) == ("undecided", False, [])


def test_a_path_in_place_of_a_model_is_told_to_be_loaded():
    with pytest.raises(eb.InputError, match=r"give load\('ring.toml'\)"):
        eb.roots("ring.toml")
