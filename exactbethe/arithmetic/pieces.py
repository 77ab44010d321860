"""Cuts drives at their jumps and kinks, into pieces that are analytic."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from exactbethe import limits
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.expression import Expression
from exactbethe.arithmetic.regularity import require_regular
from exactbethe.arithmetic.switches import branch, innermost, replaced, trigger
from exactbethe.arithmetic.syntax import Node
from exactbethe.arithmetic.zeros import between, cuts
from exactbethe.errors import InputError, Stopped, Undecided, naming

Drives = Mapping[str, Expression]
Piece = tuple[Expression, Expression, Drives]


def _switches(drives: Drives) -> dict[Node, str]:
    """The innermost switches, each with the name of a drive that has it."""
    return {switch: name for name, f in drives.items() for switch in innermost(f.node)}


def _with_branches(drives: Drives, branches: Mapping[Node, Node]) -> Drives:
    chosen = dict(drives)
    for name, drive in drives.items():
        if drive.has_switches:
            with naming(name):
                node = replaced(drive.node, lambda switch: branches.get(switch, switch))
            chosen[name] = Expression.from_node(node)
    return chosen


def _cuts_of(drives: Drives, start: Expression, stop: Expression) -> dict[Node, list[Node]]:
    """The cuts of innermost switches. One that fails must wait, since another may silence it."""
    found: dict[Node, list[Node]] = {}
    failure: InputError | Undecided | None = None
    for switch, name in _switches(drives).items():
        checkpoint()
        try:
            with naming(name):
                for arg in switch.args:
                    require_regular(Expression.from_node(arg), start, stop)
            found[switch] = cuts(trigger(switch), start.node, stop.node) if start != stop else []
        except Stopped:
            raise
        except (InputError, Undecided) as error:
            failure = failure or error
    if failure and not found:
        raise failure
    return found


def _rising_pieces(drives: Drives, start: Expression, stop: Expression) -> Iterator[Piece]:
    pending = [(start, stop, drives)]
    while pending:
        near, far, drives = pending.pop()
        found = _cuts_of(drives, near, far)
        if not found:
            yield near, far, drives
            continue
        settled = [switch for switch, times in found.items() if not times]
        # The middle switch of a train of pulses halves it.
        chosen = list(found)[len(found) // 2]
        times = [] if settled else list(map(Expression.from_node, found[chosen]))
        for low, high in reversed(list(pairwise([near, *times, far]))):
            checkpoint()
            time = between(low.node, high.node)
            branches = {switch: branch(switch, time) for switch in settled or [chosen]}
            pending.append((low, high, _with_branches(drives, branches)))


def analytic_pieces(drives: Drives, start: Expression, stop: Expression) -> list[Piece]:
    """Spans that lead from `start` to another time, either way, with the branches inside each."""
    if not any(drive.has_switches for drive in drives.values()):
        return [(start, stop, drives)]
    if stop.compare(start) < 0:
        return [(high, low, f) for low, high, f in analytic_pieces(drives, stop, start)[::-1]]
    pieces: list[Piece] = []
    for piece in _rising_pieces(drives, start, stop):
        pieces.append(piece)
        if len(pieces) > limits.SWITCHES:
            raise Undecided(
                f"the drives switch more than {limits.SWITCHES:,} times; shorten the span"
            )
    return pieces


def at_instant(drives: Drives, time: Expression) -> Drives:
    """Branches that give each drive's value at one time, as it is written: t > 1 is 0 at 1."""
    while found := _cuts_of(drives, time, time):
        drives = _with_branches(drives, {switch: branch(switch, time.node) for switch in found})
    return drives


def just_after(drives: Drives, time: Expression) -> Drives:
    """The branches that hold on some span that begins at a time. They are analytic there."""
    branches = analytic_pieces(drives, time, time + Expression.of("1e-30"))[0][2]
    for name, drive in branches.items():
        with naming(name):
            require_regular(drive, time, time)
    return branches
