"""The duals, DL and DU: the least price of the claim over the measures in Q."""

import numpy as np

from misocp_bench.conic.builder import ProgramBuilder, Variables
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree_blocks import (
    added,
    diagonal,
    hedge_payoffs,
    over_children,
    over_parent,
)
from misocp_bench.support.arrays import Floats


def pricing_program(market: Market, scaled: bool, early_exercise: bool, loosened: bool) -> ConicProgram:
    """With `scaled`, the variables are q/√p and u/√p, and a node's rows are divided by its √p.

    Version 1 of the manifest wrote DU without `loosened`.
    """
    tree, claim, program = market.tree, market.claim_payoff, ProgramBuilder()
    scale = np.sqrt(tree.probability) if scaled else np.ones(tree.size)
    shrink = over_parent(tree, scale)
    measure = _measure(program, market, scale, scaled)
    maturity, early = tree.dates[market.claim_date], market.early_count

    if early_exercise and any(discount != 1 for discount in tree.discount):
        envelope = program.variables("u", maturity.stop)
        waiting = added(
            diagonal(1.0, early, maturity.stop), over_children(tree, -shrink, early, maturity.stop)
        )
        program.at_least("exercise_now", {envelope: 1.0, measure[: maturity.stop]: -claim[: maturity.stop]})
        program.at_least("exercise_later", {envelope: waiting})
        return program.finish("min", {envelope[:1]: 1})
    if early_exercise:
        # The other rows imply these, and make them tight where the payoff is linear. Rounding moves them by
        # less than 2⁻⁵³ (5 S + 4 H), so with a little more taken off H they stay implied in the file.
        now = np.maximum(claim - 2.0**-50 * (tree.price + claim), 0.0) if loosened else claim
        gain = added(diagonal(now, early, tree.size), over_children(tree, -shrink * claim, early))
        program.at_most("waiting_pays", {measure: gain})
    return program.finish("min", {measure[maturity]: (scale * claim)[maturity]})


def _measure(program: ProgramBuilder, market: Market, scale: Floats, scaled: bool) -> Variables:
    """Variables that lie in Q."""
    tree, price, inner = market.tree, market.tree.price, market.tree.inner_count
    shrink = over_parent(tree, scale)
    measure = program.variables("q", tree.size, nonnegative=True)
    if scaled:
        drift = over_children(tree, shrink * (over_parent(tree, price) - 1), inner)
    else:
        drift = added(diagonal(-price, inner, tree.size), over_children(tree, price, inner))
    program.equal("total_mass", {measure[:1]: 1.0}, 1)
    program.equal(
        "mass", {measure: added(diagonal(-1.0, inner, tree.size), over_children(tree, shrink, inner))}
    )
    program.equal("martingale", {measure: drift})
    hedge_prices = hedge_payoffs(market, scale).T
    program.at_least("bid", {measure: hedge_prices}, market.bid)
    program.at_most("ask", {measure: hedge_prices}, market.ask)

    if market.sharpe is not None:
        probability = tree.probability[tree.leaves]
        root = np.sqrt(probability)
        radius, deviation = program.cone("s", "y", tree.leaf_count)
        # √p y = q − p, multiplied out: dividing by √p would give entries that solvers refuse.
        factor, mean = (1.0, root) if scaled else (root, probability)
        program.equal("deviation", {deviation: factor, measure[tree.leaves]: -1.0}, -mean)
        program.equal("sharpe", {radius: 1.0}, market.sharpe)
    return measure
