"""Untrusted Taylor series of the simple roots of a polynomial whose coefficients are series."""

import math
from collections.abc import Sequence

from flint import acb, acb_poly, acb_series

from exactbethe.arithmetic.balls import Vector, all_finite, midpoints
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.arithmetic.precision import working, working_bits
from exactbethe.solvers.guesses.roots import approx_roots
from exactbethe.solvers.guesses.series import approx_last_size, approx_terms_needed

_FIRST_TERMS = 16
_UNNEEDED_GUARD_BITS = 24


def padded(series: acb_series, terms: int) -> Vector:
    coefficients = midpoints(series.coeffs()[:terms])
    return coefficients + [acb(0)] * (terms - len(coefficients))


def _rounded(coefficients: Vector, terms: int) -> acb_series:
    return acb_series(list(map(acb.mid, map(acb.__pos__, coefficients[:terms]))), prec=terms)


def _horner(coefficients: Sequence[acb_series], point: acb_series) -> acb_series:
    """A monic polynomial, without its leading 1."""
    value = point + coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * point + coefficient
    return value


def _extended(monic: list[Vector], roots: list[Vector], terms: int) -> list[Vector]:
    """One step of Newton's iteration, which doubles the number of right terms."""
    known, degree = len(roots[0]), len(monic)
    new = terms - known
    values = [_rounded(row, terms) for row in monic]
    slopes = [_rounded(row, new) * k / degree for k, row in enumerate(monic)][1:]
    longer = []
    for root in roots[:-1]:
        checkpoint()
        miss = padded(_horner(values, _rounded(root, terms)), terms)[known:]
        slope = _horner(slopes, _rounded(root, new)) * -degree
        longer.append(root + padded(acb_series(miss, prec=new) / slope, new))
    others = ([row[k] for row in longer] for k in range(known, terms))
    last = midpoints(-sum(column, total) for column, total in zip(others, monic[-1][known:]))
    return [*longer, roots[-1] + last]


def approx_root_series(
    coefficients: Sequence[acb_series], hints: Vector, accuracy_bits: int, most_terms: int
) -> list[Vector] | None:
    """Each root's series in s, long enough for |s| ≤ 1, or None if that takes too many terms."""
    if not hints:
        return []
    full_bits = working_bits() - _UNNEEDED_GUARD_BITS
    with working(terms=most_terms):
        try:
            inverse = 1 / coefficients[-1]
            monic = [padded(series * inverse, most_terms) for series in coefficients[:-1]]
            centre = acb_poly([row[0] for row in monic] + [acb(1)])
            roots = [[root] for root in approx_roots(centre, len(monic), hints)]
            goal = float(_FIRST_TERMS)
            while (known := len(roots[0])) < goal:
                if goal > most_terms * (1 if known > _FIRST_TERMS else 1.5):
                    return None
                halvings = math.ceil(math.log2(goal / known)) - 1
                terms = min(most_terms, math.ceil(goal / 2**halvings))
                # The new terms are small, so fewer bits give them the same absolute accuracy.
                saved = 0 if known < _FIRST_TERMS else -approx_last_size(roots, known)
                with working(max(64, round(full_bits - min(max(0.0, saved), accuracy_bits)))):
                    roots = _extended(monic, roots, terms)
                if (known := len(roots[0])) >= _FIRST_TERMS:
                    goal = approx_terms_needed(roots, known, accuracy_bits)
                    goal = known if goal < known + 3 else min(goal + 1, 2.0 * most_terms)
        except (ZeroDivisionError, ValueError):
            return None
    return roots if all(map(all_finite, roots)) else None
