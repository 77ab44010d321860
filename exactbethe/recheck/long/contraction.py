"""Encloses a zero of F at any precision, and follows one as the parameters move.

Theorem. Take any matrix C, a box x ± r, and B ≥ |I − C·F′| on that box. If |C·F(x)| + Br < r, then
y ↦ y − C·F(y) contracts the box into its interior. So C·F has exactly one zero there, and C·F′ is
regular. For a square system, so are C and F′. With κ = max (Br)_n/r_n, the zero is within
max (|C·F(x)|_n/r_n)·r/(1 − κ) of x.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

import numpy as np

from exactbethe.recheck.balls import Ball, Vector
from exactbethe.recheck.long.floats import Array, Floats
from exactbethe.recheck.long.systems import System
from exactbethe.recheck.outcomes import Shortfall, Unproved, tick

_MOST_STEPS, _LEAST_STEP = 20_000, 2.0**-40
_BOX = 2.0**-42  # The relative radius of the box round a solution.
_SPARE_BITS = 44


def _approx_inverse(matrix: Array) -> Array:
    try:
        is_square = matrix.shape[0] == matrix.shape[1]
        if np.isfinite(matrix).all():
            return np.linalg.inv(matrix) if is_square else np.linalg.pinv(matrix)
    except np.linalg.LinAlgError:
        pass
    raise Shortfall("the Jacobian is singular")


@dataclass(frozen=True)
class Contraction:
    """x, C, r, B and κ < 1."""

    centres: Floats
    left: Floats
    radii: Array
    spill: Floats
    kappa: float

    @staticmethod
    def on(system: System, centres: Floats, radii: Array, p: Floats) -> "Contraction":
        """For every box of these radii about one of the `centres`."""
        jacobian = system.jacobian(centres.widened(radii), p)
        left = Floats.of(_approx_inverse(jacobian.mid))
        spill = Floats.of((left @ jacobian - np.eye(len(radii))).upper())
        kappa = (spill @ Floats.of(radii) * Floats.of(radii).inverse()).upper().max()
        if not kappa < 1:
            raise Shortfall("the Jacobian could not be proved regular")
        return Contraction(centres, left, radii, spill, kappa)

    def miss(self, values: Floats) -> Array:
        """A bound on the distance to the zero, from F at the centre."""
        step, radii = self.left @ values, Floats.of(self.radii)
        share = Floats.of((step * radii.inverse()).upper().max())
        miss = (radii * share * (Floats.of(1) - self.kappa).inverse()).upper()
        for _ in range(3):
            miss = (self.spill @ Floats.of(miss) + step.upper()).upper()
        return miss

    def refined(self, residual: Callable[[Vector], Vector], start: Vector) -> Vector:
        """The zero of a function whose Jacobian this bounds, by Newton's steps with C."""
        bits, x, before = start[0].bits, [Ball(a.re, 0, 0, a.bits, True) for a in start], None
        while True:
            values = residual(x)
            scale = max(value.upper() for value in values).bit_length()
            scaled = Floats.of_balls([Ball(a.re, 0, a.rad, scale) for a in values])
            miss, step = self.miss(scaled), self.left.mid @ scaled.mid
            if not np.isfinite(miss).all():
                raise Shortfall("the Bethe equations could not be solved")
            radii = [ceil(Fraction(m) * (1 << scale)) for m in miss]
            if (size := max(radii).bit_length()) < _SPARE_BITS or (before and size > before - 2):
                return [Ball(a.re, 0, rad, bits, True) for a, rad in zip(x, radii)]
            moves = (round(Fraction(s) * (1 << scale)) for s in step)
            x, before = [Ball(a.re - m, 0, 0, bits, True) for a, m in zip(x, moves)], size


def enclose_zero(system: System, hint: Vector, p: Vector) -> tuple[Vector, Contraction]:
    """The zero near the `hint`, and the contraction on a box that holds it."""
    rough, first = Floats.of_balls(p), Floats.of_balls(hint).mid
    centre = _approx_zero(system, first, rough)
    if np.any(np.abs(centre - first) > _BOX * (1 + np.abs(centre))):
        hint = [Ball.of(Fraction(value), p[0].bits) for value in centre]
    box = Contraction.on(system, Floats.of(centre), 64 * _BOX * (1 + np.abs(centre)), rough)
    zero = box.refined(lambda x: system.sharp_values(x, p), hint)
    if not np.all((Floats.of_balls(zero) - centre).upper() < box.radii):
        raise Shortfall("the Bethe equations could not be solved")
    return zero, box


