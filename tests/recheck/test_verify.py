"""`eb.verify` on the product's own results, as they are and after tampering."""

import gzip
import json
import pickle
from decimal import Decimal
from functools import cache
from pathlib import Path
from random import Random

import pytest
from mpmath import iv, mp

import exactbethe as eb
from exactbethe.formats.problem_file import parse_tables, problem_from_tables
from tests.recheck.tampering import (
    EXACT,
    REMOVED,
    changed,
    covered_midpoints,
    entries_key,
    moved,
    part,
    paths,
    with_copies,
)

SPINS = 'kind = "spins", spins = ["1/2", 1, 1], M = 2, shifts = [0, 0.3, -1], point = 0.7, '
TURNING = '[[1, "1j", 0], ["-1j", 0, "sqrt(2)"], [0, "sqrt(2)", "pi"]]'
SPECTRA = {
    "dimer": 'kind = "dimer", N = 3, c = -0.531, delta = 0.697',
    "double root": 'kind = "dimer", N = 2, c2 = "3/2", delta = "10/3"',
    "z": 'kind = "dimer", N = 3, c = 0, delta = 0.3',
    "doublet": 'kind = "dimer", N = 6, epsilon = 0, J = 1e-7, U = -1',
    "no hopping": 'kind = "dimer", N = 3, epsilon = 0.1, J = 0, U = 1, V = 0.5',
    "cavity": 'kind = "tavis-cummings", N = 4, M = 3, g = -0.4, delta = 0.3',
    "singular": 'kind = "tavis-cummings", N = 1, M = 2, g = 1, delta = 1',
    "matrix": f'kind = "matrix", terms = [{{coefficient = 2, matrix = {TURNING}}}]',
    "xxx": 'kind = "xxz", sites = 6, M = 3',
    "xxz": 'kind = "xxz", sites = 5, M = 2, anisotropy = 0.3',
    "richardson": 'kind = "richardson", levels = [0, 1, 1, 3], M = 2, g = "2/3"',
    "spins xxx": SPINS + 'family = "xxx", twist = 0.4, scale = -2',
    "spins easy plane": SPINS + 'family = "xxz", anisotropy = 0.6, twist = 0.4',
    "spins easy axis": SPINS + 'family = "xxz", anisotropy = 1.6, twist = 0.4',
    "gaudin": SPINS + 'family = "gaudin", field = 0.4',
}
RUNS = {
    "quench": (
        'kind = "dimer", N = 2, c = 0.9, delta = "cos(t)"',
        "eigenstate = -1, model = {c2 = 0.3, delta = 1}",
        "stop = 0.5, points = 3",
    ),
    "physical, both ways": (
        'kind = "dimer", N = 2, epsilon = "t/10", J = "1 + t", U = 0.5, V = 0.2',
        'amplitudes = [1, "2j", -1]',
        "start = 0.2, at = [0.5, -0.1, 0.2, 0.5, 0]",
    ),
    "schedules": (
        'kind = "dimer", N = 2, c = [{until = "pi/8", value = 0.5}, {value = 0.7}], '
        'delta = [{until = -0.2, value = "t"}, {until = 0.1, value = 3}, {value = 1}]',
        "fock = [0, 2]",
        'at = [0, "pi/8", -0.2, -0.4, 0.1, 0.6]',
    ),
    "from roots": (
        'kind = "dimer", N = 3, c2 = -0.5, delta = 1',
        'roots = ["1j", "1j", 2]',
        "at = [0, 0.2]",
    ),
    "through infinity": (
        'kind = "dimer", N = 3, c = 0, delta = 0',
        "fock = [3, 0]",
        'at = [1, "pi/2"]',
    ),
    "cavity run": (
        'kind = "tavis-cummings", N = 3, M = 2, g = "1 - t", delta = 0.3',
        'roots = [1, "2j"]',
        "at = [0.3, 1]",
    ),
    "many photons": (
        'kind = "tavis-cummings", N = 1, M = 3, g = 1, delta = "t"',
        "fock = [1, 2]",
        "at = [0, 1]",
    ),
    "long wait": (SPECTRA["matrix"], "eigenstate = 1, model = {}", 'at = [1, "pi*1e9"]'),
    "tiny first amplitude": (
        'kind = "matrix", terms = [{matrix = [[0, 1e-60, 0], [1e-60, 1, "1j"], [0, "-1j", 3]]}]',
        "eigenstate = 1",
        "at = [1, 2]",
    ),
    "ring run": (
        'kind = "xxz", sites = 4, M = 2, anisotropy = "t"',
        "fock = [1, 0, 1, 0]",
        "at = [0, 0.5]",
    ),
}


def stated(**tables):
    text = "\n".join(f"{name} = {{{keys}}}" for name, keys in tables.items())
    return problem_from_tables(parse_tables(text))


