"""States from the Bethe equations alone, against diagonalization and closed forms."""

import csv
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from flint import arb

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.precision import working
from exactbethe.errors import Undecided
from exactbethe.models.chains.magnons import gapped, solving
from exactbethe.models.registry import model_class
from exactbethe.models.xxz.ground import edge_level
from tests import lattice_oracle as oracle

ROOT = Path(__file__).parents[3]
BOUNDARIES = ("periodic", "open")


def values_of(model):
    return model.values_at(Expression.exact(0))


def edge(model, index=0):
    if model.kind == "hubbard":
        return model.edge_level(values_of(model), index % model.dimension, 30)
    return edge_level(model, values_of(model), index % model.dimension, 30)


def agrees(level, truth):
    return abs(float(level.energy) - truth) < 1e-11 and level.energy.rad() < 1e-29


def lowest(model, **options):
    result = eb.roots(model, state=0, **options)
    assert result.verdict == "certified", result.reason
    return result.states[0]


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize(("sites", "down"), [(6, 3), (7, 3), (7, 5)])
@pytest.mark.parametrize(("delta", "J"), [(1, 1), (-0.6, 1), (0.4, -2), (-1, 1)])
def test_xxz_and_whether_its_rank_is_claimed(sites, down, boundary, delta, J):
    model = eb.XXZ(sites, down, delta, boundary, J=J)
    is_frustrated = boundary == "periodic" and sites % 2 == 1 and J > 0
    if is_frustrated and delta == -1:
        with pytest.raises(Undecided, match="bind"):
            edge(model)
        return
    level = edge(model)
    assert agrees(level, np.linalg.eigvalsh(oracle.xxz(sites, down, delta, boundary, J=J))[0])
    assert ("rests_on" in level.details) == is_frustrated


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize(("sites", "hopping"), [(6, 1), (7, 1), (7, -1)])
def test_t_v_at_every_filling_and_both_ends_of_the_spectrum(sites, hopping, boundary):
    for count in range(1, sites):
        model = eb.TV(sites, count, 0.5, hopping, boundary)
        energies = np.linalg.eigvalsh(oracle.t_v(sites, count, 0.5, hopping, boundary))
        assert agrees(edge(model), energies[0]) and agrees(edge(model, -1), energies[-1])
        is_double = energies[1] - energies[0] < 1e-9
        assert edge(model).details.get("degenerate_with") == ([1] if is_double else None)


@pytest.mark.parametrize(
    "model",
    [
        eb.XXZ(6, 3, 0.8, twist=7),
        eb.XXZ(6, 2, 0.3, twist="2*pi"),
        eb.XXZ(5, 2, 1.5),
        eb.XXZ(6, 4, 0.3, "open", J=-1),
        eb.XXZ(4, 2, 2, "open"),
        eb.TV(6, 2, 1.3),
        eb.TV(6, 5, 1.3),
    ],
    ids=repr,
)
def test_the_roots_and_labels_are_those_of_diagonalization(model):
    alone, exact = edge(model), next(model.diagonalized(values_of(model), 0, 45))
    with working(300):
        assert alone.energy.contains(exact.energy)
        assert all(a.contains(b) for a, b in zip(alone.roots, exact.roots, strict=True))
    for key in ("wave_number", "spin", "degenerate_with", "flipped"):
        assert alone.details.get(key) == exact.details.get(key)


@pytest.mark.parametrize(("sites", "boundary"), [(4, "open"), (4, "periodic"), (5, "periodic")])
@pytest.mark.parametrize(("U", "hopping"), [(2, 1), (-6, 1), (40, -1), (0, 1)])
def test_hubbard_at_every_filling(sites, boundary, U, hopping):
    for up, down in [(1, 1), (2, 1), (2, 2), (1, 3), (3, 2), (2, 0), (sites, 2)]:
        model = eb.Hubbard(sites, up, down, U, hopping, boundary)
        energies = np.linalg.eigvalsh(model.rounded_hamiltonian(values_of(model)).table.toarray())
        level = edge(model)
        assert agrees(level, energies[0]), model
        if boundary == "open" or (sites == 4 and up % 2 == down % 2 == 1):
            assert "rests_on" not in level.details
        elif U and sites == 4 and (up, down) == (2, 2):
            assert "rests_on" in level.details


def test_the_highest_hubbard_level():
    truth = np.linalg.eigvalsh(oracle.hubbard(3, 2, 1, 3))[-1]
    assert agrees(edge(eb.Hubbard(3, 2, 1, 3), -1), truth)


