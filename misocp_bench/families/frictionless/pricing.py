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
    """Return the program DU if `early_exercise` is set, and otherwise DL.

    With `scaled`, the variables are q/√p and u/√p, and a node's rows are divided by its √p.
    `loosened` gives DU's rows `waiting_pays` room for rounding. Version 1 of the manifest wrote DU without it.
    """
    tree, claim = market.tree, market.claim_payoff
    program = ProgramBuilder()
    scale = np.sqrt(tree.probability) if scaled else np.ones(tree.size)
    shrink = over_parent(tree, scale)
    measure = _add_measure(program, market, scale, scaled)
    maturity = tree.dates[market.claim_date]
    early = market.early_count

    has_interest = any(discount != 1 for discount in tree.discount)
    if early_exercise and has_interest:
        # u is q times the Snell envelope: at least q H, and at least the sum of the children's u.
        envelope = program.variables("u", maturity.stop)
        waiting = added(
            diagonal(1.0, early, maturity.stop), over_children(tree, -shrink, early, maturity.stop)
        )
        program.at_least("exercise_now", {envelope: 1.0, measure[: maturity.stop]: -claim[: maturity.stop]})
        program.at_least("exercise_later", {envelope: waiting})
        return program.finish("min", {envelope[:1]: 1})
    if early_exercise:
        # Without interest, waiting is never worse than exercising: q H ≤ the sum of the children's q H.
        # The other rows imply this, with equality where the payoff is linear, so rounding could make the file
        # infeasible. Rounding moves a row by less than 2⁻⁵³ (5 S + 4 H), and we take a little more off H.
        now = np.maximum(claim - 2.0**-50 * (tree.price + claim), 0.0) if loosened else claim
        gain = added(diagonal(now, early, tree.size), over_children(tree, -shrink * claim, early))
        program.at_most("waiting_pays", {measure: gain})
    return program.finish("min", {measure[maturity]: (scale * claim)[maturity]})


def _add_measure(program: ProgramBuilder, market: Market, scale: Floats, scaled: bool) -> Variables:
    """Add the variables q, and the rows and the cone that keep them in Q. Return q."""
    tree, price, inner = market.tree, market.tree.price, market.tree.inner_count
    shrink = over_parent(tree, scale)
    measure = program.variables("q", tree.size, nonnegative=True)
    if scaled:
        drift = over_children(tree, shrink * (over_parent(tree, price) - 1), inner)
    else:
        drift = added(diagonal(-price, inner, tree.size), over_children(tree, price, inner))
    program.equal("total_mass", {measure[:1]: 1.0}, 1)
    children_less_parent = added(diagonal(-1.0, inner, tree.size), over_children(tree, shrink, inner))
    program.equal("mass", {measure: children_less_parent})
    program.equal("martingale", {measure: drift})
    hedge_prices = hedge_payoffs(market, scale).T
    program.at_least("bid", {measure: hedge_prices}, market.bid)
    program.at_most("ask", {measure: hedge_prices}, market.ask)

    if market.sharpe is not None:
        probability = tree.probability[tree.leaves]
        root_p = np.sqrt(probability)
        radius, deviation = program.cone("s", "y", tree.leaf_count)
        # √p y = q − p, multiplied out: dividing by √p would give entries that solvers refuse.
        factor = 1.0 if scaled else root_p
        mean = root_p if scaled else probability
        program.equal("deviation", {deviation: factor, measure[tree.leaves]: -1.0}, -mean)
        program.equal("sharpe", {radius: 1.0}, market.sharpe)
    return measure
