"""Turns approximate solutions into hedges and measures that the verifier accepts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from misocp_bench.families.family import InvalidProof
from misocp_bench.families.frictionless.proof import Hedge
from misocp_bench.families.frictionless.search.interior_point import Iterate, Task, iterates
from misocp_bench.families.frictionless.verifier import Decisions, Verifier
from misocp_bench.families.market.model import Market
from misocp_bench.support.arrays import Floats, Mask
from misocp_bench.support.interval import Interval

TARGET_GAP = 1e-9  # where the search stops, relative to max(1, value)
GOOD_GAP = 8e-9  # a wider interval is tried again
_ATTEMPTS = ((1e-11, 1.0), (3e-14, 1.0), (1e-12, 10.0), (1e-10, 10.0))  # each run's `margin` and `caution`
_FALLBACK_MARGIN = 1e-9
_PATIENCE = 8  # how many more steps a run gets once it has stopped improving, or has reached its target
_STALL_ERROR = 1e-5  # a run whose relative error is still above this is never taken to have stalled
_DIVERGED = 1e14  # a run ends once its error is this many times the least so far


@dataclass(frozen=True)
class Measure:
    """A measure that the verifier found to lie in Q: its weight per node, and its branch probabilities."""

    weights: Floats
    branches: list[Interval]


@dataclass(frozen=True)
class Solution:
    """Proved bounds for one set of exercise decisions."""

    lower: float = -math.inf
    hedge: Hedge | None = None
    upper: float = math.inf
    measure: Measure | None = None
    exercise: Floats | None = None  # the amounts behind the hedge


def is_closed(lower: float, upper: float, gap: float = GOOD_GAP) -> bool:
    """Whether the bounds are finite and within `gap` of each other, relative to max(1, |lower|)."""
    return upper - lower <= gap * max(1.0, abs(lower)) and math.isfinite(lower)


def best_iterate(task: Task, target: float = TARGET_GAP / 2) -> Iterate | None:
    """Run the interior-point method on `task`, and return its best iterate, or None if it has none.

    The run ends at an iterate within the relative error `target` and the Sharpe limit, or when it stops gaining.
    """
    best = None
    steps_since_best = 0
    steps_on_target = 0
    for iterate in iterates(task):
        steps_since_best += 1
        if best is None or iterate.error < best.error:
            best = iterate
            steps_since_best = 0
        size = max(1.0, abs(best.value))
        if iterate.error <= target * size and iterate.inside:
            return iterate
        if best.error <= target * size:  # accurate enough, but still outside the Sharpe limit
            steps_on_target += 1
        stalled = steps_since_best >= _PATIENCE and best.error < _STALL_ERROR * size
        diverged = iterate.error > _DIVERGED * best.error
        if steps_on_target > _PATIENCE or stalled or diverged:
            break
    return best


def hedge_from(market: Market, iterate: Iterate) -> Hedge:
    """Return the iterate's strategy as a hedge: stock in units, and exercise as shares of what is left."""
    tree = market.tree
    amounts = np.zeros(tree.size)
    amounts[: market.early_count] = iterate.exercise
    left = (1 - tree.sum_down(amounts) + amounts)[: market.early_count]
    shares = np.clip(iterate.exercise / np.maximum(left, 1e-300), 0.0, 1.0)
    stock = iterate.money_in_stock / tree.price[: tree.inner_count]
    return Hedge(stock, iterate.options, iterate.level, shares)


def weights_from(market: Market, mass: Floats) -> Floats:
    """Return the probability of the branch into each node, given `mass` at the leaves. All are positive."""
    tree = market.tree
    least_mass = 1e-30 * np.sqrt(tree.probability[tree.leaves])
    node_mass = tree.sum_up(np.maximum(mass, least_mass))
    parent_mass = node_mass[np.maximum(tree.parent, 0)]
    return np.maximum(node_mass / parent_mass, 1e-200)


