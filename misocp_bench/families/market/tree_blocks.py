"""The tree and its payoffs as sparse blocks."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree import Tree
from misocp_bench.support.arrays import Floats


def from_parent(tree: Tree, factor: ArrayLike, width: int | None = None) -> sparse.coo_array:
    """Return the block whose row n has factor[n] in the column of n's parent. The root's row is empty."""
    coordinates = (np.arange(1, tree.size, dtype=np.int32), tree.parent[1:].astype(np.int32))
    values = np.broadcast_to(factor, tree.size)[1:]
    return sparse.coo_array((values, coordinates), shape=(tree.size, width or tree.size))


def over_children(tree: Tree, factor: ArrayLike, parents: int, width: int | None = None) -> sparse.coo_array:
    """Return the block whose row n has factor[m] in the column of each child m, for the first `parents` nodes."""
    block = from_parent(tree, factor)
    kept = block.col < parents
    return sparse.coo_array(
        (block.data[kept], (block.col[kept], block.row[kept])), (parents, width or tree.size)
    )


def diagonal(factor: ArrayLike, height: int, width: int) -> sparse.coo_array:
    """Return the block of this height and width that has `factor` on its diagonal."""
    entries = np.arange(min(height, width), dtype=np.int32)
    values = np.broadcast_to(factor, max(np.size(factor), len(entries)))[: len(entries)]
    return sparse.coo_array((values, (entries, entries)), shape=(height, width))


def added(*blocks: sparse.coo_array) -> sparse.coo_array:
    """Return the sum of blocks that share no entry. It is quicker than `+`, which sorts."""
    values, rows, columns = (
        np.concatenate([getattr(b, part) for b in blocks]) for part in ("data", "row", "col")
    )
    return sparse.coo_array((values, (rows, columns)), shape=blocks[0].shape)


def paths(tree: Tree, last_date: int = -1) -> sparse.coo_array:
    """Return the block whose row l has a 1 for each node on the path to the l-th node of `last_date`."""
    last = tree.dates[last_date]
    count = last.stop - last.start
    dates = tree.dates[: tree.dates.index(last) + 1]
    nodes = [np.arange(d.start, d.stop, dtype=np.int32).repeat(count // (d.stop - d.start)) for d in dates]
    ends = np.tile(np.arange(count, dtype=np.int32), len(nodes))
    return sparse.coo_array((np.ones(len(ends)), (ends, np.concatenate(nodes))), (count, last.stop))


def hedge_payoffs(market: Market, factor: Floats) -> sparse.coo_array:
    """Return the block factor[n] G[n, k], where G[n, k] is the payoff of quote k at node n."""
    parts = []
    for date, (nodes, payoffs) in enumerate(zip(market.tree.dates, market.hedge_payoffs, strict=True)):
        paying = payoffs != 0
        rows = np.arange(nodes.start, nodes.stop, dtype=np.int32).repeat(np.count_nonzero(paying, axis=1))
        columns = np.broadcast_to(market.maturing(date).astype(np.int32), payoffs.shape)[paying]
        parts.append((factor[rows] * payoffs[paying], rows, columns))
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return sparse.coo_array((values, (rows, columns)), shape=(market.tree.size, len(market.quotes)))


def over_parent(tree: Tree, values: Floats) -> Floats:
    """Return each node's value divided by its parent's, and 1 for the root."""
    return values / values[np.maximum(tree.parent, 0)]
