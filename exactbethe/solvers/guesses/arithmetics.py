"""The floating-point arithmetics under test. Every input is correctly rounded into them."""

from abc import ABC, abstractmethod
from typing import Any

import mpmath
import numpy as np
from flint import acb, arb

# What a run that has broken down may raise. NumPy gives infinities and NaNs instead.
BREAKDOWNS = (ArithmeticError, ValueError)


class Arithmetic(ABC):
    name: str
    bits: int
    speed: int
    """About how many of its operations take the time of one of mpmath's."""

    @abstractmethod
    def real(self, value: arb) -> Any: ...

    @abstractmethod
    def complex(self, value: acb) -> Any: ...

    @abstractmethod
    def exp(self, value: Any) -> Any: ...

    @abstractmethod
    def ball(self, value: Any) -> acb:
        """The number, exactly, or a ball that is not finite."""

    def number(self, value: acb) -> Any:
        """A real number if `value` is one, which saves time."""
        return self.real(value.real) if value.imag.is_zero() else self.complex(value)

    def integer(self, value: int) -> Any:
        return self.real(arb(value))


class Hardware(Arithmetic):
    speed = 8

    def __init__(self, real: Any, complex_type: Any) -> None:
        self._real, self._complex = real, complex_type
        self.name, self.bits = real.__name__, int(np.finfo(real).nmant) + 1

    def real(self, value: arb) -> Any:
        return self._real(float(value))

    def complex(self, value: acb) -> Any:
        return self._complex(complex(value))

    def exp(self, value: Any) -> Any:
        return np.exp(value)

    def ball(self, value: Any) -> acb:
        return acb(complex(value))


class Software(Arithmetic):
    """mpmath, in a context of its own."""

    name, speed = "mpmath", 1

    def __init__(self, bits: int) -> None:
        self.bits, self._context = bits, mpmath.MPContext()
        self._context.prec = bits

    def real(self, value: arb) -> Any:
        if not value.is_finite():
            raise ArithmeticError("an input is not finite")
        return self._context.mpf(tuple(map(int, value.mid().man_exp())))

    def complex(self, value: acb) -> Any:
        return self._context.mpc(self.real(value.real), self.real(value.imag))

    def exp(self, value: Any) -> Any:
        if not abs(value) < 10**9:
            raise OverflowError
        return self._context.exp(value)

    def ball(self, value: Any) -> acb:
        if not self._context.isfinite(value):
            return acb(arb.nan())
        parts = (part._mpf_ for part in (self._context.re(value), self._context.im(value)))
        return acb(*(arb(((-1) ** sign * int(size), power)) for sign, size, power, _ in parts))


FLOAT32, FLOAT64 = Hardware(np.float32, np.complex64), Hardware(np.float64, np.complex128)
