"""The program PF. Its blocks are named as in `docs/frictions.md`."""

import numpy as np
from numpy.typing import ArrayLike

from misocp_bench.conic.builder import ProgramBuilder, Variables
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.frictions.model import Model
from misocp_bench.families.market.tree import Tree
from misocp_bench.families.market.tree_blocks import added, diagonal, from_parent, paths
from misocp_bench.support.arrays import Ints
from misocp_bench.support.errors import InputError


def risk_layout(tree: Tree) -> tuple[Ints, Ints]:
    """Where s and y lie in the block `risk`: each inner node's s, then the y of its children."""
    shortfall = np.arange(1, tree.size) + tree.parent[1:]
    return shortfall[np.diff(tree.parent) > 0] - 1, shortfall


def assemble(model: Model, formulation: str) -> ConicProgram:
    tree, frictions, reach, program = model.tree, model.frictions, model.reach, ProgramBuilder()
    if cause := frictions.lacks(formulation):
        raise InputError(cause)
    size, inner, most = tree.size, tree.inner_count, frictions.max_lots

    worth = program.variables("worth", size, lower=-reach.worth, upper=reach.worth)
    exercise = program.unit_variables("exercise", size, binary=True)
    lots = program.variables("lots", inner, integer=True, lower=-most, upper=most)
    level = program.variables("level", inner, lower=reach.lowest_level, upper=reach.highest_level)
    cones, (heads, tails) = program.cones("risk", "Q", 1 + np.bincount(tree.parent[1:])), risk_layout(tree)
    risk = program.restrict(cones[heads], upper=reach.risk)
    shortfall = program.restrict(cones[tails], lower=0.0, upper=reach.risk[tree.parent[1:]])
    costs = _trading(program, model, lots, perspective=formulation == "perspective")

    # w = H e − cost + c − R s, and w = H e at the leaves.
    at_inner_nodes = {**costs, level: -1.0, risk: model.at_inner_nodes(model.limits)}
    padded = {block: diagonal(factor, size, inner) for block, factor in at_inner_nodes.items()}
    program.equal("worth", {worth: 1.0, exercise: -model.market.claim_payoff, **padded})
    # y ≥ r (c − w) − d h, with the parent's c and h.
    program.at_least(
        "shortfall",
        {
            shortfall: 1.0,
            level: from_parent(tree, -model.weight, inner).tocsr()[1:],
            worth[1:]: model.weight[1:],
            lots: from_parent(tree, model.weighted_gain, inner).tocsr()[1:],
        },
    )
    program.at_most("exercise_rights", {exercise: paths(tree)}, frictions.rights)
    return program.finish("max", {worth[:1]: 1.0})


def _trading(
    program: ProgramBuilder, model: Model, lots: Variables, perspective: bool
) -> dict[Variables, ArrayLike]:
    """Adds what the frictions need, and returns the terms of the cost."""
    tree, frictions, largest = model.tree, model.frictions, model.largest_trade
    inner, costs = tree.inner_count, dict[Variables, ArrayLike]()
    change = added(diagonal(1.0, tree.size, inner), from_parent(tree, -1.0, inner)).tocsr()[:inner]  # Δ
    trading = None
    if frictions.impact:  # 2 v z ≥ Δ², with 1 for z in the plain formulation
        cones = program.cones("impact", "QR", np.full(inner, 3))
        costs[program.restrict(cones[0::3], upper=largest * largest / 2)] = model.impact_cost
        if perspective:
            trading = program.restrict(cones[1::3], upper=1.0, integer=True)
        else:
            program.restrict(cones[1::3], lower=1.0, upper=1.0)
        trade = program.restrict(cones[2::3], lower=-largest, upper=largest, integer=True)
        program.equal("trade", {trade: 1.0, lots: -change})
    if trading is None and (frictions.fixed_cost or frictions.max_trades is not None):
        trading = program.unit_variables("trading", inner, binary=True)
    if trading is not None or frictions.proportional_cost:
        volume = program.variables("volume", inner, nonnegative=True, upper=largest)
        costs[volume] = model.volume_cost
        program.at_least("bought", {volume: 1.0, lots: -change})
        program.at_least("sold", {volume: 1.0, lots: change})
    if trading is not None:
        costs[trading] = frictions.fixed_cost
        program.at_most("trading", {volume: 1.0, trading: -largest})
        if frictions.max_trades is not None:
            program.at_most("max_trades", {trading: paths(tree, -2)}, frictions.max_trades)
    return costs
