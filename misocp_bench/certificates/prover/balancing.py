"""Rescales cones so that Clarabel can solve them accurately.

The cone y ≥ x² is often written as y + 1 ≥ ‖(y − 1, 2x)‖. At y = 10,000 its room is a difference of two large
numbers, and four digits are lost. But for the head h and any entry t of the tail, the cone only depends on the
product (h + t)(h − t). So we may divide one factor by a number, and multiply the other by it.
"""

import math

import numpy as np
from scipy import sparse

from misocp_bench.support.arrays import Floats

_FLOOR = 1e-3  # added to both factors, so that noise near the apex is not magnified
_LARGEST_RATIO = 1e8
_LEAST_STRETCH = 3.0


def balancing_matrix(values: Floats, cones: list[range]) -> sparse.csr_array | None:
    """A symmetric matrix that maps each cone onto itself, and makes its two factors alike at these values.

    None if they are all about alike already.
    """
    diagonal = np.ones(len(values))
    heads, entries, crosses = [], [], []
    for cone in cones:
        head = cone.start
        entry = head + 1 + int(np.argmax(np.abs(values[head + 1 : cone.stop])))
        floor = _FLOOR + abs(values[head]) / _LARGEST_RATIO
        total = max(values[head] + values[entry], 0) + floor
        difference = max(values[head] - values[entry], 0) + floor
        stretch = math.sqrt(difference / total)  # multiplies h + t, and divides h − t
        if max(stretch, 1 / stretch) >= _LEAST_STRETCH:
            diagonal[[head, entry]] = (stretch + 1 / stretch) / 2
            heads.append(head)
            entries.append(entry)
            crosses.append((stretch - 1 / stretch) / 2)
    if not heads:
        return None
    above = sparse.coo_array((crosses, (heads, entries)), shape=(len(values), len(values)))
    return (sparse.diags_array(diagonal) + above + above.T).tocsr()
