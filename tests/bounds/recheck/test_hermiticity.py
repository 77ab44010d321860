"""Which observables may have real values."""

import pytest

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import read_ball
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.hermiticity import are_doubles_nearly_hermitian, is_nearly_hermitian
from exactbethe.recheck.matrices import Matrices
from exactbethe.recheck.outcomes import Unproved, Wrong


@pytest.mark.parametrize(
    ("rows", "is_hermitian"),
    [
        ([["1", "2j"], ["-2j", "0"]], True),
        ([["0", "0"], ["0", "0"]], True),
        ([["0", "1e400"], ["1e400", "0"]], True),
        ([["0", "1"], ["1.000000000001", "0"]], True),
        ([["1", "5e-14"], ["0", "1"]], True),
        ([["0", "2^1100"], ["2^1100 - 1", "0"]], True),
        ([["0", "2.4703282292062e-324"], ["2.4703282292063e-324", "0"]], True),
        ([["0", "1e400*(sqrt(2)^2 - 2)"], ["0", "0"]], True),
        ([["0", "1e40*(sqrt(2)^2 - 2) + 1"], ["1", "0"]], True),
        ([["0", "2^1100"], ["2^1101", "0"]], False),
        ([["0", "1e-1000"], ["0", "0"]], False),
        ([["0", "1e400*(sqrt(2)^2 - 2) + 1"], ["0", "0"]], False),
        ([["0", "1"], ["1.000000000015", "0"]], False),
        ([["1", "8e-13"], ["0", "1"]], False),
        ([["1e12", "0"], ["0", "1j"]], False),
        ([["1e12", "1e-6"], ["0", "1"]], False),
        ([["1e12", "0.01"], ["0", "1e12"]], False),
    ],
)
def test_rounding_is_told_from_a_complex_value(rows, is_hermitian):
    terms = [{"coefficient": "1", "matrix": [["1", "0"], ["0", "2"]]}]
    model = Matrices(Field({"kind": "matrix", "terms": terms, "observables": {"a": rows}}))
    assert model.is_hermitian("a") == is_hermitian


@pytest.mark.parametrize("entry", [1.7e308 + 1.7e308j, 5e-324j])
def test_doubles_are_judged_to_the_ends_of_their_range(entry):
    assert are_doubles_nearly_hermitian({(0, 1): entry, (1, 0): entry.conjugate()}, {})
    assert not are_doubles_nearly_hermitian({(0, 1): entry, (1, 0): entry}, {})


def test_an_entry_whose_ball_reaches_zero_is_not_taken_for_zero():
    class FromZeroToTwo:
        def ball(self, bits):
            return Ball(1 << bits, 0, 1 << bits, bits)

    with pytest.raises(Unproved, match="could not be evaluated"):
        is_nearly_hermitian({(0, 1): Expression.atom(FromZeroToTwo())})


def test_only_a_hermitian_observable_may_have_a_real_ball():
    real = {"mid": "1", "rad": "0.5"}
    assert read_ball(Field(real), lambda: True).high == 1.5
    assert read_ball(Field({"re": real, "im": real}), lambda: False).im.high == 1.5
    with pytest.raises(Wrong, match="not Hermitian"):
        read_ball(Field(real), lambda: False)
