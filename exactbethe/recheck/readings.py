"""An eigenstate's amplitudes and observables."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Protocol

from exactbethe.recheck.balls import Ball, Matrix, Vector, applied, inner
from exactbethe.recheck.claims import (
    Box,
    Interval,
    read_ball,
    real_pairs,
    require_digits,
    require_inside,
)
from exactbethe.recheck.fields import Field
from exactbethe.recheck.linear import length
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Ledger, Shortfall, Unproved, Wrong
from exactbethe.recheck.records import require_bound
from exactbethe.recheck.states import Claim

KEYS = ("amplitudes", "positive_amplitude", "observables")
RECORDS = ("amplitudes_from", "distance", "by_derivative")
_BOTH = "roots and diagonalization"


class Eigenstate(Protocol):
    """As `joint.JointState`."""

    @property
    def energy(self) -> Ball: ...

    def vector(self) -> Vector: ...

    def span(self) -> list[Vector]: ...


def read_request(document: Field, claims: list[Claim], model: Model, ledger: Ledger) -> None:
    """`basis` is the model's, and each state has what was asked for, unless it says why not."""
    names = [name.of_type(str) for name in document.get("observe", []).items()]
    ledger.doubt_keys("observe", (ascii(n)[:40] for n in names if not model.has_observable(n)))
    has_amplitudes = any("amplitudes" in claim for claim in claims)
    if "basis" in document:
        rows = document["basis"].items(model.dimension)
        for row, truth in zip(rows, model.occupations()):
            if [count.of_type(int) for count in row.items()] != truth:
                raise Wrong(f"{row.place} is not the basis state of that place")
    elif has_amplitudes:
        ledger.doubts.append("the basis of the amplitudes is missing")
    for claim in claims:
        given = claim.field.get("observables", {})
        if surplus := given.other_keys(names):
            raise Wrong(f"{given.place} has {surplus[0]}, which is not in observe")
        lacks = len(given.value) < len(set(names))
        lacks = lacks or ("basis" in document and "amplitudes" not in claim)
        if lacks and "undetermined" not in claim:
            ledger.doubts.append(f"{claim.place}: its amplitudes or observables are missing")


class Reading:
    """What a state claims beside its energy, roots and labels."""

    def __init__(self, claim: Claim, model: Model, digits: int) -> None:
        field, given = claim.field, claim.field.get("observables", {})
        known = [name for name in given.of_type(dict) if model.has_observable(name)]
        self.observables = {n: read_ball(given[n], partial(model.is_hermitian, n)) for n in known}
        self.model, self.digits, self.amplitudes, self.pivot = model, digits, list[Box](), 0
        if "amplitudes" in claim:
            self.amplitudes = [Box(item) for item in field["amplitudes"].items(model.dimension)]
            self.pivot = field["positive_amplitude"].whole(0, model.dimension - 1)
            source = field["amplitudes_from"].choice(_BOTH, "roots", "diagonalization")
            if (source == _BOTH) != ("distance" in claim):
                raise Wrong(
                    f"{claim.place} has a distance if, and only if, two vectors were compared"
                )
            has_roots = claim.roots is not None or "momenta" in claim
            if source != "diagonalization" and not has_roots:
                raise Wrong(f"{claim.place}.amplitudes_from names roots, and the state has none")
        elif any(key in claim for key in ("positive_amplitude", "amplitudes_from", "distance")):
            raise Wrong(f"{claim.place} describes amplitudes that it does not have")
        if "distance" in claim:
            require_bound(field["distance"], Fraction(model.dimension, 10**digits))
        if claim.flag("by_derivative") and not self.observables:
            raise Wrong(f"{claim.place}.by_derivative describes observables that it does not have")
        require_digits([*self.amplitudes, *self.observables.values()], digits)
        for box in self.amplitudes[: self.pivot]:
            if box.holds(Ball.of(0, 4 * digits + 64)) is False:
                raise Wrong(f"{box.place} is not 0, and stands before the positive_amplitude")

    @property
    def is_empty(self) -> bool:
        return not (self.amplitudes or self.observables)

    def require(self, truth: Eigenstate, matrix_of: Callable[[str], Matrix | None]) -> None:
        """Raises Wrong unless they are this state's."""
        pairs: list[tuple[Interval | Box, Ball]] = []
        span = truth.span() if self.amplitudes or self.observables.keys() - {"energy"} else []
        for name, claim in self.observables.items():
            if name == "energy":
                pairs.append((claim, truth.energy))
            elif (matrix := matrix_of(name)) is not None:
                pairs.append((claim, _shared_value(matrix, span)))
            else:
                pairs.append((claim, self.model.observe(truth.vector())[name]))
        if self.amplitudes:
            pairs += zip(self.amplitudes, self.turned(truth.vector()))
        require_inside(real_pairs(pairs), self.digits)

    def turned(self, vector: Vector) -> Vector:
        """The unit vector with the phase that the state names."""
        pivot, box = vector[self.pivot], self.amplitudes[self.pivot]
        if (box.ball(pivot.bits).modulus() - pivot.modulus()).lower() > 0:
            raise Wrong(f"{box.place} misses the true value")
        if pivot.lower() <= 0:
            if box.holds(Ball.of(0, pivot.bits)):
                raise Unproved(f"{box.place} is called positive, and its ball holds 0")
            raise Shortfall(f"{box.place} could not be told from 0")
        phase = pivot.modulus() / pivot
        return [amplitude * phase for amplitude in vector]


def _shared_value(matrix: Matrix, span: list[Vector]) -> Ball:
    """Holds ⟨ψ|A|ψ⟩ for every unit ψ in the span of a basis V whose Gram matrix G exceeds 1/4.

    For any c, it is within 4‖V†AV − cG‖ of c.
    """
    images = [applied(matrix, vector) for vector in span]
    first = inner(span[0], images[0])
    if not span[1:]:
        return first
    centre = Ball(first.re, first.im, 0, first.bits)
    excess = [inner(u, av) - centre * inner(u, v) for u in span for v, av in zip(span, images)]
    return centre + Ball(0, 0, 4 * length(excess), first.bits)
