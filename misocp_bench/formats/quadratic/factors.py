"""Writes a convex quadratic xᵀQx + 2 h·x as a sum of squares, one connected block of Q at a time.

Nothing is dropped from Q but the rounding noise of floats. Where an eigenvalue lies a little below 0, we do
not drop it either: we lift the block's diagonal until it is above 0. Then the squares are never less than the
quadratic, and they have no flat direction that the quadratic lacks.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from misocp_bench.formats.faults import first_true
from misocp_bench.support.arrays import Floats, Ints, Mask

MAX_FILL = 50_000_000  # the most entries that the factor of a sparse block may need
_EPSILON = float(np.finfo(float).eps)
# Rounding each entry of a matrix by r moves its eigenvalues by about r √(nonzeros in a row). This is the
# largest r that we put down to rounding, where the diagonal is 1.
_ROUNDING = 1e-4
_MARGIN = 1.25  # the lift, over the least that would make a block semidefinite
_ALWAYS_DENSE = 200  # a block of up to this size
_DENSE_SHARE = 0.1  # a larger block is dense if this share of its entries is nonzero
_STACK_ENTRIES = 2**20  # how many entries of small blocks are held at once
_FAR_CENTRE = 1e3  # an offset this many times larger than h would cost the cone its digits
_HUGE = 1e100


class NotConvexError(Exception):
    """A block has a negative eigenvalue. `indices` are its variables, those that matter most first."""

    def __init__(self, indices: Ints, eigenvalue: str) -> None:
        super().__init__(eigenvalue)
        self.indices = indices
        self.eigenvalue = eigenvalue  # in words, for the block scaled to a diagonal of ones


class TooLargeError(Exception):
    """The factor of the block with the variable `index` could have more than MAX_FILL entries."""

    def __init__(self, index: int) -> None:
        super().__init__(index)
        self.index = index


@dataclass(frozen=True)
class Squares:
    """xᵀQx = ‖factor x‖² − Σ lift x². Row i of the factor belongs to the block of variable i, or is empty.

    In the blocks that are `completable`, factorᵀ offset = h. There the linear terms can join the squares:
    ‖factor x‖² + 2 h·x = ‖factor x + offset‖² − ‖offset‖².
    """

    factor: sparse.csr_array
    lift: Floats
    offset: Floats
    completable: Mask
    # The completable blocks that are singular. Left outside the squares, their linear terms would slope
    # along the factor's null space by a rounding error, and could make a bounded problem unbounded.
    flat: Mask


class _Blocks(NamedTuple):
    """The fields of `Squares` for some blocks. The factor is a list of (row, column, value)."""

    indices: Ints
    factor: tuple[Ints, Ints, Floats]
    lift: Floats  # as a share of the diagonal
    offset: Floats
    completable: Mask
    flat: Mask


def as_squares(diagonal: Floats, above: sparse.coo_array, half_linear: Floats) -> Squares:
    """The squares for Q with this positive diagonal and these entries above it, and h = `half_linear`.

    Raises NotConvexError or TooLargeError.
    """
    size = len(diagonal)
    roots = np.sqrt(diagonal)
    offset = half_linear / roots
    completable = np.ones(size, dtype=bool)
    flat = np.zeros(size, dtype=bool)
    is_alone = np.ones(size, dtype=bool)
    is_alone[above.row] = False
    is_alone[above.col] = False
    alone = np.flatnonzero(is_alone)
    factors = [(alone, alone, roots[alone])]
    lift = np.zeros(size)
    if above.nnz:
        # Powers of two scale without rounding, and bring the diagonal to between ¼ and 1.
        scale = np.ldexp(1.0, np.frexp(roots)[1])
        values = np.clip(above.data / scale[above.row] / scale[above.col], -_HUGE, _HUGE)
        scaled = sparse.csr_array((values, (above.row, above.col)), shape=(size, size))
        with _thread_pools().limit(limits=1):  # or the factor's last bits would depend on the number of cores
            for blocks in _factor_blocks(diagonal / scale / scale, scaled, half_linear / scale):
                row, column, value = blocks.factor
                factors.append((row, column, value * scale[column]))
                lift[blocks.indices] = blocks.lift * diagonal[blocks.indices]
                offset[blocks.indices] = blocks.offset
                completable[blocks.indices] = blocks.completable
                flat[blocks.indices] = blocks.flat
    rows, columns, values = map(np.concatenate, zip(*factors, strict=True))
    return Squares(
        sparse.csr_array((values, (rows, columns)), shape=(size, size)), lift, offset, completable, flat
    )


@cache
def _thread_pools() -> Any:
    """The thread pools of numpy and scipy. We load scipy's solvers only now, since that is slow."""
    import scipy.linalg
    import scipy.sparse.csgraph  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _factor_blocks(diagonal: Floats, above: sparse.csr_array, half_linear: Floats) -> Iterator[_Blocks]:
    """Factors each block of two or more variables. Small blocks of one size are handled together."""
    _, block = sparse.csgraph.connected_components(above, directed=False)
    block_size = np.bincount(block)[block]
    order = np.lexsort((block, block_size))
    above = above[order][:, order]
    for size, start, count in zip(
        *np.unique(block_size[order], return_index=True, return_counts=True), strict=True
    ):
        if size == 1:
            continue
        step = size if size > _ALWAYS_DENSE else size * (_STACK_ENTRIES // size**2)
        for first in range(start, start + count, step):
            part = slice(first, min(first + step, start + count))
            indices = order[part]
            entries = above[part, part].tocoo()
            if size > _ALWAYS_DENSE and 2 * entries.nnz < _DENSE_SHARE * size**2:
                yield _sparse_block(indices, diagonal[indices], entries, half_linear[indices])
                continue
            indices = indices.reshape(-1, size)
            stack = np.zeros((len(indices), size, size))
            stack.reshape(-1, size)[entries.row, entries.col % size] = entries.data
            stack += stack.transpose(0, 2, 1)
            stack[:, np.arange(size), np.arange(size)] = diagonal[indices]
            yield _dense_blocks(indices, stack, half_linear[indices])


def _noise(terms: int) -> float:
    """The rounding error of a sum of so many terms, each at most 1."""
    return 8 * terms * _EPSILON


def _dense_blocks(indices: Ints, stack: Floats, half_linear: Floats) -> _Blocks:
    """Factors a stack of symmetric matrices of one size. Each argument has a row for each block."""
    size = indices.shape[1]
    triangles, pivots, ranks = _pivoted_cholesky(stack)
    # Cholesky stops at the first pivot that is noise or negative. Only the eigenvalues tell which it was.
    stopped = ranks < size
    lift = np.zeros(len(stack))
    lift[stopped] = _lifts(indices[stopped], stack[stopped])
    lifted = lift > 0
    repaired = stack[lifted] * (1 + lift[lifted, None, None] * np.eye(size))
    triangles[lifted], pivots[lifted], ranks[lifted] = _pivoted_cholesky(repaired)

    offset, completable = _offsets(triangles, ranks, np.take_along_axis(half_linear, pivots, axis=1))
    is_near = np.abs(offset).max(axis=1) <= _FAR_CENTRE * np.abs(half_linear).max(axis=1)
    flat = completable & is_near & (ranks < size)
    return _Blocks(
        indices=indices.ravel(),
        factor=_entries(triangles, indices, np.take_along_axis(indices, pivots, axis=1)),
        lift=lift.repeat(size),
        offset=offset.ravel(),
        completable=completable.repeat(size),
        flat=flat.repeat(size),
    )


def _pivoted_cholesky(stack: Floats) -> tuple[Floats, Ints, Ints]:
    """For each matrix A: a triangle U, an order p and a rank, with UᵀU = A[p][:, p] if A is semidefinite."""
    from scipy.linalg.lapack import dpstrf

    count, size, _ = stack.shape
    triangles = np.empty_like(stack)
    pivots = np.empty((count, size), np.int64)
    ranks = np.empty(count, np.int64)
    smallest_pivot = _noise(size)
    for block, matrix in enumerate(stack):
        # LAPACK goes by columns, so transposing spares it a reordering.
        lower, pivots[block], ranks[block], _ = dpstrf(matrix.T, smallest_pivot, lower=1)
        triangles[block] = lower.T
    triangles[np.arange(size) >= ranks[:, None]] = 0.0
    return np.triu(triangles), pivots - 1, ranks


def _lifts(indices: Ints, stack: Floats) -> Floats:
    """For each matrix, the share by which its diagonal must grow. It is 0 if the matrix is semidefinite."""
    noise = _noise(indices.shape[1])
    roots = np.sqrt(np.diagonal(stack, axis1=1, axis2=2))
    correlations = stack / roots[:, :, None] / roots[:, None, :]
    lowest = np.linalg.eigvalsh(correlations)[:, 0]
    allowed = _ROUNDING * np.sqrt(np.count_nonzero(stack, axis=2).max(axis=1))
    block = first_true(lowest < -allowed)
    if block is not None:
        direction = np.linalg.eigh(correlations[block]).eigenvectors[:, 0]
        by_weight = np.argsort(-np.abs(direction).round(6), kind="stable")
        raise NotConvexError(indices[block, by_weight], f"the eigenvalue {lowest[block]:.3g}")
    return np.where(lowest < -noise, 8 * noise - _MARGIN * lowest, 0.0)


def _offsets(triangles: Floats, ranks: Ints, half_linear: Floats) -> tuple[Floats, Mask]:
    """For each triangle U, the v with Uᵀv = h, and whether there is one."""
    from scipy.linalg.lapack import dtrtrs

    size = half_linear.shape[1]
    is_empty_row = np.arange(size) >= ranks[:, None]
    # With a 1 on the diagonal of each empty row, the solution holds there what Uᵀv lacks of h.
    regular = triangles.copy()
    regular[:, np.arange(size), np.arange(size)] += is_empty_row
    solution = np.zeros_like(half_linear)
    for block in np.flatnonzero(half_linear.any(axis=1)).tolist():
        solution[block], _ = dtrtrs(regular[block].T, half_linear[block], lower=1)
    lacking = np.abs(np.where(is_empty_row, solution, 0.0)).max(axis=1)
    solvable = lacking <= 16 * _noise(size) * np.abs(half_linear).max(axis=1)
    return np.where(is_empty_row, 0.0, solution), solvable


def _entries(stack: Floats, rows: Ints, columns: Ints) -> tuple[Ints, Ints, Floats]:
    """The entries of a stack of matrices that are more than noise, under the given indices."""
    kept = np.abs(stack) > _EPSILON
    row_of_entry = np.broadcast_to(rows[:, :, None], stack.shape)
    column_of_entry = np.broadcast_to(columns[:, None, :], stack.shape)
    return row_of_entry[kept], column_of_entry[kept], stack[kept]


def _sparse_block(indices: Ints, diagonal: Floats, above: sparse.coo_array, half_linear: Floats) -> _Blocks:
    """Factors one large sparse block. If it is not definite, its diagonal is lifted until it is."""
    off_diagonal = sparse.csr_array(above + above.T)
    if _envelope(off_diagonal) > MAX_FILL:
        raise TooLargeError(int(indices[0]))
    widest_row = 1 + int(np.diff(off_diagonal.indptr).max())
    noise = _noise(widest_row)

    def factors_with(share: float) -> Any:
        return _definite_factors(off_diagonal + sparse.diags_array((1 + share) * diagonal), noise)

    share = 0.0
    factors = factors_with(share)
    if factors is None:
        allowed = _ROUNDING * math.sqrt(widest_row)
        if factors_with(allowed) is None:
            raise NotConvexError(indices, f"an eigenvalue below {-allowed:.3g}")
        too_little, enough = noise, allowed
        while enough > _MARGIN * too_little:
            middle = math.sqrt(too_little * enough)
            if factors_with(middle) is None:
                too_little = middle
            else:
                enough = middle
        share = _MARGIN * enough
        factors = factors_with(share)
    # The matrix is Pᵀ L U P with U = D Lᵀ, so its factor is D^(−½) U P.
    factor = (sparse.diags_array(factors.U.diagonal() ** -0.5) @ sparse.csc_array(factors.U))[
        :, factors.perm_c
    ].tocoo()
    kept = np.abs(factor.data) > _EPSILON
    return _Blocks(
        indices=indices,
        factor=(indices[factor.row[kept]], indices[factor.col[kept]], factor.data[kept]),
        lift=np.full(len(indices), share),
        offset=factor @ factors.solve(half_linear),
        completable=np.ones(len(indices), dtype=bool),
        flat=np.zeros(len(indices), dtype=bool),
    )


def _envelope(matrix: sparse.csr_array) -> int:
    """An estimate from above of a factor's size: the entries within the band, after ordering for a narrow one."""
    order = sparse.csgraph.reverse_cuthill_mckee(matrix, symmetric_mode=True)
    position = np.argsort(order)
    leftmost = np.minimum.reduceat(position[matrix.indices], matrix.indptr[:-1])
    return int(np.maximum(position - leftmost, 0).sum())


def _definite_factors(matrix: sparse.csr_array, smallest_pivot: float) -> Any:
    """The LU factors of a symmetric matrix, with pivots on the diagonal. None if it is not positive definite."""
    from scipy.sparse.linalg import splu

    try:
        factors = splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError:  # exactly singular
        return None
    is_symmetric = np.array_equal(factors.perm_r, factors.perm_c)
    return factors if is_symmetric and (factors.U.diagonal() > smallest_pivot).all() else None
