"""Scoped precision, and the loop that raises it until a proof succeeds."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import TypeVar

from flint import ctx

from exactbethe import limits
from exactbethe.arithmetic.budget import checkpoint
from exactbethe.errors import OUT_OF_MEMORY, NeedsPrecision, Stopped, Undecided

T = TypeVar("T")

# FLINT's context is shared by all threads, so they take turns.
_CONTEXT = RLock()


@contextmanager
def working(bits: int | None = None, terms: int | None = None) -> Iterator[None]:
    """Set FLINT's precision and its cap on series, and restore both. Never yield inside it."""
    with _CONTEXT:
        saved = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits or ctx.prec, terms or ctx.cap
        try:
            yield
        finally:
            ctx.prec, ctx.cap = saved


def working_bits() -> int:
    return int(ctx.prec)


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def escalate(attempt: Callable[[], T], bits: int, limit: int = limits.WORKING_BITS) -> T:
    """Run `attempt` at rising precision, from `bits`, until it stops raising NeedsPrecision."""
    growth = 0.25
    while True:
        checkpoint()
        try:
            with working(bits):
                return attempt()
        except MemoryError:
            raise Stopped(OUT_OF_MEMORY) from None
        except NeedsPrecision as shortfall:
            if bits >= limit:
                raise Undecided(f"{shortfall}, even at {bits:,} bits") from None
            missing = shortfall.missing_bits
            wanted = min(1.25 * missing + 16, 4 * bits) if missing > 0 else bits
            bits = min(limit, bits + math.ceil(max(wanted, growth * bits)))
            growth = min(1.0, 2 * growth)
