"""The buyer's hedging problem: P, and its variants without hedges, cone or integers."""

import math

import numpy as np
from scipy import sparse

from misocp_bench.conic.builder import ProgramBuilder, Terms, Variables
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree_blocks import (
    added,
    diagonal,
    from_parent,
    hedge_payoffs,
    over_parent,
    paths,
)
from misocp_bench.support.arrays import Floats


def hedging_program(market: Market, scaled: bool, binary: bool) -> ConicProgram:
    """Return the program that maximises the price V that a buyer can pay for the claim and still hedge it.

    `scaled` chooses the scaled formulation over the paper's. `binary` makes the exercise variables integer.
    """
    tree = market.tree
    program = ProgramBuilder()
    value = program.variables("value", 1)
    bought = program.variables("bought", len(market.quotes), nonnegative=True)
    sold = program.variables("sold", len(market.quotes), nonnegative=True)
    exercise = program.unit_variables("exercise", tree.size, binary=binary)

    # What leaves the portfolio at each node: V + ask·ξ⁺ − bid·ξ⁻ at the root, less G·ξ + H e everywhere.
    scale = np.sqrt(tree.probability) if scaled else np.ones(tree.size)
    payoffs = hedge_payoffs(market, scale)
    outflow = {
        value: diagonal(1.0, tree.size, 1),
        bought: added(-payoffs, _at_root(market.ask, tree.size)),
        sold: added(payoffs, _at_root(-market.bid, tree.size)),
        exercise: -scale * market.claim_payoff,
    }
    if scaled:
        _add_scaled_portfolio(program, market, outflow)
    else:
        _add_paper_portfolio(program, market, outflow)
    program.at_most("exercise_once", {exercise: paths(tree)}, 1)
    return program.finish("max", {value: 1})


def _at_root(prices: Floats, height: int) -> sparse.coo_array:
    """A block of `height` rows, with `prices` in the root's row and zeros in the others."""
    block = sparse.coo_array(prices[None, :])
    return sparse.coo_array((block.data, block.coords), shape=(height, len(prices)))


def _add_paper_portfolio(program: ProgramBuilder, market: Market, outflow: Terms) -> None:
    """Add the units of bond and stock at each node, their self-financing rows, and the limit on final losses."""
    tree = market.tree
    price, leaves = tree.price, tree.leaves
    bond = program.variables("bond", tree.size)
    stock = program.variables("stock", tree.size)
    rebalancing = {
        bond: added(from_parent(tree, -1.0), diagonal(1.0, tree.size, tree.size)),
        stock: added(from_parent(tree, -price), diagonal(price, tree.size, tree.size)),
    }
    program.equal("self_financing", {**outflow, **rebalancing})

    final_wealth: dict[Variables, object] = {bond[leaves]: 1.0, stock[leaves]: price[leaves]}
    if market.sharpe is None:
        program.at_least("no_loss", final_wealth)
        return
    # Final wealth is x + v with v ≥ 0, where the mean of x is at least λ times its standard deviation.
    probability = tree.probability[leaves]
    root_p = np.sqrt(probability)
    risky = program.variables("x", tree.leaf_count)
    surplus = program.variables("v", tree.leaf_count, nonnegative=True)
    risk, deviation = program.cone("s", "y", tree.leaf_count)
    program.equal("final_wealth", {**final_wealth, risky: -1.0, surplus: -1.0})
    program.equal("mean", {risky: probability[None, :], risk: -market.sharpe})
    program.equal("deviation", {deviation: 1.0, risky: -root_p, risk: market.sharpe * root_p[:, None]})


def _add_scaled_portfolio(program: ProgramBuilder, market: Market, outflow: Terms) -> None:
    """The same in the scaled formulation, where w is √p times the wealth, and a is √p times the money in stock."""
    tree = market.tree
    root_p = np.sqrt(tree.probability)
    shrink = over_parent(tree, root_p)  # a node's √p over its parent's
    returns = over_parent(tree, tree.price) - 1
    wealth = program.variables("w", tree.size)
    in_stock = program.variables("a", tree.inner_count)
    growth = {
        wealth: added(from_parent(tree, -shrink), diagonal(1.0, tree.size, tree.size)),
        in_stock: from_parent(tree, -shrink * returns, tree.inner_count),
    }
    program.equal("self_financing", {**outflow, **growth})

    if market.sharpe is None:
        program.at_least("no_loss", {wealth[tree.leaves]: 1.0})
        return
    risk, shortfall = program.cone("s", "y", tree.leaf_count)
    level = math.sqrt(1 + market.sharpe * market.sharpe) * root_p[tree.leaves, None]
    program.at_least("shortfall", {shortfall: 1.0, wealth[tree.leaves]: 1.0, risk: -level})
