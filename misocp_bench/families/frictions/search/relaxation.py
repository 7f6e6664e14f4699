"""Solves the relaxation with Clarabel, and repairs its answer into a plan that the verifier takes."""

import math
from dataclasses import replace
from functools import partial

import clarabel
import numpy as np
from scipy import sparse

from misocp_bench.conic.builder import LOWER_BOUNDS
from misocp_bench.conic.clarabel_form import clarabel_form
from misocp_bench.conic.duality import dual_bound
from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.families.frictions.assembly import assemble, risk_layout
from misocp_bench.families.frictions.model import Model
from misocp_bench.families.frictions.points import GRID, outcome
from misocp_bench.families.frictions.proof import Plan, Relaxation
from misocp_bench.support.arrays import Floats

# The proved bound multiplies each residual by a variable's bound, which may be thousands of times the optimum.
_TOLERANCE = 1e-11
_LOOSELY_BOUNDED = ("worth", "level", "risk")  # their bounds never bind, and make Clarabel less accurate


def solve_relaxation(model: Model, formulation: str) -> Relaxation | None:
    """Return a feasible plan and multipliers for the relaxation of `formulation`, or None if Clarabel fails."""
    program = assemble(model, formulation)
    point, multipliers = _solve_with_clarabel(program)
    if not np.all(np.abs(np.append(point, multipliers)) < 1e30):  # Clarabel broke down
        return None
    blocks = {name: point[block.start : block.stop] for name, block in program.variable_blocks.items()}
    perspective = formulation == "perspective"
    trading = blocks["impact"][1::3] if perspective else np.zeros(model.tree.inner_count)
    plan = _feasible_plan(model, blocks["exercise"], blocks["lots"], trading)
    balanced = _balanced_multipliers(model, program, multipliers)
    multipliers = min(multipliers, balanced, key=partial(dual_bound, program))
    return Relaxation(outcome(model, plan, perspective, choose_levels=True).plan, multipliers)


def _solve_with_clarabel(program: ConicProgram) -> tuple[Floats, Floats]:
    """Solve without the loose bounds. Returns a point, and multipliers for the variables and then the rows."""
    width = program.variable_count
    loose = np.zeros(width, dtype=bool)
    for name in _LOOSELY_BOUNDED:
        loose[program.variable_blocks[name]] = True

    # We write the variables' cones as rows, above the program's own, so that they get multipliers too.
    # The rows of lower bounds come last, so to drop some of them only shortens the last cone.
    first_bound_row = program.row_blocks[LOWER_BOUNDS].start
    bounded_variables = program.matrix[first_bound_row:].indices
    kept = np.append(np.ones(width + first_bound_row, dtype=bool), ~loose[bounded_variables])
    cones = program.variable_cones + program.row_cones
    sizes = np.append(cones.sizes[:-1], cones.sizes[-1] - np.count_nonzero(~kept))
    as_rows = replace(
        program,
        matrix=sparse.vstack([sparse.eye_array(width), program.matrix], format="csr")[kept],
        offset=np.append(np.zeros(width), program.offset)[kept],
        variable_cones=Cones((("F", width),)),
        row_cones=Cones.from_arrays(cones.kinds, sizes),
        upper=np.where(loose, np.inf, program.upper),
    )

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method = "qdldl"  # it has one thread, so it always gives the same digits
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = _TOLERANCE
    form = clarabel_form(as_rows)
    solution = form.solver(settings).solve()
    multipliers = np.zeros(len(kept))
    multipliers[kept] = form.row_multipliers(np.array(solution.z))[: kept.sum()]
    return np.array(solution.x), multipliers


def _balanced_multipliers(model: Model, program: ConicProgram, multipliers: Floats) -> Floats:
    """Adjust the multipliers so that they leave no reduced cost on w, c, s and y, whose bounds are loose.

    Let the row of w[n] have the multiplier −q[n]. Then the shortfall rows of n's children need q[n] g, where
    g·r = 1 and ‖g‖ ≤ R, and each child m gets q[m] = q[n] g[m] r[m].
    """
    tree = model.tree
    balanced = multipliers.copy()
    of_rows = balanced[program.variable_count :]  # a view
    of_shortfall = np.append(0.0, np.maximum(of_rows[program.row_blocks["shortfall"]], 1e-100))  # by node
    mass = np.ones(tree.size)  # q
    for date, nodes in enumerate(tree.dates[:-1]):
        weight = model.by_parent(model.weight, date)
        of_children = model.by_parent(of_shortfall, date)  # a view
        # g = r + tilt has ‖g‖² = 1 + ‖tilt‖², so we shorten a tilt that is longer than √(R² − 1).
        tilt = of_children / (of_children * weight).sum(axis=1, keepdims=True) - weight
        longest = math.sqrt(model.limits[date] ** 2 - 1)
        tilt *= longest / np.maximum(np.linalg.norm(tilt, axis=1, keepdims=True), longest)
        of_children[:] = mass[nodes, None] * (weight + tilt)
        mass[tree.dates[date + 1]] = (of_children * weight).ravel()
    of_rows[program.row_blocks["worth"]] = -mass
    of_rows[program.row_blocks["shortfall"]] = of_shortfall[1:]

    heads, tails = risk_layout(tree)
    first_risk = program.variable_blocks["risk"].start
    balanced[first_risk + heads] = model.at_inner_nodes(model.limits) * mass[: tree.inner_count]
    balanced[first_risk + tails] = -of_shortfall[1:]
    return balanced


def _feasible_plan(model: Model, exercise: Floats, lots: Floats, trading: Floats) -> Plan:
    """Round the solver's decisions to the grid, and cut each to the rights and trades left, from the root down."""
    tree, frictions = model.tree, model.frictions
    exercise, lots, trading = (np.round(values / GRID) * GRID for values in (exercise, lots, trading))
    max_trades = tree.stages if frictions.max_trades is None else frictions.max_trades

    # The state on arrival at each node of a date.
    rights = np.array([float(frictions.rights)])
    trades_left = np.array([float(max_trades)])
    held = np.zeros(1)
    for date, nodes in enumerate(tree.dates[:-1]):
        largest = model.largest_trade[nodes]
        trade = np.clip(lots[nodes], -frictions.max_lots, frictions.max_lots) - held
        trading_needed = np.ceil(np.abs(trade) / largest / GRID) * GRID  # the least z with |Δ| ≤ D z
        exercise[nodes] = np.clip(exercise[nodes], 0, np.minimum(rights, 1))
        trading[nodes] = np.minimum(np.maximum(trading[nodes], trading_needed), np.minimum(trades_left, 1))
        lots[nodes] = held + np.clip(trade, -largest * trading[nodes], largest * trading[nodes])

        branches = tree.branching[date]
        rights = (rights - exercise[nodes]).repeat(branches)
        trades_left = (trades_left - trading[nodes]).repeat(branches)
        held = lots[nodes].repeat(branches)
    exercise[tree.leaves] = np.minimum(rights, 1)
    return Plan(exercise, lots, trading, level=np.zeros(tree.inner_count))
