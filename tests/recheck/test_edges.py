"""Files at the edge of a rule: forgeries that nearly pass, and true results that nearly fail."""

from decimal import Decimal

import pytest

import exactbethe as eb
from tests.recheck.tampering import changed, covered_midpoints, moved
from tests.recheck.test_verify import document, negated, stated, verdict


def evolved(model, initial, time, digits=12):
    return eb.evolve(stated(model=model, initial=initial, time=time), digits=digits).to_dict()


def matrix(rows):
    return f'kind = "matrix", terms = [{{matrix = {rows}}}]'


def with_energies(rows, balls, digits):
    content = eb.roots(stated(model=matrix(rows)), digits=digits).to_dict()
    states = [{"index": k, "energy": {"mid": m, "rad": r}} for k, (m, r) in enumerate(balls)]
    return content | {"states": states}


def test_a_chain_of_overlaps_does_not_excuse_falling_energies():
    rows = [[0, 0, 0], [0, 0.01, 0], [0, 0, 0.02]]
    low, wide, high = ("0", "0.001"), ("0.01", "0.05"), ("0.02", "0.001")
    assert verdict(with_energies(rows, [wide, low, high], 1)) == "certified"
    assert verdict(with_energies(rows, [high, wide, low], 1)) == "refuted"


@pytest.mark.parametrize(
    ("ball", "expected"),
    [(("105", "9"), "certified"), (("110", "12"), "undecided"), (("110", "13"), "refuted")],
)
def test_a_radius_must_meet_the_digits_wherever_the_value_lies(ball, expected):
    assert verdict(with_energies([[100]], [ball], 1)) == expected


def test_a_certified_full_listing_cannot_deny_that_it_is_complete():
    assert verdict(document("dimer") | {"complete": False}) == "refuted"


def test_a_tiny_hopping_does_not_excuse_missing_roots():
    model = 'kind = "tavis-cummings", N = 2, M = 1, g = 1e-200, delta = 1'
    run = evolved(model, "amplitudes = [1, 1]", "at = [0]")
    for content, key in (eb.roots(stated(model=model)).to_dict(), "states"), (run, "samples"):
        assert verdict(content) == "certified"
        bare = [{k: v for k, v in entry.items() if k[0] != "r"} for entry in content[key]]
        assert "roots are missing" in eb.verify(content | {key: bare}).reason


def test_a_time_must_be_real():
    content = evolved(matrix([[1]]), "eigenstate = 0", "at = [0]")
    time = {"start": "sqrt(-1)", "at": ["sqrt(-1)"]}
    content = changed(content, ("samples", 0, "t", "rad"), "1e-13")
    assert "proved real" in eb.verify(changed(content, ("problem", "time"), time)).reason


@pytest.mark.parametrize("anisotropy", ["-0.6", "-1.6"])
def test_a_transfer_matrix_that_is_not_hermitian_proves_nothing(anisotropy):
    forged = changed(document("spins easy plane"), ("problem", "model", "anisotropy"), anisotropy)
    outcome = eb.verify(forged)
    assert (outcome.verdict, "Hermitian" in outcome.reason) == ("undecided", True)


def test_a_chain_without_spins_is_damage():
    content = document("spins xxx")
    empty = content["problem"]["model"] | {"spins": [], "shifts": [], "M": 0}
    with pytest.raises(eb.InputError, match="at least one spin"):
        eb.verify(changed(content, ("problem", "model"), empty))


def test_initial_roots_left_out_at_infinity_are_not_damage():
    content = evolved('kind = "xxz", sites = 4, M = 2', "roots = [0.3]", "at = [1]")
    assert eb.verify(content).verdict == "certified"
    with pytest.raises(eb.InputError, match="2 roots"):
        eb.verify(changed(content, ("problem", "model", "anisotropy"), "2"))


def test_two_allowed_phases_that_nearly_agree_are_told_apart():
    def run(turn):
        rows = [[0, f"1e-60*exp({turn}j)", 0], [f"1e-60*exp(-{turn}j)", 1, 1], [0, 1, 3]]
        return evolved(matrix(rows), "eigenstate = 1", "at = [0, 1]", digits=30)

    # The two runs' amplitudes differ by a phase of 1e-29, apart from the first, of size 1e-60.
    turned, plain = run("1e-29"), run("0")
    assert verdict(turned) == verdict(turned | {"samples": plain["samples"]}) == "certified"


def test_a_phase_fixed_by_an_amplitude_too_small_to_find_is_not_refuted():
    """The first amplitude is −1e-3000. The long span gives the run the bits to see its sign."""
    tiny = "1e-1000"
    rows = [[0, f"-{tiny}", 0, 0], [f"-{tiny}", 1, tiny, 0], [0, tiny, 2, tiny], [0, 0, tiny, 3]]
    content = evolved(matrix(rows), "eigenstate = 3", "at = [0, 1e900]")
    assert Decimal(content["samples"][0]["amplitudes"][3]["re"]["mid"]) < 0
    short = changed(content, ("problem", "time", "at"), ["0"]) | {"samples": content["samples"][:1]}
    outcome = eb.verify(short)
    assert (outcome.verdict, "phase" in outcome.reason) == ("undecided", True)


def test_an_open_phase_excuses_nothing_but_one_common_factor():
    content = evolved(matrix([[0, 0], [0, 1]]), "eigenstate = 1", "at = [0, 1]")
    first, last = content["samples"]
    assert verdict(content) == "certified"
    assert verdict(content | {"samples": [negated(first), negated(last)]}) == "undecided"
    assert verdict(content | {"samples": [negated(first), last]}) == "refuted"
    assert {verdict(moved(content, path)) for path in covered_midpoints(content)} == {"refuted"}


@pytest.mark.parametrize("anisotropy", ["cos(pi)", "sqrt(9/4) - 1/2", "sqrt(5/4)"])
def test_an_isotropic_chain_is_known_in_a_plain_disguise(anisotropy):
    assert eb.verify(eb.roots(eb.XXZ(4, 2, anisotropy), digits=12)).verdict == "certified"