def test_a_hubbard_ring_may_have_a_triplet_lowest():
    result = eb.roots(eb.Hubbard(14, 4, 4, 10), state=0)
    details = result.states[0].details
    assert details["spin_numbers"] == [-1, 0, 1] and details["branches_compared"] > 1
    assert details["rests_on"] in result.summary()
    assert "in doubles" in details["rests_on"] and "an eigenstate" in details["rests_on"]


def test_a_hubbard_solution_without_a_rank_is_only_assumed_to_be_an_eigenstate(monkeypatch):
    monkeypatch.setattr(solving, "MOST_STEPS", 1)
    assert "an eigenstate" in edge(eb.Hubbard(8, 3, 3, 4, 1, "open")).details["rests_on"]


def test_free_fermions_claim_no_rank_for_the_wrong_one_of_two_close_seas():
    """The twists are π ∓ 10⁻¹⁵⁰⁰/6, and the lowest states have the momenta of π ∓ 1/10."""
    for sign in "+-":
        level = edge(eb.XXZ(12, 6, 0, twist=f"pi {sign} (sin(1e-500) - 1e-500)"))
        clear = edge(eb.XXZ(12, 6, 0, twist=f"pi {sign} (-1/10)"))
        is_right = level.details["wave_number"] == clear.details["wave_number"]
        assert is_right == ("rests_on" not in level.details) and "rests_on" not in clear.details


@pytest.mark.parametrize("last", [arb(0, 1e-60), arb(1.5)], ids=["at pi", "among the others"])
def test_a_boundary_root_must_meet_the_terms_of_the_norm_formula(monkeypatch, last):
    model = eb.XXZ(6, 3, 2, "open")
    branch = solving.Branch(magnons := model.fewest_magnons(values_of(model)), magnons.seas()[0])
    monkeypatch.setattr(gapped, "enclose_zero", lambda *_: [arb(0.5), arb(2), last])
    with pytest.raises(Undecided, match="distinct"):
        gapped.GappedBranch.beyond(branch).enclose(None)


def test_closed_forms_at_length():
    with working(300):
        free = (1 - 1 / (arb.pi() / 402).sin()) / 2
        assert lowest(eb.XXZ(200, 100, 0, "open"), digits=60).energy.contains(free)
    # Stroganov's point: the lowest level of this odd ring is −3L/8.
    level = lowest(eb.XXZ(41, 20, -0.5, J=-1), digits=200)
    assert level.energy.contains(-123 / 8) and level.energy.rad() < arb(10) ** -198
    assert lowest(eb.XXZ(100, 50, J=-1)).energy.contains(-25)


def test_a_stalled_continuation_claims_no_rank(monkeypatch):
    monkeypatch.setattr(solving, "MOST_STEPS", 2)
    result = eb.roots(eb.XXZ(40, 20), state=0)
    assert result.states[0].details["rests_on"] == "Yang and Yang"
    assert "Yang" in result.summary() and "stalled" in result.notes[0]


def test_inertia_gives_the_rank_of_an_odd_ring_and_not_of_its_excited_state():
    model = eb.XXZ(13, 6)
    level = lowest(model)
    assert "inertia" in level.proof and level.details["degenerate_with"] == [1]
    excited = eb.roots(model, quantum_numbers=[-3, -2, -1, 1, 2, 3]).states[0]
    ranked = type(level)(0, excited.energy, "", details={"degenerate_with": [1]})
    assert not model._is_counted(values_of(model), ranked)


def test_where_real_roots_end():
    for model in eb.XXZ(100, 50, -2), eb.TV(40, 20, -1.8):
        result = eb.roots(model, state=0)
        assert result.verdict == "undecided" and "complex" in result.reason
    small = lowest(eb.XXZ(16, 8, -2, "open"), digits=8)
    assert small.roots is None and "rests_on" not in small.details


@pytest.mark.parametrize(
    ("model", "numbers", "matrix"),
    [
        (eb.XXZ(8, 3), "-2, 0, 1", lambda: oracle.xxz(8, 3)),
        (eb.XXZ(8, 4), [-2.5, 0.5], lambda: oracle.xxz(8, 4)),
        (eb.XXZ(7, 2, 0.4, twist=1), [0, 2], lambda: oracle.xxz(7, 2, 0.4, twist=1)),
        (eb.XXZ(7, 5, 2, "open", J=-1), [1, 4], lambda: oracle.xxz(7, 5, 2, "open", J=-1)),
        (eb.TV(7, 3, 1.2), [-2, 0, 1], lambda: oracle.t_v(7, 3, 1.2)),
        (eb.Hubbard(4, 2, 1, 3), "-1/2 1/2 3/2 -1/2", lambda: oracle.hubbard(4, 2, 1, 3)),
    ],
    ids=lambda item: repr(item) if hasattr(item, "kind") else "",
)
def test_quantum_numbers_give_an_eigenvalue_and_no_rank(model, numbers, matrix):
    result = eb.roots(model, quantum_numbers=numbers)
    assert any(agrees(result.states[0], energy) for energy in np.linalg.eigvalsh(matrix()))
    assert "index" not in result.to_dict()["states"][0] and "not claimed" in result.summary()


