import json

import numpy as np
import pytest

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression

RING = eb.XXZ(6, 3, 0.7)


def eigh(model):
    values = model.values_at(Expression.exact(0))
    return np.linalg.eigh(model.rounded_hamiltonian(values).table.toarray())


def verdicts(result):
    return [row.verdict for row in result.rows]


def spins(model):
    return 0.5 - np.array(model.basis_labels())


@pytest.mark.parametrize(
    "model",
    [
        RING,
        eb.XXZ(6, 3),
        eb.XXZ(6, 3, 0.5),
        eb.TV(5, 2, 1.5),
        eb.Hubbard(3, 2, 1, 4),
        eb.Richardson([0, 0, 1, 1], 2, 0.5),
        eb.Dimer(4, c=0.5, delta=1),
    ],
    ids=repr,
)
def test_lapacks_eigenvectors_pass_with_any_phase_and_any_mixture_within_a_level(model):
    energies, vectors = eigh(model)
    rows = vectors.T * np.exp(1j * np.arange(len(energies)))[:, None]
    result = eb.check(model, energy=energies, amplitudes=rows, tol=1e-11)
    assert (result.verdict, result.kind, result.missing) == ("certified", "eigenstates", 0)
    assert result.joined_levels is None
    assert eb.check(model, amplitudes=rows, lowest=True).verdict == "certified"


def test_one_wrong_amplitude_is_refuted_in_every_level():
    energies, vectors = eigh(RING)
    vectors[3] += 5e-5
    result = eb.check(RING, energy=energies, amplitudes=vectors.T)
    assert set(verdicts(result)) == {"refuted"} and result.correct_digits == 4
    assert set(verdicts(eb.check(RING, amplitudes=vectors.T))) == {"refuted"}


def test_a_vector_must_be_that_of_its_energy_and_of_the_state_asked_for():
    energies, vectors = eigh(RING)
    assert eb.check(RING, energy=energies[0], amplitudes=vectors[:, 0]).verdict == "certified"
    assert eb.check(RING, energy=energies[0], amplitudes=vectors[:, 1]).verdict == "refuted"
    assert eb.check(RING, state=1, amplitudes=list(vectors[:, 1])).verdict == "certified"
    assert eb.check(RING, state=0, amplitudes=vectors[:, 1]).verdict == "refuted"
    assert eb.check(RING, amplitudes=vectors[:, :3]).matched_states == [0, 1, 2]


def test_one_vector_twice_does_not_fill_a_degenerate_level():
    vectors = eigh(RING)[1].T
    assert eb.check(RING, amplitudes=vectors[:5], lowest=True).verdict == "certified"
    assert eb.check(RING, amplitudes=vectors[[0, 1, 2, 3, 3]], lowest=True).verdict == "undecided"
    assert len(eb.check(RING, amplitudes=vectors[[3, 3]]).matched_states) == 1


def test_a_close_doublet_is_not_a_degenerate_level():
    model = eb.Matrix([[1, "1e-40", 0], ["1e-40", 1, 0], [0, 0, 2]])
    result = eb.check(model, energy=1, amplitudes=[1, 0, 0])
    assert (result.verdict, result.causes[0].id) == ("refuted", "other-levels")
    assert eb.check(model, amplitudes=[0.5**0.5, 0.5**0.5, 0]).verdict == "certified"


def rounded_ring():
    """Its levels 3 and 4, among others, are equal but for rounding."""
    table = RING.rounded_hamiltonian(RING.values_at(Expression.exact(0))).table.toarray()
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=table.shape))[0]
    table = turn @ table @ turn.T
    return (table + table.T) / 2


