"""Proves quasi-energies again, by counting the eigenvalues of a new propagator U.

W = e^(iα) U† has the eigenvalues e^(iθ), with θ = εT + α. So the Hermitian matrix
i (1 − W)/(1 + W) has the eigenvalues tan(θ/2), which rise with ε. Its inertia counts the
quasi-energies below any point, with all their copies ε + 2πn/T.
"""

from fractions import Fraction
from functools import partial
from itertools import accumulate

from exactbethe.recheck.balls import Ball, Vector, pi
from exactbethe.recheck.claims import Interval, pair_off, require_digits
from exactbethe.recheck.eigenvalues import Levels, as_block
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.linear import inverse
from exactbethe.recheck.models import Model
from exactbethe.recheck.moments import states_at
from exactbethe.recheck.outcomes import Ledger, Shortfall, Unproved, Wrong, escalate, first_bits
from exactbethe.recheck.series import call
from exactbethe.recheck.spectrum import require_listing
from exactbethe.recheck.steps import State

_LARGEST = 500


class _Counter:
    def __init__(self, columns: list[Vector], period: Ball) -> None:
        self.size, self.period, bits = len(columns), period, period.bits
        self.alpha = Ball.of(Fraction(bits % 97 + 1, 101), bits)  # Another at each precision.
        turn = self.alpha.times_i().exp()
        rows = [
            [turn * u.conjugate() + int(i == j) for j, u in enumerate(column)]
            for i, column in enumerate(columns)
        ]
        matrix = {
            (i, j): (entry * 2 - int(i == j)).times_i()
            for i, row in enumerate(inverse(rows))
            for j, entry in enumerate(row)
        }
        self.levels = Levels([as_block(matrix, self.size)], self.size, bits)

    def below(self, point: Ball) -> tuple[int, int]:
        """Bounds on the number of the first copy that is not below the point."""
        angle, turn = point * self.period + self.alpha, pi(point.bits) * 2
        turns = round(Fraction(angle.re, turn.re))
        half = (angle - turn * turns) / 2
        if (cosine := call("cos", [half], 1)[0]).re <= cosine.rad:
            raise Shortfall("a quasi-energy could not be placed")
        edge = call("sin", [half], 1)[0] / cosine
        least = self.levels.proved_below(edge.re - edge.rad)
        return least + turns * self.size, self.levels.first_from(
            edge.re + edge.rad + 1
        ) + turns * self.size


def _prove(counter: _Counter, claims: list[Interval], indices: list[int], digits: int) -> None:
    """A quasi-energy within the accuracy of an end of the zone may stand at either end."""
    bits, edge = counter.period.bits, pi(counter.period.bits) / counter.period
    ends = [[counter.below(Ball.of(x, bits)) for x in (claim.low, claim.high)] for claim in claims]
    room = (edge + 1) * Fraction(1, 10**digits)
    firsts = range(counter.below(-edge - room)[0], counter.below(-edge + room)[1] + 1)

    def fits(first: int, claim: int, truth: int) -> bool | None:
        (low, high), rank = ends[claim], first + indices[truth]
        return True if low[1] <= rank < high[0] else None if low[0] <= rank < high[1] else False

    zone = Interval.around(edge).high
    for claim in (claim for claim in claims if claim.high < -zone or claim.low > zone):
        raise Wrong(f"{claim.place} lies outside (−π/T, π/T]")
    answers = {pair_off(len(claims), partial(fits, first)) for first in firsts}
    if answers == {False}:
        missed = (c for k, c in enumerate(claims) if all(fits(f, k, k) is False for f in firsts))
        raise Wrong(f"{next(missed, claims[0]).place} misses the quasi-energy of its rank")
    if True not in answers:
        raise Shortfall("a quasi-energy could not be told from the end of its ball")


def check_quasienergies(
    document: Field, model: Model, start: Expression, digits: int, ledger: Ledger
) -> None:
    period, fields, size = document["period"].real(), document["states"].items(), model.dimension
    if period.compare(Expression.of(0)) <= 0:
        raise document["period"].damaged("expected a positive time")
    model.pieces_at(start + period)  # Refuses a schedule that stops before the period does.
    claims = [Interval(field["quasienergy"]) for field in fields]
    indices = [field["index"].whole(0, size) for field in fields]
    known = ("index", "quasienergy", "proof")
    ledger.doubt_keys("the states", (k for f in fields for k in f.other_keys(known)))
    is_complete = require_listing(document, indices, size)
    require_digits(claims, digits)
    for claim, floor in zip(claims, accumulate((claim.low for claim in claims), max)):
        if claim.high < floor:
            raise Wrong(f"{claim.place} lies below that of an earlier state")
    if not claims:
        return
    if size > _LARGEST:
        raise Unproved(f"verify covers quasi-energies of at most {_LARGEST} states")

    def attempt(bits: int) -> None:
        operators, wanted = model.operators(bits), {0: start + period}
        basis = ([Ball.of(int(j == k), bits) for j in range(size)] for k in range(size))
        ways = (states_at(model, operators, State.of(state), start, wanted) for state in basis)
        columns = [next(way)[1].balls() for way in ways]
        _prove(_Counter(columns, period.ball(bits)), claims, indices, digits)

    escalate(attempt, bits := first_bits(digits) + size, 8 * bits)
    ledger.proved = len(claims)
    ledger.checked.append(
        f"Quasi-energies, {len(claims):,} in all: each ball holds that of its rank."
    )
    if is_complete:
        ledger.checked.append("Completeness: every Floquet state is listed exactly once.")
