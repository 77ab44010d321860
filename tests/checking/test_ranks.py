import numpy as np
import pytest
from flint import arb

import exactbethe as eb
from exactbethe.models.level import Level


def diagonal(*levels):
    return eb.Matrix([{"matrix": np.diag(levels).tolist()}])


TRIPLET = diagonal(-1, -1, -1, 0, 1)


@pytest.mark.parametrize(
    ("energies", "verdicts"),
    [
        ([-1, -1, -1, 0], "cccc"),
        ([0, -1, -1, -1], "cccc"),
        ([-1, -1], "cc"),
        ([-1], "c"),
        ([0], "r"),
        ([-1, 0, 1], "crr"),
        ([-1, -1, -1, -1], "cccr"),
        ([-1, -1, -1, 0, 1, 1], "cccccr"),
    ],
)
def test_the_lowest_levels_count_with_multiplicity(energies, verdicts):
    result = eb.check(TRIPLET, energy=energies, lowest=True)
    assert "".join(row.verdict[0] for row in result.rows) == verdicts
    assert "rounding" not in [cause.id for cause in result.causes]


def test_every_row_must_be_the_state_asked_for():
    assert eb.check(TRIPLET, energy=[0, 1e-9], state=3).verdict == "certified"
    assert eb.check(TRIPLET, energy=[1], state=-1).state == 4
    wrong = eb.check(TRIPLET, energy=[0], state=0)
    assert wrong.verdict == "refuted" and "level 0 is -1" in wrong.reason
    assert "Levels matched: 0, 3." in eb.check(TRIPLET, energy=[0, -1]).summary()


def test_roots_are_held_to_their_rank():
    dimer = eb.Dimer(N=2, c=0.531, delta=0.697)
    sets = eb.roots(dimer).to_numpy()["roots"]
    assert eb.check(dimer, roots=sets[1:2], state=1).verdict == "certified"
    assert eb.check(dimer, roots=sets[1:2], state=0).verdict == "refuted"
    assert eb.check(dimer, roots=sets[1::-1], lowest=True).verdict == "certified"
    assert eb.check(dimer, roots=sets[1:], lowest=True).verdict == "refuted"


def test_one_level_of_a_huge_model_is_asked_for_the_digits_that_decide():
    asked = []

    class Huge(eb.XXZ):
        def levels(self, values, index, digits):
            asked.append((index, digits))
            yield Level(index, arb(-2), "", details={"rests_on": "a conjecture"})

    result = eb.check(Huge(1000, 500), energy=[-2], state=0, tol=1e-12)
    assert (result.verdict, asked) == ("certified", [(0, 12)])
    assert result.to_dict()["rests_on"] == "a conjecture"
    assert "rests on a conjecture" in result.summary()


def test_the_nearest_level_is_the_nearest():
    row = eb.check(diagonal(-4, 1e17), energy=[-100]).rows[0]
    assert row.state == 0 and "-4" in row.reason and row.error.contains(24)


def test_ranks_are_refused_where_they_mean_nothing():
    with pytest.raises(eb.InputError, match="not both"):
        eb.check(TRIPLET, energy=[0], state=0, lowest=True)
    with pytest.raises(eb.InputError, match="from -5 to 4"):
        eb.check(TRIPLET, energy=[0], state=5)
    with pytest.raises(eb.InputError, match="these rows have times"):
        eb.check(TRIPLET, eb.Eigenstate(4), t=[0], energy=[1], state=4)
