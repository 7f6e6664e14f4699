"""The bounds on variables that a model's linear rows imply, found one row at a time."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from misocp_bench.formats.quadratic.model import LinearPart
from misocp_bench.support.arrays import Floats, Mask

_MAX_ROUNDS = 20  # and so the longest chain of rows that we follow


def tighter_bounds(linear: LinearPart, usable_rows: Mask) -> Iterator[tuple[Floats, Floats]]:
    """Yields ever tighter lower and upper bounds. Every point that meets the usable rows keeps to them.

    Integrality is not used, so they hold for the relaxation too.
    """
    capped = usable_rows & np.isfinite(linear.high)
    floored = usable_rows & np.isfinite(linear.low)
    matrix = sparse.vstack([linear.matrix[capped], -linear.matrix[floored]], format="csr")
    sides = np.append(linear.high[capped], -linear.low[floored])
    has_terms = np.diff(matrix.indptr) > 0
    matrix, sides = matrix[has_terms], sides[has_terms]
    lower, upper = linear.lower, linear.upper
    for _ in range(_MAX_ROUNDS if matrix.nnz else 0):
        positive = matrix.data > 0
        least_terms = matrix.data * np.where(positive, lower[matrix.indices], upper[matrix.indices])
        bounds = _room(matrix, sides, least_terms) / matrix.data
        new_lower, new_upper = lower.copy(), upper.copy()
        np.fmin.at(new_upper, matrix.indices[positive], bounds[positive])
        np.fmax.at(new_lower, matrix.indices[~positive], bounds[~positive])
        if np.array_equal(new_lower, lower) and np.array_equal(new_upper, upper):
            return
        lower, upper = new_lower, new_upper
        yield lower, upper


def _room(matrix: sparse.csr_array, sides: Floats, least_terms: Floats) -> Floats:
    """For each term of the rows matrix x ≤ sides: the side, less the least that the other terms can be.

    The result is ∞ or NaN where another term has no least value.
    """
    starts, counts = matrix.indptr[:-1], np.diff(matrix.indptr)
    row = np.arange(len(sides)).repeat(counts)
    # Each row's largest term is summed apart, so that an infinite or huge term does not spoil its own result.
    sizes = np.abs(least_terms)
    candidates = np.where(sizes == np.maximum.reduceat(sizes, starts)[row], np.arange(len(row)), 0)
    largest = np.maximum.reduceat(candidates, starts)
    smaller_terms = least_terms.copy()
    smaller_terms[largest] = 0.0
    largest_other = least_terms[largest][row]
    largest_other[largest] = 0.0
    others = np.add.reduceat(smaller_terms, starts)[row] - smaller_terms + largest_other
    room: Floats = sides[row] - others
    return room
