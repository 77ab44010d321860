"""Compares, in doubles, the real solutions that may be the lowest state of a frustrated ring.

The spins' momentum acts on the charges as a flux. A spin state that costs more may cancel it. So
the search starts at the spin numbers of the Fermi sea, and goes on to the neighbours of every set
that would be the best so far if its flux cost nothing. Nothing here is a proof.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush

import numpy as np

from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import Undecided
from exactbethe.models.chains.magnons.chain import Numbers
from exactbethe.models.hubbard.electrons import Electrons
from exactbethe.models.hubbard.solving import LiebWuBranch, centred
from exactbethe.solvers.branches.intervals import Floats

_MOST_SPIN_STATES = 400
_TIE = 1e-11


@dataclass(frozen=True)
class Candidate:
    branch: LiebWuBranch
    guess: Floats

    @property
    def band(self) -> float:
        """−Σ cos k, which orders the energies."""
        return -float(np.cos(self.guess[: len(self.branch.charge_numbers)]).sum())


def _sea(chain: Electrons, roots: int) -> Numbers:
    return centred(roots, Fraction((chain.count + sum(chain.antiperiodic)) % 2, 2))


def _neighbours(chain: Electrons, spins: Numbers) -> Iterator[Numbers]:
    """One number moved by 1, all moved by 1, or the sea of the next higher total spin."""
    edge = Fraction(chain.count - len(spins) + 1, 2)
    for step in (1, -1):
        moved = [(*spins[:a], spins[a] + step, *spins[a + 1 :]) for a in range(len(spins))]
        for found in (*moved, tuple(number + step for number in spins)):
            if found and -edge < found[0] and found[-1] < edge and len(set(found)) == len(found):
                yield max(found, tuple(-number for number in reversed(found)))
    if spins and len(set(chain.antiperiodic)) == 1:
        yield _sea(chain, len(spins) - 1)


def _solved(
    chain: Electrons, spins: Numbers, nearby: Floats | None
) -> tuple[list[Candidate], float] | None:
    """With the two charge seas of least flux; and about the band energy at the best real flux."""
    least = Fraction((len(spins) + chain.antiperiodic[0] + chain.count - 1) % 2, 2)
    below = least + math.floor(-sum(spins, Fraction(0)) / chain.count - least)
    found = []
    for shift in (0, Fraction(1, 2), 1) if chain.count < chain.sites else (0,):
        branch = LiebWuBranch(chain, centred(chain.count, below + shift), spins)
        if (nearby := branch.approx_solution(nearby)) is None:
            return None
        found.append(Candidate(branch, nearby))
    if len(found) == 1:  # A full band does not feel a flux.
        return found, found[0].band
    left, middle, right = (candidate.band for candidate in found)
    bend = left + right - 2 * middle
    floor = middle - (right - left) ** 2 / (8 * bend) if bend > 0 else -math.inf
    return found[::2], min(floor, left, right)


def approx_candidates(chain: Electrons) -> list[Candidate]:
    """The solutions that were compared, the lowest first."""
    first = _sea(chain, chain.down)
    queue: list[tuple[float, Numbers]] = [(-math.inf, first)]
    starts: dict[Numbers, Floats | None] = {first: None}
    found: list[Candidate] = []
    for _ in range(_MOST_SPIN_STATES):
        checkpoint()
        if not queue or (found and queue[0][0] > found[0].band - _TIE):
            return found
        spins = heappop(queue)[1]
        solved = _solved(chain, spins, starts[spins])
        if solved is None:
            if spins == _sea(chain, len(spins)):
                raise Undecided("no real solution of Lieb and Wu's equations was found")
            continue
        candidates, floor = solved
        found = sorted(found + candidates, key=lambda candidate: candidate.band)
        for other in _neighbours(chain, spins):
            if other not in starts:
                starts[other] = candidates[0].guess if len(other) == len(spins) else None
                heappush(queue, (floor, other))
    raise Undecided("too many spin states of this ring lie close to the lowest to compare them")
