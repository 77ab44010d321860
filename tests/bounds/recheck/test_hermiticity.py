"""Which observables may have real values."""

import pytest

from exactbethe.recheck.fields import Field
from exactbethe.recheck.matrices import Matrices


@pytest.mark.parametrize(
    ("rows", "is_hermitian"),
    [
        ([["1", "2j"], ["-2j", "0"]], True),
        ([["0", "0"], ["0", "0"]], True),
        ([["0", "1e400"], ["1e400", "0"]], True),
        ([["0", "1"], ["1.000000000001", "0"]], True),
        ([["1", "5e-14"], ["0", "1"]], True),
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
