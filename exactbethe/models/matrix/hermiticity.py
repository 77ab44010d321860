"""Tells rounding from a matrix that is not Hermitian. No proof rests on this judgement."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exactbethe.arithmetic.expression import Expression
from exactbethe.errors import InputError, quoted

_OF_THE_ENTRY = math.log2(1e-12)
_OF_ITS_ROWS = math.log2(5e-14)
_LARGEST_RESIDUE = math.log2(1e-4)


@dataclass(frozen=True)
class Mismatches:
    """The places where A and A† differ, as lists or arrays. Every size is a logarithm to base 2.

    `gaps` are the differences, and `sizes` the larger of the two entries. `scales[i]` is the
    largest entry of row and column i.
    """

    rows: Any
    columns: Any
    gaps: Any
    sizes: Any
    scales: Any


def judge(found: Mismatches, entry: Callable[[int, int], Expression]) -> float:
    """About the most by which (A + A†)/2 moves an entry, if every mismatch is rounding.

    It is so if the two entries agree to 12 digits. It is so too if it is the residue of a
    cancellation, as in V†HV: small in itself, and far below the entries of both its rows, or of
    the median row. A few huge entries therefore excuse nothing.
    """
    import numpy as np

    gaps, scales = np.asarray(found.gaps), np.asarray(found.scales)
    used = np.sort(scales[scales > -np.inf])
    around = np.minimum(scales[found.rows], scales[found.columns]).clip(used[(len(used) - 1) // 2])
    residue = np.minimum(around + _OF_ITS_ROWS, _LARGEST_RESIDUE)
    is_rounding = gaps <= np.maximum(np.asarray(found.sizes) + _OF_THE_ENTRY, residue)
    if not is_rounding.all():
        first = int(np.argmin(is_rounding))
        i, j = int(found.rows[first]), int(found.columns[first])
        raise InputError(
            f"it is not Hermitian: {quoted(entry(i, j).text)} in row {i + 1}, column {j + 1} must "
            f"be the conjugate of {quoted(entry(j, i).text)} in row {j + 1}, column {i + 1}; "
            "if the difference is rounding, give (A + A†)/2"
        )
    return float(2 ** min(gaps.max() - 1, 1023))
