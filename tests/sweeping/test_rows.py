import pytest

from exactbethe.sweeping.rows import rows_of

BALL = {"mid": "0.5", "rad": "1e-9"}


@pytest.mark.parametrize("name", ["index", "digits", "proof", "state", "verdict", "momentum"])
def test_an_observable_is_not_lost_to_a_column_of_the_same_name(name):
    state = {"index": 3, "momentum": 1, "observables": {name: BALL, "sz": BALL}}
    assert rows_of("roots", {"states": [state]}) == [
        {"state": 3, "momentum": 1, f"observables_{name}": BALL, "sz": BALL}
    ]