@pytest.mark.parametrize("scale", [1, 1e-23, 1e9])
def test_levels_that_rounding_split_are_one_subspace(scale):
    table = scale * rounded_ring()
    model, (energies, vectors) = eb.Matrix(table), np.linalg.eigh(table)
    result = eb.check(model, energy=energies, amplitudes=vectors.T, tol=1e-11)
    assert (result.verdict, result.missing) == ("certified", 0)
    assert [3, 4] in result.joined_levels and "rounding" in result.summary()
    assert eb.check(model, state=4, amplitudes=vectors[:, 3]).joined_levels == [[3, 4]]
    assert eb.check(model, state=0, amplitudes=vectors[:, 0]).joined_levels is None
    assert len(eb.check(model, amplitudes=vectors.T[[3, 3]]).matched_states) == 1
    mixed = 0.6 * vectors[:, 2] + 0.8 * vectors[:, 3]
    assert eb.check(model, amplitudes=mixed).verdict == "refuted"


def test_an_observable_of_a_level_that_rounding_split():
    table = rounded_ring()
    model = eb.Matrix(table, observables={"x": np.diag(np.arange(20.0))})
    own = float(eb.roots(model, state=3, observe="x").states[0].observables["x"])
    lapack = np.arange(20) @ np.linalg.eigh(table)[1][:, 3] ** 2
    result = eb.check(model, state=3, x=[own, lapack, 25])
    assert verdicts(result) == ["certified", "undecided", "refuted"]


@pytest.mark.parametrize(
    ("coupling", "tol", "verdict"),
    [(1e-17, 1e-6, "certified"), (1e-17, 1e-20, "refuted"), (1e-12, 1e-6, "refuted")],
)
def test_joined_levels_are_within_the_tolerance_and_the_rounding(coupling, tol, verdict):
    model = eb.Matrix([[1 / 3, coupling, 0], [coupling, 1 / 3, 0], [0, 0, 2]])
    assert eb.check(model, state=0, amplitudes=[1, 0, 0], tol=tol).verdict == verdict


def test_levels_that_are_not_proved_equal_are_named():
    model = eb.Matrix([["pi", 0, 0], [0, "pi", 0], [0, 0, 2]])
    result = eb.check(model, amplitudes=[0.6, 0.8, 0])
    assert result.joined_levels == [[1, 2]] and "neither equal nor different" in result.summary()


@pytest.mark.parametrize(
    ("cause", "spoil"),
    [
        ("transposed", lambda rows: rows.T),
        ("basis-reversed", lambda rows: rows[:, ::-1]),
        ("conjugated", np.conj),
        ("normalisation", lambda rows: 2 * rows),
    ],
)
def test_slips_in_vectors_are_named(cause, spoil):
    model = eb.XXZ(5, 2, 0.7, twist=0.4)
    energies, vectors = eigh(model)
    result = eb.check(model, energy=energies, amplitudes=spoil(vectors.T))
    assert (result.verdict, [c.id for c in result.causes]) == ("refuted", [cause])


def test_observables_of_simple_and_of_degenerate_levels():
    energies, vectors = eigh(RING)
    bond = (spins(RING)[:, 0] * spins(RING)[:, 1]) @ vectors**2
    assert eb.check(RING, state=0, szsz_0_1=bond[0]).verdict == "certified"
    wrong = eb.check(RING, energy=energies[0], szsz_0_1=bond[0] + 1e-4)
    assert (wrong.verdict, wrong.rows[0].column) == ("refuted", "szsz_0_1")
    mean = bond[3:5].mean()
    values = [mean, mean + 1e-3, 0.24]
    result = eb.check(RING, energy=[energies[3]] * 3, szsz_0_1=values)
    assert verdicts(result) == ["certified", "undecided", "refuted"]
    assert "degenerate" in result.rows[1].reason
    whole = eb.check(RING, energy=energies, szsz_0_1=bond, amplitudes=vectors.T)
    assert whole.verdict == "certified"
    off = eb.check(RING, energy=energies, szsz_0_1=bond + 1e-3, amplitudes=vectors.T)
    assert "certified" not in verdicts(off)


def test_roots_choose_one_state_of_a_level():
    first, second = eb.roots(RING, amplitudes=True).to_numpy()["amplitudes"][3:5]
    roots = [eb.roots(RING, state=3).to_numpy()["roots"][0]]
    assert eb.check(RING, roots=roots, amplitudes=first).verdict == "certified"
    assert eb.check(RING, roots=roots, amplitudes=second).verdict == "refuted"


