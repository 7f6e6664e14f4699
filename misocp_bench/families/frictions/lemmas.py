"""Backward induction as the lemmas of a certificate, which bound PF from above.

`docs/certificates.md` explains the four kinds of lemma, and `docs/frictions.md` names the variables and rows.
Floats only choose the multipliers and the splits. The checker works out every bound, so nothing here is trusted.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from misocp_bench.certificates.certificate import Certificate, Entries, NotCertified
from misocp_bench.certificates.check_certificate import Case
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.frictions.assembly import risk_layout
from misocp_bench.families.frictions.lemma_book import LemmaBook, Proved, TreeWriter
from misocp_bench.families.frictions.model import Model
from misocp_bench.families.frictions.path_limits import PathLimit
from misocp_bench.families.frictions.risk_multipliers import RiskCone, as_fractions
from misocp_bench.families.frictions.worth import guess
from misocp_bench.support.arrays import Floats, Ints

MAX_STEPS = 1_000_000  # of `proof_steps`
_STEPS_PER_STATE = 10  # at an inner node, besides those for its children and for the sizes of a trade


def proof_steps(model: Model) -> int:
    """A measure of the time and memory that the lemmas take."""
    frictions, tree = model.frictions, model.tree
    states = frictions.states(tree.stages)
    trade_sizes = states[-1] if frictions.proportional_cost or frictions.impact else 1
    return math.prod(states) * (tree.size + tree.inner_count * (_STEPS_PER_STATE + trade_sizes))


def upper_bound_certificate(model: Model, formulation: str, program: ConicProgram) -> Certificate:
    """The bound alone, with no point, for the program as `assemble` makes it. Raises NotCertified if too large."""
    steps = proof_steps(model)
    if steps > MAX_STEPS:
        raise NotCertified(f"its upper bound would take {steps:,} steps, over the limit of {MAX_STEPS:,}")
    writer = _Lemmas(model, formulation, program)
    return writer.book.certificate(writer.arrival(0, rights=0, trades=0, held=0))


@dataclass(frozen=True, slots=True)
class _Trade:
    """A trade at a node from `held` lots, with `rights` and `trades` spent once it is made."""

    node: int
    rights: int
    trades: int
    held: int


@dataclass(frozen=True, slots=True)
class _Holdings:
    """The lemmas on c − R s of one node, for given rights and trades."""

    by_lots: dict[int, Proved]
    values: Floats  # theirs, from −L to L


class _Lemmas:
    """Writes each lemma when it is first needed. `rights` and `trades` count what is spent, not what is left."""

    def __init__(self, model: Model, formulation: str, program: ConicProgram) -> None:
        tree, frictions, variables = model.tree, model.frictions, program.variable_blocks
        self.model = model
        self.book = LemmaBook(program)
        self.rows = program.row_blocks
        self.most = frictions.max_lots
        self.parent: list[int] = tree.parent.tolist()
        first_child = np.searchsorted(tree.parent[1:], range(tree.inner_count + 1)) + 1
        self.first_child: list[int] = first_child.tolist()

        self.w = variables["worth"]
        self.e = variables["exercise"]
        self.h = variables["lots"]
        self.c = variables["level"]
        self.s: list[int] = (variables["risk"].start + risk_layout(tree)[0]).tolist()
        self.second_head = variables.get("impact", range(0))[1::3]  # z, or a variable that is fixed at 1
        self.z = self.second_head if formulation == "perspective" else variables.get("trading", range(0))

        self.payoff = as_fractions(model.market.claim_payoff)
        self.limit = as_fractions(model.at_inner_nodes(model.limits))
        self.fixed_cost = Fraction(frictions.fixed_cost)
        self.volume_cost = as_fractions(model.volume_cost)
        self.impact_cost = as_fractions(model.impact_cost)

        pays = [payoff > 0 for payoff in self.payoff]
        rights_rows = self.rows["exercise_rights"]
        self.rights = PathLimit(self.book, self.parent, self.e, frictions.rights, rights_rows, pays)
        max_trades = tree.stages if frictions.max_trades is None else frictions.max_trades
        trade_rows = self.rows.get("max_trades", range(0))
        self.trades = PathLimit(self.book, self.parent, self.z, max_trades, trade_rows, [True] * len(self.z))

        # Each lemma is written once.
        self.arrival = cache(self._arrival)
        self.at_the_end = cache(self._at_the_end)
        self.move = cache(self._move)
        self.holdings = cache(self._holdings)
        self.any_holding = cache(self._any_holding)

    def _arrival(self, node: int, rights: int, trades: int, held: int) -> Proved:
        """Bounds w, given the state on leaving the parent."""
        if node >= len(self.h):
            return self.at_the_end(node, rights if rights == self.rights.limit else 0)
        payoff = self.payoff[node]
        if not payoff and not rights:
            return self.move(node, rights, trades, held)  # it has the same function and assumptions
        parent = self.parent[node]
        assumptions = self.rights.assumed(parent, rights) + self.trades.assumed(parent, trades)
        tree = TreeWriter(self.book, assumptions + self._lots_before(node, held))
        has_a_choice = payoff > 0 and rights < self.rights.limit
        values = []
        for exercised in tree.split(self.e[node], 0) if has_a_choice else [False]:
            move = self.move(node, self.rights.carry(tree, node, rights, exercised), trades, held)
            tree.leaf(*self._payoff_terms(node, rights), lemmas={move.number: 1})
            values.append(move.value + float(payoff) if exercised else move.value)
        return self.book.add_lemma({self.w[node]: -1}, tree, max(values))

    def _at_the_end(self, node: int, rights: int) -> Proved:
        """Bounds w = H e at a node without children."""
        tree = TreeWriter(self.book, self.rights.assumed(self.parent[node], rights))
        rows, bounds = self._payoff_terms(node, rights)
        tree.leaf({self.rows["worth"][node]: -1, **rows}, bounds)
        value = float(self.payoff[node]) if rights < self.rights.limit else 0.0
        return self.book.add_lemma({self.w[node]: -1}, tree, value)

    def _payoff_terms(self, node: int, rights: int) -> tuple[Entries, Entries]:
        """The rows and bounds that take care of −H e. With all rights spent, the row of a path shows e ≤ 0."""
        payoff = self.payoff[node]
        if rights < self.rights.limit:
            return {}, {self.e[node]: -payoff}
        rows = {self.rights.row_through[node]: -payoff}
        return rows, dict.fromkeys(self.rights.total_before(node, rights), payoff)

    def _move(self, node: int, rights: int, trades: int, held: int) -> Proved:
        """Bounds w − H e = c − R s − cost, given the rights spent up to here, and the parent's trades and lots."""
        assumptions = self.rights.assumed(node, rights) + self.trades.assumed(self.parent[node], trades)
        tree = TreeWriter(self.book, assumptions + self._lots_before(node, held))
        best = -math.inf
        for trading in tree.split(self.z[node], 0) if self.z else [True]:
            if trading and trades == self.trades.limit:
                bounds = dict.fromkeys([self.z[node], *self.trades.total_before(node, trades)], 1)
                tree.leaf({self.trades.row_through[node]: -1}, bounds, empty=True)
                continue
            trades_now = self.trades.carry(tree, node, trades, trading) if self.z else 0
            trade = _Trade(node, rights, trades_now, held)
            if trading:
                best = max(best, self._best_value(trade))
                self._write_trades(tree, trade, -self.most, self.most, best)
            else:
                best = self._write_no_trade(tree, trade)
        return self.book.add_lemma({self.w[node]: -1, self.e[node]: self.payoff[node]}, tree, best)

    def _write_no_trade(self, tree: TreeWriter, trade: _Trade) -> float:
        """With z = 0, the rows |h − h[π]| ≤ a ≤ D z leave only h = h[π]. Returns the value of that."""
        node, held = trade.node, trade.held

        def impossible(direction: int) -> tuple[Entries, Entries]:
            rows = {self.rows["bought" if direction > 0 else "sold"][node]: 1, self.rows["trading"][node]: -1}
            return rows, {self.z[node]: -int(self.model.largest_trade[node]), **self._change(node, direction)}

        if held > -self.most:
            tree.rule_out_below(self.h[node], held, *impossible(-1))
        holding = self.holdings(node, trade.rights, trade.trades).by_lots[held]
        for bought in tree.split(self.h[node], held) if held < self.most else [False]:
            if bought:
                tree.leaf(*impossible(1), empty=True)
            else:
                tree.leaf({self.rows["worth"][node]: -1}, {}, lemmas={holding.number: 1})
        return holding.value

    def _write_trades(self, tree: TreeWriter, trade: _Trade, low: int, high: int, best: float) -> None:
        """Covers low ≤ h ≤ high. One leaf is enough where even its rough bound does not pass the best value."""
        node = trade.node
        if low < high and self._rough_value(trade, low, high) > best:
            for above in tree.split(self.h[node], _middle(low, high)):
                self._write_trades(tree, trade, *_halves(low, high)[above], best)
            return
        rows: dict[int, Fraction | int] = {self.rows["worth"][node]: -1}
        bounds: dict[int, Fraction | int] = {self.z[node]: self.fixed_cost} if self.z else {}
        size = _smallest_trade(trade.held, low, high)  # d
        slope: Fraction | int = 0  # of the cost in Δ, at d
        if size and self.volume_cost[node]:  # a ≥ ±Δ
            rows[self.rows["bought" if size > 0 else "sold"][node]] = self.volume_cost[node]
            slope = self.volume_cost[node] if size > 0 else -self.volume_cost[node]
        if size and self.impact_cost[node]:  # the cone's tangent: v ≥ d Δ − d² / 2 · (its second head)
            tangent = self.impact_cost[node] * size
            rows[self.rows["trade"][node]] = tangent
            head = self.second_head[node]
            bounds[head] = bounds.get(head, 0) - tangent * size / 2
            slope += tangent
        holding = self.any_holding(node, trade.rights, trade.trades, low, high)
        tree.leaf(rows, bounds | self._change(node, slope), lemmas={holding.number: 1})

    def _best_value(self, trade: _Trade) -> float:
        """The most that a holding is worth, less the cost of the trade that gets there."""
        sizes = np.abs(np.arange(-self.most, self.most + 1) - trade.held)
        holdings = self.holdings(trade.node, trade.rights, trade.trades)
        return float((holdings.values - self._cost(trade.node, sizes)).max())

    def _rough_value(self, trade: _Trade, low: int, high: int) -> float:
        """The best holding from `low` to `high`, less the cost of the smallest trade into that range."""
        size = abs(_smallest_trade(trade.held, low, high))
        holdings = self.holdings(trade.node, trade.rights, trade.trades)
        best_holding = holdings.values[low + self.most : high + self.most + 1].max()
        return float(best_holding - self._cost(trade.node, size))

    def _cost(self, node: int, size: int | Ints) -> Floats:
        per_lot = self.model.volume_cost[node] + self.model.impact_cost[node] * size / 2
        return self.model.frictions.fixed_cost + size * per_lot

    def _any_holding(self, node: int, rights: int, trades: int, low: int, high: int) -> Proved:
        """Bounds c − R s for low ≤ h ≤ high, from the lemmas of the two halves of that range."""
        if low == high:
            return self.holdings(node, rights, trades).by_lots[low]
        tree = self._on_leaving(node, rights, trades, low, high)
        halves = [self.any_holding(node, rights, trades, *half) for half in _halves(low, high)]
        for above in tree.split(self.h[node], _middle(low, high)):
            tree.leaf({}, {}, lemmas={halves[above].number: 1})
        return self.book.add_lemma(self._risk_function(node), tree, max(half.value for half in halves))

    def _holdings(self, node: int, rights: int, trades: int) -> _Holdings:
        """Bounds c − R s for each h from −L to L: the row of each child m times g[m], its lemma times g[m] r[m]."""
        children = range(self.first_child[node], self.first_child[node + 1])
        arrivals = [
            [self.arrival(child, rights, trades, lots) for child in children] for lots in self._all_lots()
        ]
        weight = self.model.weight[children]
        worth = np.array([[arrival.value for arrival in row] for row in arrivals])
        wealth = worth + np.outer(self._all_lots(), self.model.gain[children])
        guessed = guess(wealth, weight, float(self.limit[node])).multipliers
        cone = RiskCone(weight, self.model.weighted_gain[children], self.limit[node])
        function = self._risk_function(node)
        proved = {}
        for place, lots in enumerate(self._all_lots()):
            exact = cone.exact_multipliers(guessed[place])
            rows = {self.rows["shortfall"][child - 1]: g for child, g in zip(children, exact.g, strict=True)}
            lemmas = {arrival.number: q for arrival, q in zip(arrivals[place], exact.g_times_r, strict=True)}
            tree = self._on_leaving(node, rights, trades, lots, lots)
            tree.leaf(rows, {self.h[node]: -exact.g_dot_d}, lemmas)
            value = float(np.array(exact.g_times_r, dtype=float) @ wealth[place])
            proved[lots] = self.book.add_lemma(function, tree, value)
        return _Holdings(proved, np.array([lemma.value for lemma in proved.values()]))

    def _risk_function(self, node: int) -> Entries:
        return {self.c[node]: -1, self.s[node]: self.limit[node]}

    def _on_leaving(self, node: int, rights: int, trades: int, low: int, high: int) -> TreeWriter:
        assumptions = self.rights.assumed(node, rights) + self.trades.assumed(node, trades)
        return TreeWriter(self.book, assumptions + self._lots_within(node, low, high))

    def _all_lots(self) -> range:
        return range(-self.most, self.most + 1)

    def _lots_within(self, node: int, low: int, high: int) -> list[Case]:
        """The program's own bounds need no assumption."""
        cases = [Case(self.h[node], low - 1, above=True)] if low > -self.most else []
        return [*cases, Case(self.h[node], high, above=False)] if high < self.most else cases

    def _lots_before(self, node: int, held: int) -> list[Case]:
        return self._lots_within(self.parent[node], held, held) if node else []

    def _change(self, node: int, factor: Fraction | int) -> dict[int, Fraction | int]:
        """The terms of factor · (h − h[π]). The trader comes to the root with no lots."""
        return {self.h[node]: factor, self.h[self.parent[node]]: -factor} if node else {self.h[node]: factor}


def _smallest_trade(held: int, low: int, high: int) -> int:
    """The change of least size that takes `held` into the range."""
    return min(max(held, low), high) - held


def _middle(low: int, high: int) -> int:
    return (low + high) // 2


def _halves(low: int, high: int) -> tuple[tuple[int, int], tuple[int, int]]:
    return (low, _middle(low, high)), (_middle(low, high) + 1, high)
