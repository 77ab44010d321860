"""A table is refuted only if no other plausible reading of it passes."""

from collections.abc import Callable, Iterator
from itertools import islice

from exactbethe.checking.claims import Claims
from exactbethe.checking.judging import Judgement
from exactbethe.checking.result import CheckResult
from exactbethe.checking.tables.layout.readings import Reading
from exactbethe.errors import InputError

_MOST_RIVALS = 24


def _failing_share(result: CheckResult) -> float:
    return sum(row.verdict != "certified" for row in result.rows) / len(result.rows)


def weigh_rivals(
    first: Reading,
    judgement: Judgement,
    rivals: Iterator[Reading],
    judge: Callable[[Claims], Judgement],
) -> Judgement:
    """What to report, given the `judgement` of the `first` reading.

    The file is refused if a rival passes, or if only undecided rows, and no more than half, keep
    it from undoing a refutation. Where the verdicts agree, a reading in which most rows pass is
    reported, since it points to the wrong number and not to all of them.
    """
    result = judgement.result
    if result.verdict == "certified":
        return judgement
    best, least = judgement, _failing_share(result)
    for rival in islice(rivals, _MOST_RIVALS):
        try:
            other = (second := judge(rival.claims)).result
        except InputError:  # Such as a time past the end of the drive.
            continue
        share = _failing_share(other)
        may_pass = (result.verdict, other.verdict) == ("refuted", "undecided") and share <= 0.5
        if other.verdict == "certified" or may_pass:
            outcome = "no row is refuted" if may_pass else "it passes"
            raise InputError(
                f"the table can be read in two ways. Read {first.words}, it is {result.verdict}; "
                f"read {rival.words}, {outcome}. Say which is meant, with --layout {first.layout} "
                f"or --layout {rival.layout}"
            )
        if other.verdict == result.verdict and share < least and share <= 0.5:
            best, least = second, share
    return best
