"""Derives bounds from a proof, in interval arithmetic. `docs/proofs.md` gives the mathematics.

The model is the one on the tree's stored prices, strikes and probabilities. Payoffs are exact
functions of them, and the leaf probabilities are divided by their exact sum.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from misocp_bench.conic.optimum import Bounds
from misocp_bench.families.family import InvalidProof
from misocp_bench.families.frictionless.proof import Hedge, MarketProof
from misocp_bench.families.market.model import Market, Option
from misocp_bench.support.arrays import Floats
from misocp_bench.support.interval import Interval, exact, strict_arithmetic, where

Decisions = tuple[tuple[int, bool], ...]  # (node, exercised there)
QUOTE_SLACK = 1e-10  # times the spot: how far a measure may miss quotes that leave no room between them
ONE, ZERO = exact(1.0), exact(0.0)
UNBOUNDED = (math.inf, math.inf)


@dataclass(frozen=True)
class Verified:
    """Enclosures of the optimum for each way to exercise. All are infinite where Q is empty."""

    at_maturity: Bounds  # DL
    integer: Bounds  # P
    relaxed: Bounds  # P-relaxed and DU
    critical: Bounds | None = None  # the critical Sharpe level; infinite under arbitrage
    exact: bool = True  # False where the quotes were given slack


def verify_proof(proof: MarketProof) -> Verified:
    """Raises InvalidProof unless every part of the proof holds."""
    try:
        with strict_arithmetic():
            verifier = Verifier(proof.market, proof.quote_slack)
            bounds = _empty_set(verifier, proof.ray) if proof.ray else _enclosures(verifier, proof)
            if proof.critical_hedge:
                bounds = replace(
                    bounds, critical=critical_bounds(verifier, proof.critical_hedge, proof.critical_measure)
                )
            return replace(bounds, exact=proof.quote_slack == 0)
    except FloatingPointError as error:
        raise InvalidProof(f"its arithmetic leaves the range of floats ({error})") from None


def _require(condition: object, otherwise: str) -> None:
    if not np.all(np.asarray(condition)):
        raise InvalidProof(otherwise)


def _empty_set(verifier: "Verifier", ray: Hedge) -> Verified:
    _require(verifier.lower_bound(ray, with_claim=False) > 0, "the scalable portfolio makes no profit")
    return Verified(UNBOUNDED, UNBOUNDED, UNBOUNDED)


def _enclosures(verifier: "Verifier", proof: MarketProof) -> Verified:
    lower = [(verifier.lower_bound(hedge), hedge.exercise) for hedge in proof.hedges]
    measures = [verifier.measure_in_q(weights) for weights in proof.measures]

    def best(values: list[float]) -> float:
        return max([0.0, *values])  # doing nothing is worth 0

    def least(early: bool) -> float:
        return min((verifier.snell(measure, early=early) for measure in measures), default=math.inf)

    relaxed_upper = least(early=True)
    integer_upper = _branching_bound(verifier, proof.branching, measures) if measures else math.inf
    return Verified(
        at_maturity=(best([value for value, e in lower if not e.any()]), least(early=False)),
        integer=(best([v for v, e in lower if np.isin(e, (0, 1)).all()]), min(integer_upper, relaxed_upper)),
        relaxed=(best([value for value, _ in lower]), relaxed_upper),
    )


def _branching_bound(
    verifier: "Verifier", preorder: tuple[int, ...], measures: list[list[Interval]]
) -> float:
    """The largest bound over the leaves, which together cover every stopping rule."""
    uncovered: list[Decisions] = [()]
    bound = 0.0
    for entry in preorder:
        _require(bool(uncovered), "the branching tree has entries left over")
        _require(-len(measures) <= entry < verifier.market.early_count, "a branching entry is out of range")
        decisions = uncovered.pop()
        if entry >= 0:
            uncovered += [(*decisions, (entry, False)), (*decisions, (entry, True))]
        else:
            bound = max(bound, verifier.snell(measures[-1 - entry], decisions))
    _require(not uncovered, "the branching tree leaves some stopping rules out")
    return bound


def critical_bounds(verifier: "Verifier", hedge: Hedge | None, weights: Floats | None) -> Bounds:
    """Q is empty while sqrt(1 + λ²) < (c − cost) / ‖shortfall‖, and is not once 1 + λ² ≥ Σ q²/p."""
    lower, upper = 0.0, math.inf
    if hedge is not None:
        wealth, cost = verifier.wealth(hedge, with_claim=False), verifier.cost(hedge)
        if wealth.low.min() > cost.high:  # an arbitrage
            return UNBOUNDED
        ratio = (exact(hedge.level) - cost).positive_part() / exact(
            verifier.shortfall(wealth, hedge.level).high
        )
        lower = max(float((ratio * ratio - ONE).sqrt().low), 0.0)
    if weights is not None:
        upper = float(
            (verifier.second_moment(verifier.leaf_mass(verifier.martingale(weights))) - ONE).sqrt().high
        )
    return lower, upper


class Verifier:
    """The bounds that one hedge or one measure gives in a market."""

    def __init__(self, market: Market, quote_slack: float = 0.0) -> None:
        self.market, self.tree, self.quote_slack = market, market.tree, quote_slack
        most = QUOTE_SLACK * self.tree.spot if market.quotes else 0.0
        _require(0 <= quote_slack <= most, f"the slack on the quotes is {quote_slack:g}, over {most:g}")
        # The programs take the probabilities as they are, and the bounds divide them by their sum.
        for stage in self.tree.branch_probability:
            total = float(stage.sum())
            _require(stage > 0, "a price or probability is not positive")
            _require(
                abs(total - 1) <= len(stage) * 2**-51, f"a stage's probabilities sum to {total!r}, not 1"
            )
        for numbers in (self.tree.price, self.tree.probability):
            _require(np.isfinite(numbers) & (numbers > 0), "a price or probability is not positive")
        stored = exact(self.tree.probability[self.tree.leaves])
        self.probability = stored / stored.sum()
        sharpe = exact(market.sharpe or 0.0)
        self.radius_squared = ONE + sharpe * sharpe

    def prices(self, date: int) -> tuple[Floats, Floats]:
        """The prices at a date as a column, and their children's as rows."""
        here, below = (self.tree.price[self.tree.dates[d]] for d in (date, date + 1))
        return here[:, None], below.reshape(len(here), -1)

    def payoff(self, option: Option, date: int) -> Interval:
        price = exact(self.tree.price[self.tree.dates[date]])
        strike = exact(self.market.discounted_strike(option, date))
        return (price - strike if option.type == "call" else strike - price).positive_part()

    @cached_property
    def claim_payoffs(self) -> list[Interval]:
        return [self.payoff(self.market.claim, date) for date in range(self.market.claim_date + 1)]

    # Lower bounds

    def lower_bound(self, hedge: Hedge, with_claim: bool = True) -> float:
        """c − sqrt(1 + λ²) ‖max(c − W, 0)‖ − cost; without a Sharpe limit, min W − cost."""
        wealth = self.wealth(hedge, with_claim)
        if self.market.sharpe is None:
            worth = exact(wealth.low.min())
        else:
            worth = exact(hedge.level) - self.radius_squared.sqrt() * self.shortfall(wealth, hedge.level)
        return float((worth - self.cost(hedge)).low)

    def wealth(self, hedge: Hedge, with_claim: bool) -> Interval:
        """W at the leaves: exercise payoff, trading gains and option payoffs, from zero capital."""
        market, tree = self.market, self.tree
        parts = (hedge.stock, hedge.options, hedge.exercise)
        sizes = [(tree.inner_count,), (len(market.quotes),), (market.early_count,)]
        _require([part.shape for part in parts] == sizes, "a hedge does not fit the tree")
        _require(np.isfinite(np.concatenate([*parts, [hedge.level]])), "a hedge is not finite")
        _require((hedge.exercise >= 0) & (hedge.exercise <= 1), "an exercise share is outside [0, 1]")
        wealth, left = exact([0.0]), exact([1.0])
        for date, nodes in enumerate(tree.dates):
            for k in market.maturing(date):
                wealth += exact(hedge.options[k]) * self.payoff(market.quotes[k], date)
            if with_claim and date <= market.claim_date:
                share = exact(hedge.exercise[nodes]) if date < market.claim_date else ONE
                wealth += left * share * self.claim_payoffs[date]
                if date < market.claim_date:
                    left = (left * (ONE - share)).repeat(tree.branching[date])
            if date < tree.stages:
                here, below = self.prices(date)
                gain = exact(hedge.stock[nodes, None]) * (exact(below) - exact(here))
                wealth = (wealth[:, None] + gain).reshape(-1)
        return wealth

    def cost(self, hedge: Hedge) -> Interval:
        prices = np.where(hedge.options > 0, self.market.ask, self.market.bid)
        return (exact(hedge.options) * exact(prices)).sum() if len(prices) else ZERO

    def shortfall(self, wealth: Interval, level: float) -> Interval:
        below = (exact(level) - wealth).positive_part()
        return (self.probability * below * below).sum().sqrt()

    # Upper bounds

    def measure_in_q(self, weights: Floats) -> list[Interval]:
        """The branch probabilities that the weights define, once they are shown to lie in Q."""
        branches = self.martingale(weights)
        mass = self.leaf_mass(branches)
        if self.market.sharpe is not None:
            _require(
                self.second_moment(mass).high <= self.radius_squared.low,
                "a measure is outside the Sharpe limit",
            )
        return branches[: self.market.claim_date]

    def martingale(self, weights: Floats) -> list[Interval]:
        _require(weights.shape == (self.tree.size,), "a measure does not fit the tree")
        _require(np.isfinite(weights) & (weights > 0), "a measure's weights are not all positive")
        return [self._martingale_step(weights, date) for date in range(self.tree.stages)]

    def leaf_mass(self, branches: list[Interval]) -> Interval:
        """q at the leaves. On the way down, each hedge's price is checked against its quote."""
        mass = exact([1.0])
        for date, step in enumerate(branches, 1):
            mass = (mass[:, None] * step).reshape(-1)
            for k in self.market.maturing(date):
                quote = self.market.quotes[k]
                value = (mass * self.payoff(quote, date)).sum().positive_part()
                inside = (
                    quote.bid - self.quote_slack <= value.low and value.high <= quote.ask + self.quote_slack
                )
                _require(inside, f"a measure prices hedge {k + 1} outside its quote")
        return mass

    def _martingale_step(self, weights: Floats, date: int) -> Interval:
        """Up-moves times the weighted down-distance, and down-moves times the up-distance: mean zero."""
        here, below = self.prices(date)
        rises, falls = below > here, below < here
        both_ways = np.any(rises, axis=1, keepdims=True) & np.any(falls, axis=1, keepdims=True)
        _require(
            both_ways | np.any(below == here, axis=1, keepdims=True), "all moves from a node have one sign"
        )
        weight = exact(weights[self.tree.dates[date + 1]].reshape(below.shape))
        weight = weight / exact(weight.high.max(axis=1, keepdims=True))
        distance = weight * (exact(np.maximum(below, here)) - exact(np.minimum(below, here)))
        up, down = (where(side, distance, ZERO).sum()[:, None] for side in (rises, falls))
        # Any positive divisor keeps the mean at zero. This one leaves a martingale's weights as they are.
        divisor = exact(np.where(both_ways, np.maximum(up.high, down.high), 1.0))
        moving = where(both_ways, where(rises, down / divisor, up / divisor), ZERO)
        balanced = weight * where(rises | falls, moving, ONE)
        return (balanced / balanced.sum()[:, None]).positive_part()

    def second_moment(self, leaf_mass: Interval) -> Interval:
        return (leaf_mass * (leaf_mass / self.probability)).sum()

    def snell(self, branches: list[Interval], decisions: Decisions = (), early: bool = True) -> float:
        """The most that a stopping rule which obeys `decisions` earns under the measure."""
        must_stop = np.zeros(self.market.early_count, dtype=bool)
        must_wait = np.full(self.market.early_count, not early)
        for node, exercised in decisions:
            (must_stop if exercised else must_wait)[node] = True
            while exercised and node > 0:
                node = int(self.tree.parent[node])
                must_wait[node] = True
        value = self.claim_payoffs[-1].high
        for date in reversed(range(self.market.claim_date)):
            nodes, now = self.tree.dates[date], self.claim_payoffs[date].high
            later = (branches[date] * exact(value.reshape(len(now), -1))).sum().high
            value = np.where(must_stop[nodes], now, np.where(must_wait[nodes], later, np.maximum(now, later)))
        return float(value[0])
