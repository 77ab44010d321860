from collections import Counter

import pytest

import exactbethe as eb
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
