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
_ATTEMPTS = ((1e-11, 1.0), (3e-14, 1.0), (1e-12, 10.0), (1e-10, 10.0))  # margin and caution
_PATIENCE = 8


@dataclass(frozen=True)
class Measure:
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
    return upper - lower <= gap * max(1.0, abs(lower)) and math.isfinite(lower)


def best_iterate(task: Task, target: float = TARGET_GAP / 2) -> Iterate | None:
    """Runs the interior-point method to the target, or for as long as it gains."""
    best, since, extra = None, 0, 0
    for iterate in iterates(task):
        since += 1
        if best is None or iterate.error < best.error:
            best, since = iterate, 0
        size = max(1.0, abs(best.value))
        stalled = since >= _PATIENCE and best.error < 1e-5 * size
        if iterate.error <= target * size and iterate.inside:
            return iterate
        extra += best.error <= target * size
        if extra > _PATIENCE or stalled or iterate.error > 1e14 * best.error:
            break
    return best


def hedge_from(market: Market, iterate: Iterate) -> Hedge:
    tree = market.tree
    amounts = np.zeros(tree.size)
    amounts[: market.early_count] = iterate.exercise
    left = (1 - tree.sum_down(amounts) + amounts)[: market.early_count]
    shares = np.clip(iterate.exercise / np.maximum(left, 1e-300), 0.0, 1.0)
    return Hedge(
        iterate.money_in_stock / tree.price[: tree.inner_count], iterate.options, iterate.level, shares
    )


def weights_from(market: Market, mass: Floats) -> Floats:
    """Branch probabilities from leaf masses."""
    tree = market.tree
    total = tree.sum_up(np.maximum(mass, 1e-30 * np.sqrt(tree.probability[tree.leaves])))
    return np.maximum(total / total[np.maximum(tree.parent, 0)], 1e-200)


def lower_bound(verifier: Verifier, hedge: Hedge, with_claim: bool = True) -> float:
    try:
        return verifier.lower_bound(hedge, with_claim)
    except (InvalidProof, FloatingPointError):
        return -math.inf


def checked_measure(verifier: Verifier, mass: Floats) -> Measure | None:
    weights = weights_from(verifier.market, mass)
    try:
        return Measure(weights, verifier.measure_in_q(weights))
    except (InvalidProof, FloatingPointError):
        return None


class Pricer:
    """Prices the claim under exercise decisions, trying harder until the proved interval is narrow."""

    def __init__(self, verifier: Verifier, interior_mass: Floats | None = None) -> None:
        self.verifier, self.market, self.interior_mass = verifier, verifier.market, interior_mass

    def price(self, free: Mask, stopped: Mask, decisions: Decisions | None, quick: bool = False) -> Solution:
        """`decisions` are those behind the masks; None stands for the one rule that `stopped` gives."""
        best, rule = Solution(), tuple((int(node), True) for node in np.flatnonzero(stopped))
        for iterate in self._candidates(free, stopped, quick):
            hedge = self._tamed(hedge_from(self.market, iterate))
            if (lower := lower_bound(self.verifier, hedge)) > best.lower:
                best = replace(best, lower=lower, hedge=hedge, exercise=iterate.exercise)
            if measure := self._measure(iterate.mass):
                upper = self.verifier.snell(
                    measure.branches, rule if decisions is None else decisions, early=decisions is not None
                )
                if upper < best.upper:
                    best = replace(best, upper=upper, measure=measure)
            if is_closed(best.lower, best.upper):
                break
        return best

    def _candidates(self, free: Mask, stopped: Mask, quick: bool) -> Iterator[Iterate]:
        from misocp_bench.families.frictionless.search.fallback import clarabel_iterate

        for margin, caution in _ATTEMPTS[: 1 if quick else None]:
            if iterate := best_iterate(Task(self.market, free, stopped, margin, caution=caution)):
                yield iterate
        if not quick and (iterate := clarabel_iterate(Task(self.market, free, stopped, 1e-9))):
            yield iterate

    def _measure(self, mass: Floats) -> Measure | None:
        """The measure itself if it is in Q, or else with as little of an interior one as it takes."""
        measure = checked_measure(self.verifier, mass)
        if measure or self.interior_mass is None:
            return measure
        for share in 10.0 ** np.arange(-11, 1):
            if measure := checked_measure(self.verifier, (1 - share) * mass + share * self.interior_mass):
                break
        return measure

    def _tamed(self, hedge: Hedge) -> Hedge:
        """Cuts the huge holdings that a barrier leaves at nodes too unlikely to matter."""
        cap = 1e3 * (1 + np.abs(hedge.options).sum())
        if np.abs(hedge.stock).max() <= cap:
            return hedge
        worth = lower_bound(self.verifier, hedge)
        while cap < np.abs(hedge.stock).max():
            tame = replace(hedge, stock=np.clip(hedge.stock, -cap, cap))
            if lower_bound(self.verifier, tame) >= worth - 1e-10 * max(1.0, abs(worth)):
                return tame
            cap *= 30
        return hedge
