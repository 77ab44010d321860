"""How far a claimed vector lies from the unit states of a level, which may be degenerate."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_mat, arb

from exactbethe.arithmetic.balls import (
    Vector,
    adjoint,
    column,
    identity,
    inner,
    is_nonzero,
    largest,
    norm,
    total,
)
from exactbethe.checking.tolerance import Bounds


class Projection(NamedTuple):
    """`error` bounds the least, over the level's unit states, of the largest error of an amplitude.

    Its upper end is that of the state in `witness`. `elsewhere` is a lower bound on the same error
    for every state that is orthogonal to the level.
    """

    error: Bounds
    witness: Vector
    elsewhere: arb


def _floor(bound: arb) -> arb:
    return bound.lower() if bound > 0 else arb(0)


def project(claim: Vector, span: Sequence[Vector]) -> Projection:
    """With P the projector on the span, the unit state nearest in the 2-norm is Pc/‖Pc‖.

    Two bounds hold for every unit ψ of the span: ‖c − ψ‖∞ ≥ ‖c − ψ‖₂/√n, and, by Hölder's
    inequality with w = c − Pc, ‖c − ψ‖∞ ≥ ‖w‖₂²/‖w‖₁. For ψ orthogonal to it, take w = Pc.
    """
    kets = acb_mat(list(span)).transpose()
    bras = adjoint(kets)
    inside = (kets * (bras * kets).solve(bras * column(claim), nonstop=True)).entries()
    outside, length = [c - p for c, p in zip(claim, inside, strict=True)], norm(inside)
    nearest = inside if is_nonzero(length) else span[0]
    witness = [value / size for size in [norm(nearest)] for value in nearest]
    upper = largest(abs(c - psi) for c, psi in zip(claim, witness))
    distance = norm([acb(norm(outside).abs_lower()), acb((length - 1).abs_lower())])
    lower = max(_floor(distance / arb(len(claim)).sqrt()), _by_hoelder(outside))
    error = Bounds(lower, upper if upper.is_finite() else arb.pos_inf())
    return Projection(error, witness, _by_hoelder(inside))


def _by_hoelder(part: Vector) -> arb:
    size = norm(part).abs_lower()
    return _floor(size * size / total(map(acb.abs_upper, part)))


def are_independent(states: Sequence[Vector], slack: arb) -> bool:
    """Whether unit states are proved to stay so if each moves by `slack` in the 2-norm.

    That holds if their Gram matrix has no eigenvalue below count·slack², as the trace of its
    inverse shows.
    """
    gram = acb_mat([[inner(bra, ket) for ket in states] for bra in states])
    inverse = gram.solve(identity(len(states)), nonstop=True)
    return bool(abs(inverse.trace()) * len(states) * slack * slack < 1)
