"""A primal-dual interior-point method for the saddle problem

    min over measures q, max over strategies:   Σ q (W − c) + c − cost + μ (Σ q²/p − 1 − λ²) / 2.

Its optimality conditions pair each sign-constrained unknown with a slack:

    q ⊥ W − c + μ q/p      ξ⁺ ⊥ ask − G'q      ξ⁻ ⊥ G'q − bid      μ ⊥ (1 + λ² − Σ q²/p) / 2
    e ⊥ P'β − E'q          β ⊥ 1 − P e

where E e is what early exercise adds to W, and P sums over paths. Steps are Mehrotra's.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from misocp_bench.families.frictionless.search.newton import CAPITAL, CONE, OPTIONS, Factor, Layout, Vector
from misocp_bench.families.market.model import Market
from misocp_bench.support.arrays import Floats, Mask

MAX_ITERATIONS = 200  # ends a run that neither converges nor breaks down
_FROZEN_DIAGONAL = 1e150  # a diagonal entry so large that its unknown does not move
_CHEAP_QUOTE = 0.01  # times the spot, added to an ask so that a quote near 0 is still inset
_CENTRING_POWER = 4  # σ = (predicted gap / gap)^power: the better the prediction, the less centring
_LEAST_CENTRING = 1e-4  # the least σ, which keeps the iterates near the central path
_LEAST_CAUTIOUS_CENTRING = 0.1
_REACH = 0.99  # the share of the way to the boundary that a step goes
_CAUTIOUS_REACH = 0.8
_LEAST_SHRINKING = 1e-10  # keeps the longest step finite when nothing shrinks
_REFINE_BELOW = 1e-5  # the relative gap from which the system is ill-conditioned enough to solve twice

# The starting point. These values gave the fewest steps in trials.
_LEAVES_PER_QUOTE = 100  # on the central path, a quote's weight is the number of leaves divided by this
_LEAVES_PER_CONE = 50  # and likewise the cone's
_LIKELIHOOD_POWER = 0.15  # a leaf's weight is p to this power, over the mean of that: rare leaves count less
_LEAST_WEIGHT = 0.001  # added to each leaf's weight
_P_SHARE = 0.5  # q starts as this multiple of p,
_ROOT_P_SHARE = 4  # plus this multiple of √(p · weight / leaves), which lifts the rare leaves
_CRITICAL_GAP = 300.0  # the first gap when minimising Σ q²/p; when pricing, it is the spot or the strike
_QUOTE_SLACK = 0.003  # a quote's first slack, as a share of the spot or the strike
_CONE_SLACK = 0.2  # the cone's first slack, as a share of 1 + λ²
_PATH_SLACK = 0.5  # the share of the right to exercise that starts unused; the rest is spread over the dates


@dataclass(frozen=True)
class Task:
    """Price the claim with exercise fixed at `stopped` and open at `free`; or find the critical level."""

    market: Market
    free: Mask
    stopped: Mask
    margin: float  # how far inside the quotes and the Sharpe limit to aim, relative to their size
    critical: bool = False  # minimise Σ q²/p instead
    caution: float = 1.0  # above 1: a wider start and shorter steps

    def quote_insets(self) -> Floats:
        """Return, for each quote, how far to raise its bid and lower its ask to keep the margin."""
        market = self.market
        wanted = self.margin * (market.ask + _CHEAP_QUOTE * market.tree.spot)
        return np.minimum(wanted, (market.ask - market.bid) / 4)  # leaves half of the spread


@dataclass(frozen=True)
class Iterate:
    """An approximate measure and strategy, in plain floats. No bound rests on it until the verifier has run."""

    mass: Floats  # q at the leaves
    money_in_stock: Floats
    options: Floats
    level: float
    exercise: Floats  # the amounts at the nodes before maturity
    value: float
    error: float  # an estimate of the distance from the optimal value
    inside: bool = True  # within the Sharpe limit, which the steps approach from outside


def iterates(task: Task) -> Iterator[Iterate]:
    """Yield one iterate per step on `task`, until a step fails. The caller decides when it has seen enough."""
    method = _Method(task)
    for _ in range(MAX_ITERATIONS):
        iterate = method.evaluate()
        if not math.isfinite(iterate.error):
            return
        yield iterate
        try:
            method.step()
        except np.linalg.LinAlgError:
            return


class _Method:
    """The state of one run. Call `evaluate` and `step` in turn.

    `unknown` holds the sign-constrained unknowns, and `slack` their slacks. The slices `q`, `long` (ξ⁺),
    `short` (ξ⁻), `e`, `beta` and `mu` pick out the parts of both. The free unknowns are in `strategy`.
    """

    def __init__(self, task: Task) -> None:
        market, tree = task.market, task.market.tree
        self.task = task
        self.layout = Layout(market, with_exercise=bool(task.free.any()))
        self.free = np.flatnonzero(task.free)
        self.has_cone = market.sharpe is not None and not task.critical
        probability = tree.probability[tree.leaves]
        self.inverse_p = probability.sum() / probability
        self.radius_squared = (1 + (market.sharpe or 0.0) ** 2) * (1 - max(task.margin, 0.0))
        self.base_wealth = np.zeros(tree.leaf_count) if task.critical else _fixed_payoff(market, task.stopped)

        order = self.layout.option_order
        inset = task.quote_insets()
        self.ask = (market.ask - inset)[order]
        # No price is negative, so a bid of 0 constrains nothing. It is moved far out of the way.
        self.bid = np.where(market.bid > 0, market.bid + inset, -tree.spot)[order]

        last_date = tree.dates[market.claim_date - 1]
        paths = last_date.stop - last_date.start if len(self.free) else 0
        sizes = [tree.leaf_count, len(order), len(order), len(self.free), paths, int(self.has_cone)]
        self.q, self.long, self.short, self.e, self.beta, self.mu = (
            slice(start, stop) for start, stop in pairwise(accumulate(sizes, initial=0))
        )
        self._start(sum(sizes))

    def _start(self, size: int) -> None:
        """A point on the central path, x s = gap · weight."""
        market, tree = self.task.market, self.task.market.tree
        leaves = tree.leaf_count
        options = slice(self.long.start, self.short.stop)
        # With equal weights, the many leaves would take nearly all of the gap, and the slacks of the quotes
        # and the cone would sink to rounding error. So those get more weight.
        self.weight = np.ones(size)
        self.weight[options] = max(1.0, leaves / _LEAVES_PER_QUOTE)
        self.weight[self.mu] = max(1.0, leaves / _LEAVES_PER_CONE)
        self.unknown = np.full(size, 1 / leaves)
        if market.sharpe is not None:
            likely = self.inverse_p**-_LIKELIHOOD_POWER
            self.weight[self.q] = _LEAST_WEIGHT + likely / likely.mean()
            root_p = np.sqrt(self.weight[self.q] / (self.inverse_p * leaves))
            self.unknown[self.q] = _P_SHARE / self.inverse_p + _ROOT_P_SHARE * root_p
        money = max(tree.spot, market.claim.strike)
        gap = self.task.caution * (_CRITICAL_GAP if self.task.critical else money) / self.weight.sum()
        self.unknown[options] = gap * self.weight[options] / (_QUOTE_SLACK * money)
        self.unknown[self.e] = (1 - _PATH_SLACK) / market.claim_date
        self.unknown[self.beta] = gap / _PATH_SLACK
        self.unknown[self.mu] = gap * self.weight[self.mu] / (_CONE_SLACK * self.radius_squared)
        self.slack = gap * self.weight / self.unknown
        self.strategy = self.layout.zeros()

    def evaluate(self) -> Iterate:
        """Return the current iterate, and store what `step` needs.

        That is `implied`, the values that the slacks should have, and `residual`, the errors in the equations.
        """
        x, strategy = self.unknown, self.strategy
        q = x[self.q]
        if self.has_cone:
            self.multiplier = float(x[self.mu][0])
        else:
            self.multiplier = 1.0 if self.task.critical else 0.0
        self.density = q * self.inverse_p if self.multiplier else np.zeros_like(q)
        second_moment = q @ self.density  # Σ q²/p

        strategy.shared[OPTIONS] = x[self.long] - x[self.short]
        strategy.exercise[self.free] = x[self.e]
        surplus, exercised = self.layout.apply(strategy)
        self.residual = self.layout.transpose(q, -x[self.beta])
        self.residual.shared[CAPITAL] -= 1  # Σ q = 1
        option_prices = self.residual.shared[OPTIONS]
        cone_slack = [(self.radius_squared - second_moment) / 2] if self.has_cone else []
        self.implied = np.concatenate(
            [
                self.base_wealth + surplus + self.multiplier * self.density,
                self.ask - option_prices,
                option_prices - self.bid,
                -self.residual.exercise[self.free],
                1 - exercised,
                cone_slack,
            ]
        )
        self.gap = float((x * self.slack).sum())
        self.infeasibility = float(
            x @ np.abs(self.implied - self.slack)
            + np.abs(self.residual.stock) @ np.abs(strategy.stock)
            + abs(self.residual.shared[CAPITAL] * strategy.shared[CAPITAL])
        )

        options = np.empty(len(option_prices))
        options[self.layout.option_order] = strategy.shared[OPTIONS]
        exercise = self.task.stopped.astype(float)
        exercise[self.free] = x[self.e]
        value = second_moment / 2 if self.task.critical else q @ self.base_wealth + x[self.beta].sum()
        return Iterate(
            mass=q.copy(),
            money_in_stock=strategy.stock.copy(),
            options=options,
            level=-float(strategy.shared[CAPITAL]),
            exercise=exercise,
            value=float(value),
            error=self.gap + self.infeasibility,
            inside=not self.has_cone or second_moment <= self.radius_squared * (1 + self.task.margin / 2),
        )

    def step(self) -> None:
        """Take one predictor-corrector step from the point that `evaluate` last saw."""
        x, s = self.unknown, self.slack
        cautious = self.task.caution != 1
        least_centring = _LEAST_CAUTIOUS_CENTRING if cautious else _LEAST_CENTRING
        reach = _CAUTIOUS_REACH if cautious else _REACH
        self._factorise()

        # The predictor aims straight at a gap of 0.
        dx, _ = self._direction(-self.implied, refine=False)
        ds = -s - self.ratio * dx
        length = min(1.0, self._longest_step(dx, ds))
        predicted_gap = (x + length * dx) @ (s + length * ds)

        # The corrector aims at the central path, and allows for the predictor's second-order term.
        centring = max((predicted_gap / self.gap) ** _CENTRING_POWER, least_centring)
        target = (centring * self.gap / self.weight.sum() * self.weight - dx * ds) / x
        dx, change = self._direction(target - self.implied, refine=True)
        ds = target - s - self.ratio * dx
        length = min(1.0, reach * self._longest_step(dx, ds))
        x += length * dx
        s += length * ds
        self.strategy.stock += length * change.stock
        self.strategy.shared[CAPITAL] += length * change.shared[CAPITAL]

    def _longest_step(self, dx: Floats, ds: Floats) -> float:
        """The step length at which the first unknown or slack reaches 0."""
        unknown_shrinking = -float((dx / self.unknown).min())
        slack_shrinking = -float((ds / self.slack).min())
        return 1 / max(unknown_shrinking, slack_shrinking, _LEAST_SHRINKING)

    def _factorise(self) -> None:
        """Factorise the Newton system in the strategy alone, which remains once q and β are eliminated."""
        self.ratio = ratio = self.slack / self.unknown
        self.leaf_weight = 1 / (ratio[self.q] + self.multiplier * self.inverse_p)
        self.diagonal = self.layout.zeros()
        self.diagonal.shared[CONE] = ratio[self.mu][0] if self.has_cone else _FROZEN_DIAGONAL
        self.diagonal.shared[OPTIONS] = 1 / (1 / ratio[self.long] + 1 / ratio[self.short])
        self.diagonal.exercise[:] = _FROZEN_DIAGONAL
        self.diagonal.exercise[self.free] = ratio[self.e]
        self.factor = Factor(self.layout, self.leaf_weight, self.density, 1 / ratio[self.beta], self.diagonal)

    def _direction(self, right: Floats, refine: bool) -> tuple[Floats, Vector]:
        """Solve F'Δ + (slack / unknown) Δ = right, together with the martingale and mass equations.

        F maps the unknowns to `implied`. Returns the change of `unknown`, and that of `strategy`. With
        `refine`, a system near the optimum is solved a second time, for the error of the first solution.
        """
        ratio, diagonal = self.ratio, self.diagonal
        given = Vector(self.residual.stock, np.zeros(self.layout.early_count), np.zeros_like(diagonal.shared))
        given.exercise[self.free] = right[self.e]
        given.shared[CONE] = right[self.mu].sum()
        net_right = right[self.long] / ratio[self.long] - right[self.short] / ratio[self.short]
        given.shared[OPTIONS] = diagonal.shared[OPTIONS] * net_right
        given.shared[CAPITAL] = self.residual.shared[CAPITAL]

        dq = self.leaf_weight * right[self.q]
        dbeta = right[self.beta] / ratio[self.beta]
        change = self.layout.zeros()
        near_optimum = self.gap < _REFINE_BELOW * (1 + abs(self.strategy.shared[CAPITAL]))
        solves = 2 if refine and near_optimum else 1
        for _ in range(solves):
            unmet_exercise = given.exercise - diagonal.exercise * change.exercise
            unmet = Vector(given.stock, unmet_exercise, given.shared - diagonal.shared * change.shared)
            correction, wealth, exercised = self.factor.solve(dq, -dbeta, unmet)
            dq -= self.leaf_weight * wealth
            dbeta += exercised / ratio[self.beta]
            change.stock += correction.stock
            change.exercise += correction.exercise
            change.shared += correction.shared

        # Split Δξ: the side with the larger slack follows from its equation, the other from Δξ.
        net = change.shared[OPTIONS]
        priced = diagonal.shared[OPTIONS] * net - given.shared[OPTIONS]
        long = (right[self.long] + priced) / ratio[self.long]
        short = (right[self.short] - priced) / ratio[self.short]
        buying = ratio[self.long] < ratio[self.short]
        long, short = np.where(buying, net + short, long), np.where(buying, short, long - net)
        dmu = [change.shared[CONE]] if self.has_cone else []
        return np.concatenate([dq, long, short, change.exercise[self.free], dbeta, dmu]), change


def _fixed_payoff(market: Market, stopped: Mask) -> Floats:
    """The claim's payoff on each path: at the `stopped` node if there is one, else at maturity."""
    tree = market.tree
    maturity = tree.dates[market.claim_date]
    amounts = np.zeros(tree.size)
    amounts[: market.early_count] = stopped
    amounts[maturity] = 1 - tree.sum_down(amounts)[maturity]
    return tree.sum_down(amounts * market.claim_payoff)[tree.leaves]
