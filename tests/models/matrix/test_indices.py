"""SciPy builds a sparse matrix from indices that are out of range, and then trusts them."""

import numpy as np
import pytest
from scipy import sparse

import exactbethe as eb


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_matrix])
def test_indices_that_count_from_one_are_refused(kind):
    matrix = kind((np.ones(100), np.arange(1, 101), np.arange(101)), shape=(100, 100))
    with pytest.raises(eb.InputError, match="count from 0"):
        eb.Matrix(matrix)
