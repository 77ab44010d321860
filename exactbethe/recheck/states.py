"""What a `roots` result claims of one eigenstate."""

from dataclasses import dataclass
from fractions import Fraction

from exactbethe.recheck.claims import Interval, RootSet
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import tick

COMMON_KEYS = ("index", "energy", "roots", "z", "roots_at_infinity", "degenerate_with", "rests_on")
WORDS = ("proof", "note", "undetermined")


@dataclass(frozen=True, eq=False)
class Claim:
    """`field` has the labels. A state that was chosen by its quantum numbers has no `rank`."""

    field: Field
    rank: int | None
    energy: Interval
    roots: RootSet | None

    @staticmethod
    def read(field: Field, dimension: int | None) -> "Claim":
        tick("Reading", 0)
        for key in (*WORDS, "rests_on"):
            field.get(key, "").of_type(str)
        rank = None if dimension is None else field["index"].whole(0, dimension)
        return Claim(field, rank, Interval(field["energy"]), RootSet.within(field))

    @property
    def place(self) -> str:
        return self.field.place

    @property
    def index(self) -> int:
        assert self.rank is not None
        return self.rank

    def __contains__(self, key: str) -> bool:
        return key in self.field

    def flag(self, key: str) -> bool:
        return self.field.get(key, False).of_type(bool)

    def denies(self, key: str, truth: Fraction | int | None) -> bool:
        """Whether the state has this label, with another value. None means that it has none."""
        return key in self and self.field[key].half() != truth

    def equals(self) -> list[int] | None:
        """The ranks that are said to have this state's energy, its own among them."""
        if "degenerate_with" not in self:
            return None
        others = [item.of_type(int) for item in self.field["degenerate_with"].items()]
        return sorted([self.index, *others])


def overlapping(claims: list[Claim]) -> list[list[Claim]]:
    """Groups of states that overlapping energy balls connect. In each, any order is allowed."""
    groups: list[list[Claim]] = []
    reach = None
    for claim in sorted(claims, key=lambda claim: claim.energy.low):
        if reach is None or claim.energy.low > reach:
            groups.append([])
            reach = claim.energy.high
        groups[-1].append(claim)
        reach = max(reach, claim.energy.high)
    return groups
