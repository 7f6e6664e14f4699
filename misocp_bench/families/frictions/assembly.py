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
    """Return the positions of s and of y in the block `risk`, where each inner node's s precedes its children's y."""
    # Before the y of node m lie the y of m − 1 nodes, and the s of its parent and of all earlier nodes.
    tails = np.arange(1, tree.size) + tree.parent[1:]
    is_first_child = np.diff(tree.parent) > 0
    return tails[is_first_child] - 1, tails


def assemble(model: Model, formulation: str) -> ConicProgram:
    """Return the program of `model` in `formulation`. Raises InputError if its frictions do not allow that one."""
    tree, frictions, reach = model.tree, model.frictions, model.reach
    cause = frictions.lacks(formulation)
    if cause:
        raise InputError(cause)
    size, inner = tree.size, tree.inner_count
    max_lots = frictions.max_lots
    program = ProgramBuilder()

    worth = program.variables("worth", size, lower=-reach.worth, upper=reach.worth)
    exercise = program.unit_variables("exercise", size, binary=True)
    lots = program.variables("lots", inner, integer=True, lower=-max_lots, upper=max_lots)
    level = program.variables("level", inner, lower=reach.lowest_level, upper=reach.highest_level)
    child_counts = np.bincount(tree.parent[1:])
    cones = program.cones("risk", "Q", 1 + child_counts)
    heads, tails = risk_layout(tree)
    risk = program.restrict(cones[heads], upper=reach.risk)
    shortfall = program.restrict(cones[tails], lower=0.0, upper=reach.risk[tree.parent[1:]])
    costs = _add_trading(program, model, lots, perspective=formulation == "perspective")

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


def _add_trading(
    program: ProgramBuilder, model: Model, lots: Variables, perspective: bool
) -> dict[Variables, ArrayLike]:
    """Add the variables and rows that the frictions need, and return the terms of the cost of trading."""
    tree, frictions, largest = model.tree, model.frictions, model.largest_trade
    inner = tree.inner_count
    costs: dict[Variables, ArrayLike] = {}
    change = added(diagonal(1.0, tree.size, inner), from_parent(tree, -1.0, inner)).tocsr()[:inner]  # Δ
    trading = None
    if frictions.impact:  # 2 v z ≥ Δ², with 1 for z in the plain formulation
        cones = program.cones("impact", "QR", np.full(inner, 3))
        half_square = program.restrict(cones[0::3], upper=largest * largest / 2)
        costs[half_square] = model.impact_cost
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
