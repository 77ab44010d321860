"""Small inputs for the second proof."""

from fractions import Fraction

import numpy as np
from scipy import sparse

from exactbethe.recheck.balls import Ball
from exactbethe.recheck.claims import Box, Interval
from exactbethe.recheck.expressions import Expression
from exactbethe.recheck.fields import Field
from exactbethe.recheck.initial import read_model
from exactbethe.recheck.large.tables import BITS, Table
from exactbethe.recheck.states import Claim

COARSE = 2.0**-10
NOW = Expression.of(0)
BARELY, CLEARLY = 1 + 2.0**-21, 1 + 2.0**-17  # Less and more than a bound is rounded up by.


def assert_covers(bound, formula):
    """The bound is the formula, rounded up."""
    assert formula * BARELY <= bound <= formula * CLEARLY


def exact(number):
    return Fraction(*number.as_integer_ratio())


def table(rows, error=0.0):
    entries = np.array(rows)
    kind = np.clongdouble if entries.dtype.kind == "c" else np.longdouble
    return Table(sparse.csr_array(entries.astype(kind)), error)


def disc(mid, rad=0, bits=BITS):
    re, im, rad = (int(Fraction(x) * 2**bits) for x in (mid.real, mid.imag, rad))
    return Ball(re, im, rad, bits, not isinstance(mid, complex))


def radius(ball):
    return ball.rad / 2**ball.bits


def centre(ball):
    return complex(ball.re / 2**ball.bits, ball.im / 2**ball.bits)


def stated(mid, rad="1e-11"):
    return {"mid": str(mid), "rad": str(rad)}


def stated_box(mid, rad="1e-11", height=None):
    return {"re": stated(mid.real, rad), "im": stated(mid.imag, rad if height is None else height)}


def recorded(description):
    """The `equations` of a state."""
    return {
        key: str(value.rational) if isinstance(value, Expression) else value
        for key, value in description.items()
    }


def interval(mid, rad):
    return Interval(Field(stated(mid, rad)))


def between(low, high):
    return Interval.around(disc((exact(low) + exact(high)) / 2, (exact(high) - exact(low)) / 2))


def box(mid, rad, height=None):
    return Box(Field(stated_box(mid, rad, height)))


def model(kind, **keys):
    return read_model(Field({"kind": kind, **keys}, "problem.model"))


def xxz(sites, count, anisotropy="1/2", **keys):
    return model("xxz", sites=sites, M=count, anisotropy=anisotropy, **keys)


def hubbard(sites, up, down, coupling="3", **keys):
    return model("hubbard", sites=sites, up=up, down=down, U=coupling, **keys)


def matrix(rows, **keys):
    texts = [[str(entry) for entry in row] for row in rows]
    return model("matrix", terms=[{"coefficient": "1", "matrix": texts}], **keys)


def dense(entries, size):
    array = np.zeros((size, size), dtype=complex)
    for place, entry in entries.items():
        array[place] = centre(entry)
    return array


def claim(index=0, energy=0, rad="1e-11", **keys):
    """Of no rank if the index is None."""
    own = {"index": index, "energy": stated(energy, rad), **keys}
    return Claim.read(Field(own, "s"), None if index is None else 10**9)
