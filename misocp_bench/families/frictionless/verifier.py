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
ONE = exact(1.0)
ZERO = exact(0.0)
UNBOUNDED = (math.inf, math.inf)


@dataclass(frozen=True)
class Verified:
    """Bounds on the optimum for each way to exercise. All are infinite if Q is empty."""

    at_maturity: Bounds  # DL
    integer: Bounds  # P
    relaxed: Bounds  # P-relaxed and DU
    critical: Bounds | None = None  # the critical Sharpe level; infinite under arbitrage
    exact: bool = True  # False where the quotes were given slack


def verify_proof(proof: MarketProof) -> Verified:
    """Return the bounds that `proof` establishes. Raises InvalidProof unless every part of it holds."""
    try:
        with strict_arithmetic():
            verifier = Verifier(proof.market, proof.quote_slack)
            bounds = (
                _bounds_from_ray(verifier, proof.ray)
                if proof.ray
                else _bounds_from_hedges_and_measures(verifier, proof)
            )
            if proof.critical_hedge:
                critical = critical_bounds(verifier, proof.critical_hedge, proof.critical_measure)
                bounds = replace(bounds, critical=critical)
            return replace(bounds, exact=proof.quote_slack == 0)
    except FloatingPointError as error:
        raise InvalidProof(f"its arithmetic leaves the range of floats ({error})") from None


def _require(condition: object, otherwise: str) -> None:
    if not np.all(np.asarray(condition)):
        raise InvalidProof(otherwise)


def _bounds_from_ray(verifier: "Verifier", ray: Hedge) -> Verified:
    """A portfolio that makes a profit without the claim can be scaled at will, so Q is empty."""
    _require(verifier.lower_bound(ray, with_claim=False) > 0, "the scalable portfolio makes no profit")
    return Verified(UNBOUNDED, UNBOUNDED, UNBOUNDED)


def _bounds_from_hedges_and_measures(verifier: "Verifier", proof: MarketProof) -> Verified:
    """A hedge bounds from below each problem that allows its exercise. A measure bounds all from above."""
    maturity_lower = integer_lower = relaxed_lower = 0.0  # doing nothing is worth 0
    for hedge in proof.hedges:
        value = verifier.lower_bound(hedge)
        relaxed_lower = max(relaxed_lower, value)
        if np.isin(hedge.exercise, (0, 1)).all():
            integer_lower = max(integer_lower, value)
        if not hedge.exercise.any():
            maturity_lower = max(maturity_lower, value)

    measures = [verifier.measure_in_q(weights) for weights in proof.measures]
    maturity_upper = integer_upper = relaxed_upper = math.inf
    if measures:
        relaxed_upper = min(verifier.snell(measure, early=True) for measure in measures)
        integer_upper = min(_branching_bound(verifier, proof.branching, measures), relaxed_upper)
        maturity_upper = min(verifier.snell(measure, early=False) for measure in measures)
    return Verified(
        at_maturity=(maturity_lower, maturity_upper),
        integer=(integer_lower, integer_upper),
        relaxed=(relaxed_lower, relaxed_upper),
    )


def _branching_bound(
    verifier: "Verifier", preorder: tuple[int, ...], measures: list[list[Interval]]
) -> float:
    """The largest bound over the leaves of the branching tree, which must cover every stopping rule.

    `MarketProof` says how `preorder` encodes the tree.
    """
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
    """Return bounds on the critical Sharpe level, the least λ at which Q is not empty.

    `hedge` shows that Q is empty while sqrt(1 + λ²) < (c − cost) / ‖shortfall‖. The measure of `weights` lies
    in Q once 1 + λ² ≥ Σ q²/p. Either may be None. Both bounds are infinite if the hedge is an arbitrage.
    """
    lower, upper = 0.0, math.inf
    if hedge is not None:
        wealth = verifier.wealth(hedge, with_claim=False)
        cost = verifier.cost(hedge)
        if wealth.low.min() > cost.high:  # an arbitrage
            return UNBOUNDED
        profit = (exact(hedge.level) - cost).positive_part()
        ratio = profit / exact(verifier.shortfall(wealth, hedge.level).high)
        lower = max(float((ratio * ratio - ONE).sqrt().low), 0.0)
    if weights is not None:
        mass = verifier.leaf_mass(verifier.martingale(weights))
        upper = float((verifier.second_moment(mass) - ONE).sqrt().high)
    return lower, upper