@cache
def document(name):
    if name in SPECTRA:
        return eb.roots(stated(model=SPECTRA[name]), digits=12).to_dict()
    model, initial, time = RUNS[name]
    return eb.evolve(stated(model=model, initial=initial, time=time), digits=12).to_dict()


def verdict(content):
    return eb.verify(content).verdict


@pytest.mark.parametrize("name", [*SPECTRA, *RUNS])
def test_a_true_result_is_certified(name):
    content = document(name)
    outcome = eb.verify(content)
    assert (outcome.verdict, outcome.reason) == ("certified", None)
    assert outcome.proved == len(content[entries_key(content)]) > 1
    assert any(sentence.startswith("Completeness") for sentence in outcome.checked)


@pytest.mark.parametrize("name", [*SPECTRA, *RUNS])
def test_a_moved_midpoint_of_each_kind_is_refuted(name):
    content, chance = document(name), Random(name)
    places = covered_midpoints(content)
    chance.shuffle(places)
    kinds = {tuple(key for key in path if isinstance(key, str)): path for path in places}
    assert kinds
    for path in kinds.values():
        outcome = eb.verify(moved(content, path, chance.choice([-1, 1])))
        assert (outcome.verdict, outcome.checked) == ("refuted", []), path


@pytest.mark.parametrize("name", [*SPECTRA, *RUNS])
def test_a_copied_missing_or_surplus_entry_is_refuted(name):
    content = document(name)
    key = entries_key(content)
    entries = content[key]
    lists = ([], entries[:-1], entries[1:], [*entries, entries[-1]], entries[::-1])
    for forged in (*with_copies(content), *(content | {key: listed} for listed in lists)):
        assert verdict(forged) == "refuted"


def test_a_degenerate_level_must_have_its_multiplicity():
    content = document("xxx")
    energies = [state["energy"] for state in content["states"]]
    values = [round(float(energy["mid"]), 9) for energy in energies]
    k = next(k for k in range(len(values)) if values[k] == values[k + 1] != values[k + 2])
    assert verdict(changed(content, ("states", k + 1, "energy"), energies[k + 2])) == "refuted"


def test_a_doublet_may_come_in_either_order_only_if_its_balls_overlap():
    content = document("doublet")
    low, high, *rest = content["states"]
    assert 0 < Decimal(high["energy"]["mid"]) - Decimal(low["energy"]["mid"]) < Decimal("1e-36")

    def listing(pair, **ball):
        states = [s | {"index": k, "energy": s["energy"] | ball} for k, s in enumerate(pair)]
        return content | {"states": [*states, *rest]}

    assert verdict(listing([high, low])) == "refuted"
    assert verdict(listing([high, low], rad="1e-13")) == "certified"


def test_overlapping_energies_do_not_excuse_a_repeated_root_set():
    content = eb.roots(eb.Dimer(N=1, epsilon=0, J=1e-20, U=0), digits=12).to_dict()
    low, high = (s | {"energy": {"mid": "0", "rad": "1e-13"}} for s in content["states"])
    assert verdict(content | {"states": [high | {"index": 0}, low | {"index": 1}]}) == "certified"
    assert verdict(content | {"states": [low, low | {"index": 1}]}) == "refuted"


def test_roots_must_have_their_multiplicity_and_their_count_at_infinity():
    content = document("from roots")
    roots = content["samples"][0]["roots"]
    double, _, single = sorted(roots, key=lambda root: float(root["re"]["mid"]))
    for listed, infinite, expected in [
        ([double, single, double], 0, "certified"),
        ([double, single, single], 0, "refuted"),
        ([double, single], 0, "refuted"),
        ([double, single], 1, "refuted"),
        (roots, 1, "refuted"),
    ]:
        sample = content["samples"][0] | {"roots": listed, "roots_at_infinity": infinite}
        assert verdict(changed(content, ("samples", 0), sample)) == expected


def negated(sample):
    for path in paths(sample):
        if path[0] == "amplitudes" and path[-1] == "mid":
            sample = changed(sample, path, str(EXACT.minus(Decimal(part(sample, path)))))
    return sample


@pytest.mark.parametrize("name", ["quench", "tiny first amplitude"])
def test_the_phase_is_checked(name):
    content = document(name)
    first, *rest = content["samples"]
    assert verdict(content | {"samples": [first, *map(negated, rest)]}) == "refuted"
    assert verdict(content | {"samples": list(map(negated, [first, *rest]))}) == "refuted"


@pytest.mark.parametrize("name", ["dimer", "xxz", "quench"])
def test_radii_must_meet_the_digits_claimed(name):
    outcome = eb.verify(document(name) | {"digits": 40})
    assert outcome.verdict == "refuted"
    assert "too wide" in outcome.reason


