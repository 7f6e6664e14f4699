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
    """Return the best feasible point of `program` that the proof holds, or None if there is no optimum."""
    verifier = Verifier(proof.market, proof.quote_slack)
    if problem.dual:
        weights = best_measure(proof.measures, verifier, problem)
        return None if weights is None else program.point(_pricing_blocks(verifier, weights, scaled))
    hedge = best_hedge(proof.hedges, verifier, problem)
    if hedge is None:
        return None
    return program.point(hedging_blocks(verifier, hedge, scaled, verifier.lower_bound(hedge)))


def point_on_ray(proof: MarketProof, scaled: bool, program: ConicProgram) -> Floats:
    """Return a point of an unbounded hedging problem that is worth 1, and is feasible at any positive multiple."""
    assert proof.ray is not None
    verifier = Verifier(proof.market)
    hedge = unit_ray(verifier, proof.ray)
    worth = verifier.lower_bound(hedge, with_claim=False)
    return program.point(hedging_blocks(verifier, hedge, scaled, worth, with_claim=False))


def best_measure(measures: Sequence[Floats], verifier: Verifier, problem: Problem) -> Floats | None:
    """Return the measure that gives `problem` the least upper bound, or None if `measures` is empty."""
    early = problem.exercise != "at_maturity"

    def upper_bound(weights: Floats) -> float:
        return verifier.snell(verifier.martingale(weights), early=early)

    return min(measures, key=upper_bound, default=None)


def best_hedge(hedges: Sequence[Hedge], verifier: Verifier, problem: Problem) -> Hedge | None:
    """Return the hedge with the greatest lower bound among those that exercise as `problem` allows, or None."""
    if problem.exercise == "integer":
        hedges = [hedge for hedge in hedges if np.isin(hedge.exercise, (0, 1)).all()]
    elif problem.exercise == "at_maturity":
        hedges = [hedge for hedge in hedges if not hedge.exercise.any()]
    return max(hedges, key=verifier.lower_bound, default=None)


def unit_ray(verifier: Verifier, ray: Hedge) -> Hedge:
    """Return the multiple of `ray` that is worth 1."""
    times = 1 / verifier.lower_bound(ray, with_claim=False)
    return replace(ray, stock=times * ray.stock, options=times * ray.options, level=times * ray.level)


def branch_probabilities(verifier: Verifier, weights: Floats) -> Floats:
    """Return the probability of the branch into each node, under the measure of `weights`. The root has 1."""
    midpoints = [(step.low + step.high).ravel() / 2 for step in verifier.martingale(weights)]
    return np.concatenate([[1.0], *midpoints])


def node_masses(tree: Tree, steps: Floats) -> Floats:
    """Return each node's probability: the product of the branch probabilities `steps` on the path to it."""
    mass = steps.copy()
    for date, branches in enumerate(tree.branching):
        mass[tree.dates[date + 1]] *= mass[tree.dates[date]].repeat(branches)
    return mass


def _exercise_amounts(market: Market, hedge: Hedge) -> Floats:
    """The amount exercised at each node. The hedge states it as a share of what is left of the right."""
    tree = market.tree
    amounts = np.zeros(tree.size)
    left = np.ones(1)
    for nodes, branches in zip(tree.dates[: market.claim_date], tree.branching, strict=False):
        # Multiples of 2⁻⁵² add up exactly along a path.
        amounts[nodes] = np.floor(left * hedge.exercise[nodes] * 2.0**52) / 2.0**52
        left = (left - amounts[nodes]).repeat(branches)
    amounts[tree.dates[market.claim_date]] = left
    return amounts


def hedging_blocks(
    verifier: Verifier, hedge: Hedge, scaled: bool, value: float, with_claim: bool = True
) -> dict[str, Any]:
    """Return a hedging problem's variables by block, for a buyer who pays `value` and follows `hedge`.

    Without `with_claim`, the claim is never exercised. The portfolio's blocks are given for both formulations,
    and the cone's blocks for the one that `scaled` chooses.
    """
    market, tree = verifier.market, verifier.tree
    exercise = _exercise_amounts(market, hedge)
    if not with_claim:
        exercise *= 0.0

    outlay = value + float(verifier.cost(hedge).low)
    parent = tree.parent[1:]
    income = market.claim_payoff * exercise
    income[0] -= outlay
    income[1:] += hedge.stock[parent] * (tree.price[1:] - tree.price[parent])
    for date, nodes in enumerate(tree.dates):
        income[nodes] += market.hedge_payoffs[date] @ hedge.options[market.maturing(date)]
    wealth = tree.sum_down(income)

    stock = np.pad(hedge.stock, (0, tree.leaf_count))
    root_p = np.sqrt(tree.probability)
    blocks = {
        "value": value,
        "bought": np.maximum(hedge.options, 0),
        "sold": np.maximum(-hedge.options, 0),
        "exercise": exercise,
        "bond": wealth - stock * tree.price,
        "stock": stock,
        "w": root_p * wealth,
        "a": (root_p * stock * tree.price)[: tree.inner_count],
    }
    if market.sharpe is None:
        return blocks

    level = hedge.level - outlay
    final_wealth = wealth[tree.leaves]
    leaf_root_p = root_p[tree.leaves]
    if scaled:
        blocks["s"] = level / math.sqrt(1 + market.sharpe**2)
        blocks["y"] = leaf_root_p * np.maximum(level - final_wealth, 0)
        return blocks
    risky = np.minimum(final_wealth, level)
    mean = tree.probability[tree.leaves] @ risky
    blocks["x"] = risky
    blocks["v"] = final_wealth - risky
    blocks["s"] = mean / market.sharpe
    blocks["y"] = leaf_root_p * (risky - mean)
    return blocks


def _pricing_blocks(verifier: Verifier, weights: Floats, scaled: bool) -> dict[str, Any]:
    """The variables of DL and DU by block, for the measure of `weights`."""
    market, tree = verifier.market, verifier.tree
    mass = node_masses(tree, branch_probabilities(verifier, weights))
    root_p = np.sqrt(tree.probability)
    envelope = (mass * market.claim_payoff)[: tree.dates[market.claim_date].stop]
    for date in reversed(range(market.claim_date)):
        later = envelope[tree.dates[date + 1]].reshape(-1, tree.branching[date]).sum(axis=1)
        envelope[tree.dates[date]] = np.maximum(envelope[tree.dates[date]], later)
    scale = root_p if scaled else np.ones(tree.size)
    deviation = ((mass - tree.probability) / root_p)[tree.leaves]
    return {"q": mass / scale, "u": envelope / scale[: len(envelope)], "s": market.sharpe, "y": deviation}
