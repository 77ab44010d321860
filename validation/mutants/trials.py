"""Tries one mutant against the tests that could notice it, the likeliest first."""

from collections.abc import Iterator
from traceback import walk_tb

from validation.mutants import planting
from validation.mutants.forks import Suite, Tell
from validation.mutants.listing import Mutant
from validation.mutants.planting import Planter

PINS = "tests/bounds/test_pins.py"
_AIMED = "tests/bounds"
_SECONDS_BEFORE_PINS = 0.3
_MALFORMED = (TypeError, NameError, AttributeError)


def in_order(
    mutant: Mutant, tests: list[tuple[str, float]], earlier: str | None, seconds: float
) -> Iterator[tuple[str, float]]:
    """Every test aimed at mutants, and the others while `seconds` last.

    A pin is the weakest evidence, so it waits for the other aimed tests and some quick ones.
    """
    near = f"tests/{mutant.file.partition('/')[0]}"

    def rank(item: tuple[str, float]) -> tuple[bool, bool, float]:
        test, cost = item
        return test != earlier, not test.startswith(_AIMED), cost * (1 if near in test else 3)

    pins = [item for item in tests if item[0].startswith(PINS)]
    spent = 0.0
    for test, cost in sorted(set(tests) - set(pins), key=lambda item: (rank(item), item)):
        if not (test == earlier or test.startswith(_AIMED)):
            if (spent := spent + max(cost, 0.005)) > seconds:
                break
            while pins and spent > _SECONDS_BEFORE_PINS:
                yield pins.pop()
        yield test, cost
    yield from pins


def _is_malformed(mutant: Mutant, failure: BaseException) -> bool:
    """Such as half of a list of names. It is no valid program, and says nothing of the test."""
    *_, (frame, _) = walk_tb(failure.__traceback__)
    code = frame.f_code
    is_at_site = code.co_name == mutant.definition.name and ": waive " not in mutant.name
    return isinstance(failure, _MALFORMED) and (is_at_site or code.co_filename == planting.__file__)


def trial(
    suite: Suite, planter: Planter, mutant: Mutant, tests: list[tuple[str, float]], tell: Tell
) -> None:
    """The last thing told is the test that killed the mutant, how else it ended, or None."""
    tell("malformed")
    planter.plant(mutant)
    for test, cost in tests:
        tell(f"overran {test}")
        if failure := suite.failure_of(test, 3 + 10 * cost):
            tell(f"malformed {failure!r}" if _is_malformed(mutant, failure) else test)
            return
    tell(None)
