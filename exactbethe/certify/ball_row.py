"""A long list of complex balls, held as one array of doubles and one radius."""

from collections.abc import Iterator, Sequence
from typing import Any, overload

from flint import acb, arb

from exactbethe.arithmetic.decimals import upper_text


class BallRow(Sequence[acb]):
    """Reads like a list of balls, each made when it is asked for. NumPy sees the midpoints.

    The real and imaginary part of each number lie within `radius` of those in `midpoints`, whose
    moduli are below 2.
    """

    __slots__ = ("midpoints", "radius")

    def __init__(self, midpoints: Any, radius: float) -> None:
        self.midpoints, self.radius = midpoints, radius

    def __len__(self) -> int:
        return len(self.midpoints)

    def _ball(self, point: complex) -> acb:
        return acb(arb(point.real, self.radius), arb(point.imag, self.radius))

    @overload
    def __getitem__(self, place: int) -> acb: ...
    @overload
    def __getitem__(self, place: slice) -> list[acb]: ...
    def __getitem__(self, place: int | slice) -> acb | list[acb]:
        if isinstance(place, slice):
            return list(map(self._ball, self.midpoints[place].tolist()))
        return self._ball(complex(self.midpoints[place]))

    def __iter__(self) -> Iterator[acb]:
        return map(self._ball, self.midpoints.tolist())

    def __add__(self, other: Sequence[acb]) -> list[acb]:
        return [*self, *other]

    def __radd__(self, other: Sequence[acb]) -> list[acb]:
        return [*other, *self]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.midpoints.astype(dtype or complex)

    def __repr__(self) -> str:
        return f"<{len(self):,} complex balls of radius {self.radius:.1e}>"

    def to_json(self) -> list[dict[str, Any]]:
        """The shortest decimal of a double below 2 is within 2⁻⁵³ of it."""
        rad = upper_text(arb(self.radius) + 2.0**-53)
        return [
            {"re": {"mid": repr(z.real), "rad": rad}, "im": {"mid": repr(z.imag), "rad": rad}}
            for z in self.midpoints.tolist()
        ]
