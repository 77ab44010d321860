"""Proves quasi-energies again, by counting the eigenvalues of the propagator in each ball.

U is normal, so the Hermitian part of exp(iμT)·U has the eigenvalues cos((ε − μ)T). Those above
cos(rT) belong to the quasi-energies within r of μ, modulo 2π/T.
"""

from fractions import Fraction
from itertools import pairwise

from exactbethe.recheck.balls import Ball, Matrix, Vector, pi
from exactbethe.recheck.claims import Interval, require_digits
from exactbethe.recheck.eigenvalues import Levels, as_block
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.models import Model
from exactbethe.recheck.outcomes import Ledger, Shortfall, Unproved, Wrong, escalate, first_bits
from exactbethe.recheck.trajectory import states_at

_LARGEST = 64


def _count(columns: list[Vector], period: Ball, low: Fraction, high: Fraction) -> int:
    """The number of quasi-energies from `low` to `high`."""
    size, bits = len(columns), period.bits
    turn, reach = (period * ((low + high) / 2)).times_i().exp(), period * ((high - low) / 2)
    if not reach.upper() < 1 << bits:
        raise Unproved("a ball is too wide beside the frequency; ask for more digits")
    part: Matrix = {
        (i, j): (turn * columns[j][i] + (turn * columns[i][j]).conjugate()) / 2
        for i in range(size)
        for j in range(size)
    }
    levels, edge = Levels([as_block(part, size)], size, bits), reach.times_i().exp()
    below = levels.proved_below(edge.re - edge.rad)
    if below != levels.first_from(edge.re + edge.rad + 1):
        raise Shortfall("a quasi-energy could not be told from the end of its ball")
    return size - below


def _groups(claims: list[Interval]) -> list[list[Interval]]:
    """Runs of balls that overlap."""
    groups: list[list[Interval]] = []
    for claim in sorted(claims, key=lambda claim: claim.low):
        if not groups or claim.low > max(other.high for other in groups[-1]):
            groups.append([])
        groups[-1].append(claim)
    return groups


def _prove(columns: list[Vector], period: Ball, claims: list[Interval]) -> None:
    """Each ball has an eigenvalue of its own, and meets the zone from −π/T to π/T."""
    edge = pi(period.bits) / period
    inner, outer = (Fraction(edge.re + side * edge.rad, 1 << edge.bits) for side in (-1, 1))
    for group in _groups(claims):
        lows, highs = [claim.low for claim in group], [claim.high for claim in group]
        if min(highs) < -outer or max(lows) > outer:
            raise Wrong(f"{group[0].place} lies outside (−π/T, π/T]")
        if max(lows) < min(highs) and _count(columns, period, max(lows), min(highs)) >= len(group):
            continue
        if _count(columns, period, min(lows), max(highs)) < len(group):
            raise Wrong(f"{group[0].place} holds no quasi-energy of its own")
        raise Unproved(f"{group[0].place} overlaps a ball of another level; ask for more digits")
    if max(claim.high for claim in claims) - min(claim.low for claim in claims) >= 2 * inner:
        raise Unproved("two balls overlap across the end of the zone; ask for more digits")


def check_quasienergies(
    document: Field, model: Model, start: Expression, digits: int, ledger: Ledger
) -> None:
    period, fields, size = document["period"].real(), document["states"].items(), model.dimension
    if period.compare(Expression.of(0)) <= 0:
        raise document["period"].damaged("expected a positive time")
    claims = [Interval(field["quasienergy"]) for field in fields]
    indices = [field["index"].whole(0, size - 1) for field in fields]
    known = ("index", "quasienergy", "proof")
    ledger.pass_over("The states' other entries", (k for f in fields for k in f.other_keys(known)))
    require_digits(claims, digits)
    is_whole = document["complete"].of_type(bool)
    if is_whole or (document["verdict"].value == "certified" and "state" not in document):
        if indices != list(range(size)) or any(a.low > b.high for a, b in pairwise(claims)):
            raise Wrong(f"the model has {size:,} Floquet states, which must be listed in order")
    elif claims or document["verdict"].value == "certified":
        raise Unproved("verify covers a whole list of quasi-energies; leave out --state")
    else:
        return
    if not model.evolves or size > _LARGEST:
        raise Unproved(f"verify covers quasi-energies of at most {_LARGEST} states, by evolution")

    def attempt(bits: int) -> None:
        operators, wanted = model.operators(bits), {0: start + period}
        basis = ([Ball.of(int(j == k), bits) for j in range(size)] for k in range(size))
        columns = [next(states_at(model, operators, state, start, wanted))[1] for state in basis]
        _prove(columns, period.ball(bits), claims)

    escalate(attempt, first_bits(2 * digits + 6))  # The cosine is flat at its top.
    ledger.proved = size
    ledger.checked.append(
        f"Quasi-energies, {size:,} in all: each ball holds one of its own, of a new propagator."
    )
