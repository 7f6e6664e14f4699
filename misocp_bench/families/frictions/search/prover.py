"""Finds a case's proof."""

import numpy as np

from misocp_bench.families.frictions.induction import Induction
from misocp_bench.families.frictions.model import FORMULATIONS, Model
from misocp_bench.families.frictions.points import outcome, trades
from misocp_bench.families.frictions.proof import Plan, PlanProof
from misocp_bench.families.frictions.search.relaxation import solve_relaxation

LARGEST_RELAXED_TREE = 25_000  # past it, solving the relaxation would take far longer than all the rest


def find_proof(model: Model) -> PlanProof:
    """Return a proof with an optimal plan and, unless the tree is large, each formulation's solved relaxation."""
    relaxations = {}
    for formulation in FORMULATIONS:
        if model.tree.size > LARGEST_RELAXED_TREE or model.frictions.lacks(formulation):
            continue
        relaxation = solve_relaxation(model, formulation)
        if relaxation:
            relaxations[formulation] = relaxation
    return PlanProof(model, best_plan(model), relaxations)


def best_plan(model: Model) -> Plan:
    """Return an optimal integer plan, found by following the induction's tables down from the root."""
    tree = model.tree
    payoff = model.market.claim_payoff
    tables = Induction(model)
    exercise = np.zeros(tree.size)
    lots = np.zeros(tree.inner_count)
    holdings = np.arange(len(tables.lots))

    # The state on arrival at each node of a date, as indices into the tables.
    rights = np.array([tables.states[0] - 1])
    trades_left = np.array([tables.states[1] - 1])
    held = np.array([model.frictions.max_lots])  # the index of 0 lots
    for date, nodes in enumerate(tree.dates[:-1]):
        # These arrays have a row for each node, and a column for each holding to move to.
        rows = np.arange(len(held))
        sizes = np.abs(holdings - held[:, None])
        trades_after = trades_left[:, None] - np.where(sizes > 0, tables.toll, 0)
        cost = np.where(sizes > 0, tables.trade_costs(nodes, sizes.astype(float)).low, 0.0)
        cost[trades_after < 0] = np.inf
        table = tables.holding[date]
        waiting = table[rows[:, None], rights[:, None], trades_after, holdings] - cost
        stopping = table[rows[:, None], rights[:, None] - 1, trades_after, holdings] - cost

        can_stop = (rights > 0) & (payoff[nodes] > 0)
        stops = can_stop & (payoff[nodes] + stopping.max(axis=1) > waiting.max(axis=1))
        chosen = np.where(stops[:, None], stopping, waiting).argmax(axis=1)
        exercise[nodes] = stops
        lots[nodes] = tables.lots[chosen]

        branches = tree.branching[date]
        rights = (rights - stops).repeat(branches)
        trades_left = trades_after[rows, chosen].repeat(branches)
        held = chosen.repeat(branches)
    exercise[tree.leaves] = (rights > 0) & (payoff[tree.leaves] > 0)

    trading = (trades(model, lots) != 0).astype(float)
    plan = Plan(exercise, lots, trading, level=np.zeros(tree.inner_count))
    if outcome(model, plan, choose_levels=True).value > 0:
        return plan
    # Rounding can leave a worthless plan just below 0, whereas doing nothing is worth exactly 0.
    return Plan(
        np.zeros_like(exercise), np.zeros_like(lots), np.zeros_like(trading), np.zeros_like(plan.level)
    )
