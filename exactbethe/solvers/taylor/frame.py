"""Bounds the linearised flow e′ = J·e along a step, where J = −D⁻¹F_y, through a moving frame.

The frame Y(s) = Σ Y_k·T_k(s) is an untrusted polynomial with Y′ ≈ J·Y. Norms are ∞-norms, and every
bound holds for all s in [−1, 1].
"""

import math
from dataclasses import dataclass

from flint import acb_mat, arb

from exactbethe.arithmetic.balls import Vector, approx_log2, largest, row_sums, smallest, total
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.solvers.guesses.frame import approx_frame
from exactbethe.solvers.taylor.chebyshev import Grid, approx_degree, grid, interpolation_error
from exactbethe.solvers.taylor.envelope import Envelope
from exactbethe.solvers.taylor.equation import Equation
from exactbethe.solvers.taylor.linearisation import Linearisation, has_closed_form, linearise
from exactbethe.solvers.taylor.path import Path

# More unknowns make a flow more lopsided, and so need a truer frame. Doubles allow no more.
_FRAME_BITS, _FRAME_BITS_PER_UNKNOWN, _MOST_FRAME_BITS = 24, 2, 46
_MATRIX_BITS = 64
_FASTEST_DECAY = 6


@dataclass(frozen=True)
class Frame:
    least_mass: list[arb]
    """Lower bounds on |D_i|, all positive."""
    rate: list[arb]
    """Bounds on the 1-norm of each row of J."""
    size: arb
    """A bound on ‖Y‖."""
    inverse_size: arb
    """A bound on ‖Y⁻¹‖."""
    slip: arb
    """A bound on ‖Y′ − J·Y‖."""
    transfer: acb_mat
    """Y(1)·Y(−1)⁻¹."""
    strain: float
    """For step control: the proof fails when this nears 1."""


def _norm(matrix: acb_mat) -> arb:
    return largest(row_sums(matrix))


def _diagonal(values: Vector) -> acb_mat:
    matrix = acb_mat(len(values), len(values))
    for index, value in enumerate(values):
        matrix[index, index] = value
    return matrix


def _least_masses(masses: list[Vector], points: Grid, envelope: Envelope) -> tuple[list[arb], arb]:
    """A polynomial Σ c_k·T_k(cos θ) changes by at most Σ k|c_k| per unit of θ."""
    coefficients = (points.transform * acb_mat(masses)).transpose().tolist()
    floors, strains = [], []
    for values, row, bound in zip(zip(*masses), coefficients, envelope.outer.mass):
        change = points.half_gap * total(k * value.abs_upper() for k, value in enumerate(row))
        change += interpolation_error(bound, envelope.ellipse, points.degree)
        least = smallest(map(abs, values))
        floors.append((least - change).lower())
        strains.append(change / least)
    return floors, largest(strains)


def _matrices_at(basis: list[Vector], coefficients: acb_mat, size: int) -> list[acb_mat]:
    values = acb_mat([row[: coefficients.nrows()] for row in basis]) * coefficients
    return [acb_mat(size, size, row) for row in values.tolist()]


def _prove(linear: Linearisation, points: Grid, envelope: Envelope) -> Frame | None:
    size, ellipse = len(envelope.outer.mass), envelope.ellipse
    least_mass, mass_strain = _least_masses(linear.masses, points, envelope)
    if not all(floor > 0 for floor in least_mass):
        return None
    rates = [
        _diagonal([-1 / value for value in mass]) * jacobian
        for mass, jacobian in zip(linear.masses, linear.jacobians)
    ]
    guess = approx_frame(rates)
    if guess is None:
        return None
    norms = [_norm(acb_mat(size, size, row)) for row in guess]
    frames = _matrices_at(points.basis, acb_mat(guess), size)
    slopes = _matrices_at(points.basis_slopes, acb_mat(guess), size)

    # Y is within `change` of its value at the nearest point, so Neumann's series bounds Y⁻¹.
    inverses = [frame.inv(nonstop=True) for frame in frames]
    inverse_size = largest(map(_norm, inverses))
    strain = inverse_size * points.half_gap * total(k * value for k, value in enumerate(norms))
    if not strain < 1:
        return None

    # On the ellipse |T_k| ≤ ρ^k and |T_k′| ≤ k²ρ^k, and row i of F_y is at most residual[i]/tube.
    outer = total(value * ellipse**k for k, value in enumerate(norms))
    outer_slope = total(k * k * value * ellipse**k for k, value in enumerate(norms))
    misses = [row_sums(dy - rate * y) for dy, rate, y in zip(slopes, rates, frames)]
    pulls = list(map(row_sums, linear.jacobians))
    slips, row_rates = [], []
    for i, floor in enumerate(least_mass):
        pull = envelope.outer.residual[i] / envelope.outer.tube
        # Row i of D·(Y′ − J·Y) = D·Y′ + F_y·Y is holomorphic, though J need not be.
        cleared = (miss[i] * abs(mass[i]) for miss, mass in zip(misses, linear.masses))
        bound = envelope.outer.mass[i] * outer_slope + pull * outer
        slips.append(points.supremum(cleared, bound, ellipse) / floor)
        row_rates.append(points.supremum((row[i] for row in pulls), pull, ellipse) / floor)
    return Frame(
        least_mass=least_mass,
        rate=row_rates,
        size=total(norms),
        inverse_size=inverse_size / (1 - strain),
        slip=largest(slips),
        transfer=frames[0] * inverses[-1],
        strain=float(largest([strain, mass_strain])),
    )


def prove_frame(equation: Equation, path: Path, envelope: Envelope) -> Frame | None:
    """The bounds, or None if the step is too long for them."""
    spare = max(0.0, envelope.spare_bits - approx_log2(envelope.outer.tube))
    wanted = min(
        _MOST_FRAME_BITS, _FRAME_BITS + _FRAME_BITS_PER_UNKNOWN * max(6, len(path.components))
    )
    decay = envelope.ellipse.min(arb(_FASTEST_DECAY))
    points_wanted = approx_degree(wanted + spare, decay)
    # Differences need twice the bits that they deliver, and times must resolve the step.
    factor = 1 if has_closed_form(equation, path) else 2
    bits = factor * (wanted + spare + 16) + max(0.0, approx_log2(path.centre / path.half))
    with working(min(working_bits(), math.ceil(bits))):
        linear = linearise(equation, path, envelope, grid(points_wanted))
    with working(_MATRIX_BITS):
        return _prove(linear, grid(points_wanted), envelope)