def test_the_numbers_are_tied_to_the_problem_stated():
    for name, path, value in [
        ("dimer", ("model", "c"), "0.531"),
        ("dimer", ("model", "delta"), "0.69700000001"),
        ("quench", ("initial", "model", "delta"), 2),
        ("quench", ("time", "points"), 4),
        ("schedules", ("model", "c", 0, "until"), "pi/8 + 1e-30"),
    ]:
        assert verdict(changed(document(name), ("problem", *path), value)) == "refuted"


def test_one_state_is_checked_against_its_rank():
    content = eb.roots(eb.Dimer(N=3, c=0.5, delta="t"), state=-2, at=1).to_dict()
    outcome = eb.verify(content)
    assert outcome.verdict == "certified"
    assert not any("Completeness" in sentence for sentence in outcome.checked)
    assert verdict(changed(content | {"state": 1}, ("states", 0, "index"), 1)) == "refuted"
    assert verdict(content | {"complete": True}) == "refuted"


@pytest.mark.parametrize("name", ["dimer", "schedules"])
def test_a_partial_file_is_undecided_at_best(name):
    content = (
        document(name) | {"verdict": "undecided"} | ({"complete": False} if name in SPECTRA else {})
    )
    key = entries_key(content)
    partial = content | {key: content[key][1::2]}
    outcome = eb.verify(partial)
    assert (outcome.verdict, outcome.proved) == ("undecided", len(partial[key]))
    assert "own verdict" in outcome.reason
    assert verdict(moved(partial, covered_midpoints(partial)[-1])) == "refuted"
    assert verdict(content | {key: []}) == "undecided"


def test_what_cannot_be_proved_is_undecided_with_a_reason():
    ring, dimer = document("xxx"), document("dimer")
    top = {"mid": "1.5", "rad": "0"}  # True, but no enclosure fits in a point.
    rootless = {key: dimer["states"][0][key] for key in ("index", "energy")}
    for content, words in [
        (changed(ring, ("states", 19, "energy"), top), "too near an end"),
        (changed(dimer, ("states", 0, "roots", 0, "im"), top | {"mid": "0"}), "too near an end"),
        (changed(dimer, ("states", 0), rootless), "roots are missing"),
        (changed(dimer, ("problem", "model", "kind"), "lax"), "not 'lax'"),
        (changed(dimer, ("problem", "model", "delta"), "sqrt(-1)"), "proved real"),
    ]:
        outcome = eb.verify(content)
        assert outcome.verdict == "undecided"
        assert words in outcome.reason
    assert "time limit" in eb.verify(document("quench"), max_seconds=1e-9).reason


@pytest.mark.parametrize(
    ("name", "words"),
    [("quench", "`distance`"), ("quench", "`charts`"), ("xxz", "`proof`")],
)
def test_it_says_what_it_did_not_check(name, words):
    assert any(words in sentence for sentence in eb.verify(document(name)).not_checked)


JUNK = [REMOVED, None, True, 1.5, "nan", "1e999999999999", "-1e-99999999", "1_0", [[]], {"x": 1}]
WORDS = {"summary", "versions", "notes", "proof"}
OPTIONAL = {
    "distance",
    "charts",
    "start",
    "V",
    "model",
    "degenerate_with",
    "momentum",
    "wave_number",
    "spin",
}


@pytest.mark.parametrize("name", ["dimer", "matrix", "xxz", "quench", "schedules"])
def test_no_damage_passes_or_crashes(name):
    content = document(name)
    shapes = {
        (len(path), *(key for key in path if isinstance(key, str))): path for path in paths(content)
    }
    for path in shapes.values():
        for junk in [] if WORDS & set(path) else JUNK:
            if junk is part(content, path):
                continue
            try:
                outcome = verdict(changed(content, path, junk))
            except eb.InputError:
                continue
            if junk is REMOVED:
                assert outcome != "certified" or OPTIONAL & set(path[-2:]), path
            else:
                assert (path[-1], outcome) in [("kind", "undecided"), ("spin", "refuted")], junk


def test_a_result_its_dict_and_its_file_give_the_same_outcome(tmp_path):
    result, path = eb.roots(eb.Dimer(N=2, c=0.5, delta=1)), tmp_path / "r.json"
    path.write_text(json.dumps(result.to_dict()), encoding="utf-16")
    before = mp.prec, iv.prec
    outcome = eb.verify(result).to_dict()
    assert outcome == eb.verify(result.to_dict()).to_dict()
    assert pickle.loads(pickle.dumps(eb.verify(path))).to_dict() == outcome | {"file": "r.json"}
    assert (mp.prec, iv.prec) == before
    with pytest.raises(eb.InputError, match="expected a result"):
        eb.verify(5)


STORED = sorted((Path(__file__).parents[1] / "stored").glob("pickles-*/result-[re]*.pickle.gz"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name.split(".")[0])
def test_a_result_of_an_earlier_release_keeps_its_verdict(path):
    result = pickle.loads(gzip.decompress(path.read_bytes()))
    assert eb.verify(result).verdict == result.verdict
