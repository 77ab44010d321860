"""Systems of real size, from the user's matrices to the files and the report."""

import json
import pickle

import numpy as np
import pytest
from flint import acb, arb
from scipy import sparse

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.certify.routes.doubles import DoublesRoute
from exactbethe.formats.result_file import save

DRIVE = "1 + cos(2*t)"


@pytest.fixture(autouse=True)
def precision():
    with working(128):
        yield


def flips(spins):
    """Σσˣ. Under f(t)·Σσˣ each spin turns alone, by the angle ∫f."""
    states = np.arange(2**spins)
    columns = (states[:, None] ^ (1 << np.arange(spins))).ravel()
    return sparse.csr_array((np.ones(len(columns)), (states.repeat(spins), columns)))


def amplitude(spins, state, time):
    angle, down = arb(time) + (2 * arb(time)).sin() / 2, state.bit_count()
    return angle.cos() ** (spins - down) * acb(0, -angle.sin()) ** down


@pytest.fixture(scope="module")
def large():
    model, state = eb.Matrix([(DRIVE, flips(13))]), eb.Amplitudes(3 * np.eye(1, 2**13)[0])
    return eb.evolve(model, state, [0.5, 0, -0.25], digits=10)


def test_amplitudes_beyond_the_reach_of_balls(large):
    assert large.verdict == "certified"
    for time, row in zip([0.5, 0, -0.25], pickle.loads(pickle.dumps(large)).amplitudes):
        for state in (0, 1, 77, 8191):
            assert row[state].contains(amplitude(13, state, time)) and row[state].rad() < 1e-10
    assert all(
        energy.contains(0) and energy.rad() < 1e-10 for energy in large.observables["energy"]
    )
    assert large.to_numpy()["amplitudes"].shape == (3, 8192)


def test_files_hold_a_large_state_only_if_asked(large, tmp_path):
    for name in ("r.json", "r.csv", "r.npz"):
        save(large, tmp_path / name)
        assert (tmp_path / name).stat().st_size < 5000
    tables = json.loads((tmp_path / "r.json").read_text())["problem"]
    matrix, state = tables["model"]["terms"][0]["matrix"], tables["initial"]["amplitudes"]
    (tmp_path / "p.toml").write_text(
        f'[model]\nkind = "matrix"\n[[model.terms]]\ncoefficient = "{DRIVE}"\n'
        f'matrix = "{matrix["file"]}"\n[initial]\namplitudes = "{state["file"]}"\n'
        "[time]\nat = [0.5]"
    )
    save(eb.evolve(eb.load(tmp_path / "p.toml"), digits=6, amplitudes=True), tmp_path / "a.npz")
    with np.load(tmp_path / "a.npz") as saved:
        miss = abs(acb(saved["amplitudes"][0, 1]) - amplitude(13, 1, 0.5))
        assert miss < saved["radius"][0] < 1e-6
    assert eb.verify(tmp_path / "r.json").verdict == "certified"
    assert eb.check(tmp_path / "p.toml", tmp_path / "r.json").verdict == "certified"
    assert eb.verify(large).verdict == "certified"
    eb.report(tmp_path / "r.json", out=tmp_path / "report")
    (tmp_path / matrix["file"]).unlink()
    assert "keep that file beside the result" in eb.verify(tmp_path / "r.json").reason


def test_the_second_proof_reads_an_attached_matrix(tmp_path):
    model = eb.Matrix(sparse.diags_array(0.1 * np.arange(300)))
    save(eb.evolve(model, eb.Fock(3), [0.01], digits=6), tmp_path / "r.json")
    assert eb.verify(tmp_path / "r.json").verdict == "certified"


def test_what_is_out_of_reach_is_refused_or_undecided_at_once():
    model = eb.Matrix([(DRIVE, flips(13))])
    with pytest.raises(eb.InputError, match=r"8,192 basis states.*--digits 8"):
        eb.evolve(model, eb.Fock(0), [1])
    assert "fewer digits or a shorter span" in eb.evolve(model, eb.Fock(0), [1e9], digits=10).reason


def test_check_asks_only_for_the_digits_that_decide():
    model, times = eb.Matrix([(DRIVE, flips(13))]), [0.125, 0.25, 0.5]
    values = [float(abs(amplitude(13, 1, time)) ** 2) for time in times]
    values[1] += 2e-6
    result = eb.check(model, eb.Fock(0), t=times, population_1=values)
    assert [row.verdict for row in result.rows] == ["certified", "refuted", "certified"]
    assert result.digits == 8
    backward = [float(abs(amplitude(13, 0, -time)) ** 2) for time in times]
    assert (
        eb.check(model, eb.Fock(0), t=times, population_0=backward, tol=1e-11).verdict
        == "certified"
    )


@pytest.mark.parametrize("rungs", [[np.complex128], [np.clongdouble], []])
def test_every_rung_encloses_a_quench_through_a_jump(monkeypatch, rungs):
    monkeypatch.setattr(DoublesRoute, "types", lambda _: list(rungs))
    hop = sparse.diags_array([np.full(33, 0.3j), np.full(33, -0.3j)], offsets=[1, -1])
    well = np.diag(50 + 0.01 * np.arange(34.0) ** 2)
    model = eb.Matrix([well, ([{"until": 0.2, "value": "t"}, {"value": 2}], hop)])
    state = eb.Eigenstate(0, terms=[well, hop])
    ours, truth = (eb.evolve(model, state, [0.2, 0.3, -0.1], digits=d) for d in (8, 16))
    for low, high in zip(ours.samples, truth.samples, strict=True):
        pairs = [*zip(low.amplitudes, high.amplitudes, strict=True)]
        pairs.append((low.observables["energy"], high.observables["energy"]))
        assert all(a.contains(b) and a.rad() < 1e-8 * max(1, abs(b.mid())) for a, b in pairs)


def test_the_ladder_climbs_to_balls_without_help():
    """A state that doubles hold well, and an energy that cancels beyond them."""
    energies = sparse.diags_array([1e9, -1e9] * 20)
    result = eb.evolve(eb.Matrix(energies), eb.Amplitudes([1, 1] + [0] * 38), [1e-9], digits=9)
    (energy,) = result.observables["energy"]
    assert result.verdict == "certified" and energy.contains(0) and energy.rad() < 1e-9


def test_many_output_times():
    times = np.arange(6000) / 1024
    result = eb.evolve(eb.Matrix([(DRIVE, flips(1))]), eb.Fock(0), times, digits=10)
    assert result.verdict == "certified"
    for time, row in list(zip(times.tolist(), result.amplitudes, strict=True))[::97]:
        assert row[1].contains(amplitude(1, 1, time)) and row[1].rad() < 1e-10


@pytest.mark.parametrize(
    "model",
    [eb.Dimer(N=40, c=0.1, delta="cos(t)"), eb.TavisCummings(N=36, M=40, delta="t", g=0.2)],
    ids=["dimer", "cavity"],
)
def test_the_built_in_observables_hold_those_in_balls(model):
    runs = (eb.evolve(model, eb.Eigenstate(1), [0.2], method="exact", digits=d) for d in (8, 16))
    ours, truth = (run.samples[0].observables for run in runs)
    assert list(ours) == list(truth) == list(model.observables)
    assert all(
        ours[k].contains(x) and ours[k].rad() < 1e-8 * max(1, abs(x)) for k, x in truth.items()
    )
