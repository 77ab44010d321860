"""Richardson's operators as sparse matrices of doubles, with no loop over the basis."""

from itertools import chain, combinations
from math import comb

import numpy as np
from scipy import sparse

from exactbethe.errors import InputError
from exactbethe.models.chains.sector import Sector
from exactbethe.solvers.doubles.matrix import RoundedMatrix

_MOST_ENTRIES = 150_000_000


def pairing_operators(sector: Sector) -> list[RoundedMatrix]:
    """2 n_i for each level, and −Σ b†_i b_j, which is −B†B for B = Σ b_j."""
    levels, pairs, size = sector.sites, sector.particles, sector.dimension
    if (entries := size * (pairs * (levels - pairs) + levels)) > _MOST_ENTRIES:
        raise InputError(
            f"the matrices of these {size:,} basis states have {entries:,} entries, and the limit "
            f"is {_MOST_ENTRIES:,}; use fewer levels or pairs"
        )
    sets = chain.from_iterable(combinations(range(levels), pairs))
    occupied = np.fromiter(sets, np.int32, size * pairs).reshape(size, pairs)
    numbers = [sparse.diags_array(2.0 * (occupied == i).any(axis=1)) for i in range(levels)]
    # Σ_k C(c_k, k + 1) numbers the sets c_0 < c_1 < … of one size. Each c_k is left out in turn.
    most = size * max(1, pairs)
    table = np.array([[min(comb(c, k), most) for k in range(pairs + 1)] for c in range(levels)])
    kept, moved = table[occupied, np.arange(pairs) + 1], table[occupied, np.arange(pairs)]
    images = kept.cumsum(axis=1) - kept + moved.sum(axis=1, keepdims=True) - moved.cumsum(axis=1)
    starts = np.arange(size + 1) * pairs
    raising = sparse.csr_array((np.ones(images.size), images.ravel(), starts), (size, most))
    return [RoundedMatrix.exact(matrix) for matrix in (*numbers, -raising @ raising.T)]
