"""The state of a model with commuting charges: the joint eigenvector that has a level's labels."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from math import comb

from flint import acb

from exactbethe import limits
from exactbethe.arithmetic.balls import Vector, is_nonzero
from exactbethe.errors import InputError, Refuted
from exactbethe.models.eigenstates.finder import Finder, Found, columns_of, multiplet_of
from exactbethe.models.level import Level
from exactbethe.solvers.joint_vectors import span_of

# Above this size, a gap in doubles would cost far more than the Bethe vector that it confirms.
_LARGEST_COMPARED = limits.DIMENSION


class LabelledFinder(Finder):
    def whole_level(self, level: Level, is_patient: bool) -> Found:
        """Past the reach of the matrix, the Bethe equations give the level and its mirror image."""
        if self.model.dimension <= _LARGEST_COMPARED:
            found = self._from_matrix(level, is_patient)
            if found.span:
                return found
        found, others = self.find(level, is_patient), level.details.get("degenerate_with", ())
        images = (next(self.model.levels(self.values, k, self.digits)) for k in others)
        span = found.span + [v for image in images for v in self.find(image, is_patient).span]
        return replace(found, span=span, others=others, are_labelled=True)

    def find_labelled(self, level: Level) -> Found:
        """The level's own joint eigenvalue is among all. Those that contradict it are struck."""
        states = multiplet_of(level, self._multiplets())[1]
        if "wave_number" in level.details:
            states = [s for s in states if s.labels[0] == level.details["wave_number"]]
        solved: dict[int, Level] = self.once("solved", dict)
        for state in states:
            if id(state) not in solved:
                solved[id(state)] = state.solve()
        if len(states) > 1:
            states = [state for state in states if self._may_be(level, solved[id(state)])]
        if not states:
            raise Refuted("no eigenstate has the energy, the labels and the roots of this one")
        return Found(span_of(columns_of(states)), solved[id(states[0])])

    def _may_be(self, level: Level, other: Level) -> bool:
        spins = level.details.get("spin"), other.details.get("spin")
        if None not in spins and spins[0] != spins[1]:
            return False
        if level.roots is None or other.roots is None:
            return True
        period, signs = self.model.root_period(self.values), (1, -1)
        shifts = [acb(0)] if period is None else [-period, acb(0), period]
        signs = signs if self.model.has_unsigned_roots else (1, 1)

        def covers(roots: Sequence[acb], others: Sequence[acb]) -> bool:
            images = [sign * root + shift for root in others for sign in signs for shift in shifts]
            return all(not all(is_nonzero(root - image) for image in images) for root in roots)

        is_as_long = len(level.roots) == len(other.roots)
        return is_as_long and covers(level.roots, other.roots) and covers(other.roots, level.roots)

    def confirmed(self, level: Level, sharp: Level, vector: Vector) -> Found:
        """The unit Bethe `vector` of `sharp`, or the eigenvector that it is a guess for."""
        fits = self.model.dimension <= _LARGEST_COMPARED and "degenerate_with" not in level.details
        if fits and (found := self._in_doubles.eigenvector(level, list(map(acb.mid, vector)))):
            return Found([found], sharp)
        return Found([vector], sharp, is_diagonalized=False)


def beyond_reach(
    amplitudes: bool, names: Collection[str], fillings: Sequence[int], sites: int, most: int
) -> InputError:
    """The refusal of a vector, with the longest chain that has at most `most` basis states."""

    def size(length: int) -> int:
        count = 1
        for particles in fillings:
            count *= comb(length, round(particles * length / sites))
        return count

    longest = max(length for length in range(1, sites + 1) if size(length) <= most)
    wanted = ", ".join(["--amplitudes"] * amplitudes + list(names)[:3] + ["…"] * (len(names) > 3))
    return InputError(
        f"{wanted} would need the state's vector, which is proved up to {most:,} basis states; at "
        f"this filling that is {longest} sites, not {sites}"
    )
