"""The levels of a matrix whose entries were rounded to doubles, which can split a degenerate one.

Entries that are a few roundings off move each level by about so many units of ‖H‖ (Weyl). Levels as
close as that have no eigenvectors of their own that the user could mean, so `check` takes them as
one. Its tolerance alone would not do: it would join a physical doublet, or every level of a matrix
in small units.
"""

from flint import arb

from exactbethe.arithmetic.balls import largest
from exactbethe.models.eigenstates.finder import Finder, Found, columns_of
from exactbethe.models.level import Level
from exactbethe.solvers.joint_vectors import span_of

_ROUNDING = 2.0**-48


class RoundedFinder(Finder):
    def level_within(self, level: Level, is_patient: bool, tolerance: arb) -> Found:
        """A run of close levels is joined whole or not at all, so that no two runs overlap."""
        if found := self._from_doubles(level):
            return found
        groups = self._multiplets()
        hulls = [hull for _, hull, _ in groups]
        reach = largest(hulls) * _ROUNDING
        low = high = max(k for k, (first, _, _) in enumerate(groups) if first <= level.index)
        while low > 0 and hulls[low] - hulls[low - 1] < reach:
            low -= 1
        while high + 1 < len(hulls) and hulls[high + 1] - hulls[high] < reach:
            high += 1
        width, size = hulls[high] - hulls[low], abs(hulls[low]).max(arb(1))
        if low == high or not (width < reach and width < tolerance * size):
            return self.whole_level(level, is_patient)
        members = [state for _, _, states in groups[low : high + 1] for state in states]
        others = [k for k, _ in enumerate(members, groups[low][0]) if k != level.index]
        span = span_of(columns_of(members))
        return Found(span, level, others=others, is_one_level=False, are_labelled=True)
