"""An untrusted inverse of a matrix."""

import math

from flint import acb_mat

from exactbethe.arithmetic.balls import approx_log2, identity, power_of_two, row_sums
from exactbethe.arithmetic.precision import working_bits

_LEAST_SIZE_FOR_DOUBLES = 9
_MOST_BITS_FOR_DOUBLES = 64


def _in_doubles(matrix: acb_mat) -> acb_mat | None:
    import numpy as np

    entries = np.array(list(map(complex, matrix.entries()))).reshape(matrix.nrows(), -1)
    with np.errstate(all="ignore"):
        sizes = np.abs(entries).max(axis=1)
        try:
            inverse = np.linalg.inv(entries / sizes[:, None])
        except np.linalg.LinAlgError:
            return None
        # Specks would only slow FLINT's product down.
        inverse[np.abs(inverse) < 2.0**-60 * np.abs(inverse).max(axis=1, keepdims=True)] = 0
        inverse /= sizes
    return acb_mat(inverse.tolist()) if np.isfinite(inverse).all() else None


def approx_inverse(matrix: acb_mat) -> acb_mat:
    """Rows are brought to one size first, so that pivoting sees them fairly."""
    if matrix.nrows() >= _LEAST_SIZE_FOR_DOUBLES and working_bits() <= _MOST_BITS_FOR_DOUBLES:
        inverse = _in_doubles(matrix)
        if inverse is not None:
            return inverse
    scaling = identity(matrix.nrows())
    for k, size in enumerate(map(approx_log2, row_sums(matrix))):
        scaling[k, k] = power_of_two(-int(size)) if math.isfinite(size) else 1
    return (scaling * matrix).mid().solve(scaling, nonstop=True, algorithm="approx").mid()