class Verifier:
    """Derives the bound that one hedge or one measure gives in `market`.

    A measure may miss the quotes by `quote_slack`. Whatever does not fit the market raises InvalidProof.
    """

    def __init__(self, market: Market, quote_slack: float = 0.0) -> None:
        self.market = market
        self.tree = market.tree
        self.quote_slack = quote_slack
        max_slack = QUOTE_SLACK * self.tree.spot if market.quotes else 0.0
        _require(
            0 <= quote_slack <= max_slack, f"the slack on the quotes is {quote_slack:g}, over {max_slack:g}"
        )
        # The programs use the stored probabilities, but the bounds divide them by their sum.
        # The two describe one model only if that sum is 1 up to rounding.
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
        """Return the prices at `date` as a column, and the prices at each node's children as its row."""
        here = self.tree.price[self.tree.dates[date]]
        below = self.tree.price[self.tree.dates[date + 1]]
        return here[:, None], below.reshape(len(here), -1)

    def payoff(self, option: Option, date: int) -> Interval:
        """Enclose the discounted payoff of `option` at each node of `date`."""
        price = exact(self.tree.price[self.tree.dates[date]])
        strike = exact(self.market.discounted_strike(option, date))
        return (price - strike if option.type == "call" else strike - price).positive_part()

    @cached_property
    def claim_payoffs(self) -> list[Interval]:
        """The claim's payoff at each date up to its maturity."""
        return [self.payoff(self.market.claim, date) for date in range(self.market.claim_date + 1)]

    # Lower bounds

    def lower_bound(self, hedge: Hedge, with_claim: bool = True) -> float:
        """Return the lower bound that `hedge` proves: c − sqrt(1 + λ²) ‖max(c − W, 0)‖ − cost.

        Without a Sharpe limit it is min W − cost. Without `with_claim`, W leaves out the claim's payoff.
        """
        wealth = self.wealth(hedge, with_claim)
        if self.market.sharpe is None:
            worth = exact(wealth.low.min())
        else:
            worth = exact(hedge.level) - self.radius_squared.sqrt() * self.shortfall(wealth, hedge.level)
        return float((worth - self.cost(hedge)).low)

    def wealth(self, hedge: Hedge, with_claim: bool) -> Interval:
        """Enclose W at the leaves, from zero capital: trading gains, option payoffs and, if asked, the claim."""
        market, tree = self.market, self.tree
        parts = (hedge.stock, hedge.options, hedge.exercise)
        sizes = [(tree.inner_count,), (len(market.quotes),), (market.early_count,)]
        _require([part.shape for part in parts] == sizes, "a hedge does not fit the tree")
        _require(np.isfinite(np.concatenate([*parts, [hedge.level]])), "a hedge is not finite")
        _require((hedge.exercise >= 0) & (hedge.exercise <= 1), "an exercise share is outside [0, 1]")
        wealth = exact([0.0])
        left = exact([1.0])  # what is left of the right to exercise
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
        """Enclose the cost of the hedge's options, which are bought at the ask and sold at the bid."""
        prices = np.where(hedge.options > 0, self.market.ask, self.market.bid)
        return (exact(hedge.options) * exact(prices)).sum() if len(prices) else ZERO

    def shortfall(self, wealth: Interval, level: float) -> Interval:
        """Enclose √(Σ p max(c − W, 0)²), where W is `wealth` at the leaves and c is `level`."""
        below = (exact(level) - wealth).positive_part()
        return (self.probability * below * below).sum().sqrt()

    # Upper bounds

    def measure_in_q(self, weights: Floats) -> list[Interval]:
        """Check that the measure of `weights` lies in Q. Return its branch probabilities up to the claim's maturity."""
        branches = self.martingale(weights)
        mass = self.leaf_mass(branches)
        if self.market.sharpe is not None:
            _require(
                self.second_moment(mass).high <= self.radius_squared.low,
                "a measure is outside the Sharpe limit",
            )
        return branches[: self.market.claim_date]

    def martingale(self, weights: Floats) -> list[Interval]:
        """Enclose the branch probabilities of the martingale measure that one positive weight per node defines.

        Each stage has one array, with a row for each parent.
        """
        _require(weights.shape == (self.tree.size,), "a measure does not fit the tree")
        _require(np.isfinite(weights) & (weights > 0), "a measure's weights are not all positive")
        return [self._martingale_step(weights, date) for date in range(self.tree.stages)]

    def leaf_mass(self, branches: list[Interval]) -> Interval:
        """Enclose q at the leaves, and check on the way that `branches` price each option within its quote."""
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
        """The probabilities of the branches from the nodes of `date`, with a mean move of exactly zero.

        The weight of each up-move is multiplied by the weighted distance of all down-moves, and vice versa.
        A node whose price cannot move both ways puts all its probability on branches that do not move.
        """
        here, below = self.prices(date)
        rises, falls = below > here, below < here
        both_ways = np.any(rises, axis=1, keepdims=True) & np.any(falls, axis=1, keepdims=True)
        can_stay = np.any(below == here, axis=1, keepdims=True)
        _require(both_ways | can_stay, "all moves from a node have one sign")
        weight = exact(weights[self.tree.dates[date + 1]].reshape(below.shape))
        weight = weight / exact(weight.high.max(axis=1, keepdims=True))
        distance = weight * (exact(np.maximum(below, here)) - exact(np.minimum(below, here)))
        up = where(rises, distance, ZERO).sum()[:, None]
        down = where(falls, distance, ZERO).sum()[:, None]
        # Any positive divisor keeps the mean at zero. This one leaves a martingale's weights as they are.
        divisor = exact(np.where(both_ways, np.maximum(up.high, down.high), 1.0))
        factor_if_moving = where(both_ways, where(rises, down / divisor, up / divisor), ZERO)
        balanced = weight * where(rises | falls, factor_if_moving, ONE)
        return (balanced / balanced.sum()[:, None]).positive_part()

    def second_moment(self, leaf_mass: Interval) -> Interval:
        """Enclose Σ q²/p over the leaves, where q is `leaf_mass`."""
        return (leaf_mass * (leaf_mass / self.probability)).sum()

    def snell(self, branches: list[Interval], decisions: Decisions = (), early: bool = True) -> float:
        """Return an upper bound on what any stopping rule earns under the measure `branches`.

        This is the Snell envelope at the root. The rules obey `decisions`. Without `early`, they wait until maturity.
        """
        must_stop = np.zeros(self.market.early_count, dtype=bool)
        must_wait = np.full(self.market.early_count, not early)
        for node, exercised in decisions:
            if not exercised:
                must_wait[node] = True
                continue
            must_stop[node] = True
            while node > 0:  # to exercise at a node, a rule must wait at all its ancestors
                node = int(self.tree.parent[node])
                must_wait[node] = True
        value = self.claim_payoffs[-1].high
        for date in reversed(range(self.market.claim_date)):
            nodes = self.tree.dates[date]
            now = self.claim_payoffs[date].high
            later = (branches[date] * exact(value.reshape(len(now), -1))).sum().high
            unless_stopped = np.where(must_wait[nodes], later, np.maximum(now, later))
            value = np.where(must_stop[nodes], now, unless_stopped)
        return float(value[0])
