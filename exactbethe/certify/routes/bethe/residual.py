"""Tests the dynamical Bethe equations at one instant, against Schrödinger's equation.

Any exact roots z_n make a state, and its polynomial W. From ψ̇ = −iHψ comes Ẇ, and a root moves at
ż_n = −Ẇ(z_n)/W′(z_n). That must satisfy D_n·ż_n = b_n, the Bethe equation cleared of poles. It is
an identity, so it tests the equations for this many roots, and says nothing of a trajectory.
"""

from collections.abc import Iterator
from itertools import groupby

from flint import acb, acb_poly, arb

from exactbethe.arithmetic.balls import I, Vector, approx_log2, is_nonzero, largest
from exactbethe.arithmetic.precision import bits_for, escalate, working_bits
from exactbethe.certify.itinerary import Output
from exactbethe.errors import NeedsPrecision, Refuted
from exactbethe.models.ladders.base import RootModel
from exactbethe.models.ladders.form import BetheForm
from exactbethe.solvers.root_clusters import RootSet


def _velocity(model: RootModel, output: Output, amplitudes: Vector) -> Vector:
    velocity = [acb(0)] * model.dimension
    for weight, operator in zip(model.coefficients(output.values), model.operators(), strict=True):
        factor = -I * weight.evaluator()(output.time.ball()).real
        velocity = operator.apply([factor * value for value in amplitudes], onto=velocity)
    return velocity


def _sides(
    form: BetheForm, time: acb, clusters: list[tuple[acb, int]], rate: acb_poly
) -> Iterator[tuple[acb, acb, acb]]:
    """D, D·ż and b for each distinct root, where W is monic in its finite roots."""
    if not form.is_free:
        mass, force = form.sides(time, [*(root for root, _ in clusters), acb(0)])
        yield from ((d, -rate(root), b) for (root, _), d, b in zip(clusters, mass, force))
        return
    # An m-fold root is a simple root of the (m − 1)-th derivative, and D is 1.
    for root, count in clusters:
        slope, moved = acb(count), rate
        for other, power in clusters:
            slope *= 1 if other is root else (root - other) ** power
        for order in range(1, count):
            moved = moved.derivative() * (acb(1) / order)
        yield acb(1), -moved(root) / slope, form.sides(time, [root, acb(0)])[1][0]


def _exact_roots(roots: RootSet, is_free: bool) -> list[tuple[acb, int]]:
    """Points of the roots' balls, with multiplicities. Empty if interacting roots are equal.

    A cluster proves only a count, so its interacting roots are taken at distinct points of it.
    """
    points = []
    for _, members in groupby(roots.finite, key=id):
        ball, *others = members
        if is_free or not others:
            points.append((ball.mid(), 1 + len(others)))
        elif ball.real.is_exact():
            return []
        else:
            step = ball.real.rad() / (2 * len(others))
            points += [((ball.mid() + k * step).mid(), 1) for k in range(1 + len(others))]
    return points


def bound_residual(model: RootModel, output: Output, roots: RootSet, digits: int) -> arb | None:
    """A bound on every |D·ż − b|/(1 + |D·ż| + |b|), at exact points of the roots' balls.

    None where the equations have no value: no root is finite, or interacting roots coincide.
    """

    def attempt() -> arb | None:
        form, time = model.root_form(output.values), output.time.ball()
        if form is None or not (clusters := _exact_roots(roots, form.is_free)):
            return None
        factors = [(root, acb(1)) for root, count in clusters for _ in range(count)]
        amplitudes = form.expand(time, factors + [(acb(-1), acb(0))] * roots.at_infinity)
        rate = acb_poly(
            form.polynomial_rate(time, amplitudes, _velocity(model, output, amplitudes))
        )
        bounds, sharpness = [], []
        for mass, left, right in _sides(form, time, clusters, rate):
            if is_nonzero(left - right):
                raise Refuted(
                    f"at t = {float(time.real):.10g} the roots do not move as the dynamical Bethe "
                    "equations say"
                )
            sizes = left.abs_lower() + right.abs_lower()
            bounds.append((left - right).abs_upper() / (1 + sizes))
            # Where D is tiny, the 1 alone would hide a wrong equation.
            sharpness.append((left - right).abs_upper() / (mass.abs_lower().min(arb(1)) + sizes))
        excess = largest(sharpness) * arb(10) ** (digits + 1)
        if not excess < 1:
            missing = approx_log2(excess) if excess.is_finite() else 0
            raise NeedsPrecision("the residual of the root equations is too wide", missing)
        return largest(bounds)

    return escalate(attempt, max(working_bits(), bits_for(digits) + 4 * len(roots.finite) + 32))
