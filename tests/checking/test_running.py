import numpy as np
import pytest
import qutip

import exactbethe as eb

RABI, UP = eb.Matrix([{"coefficient": 1, "matrix": [[0, 1], [1, 0]]}]), eb.Amplitudes([1, 0])
TIMES = np.linspace(0, 2, 5)


def solved(e_ops):
    options = {"atol": 1e-12, "rtol": 1e-12}
    return qutip.sesolve(qutip.sigmax(), qutip.basis(2, 0), TIMES, e_ops=e_ops, options=options)


def test_a_qutip_result_by_its_keys_or_by_columns():
    named = solved({"population_1": qutip.num(2), "sy": qutip.sigmay()})
    result = eb.check(RABI, UP, named, tol=1e-9)
    assert (result.verdict, result.ignored_columns) == ("certified", [])
    listed = solved([qutip.num(2), qutip.sigmax()])
    assert eb.check(RABI, UP, listed, columns=["population_1", "energy"]).verdict == "certified"
    assert eb.check(RABI, UP, listed, columns="population_0,_").verdict == "refuted"
    for result in (listed, solved(None)):
        assert eb.check(RABI, UP, result).verdict == "certified"


def test_tables_and_results_as_data():
    table = np.column_stack([TIMES, np.sin(TIMES) ** 2])
    assert eb.check(RABI, UP, table, columns="t,population_1", tol=1e-15).verdict == "certified"
    assert eb.check(RABI, UP, eb.evolve(RABI, UP, TIMES), tol=1e-29).verdict == "certified"
    assert eb.check(RABI, UP, t=TIMES + 1, population_1=table[:, 1], start=1).verdict == "certified"
    assert eb.check(RABI, energy=1).missing == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"t": [0], "enrgy": [0]}, "did you mean 'energy'"),
        ({"t": [0, 1], "energy": [0]}, "'energy' has 1 values"),
        ({"t": [], "energy": []}, "no numbers"),
        ({"t": [0]}, "nothing to check"),
        ({"t": [0, 1], "population_0": [1, 1], "energy": 7}, "energy cannot be checked"),
        ({}, "give the numbers once"),
        ({"data": 5}, "expected a file's path"),
        ({"energy": [[0.5, 0], [1, 0]]}, "not a number"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(eb.InputError, match=message):
        eb.check(RABI, UP, **arguments)


def test_assert_certified():
    values = np.sin(TIMES) ** 2
    result = eb.testing.assert_certified(RABI, UP, t=TIMES, population_1=values, tol=1e-14)
    assert result.correct_digits >= 15
    with pytest.raises(AssertionError, match=r"refuted.*first fails at t = 0\.5"):
        eb.testing.assert_certified(RABI, UP, t=TIMES, population_1=values * 1.001)
    with pytest.raises(AssertionError, match="undecided"):
        eb.testing.assert_certified(RABI, energy=["1.000001"])
    with pytest.raises(AssertionError, match="listed once"):
        eb.testing.assert_certified(RABI, energy=[1, 1], complete=True)


def test_a_passing_assertion_hides_nothing():
    data = {"t": [0], "population_0": [1], "enrgy": [7]}
    with pytest.warns(UserWarning, match="not checked: 'enrgy'"):
        eb.testing.assert_certified(RABI, UP, data)
    with pytest.raises(eb.InputError, match="complete"):
        eb.testing.assert_certified(RABI, UP, t=[0], energy=[0], complete=True)


def test_energies_without_times_are_said_to_be_levels():
    result = eb.check(RABI, UP, {"Zeit": [0, 1], "energy": [-1, 1]})
    assert any("No column of times" in note for note in result.notes)
