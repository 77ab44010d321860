"""Power series of balls, cut after `order` terms. A shorter list goes on with zeros.

With one term a series is a plain ball, so the same code encloses a function on a disc. That
succeeds only if the function is holomorphic there: `Ball` refuses poles and cuts.
"""

from itertools import zip_longest

from exactbethe.recheck.balls import LARGEST_LOG2, Ball, Operand, ceiling
from exactbethe.recheck.error_function import erf, erf_slope
from exactbethe.recheck.outcomes import Shortfall, Unproved

Series = list[Ball]


def add(f: Series, g: Series) -> Series:
    return [a + b for a, b in zip_longest(f, g, fillvalue=Ball.of(0, f[0].bits))]


def scale(f: Series, factor: Operand) -> Series:
    return [a * factor for a in f]


def _convolved(f: Series, g: Series, m: int) -> Ball:
    """Σ f[j] g[m − j], over the terms that both lists hold. It is rounded once, at the end."""
    re = im = spread = 0
    bits, real = f[0].bits, True
    for j in range(max(0, m - len(g) + 1), min(m + 1, len(f))):
        a, b = f[j], g[m - j]
        re += a.re * b.re - a.im * b.im
        im += a.re * b.im + a.im * b.re
        spread += (abs(a.re) + abs(a.im) + a.rad) * b.rad + (abs(b.re) + abs(b.im)) * a.rad
        real = real and a.real and b.real
    mask = (1 << bits) - 1
    error = ceiling(spread + (re & mask) + (im & mask), 1 << bits)
    return Ball(re >> bits, im >> bits, error, bits, real)


def multiply(f: Series, g: Series, order: int) -> Series:
    product = [_convolved(f, g, m) for m in range(min(order, len(f) + len(g) - 1))]
    if max(a.upper() for a in product).bit_length() > f[0].bits + LARGEST_LOG2:
        raise Shortfall("a value is too large")
    return product


def divide(f: Series, g: Series, order: int) -> Series:
    quotient: Series = []
    for m in range(order if g[1:] else len(f)):
        quotient.append(((-_convolved(g, quotient, m)) + (f[m] if m < len(f) else 0)) / g[0])
    return quotient


def _rates(f: Series) -> Series:
    """τ f′(τ)."""
    return [a * m for m, a in enumerate(f)]


def exp(f: Series, order: int) -> Series:
    """From τ y′ = (τ f′) y."""
    rates, y = _rates(f), [f[0].exp()]
    for m in range(1, order if f[1:] else 1):
        y.append(_convolved(rates, y, m) / m)
    return y


def log(f: Series, order: int) -> Series:
    """From τ y′ = τ f′ / f."""
    rates = divide(_rates(f), f, order)
    return [f[0].log(), *(rate / m for m, rate in enumerate(rates) if m)]


def whole_power(f: Series, exponent: int, order: int) -> Series:
    power = [Ball.of(1, f[0].bits)]
    base = divide(power, f, order) if exponent < 0 else f
    for bit in f"{abs(exponent):b}":
        power = multiply(power, power, order)
        if bit == "1":
            power = multiply(power, base, order)
    return power


def _hyperbolic(f: Series, sign: int, order: int) -> Series:
    """cosh f for the sign +1, and sinh f for −1."""
    twice = add(exp(f, order), scale(exp(scale(f, -1), order), sign))
    return [a / 2 for a in twice]


def _tanh(f: Series, order: int) -> Series:
    """s (1 − e)/(1 + e) with e = exp(−2sf), for the sign s that keeps e small."""
    sign, one = (1 if f[0].re >= 0 else -1), [Ball.of(1, f[0].bits)]
    small = exp(scale(f, -2 * sign), order)
    return scale(divide(add(one, scale(small, -1)), add(one, small), order), sign)


def _circular(name: str, f: Series, order: int) -> Series:
    """cos f = cosh(if), sin f = −i sinh(if) and tan f = −i tanh(if). Each is real if f is."""
    y = call(name + "h", [a.times_i() for a in f], order)
    y = y if name == "cos" else [-a.times_i() for a in y]
    return [a.real_part() for a in y] if all(a.real for a in f) else y


def _erf(f: Series, order: int) -> Series:
    """From τ y′ = (τ f′)·erf′(0)·exp(−f²)."""
    if not f[1:]:
        return [erf(f[0])]
    bell = scale(exp(scale(multiply(f, f, order), -1), order), erf_slope(f[0].bits))
    rates = multiply(_rates(f), bell, order)
    return [erf(f[0]), *(rate / m for m, rate in enumerate(rates) if m)]


def _atan(f: Series, order: int) -> Series:
    """(i/2)(log(1 − if) − log(1 + if)), which is real if f is."""
    one, turned = [Ball.of(1, f[0].bits)], [a.times_i() for a in f]
    minus, plus = (log(add(one, scale(turned, sign)), order) for sign in (-1, 1))
    y = [a.times_i() / 2 for a in add(minus, scale(plus, -1))]
    return [a.real_part() for a in y] if all(a.real for a in f) else y


def _sech(f: Series, order: int) -> Series:
    small = exp(scale(f, -1 if f[0].re >= 0 else 1), order)
    return divide(
        scale(small, 2), add([Ball.of(1, f[0].bits)], multiply(small, small, order)), order
    )


def switched(name: str, f: Series) -> Series:
    """Every value of sign, floor, abs or ramp = max(0, ·) on a real ball. They have no series."""
    x, one = f[0], 1 << f[0].bits
    if f[1:] or not x.real:
        raise Unproved(f"the argument of {name} could not be proved real")
    if name == "abs":
        return [Ball(abs(x.re), 0, x.rad, x.bits, True)]
    ends = x.re - x.rad, x.re + x.rad  # The others never fall.
    if name == "sign":
        low, high = (((end > 0) - (end < 0)) * one for end in ends)
    else:
        low, high = (end // one * one if name == "floor" else max(0, end) for end in ends)
    return [Ball((low + high) // 2, 0, high - (low + high) // 2, x.bits, True)]


def call(name: str, f: Series, order: int) -> Series:
    match name:
        case "exp":
            return exp(f, order)
        case "log":
            return log(f, order)
        case "sqrt":
            return exp([a / 2 for a in log(f, order)], order) if f[1:] else [f[0].sqrt()]
        case "cosh" | "sinh":
            return _hyperbolic(f, 1 if name == "cosh" else -1, order)
        case "tanh":
            return _tanh(f, order)
        case "sech":
            return _sech(f, order)
        case "erf":
            return _erf(f, order)
        case "atan":
            return _atan(f, order)
    return _circular(name, f, order)
