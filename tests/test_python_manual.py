import doctest
from pathlib import Path

import pytest


@pytest.mark.parametrize("name", ["python.md", "large-systems.md", "eigenstates.md"])
def test_the_examples_give_what_the_page_shows(name):
    page = Path(__file__).parents[1] / "docs" / name
    outcome = doctest.testfile(str(page), False, optionflags=doctest.ELLIPSIS, encoding="utf-8")
    assert outcome.attempted > 5 and outcome.failed == 0
