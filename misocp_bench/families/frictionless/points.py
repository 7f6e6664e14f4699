"""A proof's best hedge or measure, as a point of the written program."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.frictionless.assembly import Problem
from misocp_bench.families.frictionless.proof import Hedge, MarketProof
from misocp_bench.families.frictionless.verifier import Verifier
from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree import Tree
from misocp_bench.support.arrays import Floats


def optimal_point(proof: MarketProof, problem: Problem, scaled: bool, program: ConicProgram) -> Floats | None:
    """The best feasible point that the proof holds; None if the problem has no optimum."""
    verifier = Verifier(proof.market, proof.quote_slack)
    if problem.dual:
        weights = best_measure(proof.measures, verifier, problem)
        return None if weights is None else program.point(_pricing_blocks(verifier, weights, scaled))
    if (hedge := best_hedge(proof.hedges, verifier, problem)) is None:
        return None
    return program.point(hedging_blocks(verifier, hedge, scaled, verifier.lower_bound(hedge)))


def point_on_ray(proof: MarketProof, scaled: bool, program: ConicProgram) -> Floats:
    """A feasible point of an unbounded hedging problem that is worth 1, and stays feasible at any multiple."""
    assert proof.ray is not None
    hedge = unit_ray(verifier := Verifier(proof.market), proof.ray)
    worth = verifier.lower_bound(hedge, with_claim=False)
    return program.point(hedging_blocks(verifier, hedge, scaled, worth, with_claim=False))


def best_measure(measures: Sequence[Floats], verifier: Verifier, problem: Problem) -> Floats | None:
    early = problem.exercise != "at_maturity"
    return min(measures, key=lambda w: verifier.snell(verifier.martingale(w), early=early), default=None)


def best_hedge(hedges: Sequence[Hedge], verifier: Verifier, problem: Problem) -> Hedge | None:
    shares = {"integer": (0, 1), "at_maturity": (0,)}.get(problem.exercise)
    allowed = (hedge for hedge in hedges if shares is None or np.isin(hedge.exercise, shares).all())
    return max(allowed, key=verifier.lower_bound, default=None)


def unit_ray(verifier: Verifier, ray: Hedge) -> Hedge:
    """The multiple that is worth 1."""
    times = 1 / verifier.lower_bound(ray, with_claim=False)
    return replace(ray, stock=times * ray.stock, options=times * ray.options, level=times * ray.level)


def branch_probabilities(verifier: Verifier, weights: Floats) -> Floats:
    """Under the measure, of the branch into each node; 1 at the root."""
    return np.concatenate(
        [[1.0], *((step.low + step.high).ravel() / 2 for step in verifier.martingale(weights))]
    )


def node_masses(tree: Tree, steps: Floats) -> Floats:
    """The products of the branch probabilities down to each node."""
    mass = steps.copy()
    for date, branches in enumerate(tree.branching):
        mass[tree.dates[date + 1]] *= mass[tree.dates[date]].repeat(branches)
    return mass


def _exercised(market: Market, hedge: Hedge) -> Floats:
    tree, amounts, left = market.tree, np.zeros(market.tree.size), np.ones(1)
    for nodes, branches in zip(tree.dates[: market.claim_date], tree.branching, strict=False):
        amounts[nodes] = np.floor(left * hedge.exercise[nodes] * 2.0**52) / 2.0**52  # so that sums are exact
        left = (left - amounts[nodes]).repeat(branches)
    amounts[tree.dates[market.claim_date]] = left
    return amounts


def hedging_blocks(
    verifier: Verifier, hedge: Hedge, scaled: bool, value: float, with_claim: bool = True
) -> dict[str, Any]:
    """The variables of a hedging problem when `value` is paid for the claim."""
    market, tree = verifier.market, verifier.tree
    exercise = with_claim * _exercised(market, hedge)
    outlay = value + float(verifier.cost(hedge).low)
    income = market.claim_payoff * exercise
    income[0] -= outlay
    income[1:] += hedge.stock[tree.parent[1:]] * (tree.price[1:] - tree.price[tree.parent[1:]])
    for date, nodes in enumerate(tree.dates):
        income[nodes] += market.hedge_payoffs[date] @ hedge.options[market.maturing(date)]
    wealth, stock, root = (
        tree.sum_down(income),
        np.pad(hedge.stock, (0, tree.leaf_count)),
        np.sqrt(tree.probability),
    )
    blocks = {
        "value": value,
        "bought": np.maximum(hedge.options, 0),
        "sold": np.maximum(-hedge.options, 0),
        "exercise": exercise,
        "bond": wealth - stock * tree.price,
        "stock": stock,
        "w": root * wealth,
        "a": (root * stock * tree.price)[: tree.inner_count],
    }
    if market.sharpe is None:
        return blocks
    level, final, root = hedge.level - outlay, wealth[tree.leaves], root[tree.leaves]
    if scaled:
        return blocks | {
            "s": level / math.sqrt(1 + market.sharpe**2),
            "y": root * np.maximum(level - final, 0),
        }
    risky = np.minimum(final, level)
    mean = tree.probability[tree.leaves] @ risky
    return blocks | {"x": risky, "v": final - risky, "s": mean / market.sharpe, "y": root * (risky - mean)}


def _pricing_blocks(verifier: Verifier, weights: Floats, scaled: bool) -> dict[str, Any]:
    market, tree = verifier.market, verifier.tree
    mass, root = node_masses(tree, branch_probabilities(verifier, weights)), np.sqrt(tree.probability)
    envelope = (mass * market.claim_payoff)[: tree.dates[market.claim_date].stop]
    for date in reversed(range(market.claim_date)):
        later = envelope[tree.dates[date + 1]].reshape(-1, tree.branching[date]).sum(axis=1)
        envelope[tree.dates[date]] = np.maximum(envelope[tree.dates[date]], later)
    scale = root if scaled else np.ones(tree.size)
    deviation = ((mass - tree.probability) / root)[tree.leaves]
    return {"q": mass / scale, "u": envelope / scale[: len(envelope)], "s": market.sharpe, "y": deviation}
