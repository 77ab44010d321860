"""Proves that holomorphic equations have exactly one solution near a box."""

from collections.abc import Callable, Sequence

from flint import acb, acb_mat

from exactbethe.arithmetic.balls import (
    Vector,
    all_finite,
    column,
    identity,
    largest,
    midpoints,
    power_of_two,
    radius,
    widen,
)
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.errors import NeedsPrecision
from exactbethe.solvers.guesses.inverse import approx_inverse

_FIRST_BITS = 64


def enclose_zero(
    function: Callable[[Vector], Sequence[acb]],
    jacobian: Callable[[Vector], acb_mat],
    box: Sequence[acb],
) -> Vector:
    """Balls that hold a zero of `function`, the only one in a box that contains `box`.

    Krawczyk's test: let X be a box with midpoint m, and C any matrix. If
    K = m − C·F(m) + (I − C·F′(X))(X − m) lies in the interior of X, then F has exactly one zero
    in X, and it lies in K. Only F(m) needs the full precision.
    """
    if not box:
        return []
    centre, full_bits = midpoints(box), working_bits()
    values = column(function(centre))
    scale = largest(map(abs, centre))
    reach = largest(
        [*map(radius, box), scale * power_of_two(4 - full_bits), power_of_two(-4 * full_bits)]
    )
    bits = min(_FIRST_BITS, full_bits)
    while True:
        checkpoint()
        with working(bits):
            # One Jacobian serves for the guess and, if its box proves wide enough, for the proof.
            slack = largest([scale * power_of_two(16 - bits), 64 * reach])
            hull = [widen(value, slack) for value in centre]
            slopes = jacobian(hull)
            inverse = approx_inverse(slopes)
            shift = (inverse * values).entries()
        half_width = 8 * largest([*map(abs, shift), reach])
        trial = [widen(value, half_width) for value in centre]
        offsets = column([wide - middle for wide, middle in zip(trial, centre)])
        with working(bits):
            if not (all_finite(hull) and all(map(acb.contains, hull, trial))):
                slopes = jacobian(trial)
            spread = ((identity(len(box)) - inverse * slopes) * offsets).entries()
        image = [middle - step + rest for middle, step, rest in zip(centre, shift, spread)]
        if all_finite([*trial, *image]) and all(map(acb.contains_interior, trial, image)):
            return image
        if bits == full_bits:
            raise NeedsPrecision("Krawczyk's test failed on the equations")
        bits = min(3 * bits, full_bits)
