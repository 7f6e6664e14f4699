"""Backward induction, rounded upwards. A state is the rights left, the trades left and the lots held."""

import numpy as np

from misocp_bench.families.frictions.model import Model
from misocp_bench.families.frictions.worth import upper_bound
from misocp_bench.support.arrays import Floats
from misocp_bench.support.interval import Interval, exact

_CHUNK_ENTRIES = 2**14  # entries at a time, so that the work stays in the processor's cache


class Induction:
    """The tables of backward induction for `model`, which are computed when it is constructed.

    `holding[date][node, rights, trades, lots]` bounds c − R s from above, for the state on leaving a node.
    `states` is the shape of the last three axes, and `lots` has the holding for each index of the last one.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        tree, frictions = model.tree, model.frictions
        self.states = frictions.states(tree.stages)
        self.lots = np.arange(-frictions.max_lots, frictions.max_lots + 1.0)
        # How much one trade lowers the trades left. They are not counted if no path could pass the limit.
        counts_trades = frictions.max_trades is not None and frictions.max_trades < tree.stages
        self.toll = 1 if counts_trades else 0
        self.holding: dict[int, Floats] = {}

        # A leaf is worth H if a right is left, and otherwise 0, whatever the trades left. So we compute the
        # last stage for those two cases only, and copy the results to all states.
        has_right = np.minimum(np.arange(self.states[0]), 1)
        at_leaves = np.multiply.outer(model.market.claim_payoff[tree.leaves], [0.0, 1.0])[:, :, None, None]
        last = self._bounds_on_leaving(tree.stages - 1, at_leaves)[:, has_right]
        self.holding[tree.stages - 1] = np.broadcast_to(last, (len(last), *self.states))
        for date in reversed(range(tree.stages - 1)):
            self.holding[date] = self._bounds_on_leaving(date, self._bounds_on_arrival(date + 1))

    def root_bound(self) -> float:
        """Return the upper bound on the optimum: w at the root, with all rights and trades left and no lots held."""
        return float(self._bounds_on_arrival(0)[0, -1, -1, self.model.frictions.max_lots])

    def trade_costs(self, nodes: slice, sizes: Floats) -> Interval:
        """Enclose the cost of a trade, with a row for each of `nodes` and a column for each of `sizes`, in lots.

        The fixed cost is always included, so the result is right only for sizes above 0.
        """
        model = self.model
        volume = exact(model.volume_cost[nodes, None]) * exact(sizes)
        impact = exact(model.impact_cost[nodes, None]) * exact(sizes * sizes / 2)
        return exact(model.frictions.fixed_cost) + volume + impact

    def _bounds_on_leaving(self, date: int, children: Floats) -> Floats:
        """The table `holding[date]`, from bounds on the children's w by state.

        The axis of lots in `children` may have length 1, if w does not depend on them.
        """
        model = self.model
        branches = model.tree.branching[date]
        weight = model.by_parent(model.weight, date)[0]
        gain = model.by_parent(model.weighted_gain, date)
        shape = (len(gain), *children.shape[1:3], len(self.lots))
        # Arrange the children's w as [parent, rights, trades, lots, branch].
        by_parent = children.reshape(len(gain), branches, *children.shape[1:])
        worth = np.broadcast_to(np.moveaxis(by_parent, 1, -1), (*shape, branches))
        bound = np.empty(shape)
        step = max(_CHUNK_ENTRIES // branches, 1)
        for start in range(0, bound.size, step):
            state = np.unravel_index(np.arange(start, min(start + step, bound.size)), shape)
            node, _, _, held = state
            wealth = exact(weight) * exact(worth[state]) + exact(gain[node]) * exact(self.lots[held, None])
            bound[state] = upper_bound(wealth.high, weight, model.limits[date])
        return bound

    def _bounds_on_arrival(self, date: int) -> Floats:
        """Upper bounds on w at the nodes of `date`, for each state on arriving there."""
        first_node = self.model.tree.dates[date].start
        holding = self.holding[date]
        value = np.empty(holding.shape)
        step = max(4 * _CHUNK_ENTRIES // holding[0].size, 1)
        for start in range(0, len(holding), step):
            stop = min(start + step, len(holding))
            nodes = slice(first_node + start, first_node + stop)
            value[start:stop] = self._best_move(nodes, holding[start:stop])
        return value

    def _best_move(self, nodes: slice, holding: Floats) -> Floats:
        """For each state on arriving at `nodes`, a bound on the best choice of trade and exercise."""
        costs = self.trade_costs(nodes, np.arange(1.0, len(self.lots))).low[:, :, None, None, None]
        best = holding.copy()
        # These views pair each state before a trade with the state that has `toll` fewer trades left.
        before = best[:, :, self.toll :]
        after = holding[:, :, : self.states[1] - self.toll]
        for size in range(1, len(self.lots)):
            fewer_lots, more_lots = slice(None, -size), slice(size, None)
            for old, new in ((fewer_lots, more_lots), (more_lots, fewer_lots)):  # buy, and then sell
                np.maximum(before[..., old], after[..., new] - costs[:, size - 1], out=before[..., old])
        # Each difference was rounded to the nearest, so the next float above the largest bounds them all.
        best = np.nextafter(best, np.inf)
        # To exercise earns H and takes one right.
        exercised = exact(best[:, :-1]) + exact(self.model.market.claim_payoff[nodes, None, None, None])
        best[:, 1:] = np.maximum(best[:, 1:], exercised.high)
        return best
