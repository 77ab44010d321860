"""Guesses the least monic polynomial p with p(A)v = 0, for a symmetric matrix of integers."""

from collections.abc import Callable

from exactbethe.recheck.balls import dot
from exactbethe.recheck.outcomes import tick

# 2^e − 1 is prime for each.
_EXPONENTS = (127, 521, 1279, 2203, 3217, 4423, 9689)


def approx_least_polynomial(
    multiply: Callable[[list[int]], list[int]], vector: list[int], norm: int
) -> list[int] | None:
    """Its coefficients from the highest down; None if they may be too large."""
    moments, length = [dot(vector, vector)], 8
    while True:
        while len(moments) < 2 * length + 4:
            tick("Equal levels", len(moments) / 2 / len(vector))
            image = multiply(vector)
            moments += [dot(vector, image), dot(image, image)]
            vector = image
        degree = len(_recurrence(moments, _EXPONENTS[0])) - 1
        needed = ((norm + 1) ** degree).bit_length() + 1
        if needed > _EXPONENTS[-1]:
            return None
        if degree <= length:
            return _recurrence(moments[: 2 * degree], min(e for e in _EXPONENTS if e >= needed))
        length += length // 2


def _recurrence(moments: list[int], exponent: int) -> list[int]:
    """Berlekamp and Massey's algorithm, modulo 2^exponent − 1."""
    prime = (1 << exponent) - 1
    terms = [moment % prime for moment in moments]
    current, backup, degree, lag, scale = [1], [1], 0, 1, 1
    for n in range(len(terms)):
        tick("Equal levels", n / len(terms))
        if miss := dot(current, terms[n::-1]) % prime:
            factor, updated = (
                miss * scale % prime,
                current + [0] * (len(backup) + lag - len(current)),
            )
            for k, value in enumerate(backup, lag):
                total = updated[k] - factor * value
                total = (total & prime) + (total >> exponent)
                updated[k] = (total & prime) + (total >> exponent)
            if 2 * degree <= n:
                backup, degree, lag, scale = current, n + 1 - degree, 0, pow(miss, -1, prime)
            current = updated
        lag += 1
    return [(c + prime // 2) % prime - prime // 2 for c in (current + [0] * degree)[: degree + 1]]