def test_bad_quantum_numbers():
    for numbers, words in [
        ([0, 1, 1], "differ"),
        ([-0.5, 0.5, 1.5], "whole numbers"),
        ([0, 1, 2, 3], "give 3"),
        ([0.3], "neither whole"),
        ("", "one for each"),
    ]:
        with pytest.raises(eb.InputError, match=words):
            eb.roots(eb.XXZ(8, 3, 0.5), quantum_numbers=numbers)
    with pytest.raises(eb.InputError, match="not both"):
        eb.roots(eb.XXZ(8, 3), state=0, quantum_numbers=[-1, 0, 1])
    assert eb.roots(eb.XXZ(8, 3), quantum_numbers=[-1, 0, 3]).verdict == "undecided"


def checked(model, energy):
    result = eb.check(model, energy=[energy], state=0, tol=1e-9)
    assert result.verdict == "refuted"
    return result


def test_a_refuted_energy_is_above_or_below():
    model = eb.XXZ(14, 7, boundary="open")
    truth = float(lowest(model).energy)
    assert "above it by 0.00100, as a variational" in checked(model, truth + 1e-3).reason
    assert "below it by 0.0200, which no variational" in checked(model, truth - 0.02).reason


@pytest.mark.parametrize(
    ("model", "other", "change", "cause"),
    [
        (eb.XXZ(16, 8), eb.XXZ(16, 8, pauli=True), None, "pauli-matrices"),
        (eb.XXZ(16, 8, pauli=True), eb.XXZ(16, 8), None, "spin-matrices"),
        (eb.XXZ(16, 8), eb.XXZ(16, 8), lambda e: e / 4, "per-site"),
        (eb.XXZ(16, 8, 1, "open"), eb.XXZ(16, 8, 1, "open"), lambda e: e / 15, "per-bond"),
        (eb.XXZ(16, 8), eb.XXZ(16, 8, boundary="open"), None, "other-boundary"),
        (eb.XXZ(16, 8, 0.5), eb.XXZ(16, 8, 0.5, J=-1), None, "sign-of-j"),
        (eb.TV(20, 10, 1), eb.XXZ(20, 10, 0.5, J=2), lambda e: e + 5, "antiperiodic"),
        (eb.TV(9, 4, 1, 1, "open"), eb.XXZ(9, 4, 0.5, "open", J=2), None, "symmetric-interaction"),
        (
            eb.Hubbard(10, 3, 3, 4),
            eb.Hubbard(10, 3, 3, 4),
            lambda e: e - 2,
            "symmetric-interaction",
        ),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_slips_are_named(model, other, change, cause):
    energy = float(lowest(other).energy)
    assert [c.id for c in checked(model, change(energy) if change else energy).causes] == [cause]


def test_an_open_chains_roots_pass_with_either_sign():
    model = eb.XXZ(4, 2, 2, "open")
    first, second = map(complex, lowest(model).roots)
    verdicts = [eb.check(model, roots=[[-first, x]]).verdict for x in (second, second + 0.1)]
    assert verdicts == ["certified", "refuted"]


def test_the_table_of_reference_energies_is_current():
    folder = ROOT / "reports" / "energies"
    page = (folder / "README.md").read_text(encoding="utf-8")
    with (folder / "energies.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 200 and all(f"`{row['energy']}`" in page for row in rows)
    for kind, boundary in product(("xxz", "t-v", "hubbard"), BOUNDARIES):
        row = next(r for r in rows if (r["kind"], r["boundary"]) == (kind, boundary))
        build = model_class(kind)
        level = lowest(build(**{key: row[key] for key in build.keys if row.get(key)}))
        with working(200):
            assert abs(level.energy / arb(row["energy"]) - 1) < 1e-29
        assert level.details.get("rests_on", "") == row["rests_on"]


def test_the_manuals_example_runs():
    manual = (ROOT / "docs" / "long-chains.md").read_text(encoding="utf-8")
    names = {}
    exec(manual.split("```python\n")[1].split("```")[0], names)
    assert names["ground"].index == 0
