"""Tells an observable that is Hermitian but for rounding from one whose values are complex."""

from collections import defaultdict
from statistics import median_low

# Each is ten times what the first proof allows.
_OF_THE_ENTRY, _OF_ITS_ROWS, _LARGEST_RESIDUE = 1e-11, 5e-13, 1e-3


def is_nearly_hermitian(entries: dict[tuple[int, int], complex]) -> bool:
    """Each entry agrees with its mirror, or misses it by little beside both rows or the median row.

    So a few huge entries excuse nothing.
    """
    scales: dict[int, float] = defaultdict(float)
    for place, entry in entries.items():
        for row in place:
            scales[row] = max(scales[row], abs(entry))
    usual = median_low([scale for scale in scales.values() if scale] or [0.0])

    def is_rounding(i: int, j: int, entry: complex) -> bool:
        residue = min(_OF_ITS_ROWS * max(usual, min(scales[i], scales[j])), _LARGEST_RESIDUE)
        gap = abs(entry.conjugate() - entries.get((j, i), 0))
        return gap <= max(_OF_THE_ENTRY * abs(entry), residue)

    return all(is_rounding(i, j, entry) for (i, j), entry in entries.items())
