import json

import numpy as np
import pytest
from flint import acb, acb_mat, arb
from mpmath import mp

import exactbethe as eb
from exactbethe.arithmetic.precision import working
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.eigenphases import enclose_eigenphases
from tests.oracle import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")

UP, DOWN = [[0, 1], [0, 0]], [[0, 0], [1, 0]]
ROTATING = eb.Matrix([np.diag([1, -1]), (UP, "exp(-3j*t)/2"), (DOWN, "exp(3j*t)/2")])


def test_a_rotating_field(tmp_path):
    result = eb.roots(ROTATING, period="2*pi/3", digits=20, at=0.4)
    for state, sign in zip(result.states, (-1, 1), strict=True):
        assert_encloses(state.quasienergy, sign * (1.5 - mp.sqrt(0.5)), 1e-20)
    assert eb.verify(result).verdict == "certified"
    eb.report(result, out=tmp_path / "r.md")
    assert "--period" in (tmp_path / "r.md").read_text()
    assert eb.check(ROTATING, result, period="2*pi/3", tol=1e-19).missing == 0
    assert eb.roots(ROTATING, period="2*pi/3", state=-1).to_numpy()["quasienergy"] > 0


def test_equal_levels_and_the_edge_of_the_zone():
    result = eb.roots(eb.Matrix(np.diag([-1, 1, 0.25, 2.25, 1.5])), period="pi", digits=15)
    for state, value in zip(result.states, (-0.5, 0.25, 0.25, 1, 1), strict=True):
        assert_encloses(state.quasienergy, mp.mpf(value), 1e-15)
    assert "modulo" in result.notes[-1] and eb.verify(result).verdict == "certified"


def test_a_rank_is_proved_at_the_edge_of_the_zone():
    near, on = (eb.Matrix([[x, 0], [0, 1]]) for x in ("1e-20 - pi", "pi"))
    (lowest,) = eb.roots(near, period=1, state=0, digits=10).states
    assert_encloses(lowest.quasienergy, 1e-20 - mp.pi, 1e-10)
    assert eb.check(near, period=1, state=0, quasienergy=[1]).verdict == "refuted"
    assert eb.check(near, period=1, state=-1, quasienergy=[1]).verdict == "certified"
    assert "leave out --state" in eb.roots(on, period=1, state=0, digits=10).reason
    assert eb.check(on, period=1, state=0, quasienergy=[1]).verdict == "undecided"


@pytest.mark.parametrize("fault", ["moved", "repeated", "unfolded", "missing"])
def test_verify_refutes(fault):
    document = json.loads(json.dumps(eb.roots(ROTATING, period="2*pi/3", digits=10).to_dict()))
    low, high = (state["quasienergy"] for state in document["states"])
    if fault == "missing":
        document["states"].pop()
    shifts = {"moved": 1e-9, "unfolded": 3}
    high["mid"] = (
        low["mid"] if fault == "repeated" else repr(float(high["mid"]) + shifts.get(fault, 0))
    )
    assert eb.verify(document).verdict == "refuted"


def test_check_modulo_the_frequency(tmp_path):
    level = 1.5 - 0.5**0.5
    (tmp_path / "e.csv").write_text(f"quasi-energy\n{level - 300}\n{level}\n{level + 1.5}\n")
    result = eb.check(ROTATING, tmp_path / "e.csv", period="2*pi/3")
    assert [row.verdict for row in result.rows] == ["certified", "certified", "refuted"]
    assert (result.missing_states, result.repeated_states) == ([0], [1])
    assert eb.check(ROTATING, period="2*pi/3", quasienergy=[level], state=0).verdict == "refuted"
    for options, cause in (({}, "period="), ({"period": -1}, "positive")):
        with pytest.raises(eb.InputError, match=cause):
            eb.check(ROTATING, quasienergy=[level], **options)


def test_a_poor_basis_is_paid_for():
    with working(100):
        unitary = acb_mat([[1, 0], [0, acb(0, 0.1).exp()]])
        for guess in ([[1, 0.1], [-0.1, 1]], [[1, 1], [0, 0]], [[0.995, 0.1], [-0.1, 0.995]]):
            try:
                angles = enclose_eigenphases(unitary, acb_mat(guess))
            except NeedsPrecision:
                continue
            assert angles[0].contains(0) and angles[1].contains(arb(0.1)) and angles[1].rad() < 0.1
