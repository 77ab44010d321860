import pytest

from exactbethe.arithmetic.precision import working


@pytest.fixture(autouse=True)
def precision():
    with working(64):
        yield