def test_a_long_rings_correlation_needs_no_basis():
    ring = eb.XXZ(100, 50, 0.5)
    result = eb.check(ring, state=0, szsz_0_1=[-0.125029683, -0.12504])
    assert verdicts(result) == ["certified", "refuted"]
    with pytest.raises(eb.InputError, match="18 sites"):
        eb.check(ring, state=0, szsz_0_2=0.05)


@pytest.mark.parametrize("ending", ["json", "csv", "npz"])
@pytest.mark.parametrize(
    ("model", "names"),
    [(eb.XXZ(6, 3, 0.5), "szsz_0_1,sxsx_0_2"), (eb.Hubbard(3, 2, 1, 4), "double_occupancy")],
)
def test_our_own_files_pass(tmp_path, ending, model, names):
    path = tmp_path / f"states.{ending}"
    eb.roots(model, amplitudes=True, observe=names, digits=15, out=path)
    result = eb.check(model, path, tol=1e-12)
    assert result.verdict == "certified"
    assert {"amplitudes", *names.split(",")} <= set(result.columns)


def test_a_tampered_file_is_refuted(tmp_path):
    document = eb.roots(RING, state=0, amplitudes=True, observe="sz_0").to_dict()
    document["states"][0]["observables"]["sz_0"]["mid"] = "0.001"
    (tmp_path / "r.json").write_text(json.dumps(document))
    assert eb.check(RING, tmp_path / "r.json").verdict == "refuted"


def test_vectors_as_numpy_saves_them(tmp_path):
    energies, vectors = eigh(RING)
    np.savetxt(tmp_path / "one.txt", vectors[:, 0])
    np.savetxt(tmp_path / "named.txt", vectors[:, 0], header="amplitudes")
    np.save(tmp_path / "three.npy", vectors[:, :3])
    np.savetxt(tmp_path / "rows.txt", np.column_stack([energies, vectors.T]))
    np.savez(tmp_path / "all.npz", energy=energies, amplitudes=vectors.T)
    for name, columns, count in [
        ("one.txt", "amplitudes", 1),
        ("named.txt", None, 1),
        ("three.npy", "amplitudes", 3),
        ("rows.txt", "energy,amplitudes", 20),
        ("all.npz", None, 20),
    ]:
        result = eb.check(RING, tmp_path / name, columns=columns)
        assert verdicts(result) == ["certified"] * count and "amplitudes" in result.columns


def test_a_quench_is_checked_by_its_columns(tmp_path):
    ring, neel = eb.XXZ(6, 3, 0.5), eb.Fock(1, 0, 1, 0, 1, 0)
    path = tmp_path / "quench.csv"
    path.write_text("t,Sz[0],<Sz_0 Sz_1>\n1,-0.117828796,-0.100511211\n4,0.094975075,-0.1083\n")
    result = eb.check(ring, neel, path)
    assert result.columns == ["t", "sz_0", "szsz_0_1"]
    assert verdicts(result) == ["certified", "refuted"]
    driven = eb.XXZ(6, 3, "0.5 + t")
    result = eb.check(driven, neel, t=[1, 4], sz_0=[-0.117828796, 0.094975075])
    assert result.causes[0].id == "missed-drive"


def test_bad_columns_are_refused():
    with pytest.raises(eb.InputError, match="sites from 0 to 5"):
        eb.check(RING, state=0, sz_6=0)
    with pytest.raises(eb.InputError, match="sites from 0 to 5"):
        eb.check(RING, eb.Fock(1, 0, 1, 0, 1, 0), t=[1], sz_6=[0])
    with pytest.raises(eb.InputError, match="--state"):
        eb.check(RING, sz_0=[0])
    with pytest.raises(eb.InputError, match="one of this model has 20"):
        eb.check(RING, amplitudes=[1, 0])
    assert eb.check(RING, state=0, sz_0=float("nan")).verdict == "refuted"
