"""`require_digits` and `with_margin`, made quick for very many balls."""

from collections.abc import Iterable

from flint import acb, arb

from exactbethe.arithmetic.balls import Ball, require_digits
from exactbethe.certify.itinerary import Output

_ONE = arb(1)


class Publisher:
    """At the working precision. `margin` is what is added to a ball of size at most 1."""

    def __init__(self, what: str, digits: int) -> None:
        self._what, self._digits = what, digits
        self._widest = (1 / (4 * arb(10) ** digits)).lower()
        self.margin = (1 / arb(10) ** (digits + 3)).lower()
        self._real = arb(0, self.margin)
        self._complex = acb(self._real, self._real)

    def require(self, values: Iterable[arb | acb]) -> None:
        """Raise NeedsPrecision unless every ball is narrow enough."""
        widest = self._widest
        doubtful = [x for x in values if not (x.rad() <= widest and x.is_finite())]
        if doubtful:
            require_digits(self._what, doubtful, self._digits)

    def widened(self, value: Ball) -> Ball:
        spread = self._complex if isinstance(value, acb) else self._real
        size = value.abs_lower()
        return value + (spread * size if size > _ONE else spread)

    def time(self, output: Output, time: arb) -> arb:
        is_exact = time.is_exact() and output.time.rational is not None
        return time if is_exact else self.widened(time)
