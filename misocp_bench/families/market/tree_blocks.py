"""The tree and its payoffs as sparse blocks."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree import Tree
from misocp_bench.support.arrays import Floats


def from_parent(tree: Tree, factor: ArrayLike, width: int | None = None) -> sparse.coo_array:
    """Row n takes factor[n] times its parent's entry. The root's row is empty."""
    coordinates = (np.arange(1, tree.size, dtype=np.int32), tree.parent[1:].astype(np.int32))
    values = np.broadcast_to(factor, tree.size)[1:]
    return sparse.coo_array((values, coordinates), shape=(tree.size, width or tree.size))


def over_children(tree: Tree, factor: ArrayLike, parents: int, width: int | None = None) -> sparse.coo_array:
    """Row n, for the first `parents` nodes, sums factor[m] times the entry of each child m."""
    block = from_parent(tree, factor)
    kept = block.col < parents
    return sparse.coo_array(
        (block.data[kept], (block.col[kept], block.row[kept])), (parents, width or tree.size)
    )


def diagonal(factor: ArrayLike, height: int, width: int) -> sparse.coo_array:
    """Row n takes factor[n] times entry n, as far as there are both."""
    entries = np.arange(min(height, width), dtype=np.int32)
    values = np.broadcast_to(factor, max(np.size(factor), len(entries)))[: len(entries)]
    return sparse.coo_array((values, (entries, entries)), shape=(height, width))


def added(*blocks: sparse.coo_array) -> sparse.coo_array:
    """The sum of blocks that share no entry, without the sorting that `+` does."""
    values, rows, columns = (
        np.concatenate([getattr(b, part) for b in blocks]) for part in ("data", "row", "col")
    )
    return sparse.coo_array((values, (rows, columns)), shape=blocks[0].shape)


def paths(tree: Tree, last_date: int = -1) -> sparse.coo_array:
    """Row l sums over the nodes on the path to the l-th node of the last date."""
    last = tree.dates[last_date]
    count, dates = last.stop - last.start, tree.dates[: tree.dates.index(last) + 1]
    nodes = [np.arange(d.start, d.stop, dtype=np.int32).repeat(count // (d.stop - d.start)) for d in dates]
    ends = np.tile(np.arange(count, dtype=np.int32), len(nodes))
    return sparse.coo_array((np.ones(len(ends)), (ends, np.concatenate(nodes))), (count, last.stop))


def hedge_payoffs(market: Market, factor: Floats) -> sparse.coo_array:
    """factor[n] G[n, k]."""
    parts = []
    for date, (nodes, payoffs) in enumerate(zip(market.tree.dates, market.hedge_payoffs, strict=True)):
        paying = payoffs != 0
        rows = np.arange(nodes.start, nodes.stop, dtype=np.int32).repeat(np.count_nonzero(paying, axis=1))
        columns = np.broadcast_to(market.maturing(date).astype(np.int32), payoffs.shape)[paying]
        parts.append((factor[rows] * payoffs[paying], rows, columns))
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return sparse.coo_array((values, (rows, columns)), shape=(market.tree.size, len(market.quotes)))


def over_parent(tree: Tree, values: Floats) -> Floats:
    """values[n] / values[π(n)], and 1 at the root."""
    return values / values[np.maximum(tree.parent, 0)]