def _approx_zero(system: System, x: Array, p: Floats) -> Array:
    for _ in range(12):
        left = _approx_inverse(system.jacobian(Floats.of(x), p).mid)
        x = x - (step := left @ system.values(Floats.of(x), p).mid)
        if np.all(np.abs(step) < 1e-10 * (1 + np.abs(x))):
            break
    return x


@dataclass(frozen=True)
class End:
    """The zero that was followed is in `zero`, and is alone in the `box` about its midpoint."""

    zero: Floats
    box: Contraction

    def require_same(self, zero: Vector) -> None:
        if not np.all((Floats.of_balls(zero) - self.zero.mid).upper() < self.box.radii):
            raise Unproved("the solution could not be proved to be the one that was followed")

    def require_inside(self, other: Contraction, zero: Vector, values: Vector) -> None:
        """That the zero that was followed is in the `other` box, from F at a point near both.

        With more equations than unknowns, only that shows the other C·F to have the same zero.
        """
        self.require_same(zero)
        miss = self.box.miss(Floats.of_balls(values))
        if not np.all((Floats.of_balls(zero).widened(miss) - other.centres).upper() < other.radii):
            raise Shortfall("the solution could not be proved to be the one that was followed")


def follow(system: System, zero: Floats, first: Floats, last: Floats) -> End:
    """Follow the `zero` at the parameters `first` along the straight way to `last`.

    In each step the box's centre moves along a straight line too. If F's derivative along it has
    the radius ρ, F is within ρ/2 of the line between its values at the ends. The theorem then
    holds all the way, and the box must begin round the zero that the step before has left.
    """
    done, length, velocity, way = 0.0, 2.0**-5, np.zeros(len(zero.mid)), last - first
    x, miss = Floats.of(zero.mid), zero.rad
    values, left = system.values(x, first), _approx_inverse(system.jacobian(x, first).mid)
    spill = np.zeros((len(miss), len(miss)))
    for _ in range(_MOST_STEPS):
        tick("Following the roots", done)
        if length < _LEAST_STEP:
            break
        stop = min(1.0, done + length)
        near, far, length = first + way * done, first + way * stop, length / 2
        with suppress(Shortfall):
            y = x.mid + velocity * (stop - done)
            for _ in range(1 if velocity.any() else 3):
                y = y - left @ system.values(Floats.of(y), far).mid
            ahead, line, span = (
                system.values(Floats.of(y), far),
                x.hull(Floats.of(y)),
                near.hull(far),
            )
            rate = system.rate(line, span, Floats.of(y) - x, way * (Floats.of(stop) - done))
            bend = Floats(0 * rate.mid, rate.rad / 2)
            radii = least = 2.5 * _drift(Floats.of(left), values, ahead, bend) + 1.01 * miss + 1e-14
            for _ in range(3):
                radii = least + spill @ radii
            box = Contraction.on(system, line, radii, span)
            reach = box.spill @ Floats.of(radii) + _drift(box.left, values, ahead, bend)
            if np.all(reach.upper() < radii) and np.all(miss < radii):
                if stop == 1:
                    return End(Floats(y, box.miss(ahead)), box)
                velocity, length = (y - x.mid) / (stop - done), stop - done
                length *= min(2, max(0.7, (0.55 / max(box.kappa, 0.01)) ** 0.5))
                (x, values), done = _polished(system, box, Floats.of(y), ahead, far), stop
                miss = box.miss(values)
                left, spill = box.left.mid, box.spill.mid
    raise Unproved("the roots could not be followed from where their state is known")


def _polished(
    system: System, box: Contraction, centre: Floats, values: Floats, p: Floats
) -> tuple[Floats, Floats]:
    """A point of the box that is far nearer to its zero than the box is wide, and F there."""
    x = centre
    for _ in range(6):
        step = box.left.mid @ values.mid
        moved = Floats.of(x.mid - step)
        if np.all(50 * np.abs(step) < box.radii) or not np.all(
            (moved - centre).upper() < box.radii
        ):
            break
        x, values = moved, system.values(moved, p)
    return x, values


def _drift(left: Floats, near: Floats, far: Floats, bend: Floats) -> Array:
    """A bound on |C·F| along the line."""
    ends = np.maximum((left @ near).upper(), (left @ far).upper())
    return (left @ bend + ends).upper()
