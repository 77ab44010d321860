"""Levels proved at different precisions must still add up to each state once."""

from flint import arb

from exactbethe.errors import NeedsPrecision
from exactbethe.models.chains.listing import JointState, list_levels
from exactbethe.models.level import Level


def state(name, energy, label, is_solved=True):
    def solve():
        if not is_solved:
            raise NeedsPrecision("not yet")
        return Level(0, energy, name)

    return JointState(energy, [label], solve)


def test_no_state_is_listed_twice_when_the_multiplets_regroup():
    unit = arb(2) ** -60
    a, b, c = arb(0), unit, 2 * unit
    rounds = iter(
        [
            [state("a", arb(a, unit), 1), state("b", b, 0), state("c", c, 2, is_solved=False)],
            [state("a", a, 1), state("b", b, 0), state("c", arb(c, 1.5 * unit), 2)],
            [state("a", a, 1), state("b", b, 0), state("c", c, 2)],
        ]
    )
    levels = list(list_levels(lambda: next(rounds), None, 5, 128))
    assert sorted(level.proof for level in levels) == ["a", "b", "c"]
    assert [level.index for level in levels] == [0, 1, 2]