def lower_bound(verifier: Verifier, hedge: Hedge, with_claim: bool = True) -> float:
    """Return the bound that the verifier derives from `hedge`, or −∞ if it rejects the hedge."""
    try:
        return verifier.lower_bound(hedge, with_claim)
    except (InvalidProof, FloatingPointError):
        return -math.inf


def checked_measure(verifier: Verifier, mass: Floats) -> Measure | None:
    """Return the measure with `mass` at the leaves, or None if the verifier cannot show that it lies in Q."""
    weights = weights_from(verifier.market, mass)
    try:
        return Measure(weights, verifier.measure_in_q(weights))
    except (InvalidProof, FloatingPointError):
        return None


class Pricer:
    """Prices the claim under exercise decisions, trying harder until the proved interval is narrow.

    `interior_mass` is a measure well inside Q, at the leaves. It serves to repair measures that are just
    outside.
    """

    def __init__(self, verifier: Verifier, interior_mass: Floats | None = None) -> None:
        self.verifier = verifier
        self.market = verifier.market
        self.interior_mass = interior_mass

    def price(self, free: Mask, stopped: Mask, decisions: Decisions | None, quick: bool = False) -> Solution:
        """Return proved bounds on the claim's price, with exercise fixed at `stopped` and fractional at `free`.

        The upper bound holds for every stopping rule that obeys `decisions`. If they are None, it holds for
        the one rule that exercises at `stopped`, and otherwise at maturity. `quick` allows only one attempt.
        """
        early = decisions is not None
        if decisions is None:
            decisions = tuple((int(node), True) for node in np.flatnonzero(stopped))
        best = Solution()
        for iterate in self._candidates(free, stopped, quick):
            hedge = self._with_capped_holdings(hedge_from(self.market, iterate))
            lower = lower_bound(self.verifier, hedge)
            if lower > best.lower:
                best = replace(best, lower=lower, hedge=hedge, exercise=iterate.exercise)
            measure = self._measure_in_q(iterate.mass)
            if measure:
                upper = self.verifier.snell(measure.branches, decisions, early)
                if upper < best.upper:
                    best = replace(best, upper=upper, measure=measure)
            if is_closed(best.lower, best.upper):
                break
        return best

    def _candidates(self, free: Mask, stopped: Mask, quick: bool) -> Iterator[Iterate]:
        """The result of each attempt of our own method in turn, and last of all Clarabel's."""
        from misocp_bench.families.frictionless.search.fallback import clarabel_iterate

        attempts = _ATTEMPTS[:1] if quick else _ATTEMPTS
        for margin, caution in attempts:
            iterate = best_iterate(Task(self.market, free, stopped, margin, caution=caution))
            if iterate:
                yield iterate
        if not quick:
            iterate = clarabel_iterate(Task(self.market, free, stopped, _FALLBACK_MARGIN))
            if iterate:
                yield iterate

    def _measure_in_q(self, mass: Floats) -> Measure | None:
        """The measure of `mass` if it lies in Q, or else its mixture with as little of the interior one as will do."""
        measure = checked_measure(self.verifier, mass)
        if measure or self.interior_mass is None:
            return measure
        for share in 10.0 ** np.arange(-11, 1):
            measure = checked_measure(self.verifier, (1 - share) * mass + share * self.interior_mass)
            if measure:
                break
        return measure

    def _with_capped_holdings(self, hedge: Hedge) -> Hedge:
        """Cap the huge holdings that an interior-point method leaves at very unlikely nodes.

        The cap is raised until it costs the lower bound next to nothing.
        """
        cap = 1e3 * (1 + np.abs(hedge.options).sum())
        if np.abs(hedge.stock).max() <= cap:
            return hedge
        worth = lower_bound(self.verifier, hedge)
        while cap < np.abs(hedge.stock).max():
            capped = replace(hedge, stock=np.clip(hedge.stock, -cap, cap))
            if lower_bound(self.verifier, capped) >= worth - 1e-10 * max(1.0, abs(worth)):
                return capped
            cap *= 30
        return hedge
