from collections import Counter

import numpy as np
import pytest

import exactbethe as eb
from exactbethe.arithmetic.expression import Expression
from validation.random_tables import outcomes

SEEDS = range(1, 61)
DIMER = eb.Dimer(N=2, c=0.531, delta=0.697)
RING = eb.XXZ(4, 2)


def test_a_true_table_is_never_refuted():
    counts = Counter(outcome for outcome, _ in outcomes(SEEDS, is_spoiled=False))
    assert counts.keys() == {"certified", "refused"} and counts["certified"] > len(SEEDS) / 2


def test_a_table_with_one_wrong_number_is_never_certified():
    counts = Counter(outcome for outcome, _ in outcomes(SEEDS, is_spoiled=True))
    assert counts.keys() <= {"refuted", "refused"} and counts["refuted"] > len(SEEDS) / 2


@pytest.fixture
def check(tmp_path):
    def check(model, text, **options):
        (path := tmp_path / "table").write_text(text)
        return eb.check(model, path, **options)

    return check


@pytest.mark.parametrize("title", ["# Bethe energies", "ground energy", "# energy values"])
def test_a_title_drops_no_number(check, title):
    for row in ("99 0.72748402195", "0.72748402195 99"):
        try:
            assert check(DIMER, f"{title}\n{row}\n", columns="energy").verdict == "refuted"
        except eb.InputError as error:
            assert "--layout title" in str(error)
    assert len(check(DIMER, f"{title}\n-1.30076926875 0.72748402195\n").rows) == 2


def test_a_count_is_never_dropped_because_the_rest_passes(check):
    text = "2\n-1.30076926875\n0.72748402195\n"
    with pytest.raises(eb.InputError, match="--layout plain or --layout skip-row"):
        check(DIMER, text, columns="energy")
    assert check(DIMER, text, columns="energy", layout="plain").verdict == "refuted"
    assert check(DIMER, "9" + text, columns="energy").verdict == "refuted"


def test_where_both_readings_fail_the_wrong_number_is_named(check):
    result = check(DIMER, "2\n-1.30076926875\n0.8\n", columns="energy")
    assert [row.line for row in result.rows if row.verdict == "refuted"] == [3]
    assert "first row left out" in result.reading


def test_only_a_plain_nan_at_the_end_is_padding(check):
    assert check(RING, "0.5;nan\n", columns="roots").verdict == "certified"
    for row in ("0.5;#REF!", "0.5;*****", "0.5;0.3+nanj"):
        assert check(RING, row, columns="roots").verdict == "refuted"
    with pytest.raises(eb.InputError, match="--layout empty-sets"):
        check(RING, "0.5;nan\nnan;nan\n", columns="roots")


def test_every_energy_of_a_long_table_is_checked(check):
    text = "state,energy,root\n0,-2,0.28867513459\n0,{},-0.28867513459\n"
    assert [check(RING, text.format(e)).verdict for e in (-2, -1)] == ["certified", "refuted"]


def test_a_layout_must_be_known_and_fit(check):
    with pytest.raises(eb.InputError, match="did you mean 'blocks'"):
        check(DIMER, "0.5\n", columns="energy", layout="block")
    with pytest.raises(eb.InputError, match="does not fit"):
        check(DIMER, "0.5\n", columns="energy", layout="blocks")


@pytest.mark.parametrize(
    "text",
    [
        "energy,\n{0},0\n{0},0.5\n",
        "energy,t_ns\n{0},1.5\n{0},0\n",
        ",energy\n0.5,{0}\n1.5,{0}\n0.0,{0}\n",
        ",energy\nnan,{0}\n0.5,{0}\n1.0,{0}\n",
        ",Zeit,energy\n0,0,{0}\n1,1.5D0,{0}\n",
    ],
)
def test_times_are_found_wherever_they_stand(tmp_path, text):
    (path := tmp_path / "table").write_text(text.format(-0.8487726003))
    driven = eb.Dimer(N=2, c=0.531, delta="0.697 + cos(t^2)")
    with pytest.raises(eb.InputError, match="--layout time-index"):
        eb.check(driven, eb.Eigenstate(0), path)


