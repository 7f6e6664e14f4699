"""Clarabel on the scaled hedging problem, for the cases that the tree method does not finish."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from misocp_bench.conic.clarabel_form import clarabel_form
from misocp_bench.conic.program import Cones, ConicProgram, selector
from misocp_bench.families.frictionless.hedging import hedging_program
from misocp_bench.families.frictionless.search.interior_point import Iterate, Task
from misocp_bench.families.market.model import Market

MAX_FALLBACK_TREE_SIZE = 60_000  # beyond it Clarabel takes minutes, and then breaks down


def clarabel_iterate(task: Task) -> Iterate | None:
    """Solve `task` with Clarabel. Return its answer, or None if the tree is too large or Clarabel fails."""
    import clarabel

    tree = task.market.tree
    if tree.size > MAX_FALLBACK_TREE_SIZE:
        return None
    market = _tightened_market(task)
    program = _with_fixed_exercise(hedging_program(market, scaled=True, binary=False), task)
    form = clarabel_form(program)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-11
    solution = form.solver(settings).solve()
    x = np.array(solution.x)
    multipliers = form.row_multipliers(np.array(solution.z))
    if not np.isfinite(x).all() or "Infeasible" in str(solution.status):
        return None

    blocks = {name: x[indices] for name, indices in program.variable_blocks.items()}
    value = blocks["value"][0]
    cost = market.ask @ blocks["bought"] - market.bid @ blocks["sold"]
    level_above_outlay = 0.0 if market.sharpe is None else math.sqrt(1 + market.sharpe**2) * blocks["s"][0]
    root_p = np.sqrt(tree.probability)
    mass = root_p * np.abs(multipliers[program.row_blocks["self_financing"]])
    exercise = np.clip(blocks["exercise"][: market.early_count], 0, 1)
    return Iterate(
        mass=mass[tree.leaves],
        money_in_stock=blocks["a"] / root_p[: tree.inner_count],
        options=blocks["bought"] - blocks["sold"],
        level=float(value + cost + level_above_outlay),
        exercise=np.where(task.free, exercise, task.stopped),
        value=float(value),
        error=math.nan,
    )


def _tightened_market(task: Task) -> Market:
    """The task's market, with its quotes and its Sharpe limit narrowed by the task's margin."""
    market = task.market
    quotes = tuple(
        replace(quote, bid=quote.bid + inset, ask=quote.ask - inset)
        for quote, inset in zip(market.quotes, task.quote_insets(), strict=True)
    )
    sharpe = None if market.sharpe is None else market.sharpe * (1 - task.margin)
    return replace(market, quotes=quotes, sharpe=sharpe)


def _with_fixed_exercise(program: ConicProgram, task: Task) -> ConicProgram:
    """Add a row for each node where exercise is not free: e = 1 where the task stops, and e = 0 elsewhere."""
    fixed = np.flatnonzero(~task.free)
    rows = selector(program.variable_blocks["exercise"].start + fixed, program.variable_count)
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, rows]),
        offset=np.append(program.offset, -task.stopped[fixed].astype(float)),
        row_cones=program.row_cones + Cones((("L=", len(fixed)),)),
    )