@pytest.mark.parametrize(
    "first", ["E0 = 99.5", "ground 99.5", " Ground state energy:  99.5", "99.5 (ground state)"]
)
def test_a_labelled_level_is_not_lost_as_a_title(check, first):
    rest = "\n0.72748402195\n2.9462462468\n"
    with pytest.raises(eb.InputError, match=r"line 1.*a title or a value"):
        check(DIMER, first + rest, columns="energy")
    for title in (f"# {first}", "Energies for c = 0.531", "N=2 delta=0.697"):
        assert check(DIMER, title + rest, columns="energy").verdict == "certified"


@pytest.mark.parametrize(
    "text",
    [
        "energy,roots\n0,-0.5\n0,0.5\n-1,0\n",
        "energy,roots\n0,-0.5\n0,0.5\n",
        "steps,energy,roots\n4,0,-0.5\n5,0,0.5\n5,-1,0\n",
        '{"roots": [[-0.5], [0.5]]}',
        '[{"energy": 0, "roots": [-0.5]}, {"energy": 0, "roots": [0.5]}]',
        "energy,roots\n0,[-0.5]\n0,[0.5]\n",
        "[[-0.5], [0.5]]",
    ],
)
def test_sets_of_one_root_stay_apart(check, text):
    result = check(RING, text, columns=None if "roots" in text else "roots")
    assert result.verdict == "certified" and len(result.rows) >= 2


def test_free_magnons_in_a_bare_column_are_not_certified_as_two_states(check):
    with pytest.raises(eb.InputError, match="--layout one-column or --layout plain"):
        check(RING, "-0.5\n0.5\n", columns="roots")


def _lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("layout", "write"),
    [
        ("stacked", lambda _, sets: [*sets.real, *sets.imag]),
        ("wrapped", lambda _, sets: [sets.ravel()]),
        ("pairs,wrapped", lambda _, sets: sets.view(float).reshape(-1, 4)),
        ("energy-first", lambda e, sets: [r for x, s in zip(e, sets) for r in ([x], s)]),
        (
            "skip-headings",
            lambda _, sets: [r for k, s in enumerate(sets) for r in ([k + 1], s)],
        ),
    ],
)
def test_lines_that_are_not_states_are_never_refuted(check, layout, write):
    model = eb.Dimer(N=3, c=0.531, delta=0.697)
    arrays = eb.roots(model).to_numpy()
    energies, sets = arrays["energy"], np.array(arrays["roots"])
    with pytest.raises(eb.InputError, match=f"--layout {layout}$"):
        check(model, _lines(write(energies, sets)), columns="roots")
    for slip, verdict in ((0, "certified"), (0.01, "refuted")):
        sets[0, 0] += slip
        text = _lines(write(energies, sets))
        assert check(model, text, columns="roots", layout=layout).verdict == verdict


@pytest.mark.parametrize(
    "model",
    [
        DIMER,
        eb.TavisCummings(N=2, M=3, g=0.7, delta=0.3),
        eb.Richardson([0, 1, 2, 3], M=3, g=0.4),
        eb.Spins(family="gaudin", spins=[1, 1], M=2, shifts=[1.5, -2], field=0.5),
        eb.XXZ(6, 4),
        eb.XXZ(5, 3, 0.3),
        eb.XXZ(6, 4, 0.3),
        eb.XXZ(6, 4, 0.3, twist=0.2),
        eb.XXZ(5, 3, 0.3, boundary="open"),
        eb.TV(6, 4, 0.7),
        eb.TV(5, 3, 0.7, boundary="open"),
        eb.Hubbard(2, 1, 1, U=4),
    ],
    ids=repr,
)
def test_a_model_knows_how_many_roots_its_states_have(model):
    sizes = {len(state.roots or ()) for state in eb.roots(model, digits=5).states}
    counts = model.root_counts(model.values_at(Expression.exact(0)))
    assert max(sizes) == counts[-1] and sizes - {0} <= set(counts)


def test_a_column_is_one_set_of_a_chain_past_half_filling(check):
    model = eb.XXZ(6, 4, 0.3)
    text = _lines([root] for root in map(complex, eb.roots(model, state=0).states[0].roots))
    assert check(model, text, columns="roots").verdict == "certified"
