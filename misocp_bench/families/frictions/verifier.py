"""Derives bounds from a proof, in interval arithmetic, on the numbers that go into the file."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from misocp_bench.conic.duality import dual_bound
from misocp_bench.conic.optimum import Bounds
from misocp_bench.families.family import InvalidProof
from misocp_bench.families.frictions.assembly import assemble
from misocp_bench.families.frictions.induction import Induction
from misocp_bench.families.frictions.model import Model
from misocp_bench.families.frictions.points import GRID, Outcome, outcome, trades
from misocp_bench.families.frictions.proof import Plan, PlanProof
from misocp_bench.support.interval import strict_arithmetic


def verify_optimum(proof: PlanProof) -> Bounds:
    """Return bounds on the optimum, which is the same in both formulations.

    Raises InvalidProof unless the proof's plan gives a feasible point.
    """
    lower = checked_outcome(proof.model, proof.plan, whole=True).value
    with _checked_arithmetic():
        upper = Induction(proof.model).root_bound()
    return _enclosure(lower, upper)


def verify_relaxation(proof: PlanProof, formulation: str) -> Bounds:
    """Return bounds on the optimum of the relaxation of `formulation`. Raises InvalidProof on any fault."""
    model = proof.model
    lower = best_relaxed_outcome(proof, formulation).value
    with _checked_arithmetic():
        upper = float(model.reach.worth[0])
        found = proof.relaxations.get(formulation)
        if found:
            program = assemble(model, formulation)
            count = program.variable_count + program.row_count
            _require(found.multipliers.shape == (count,), "its multipliers do not fit the program")
            _require(np.isfinite(found.multipliers), "a multiplier is not finite")
            upper = min(upper, dual_bound(program, found.multipliers))
    return _enclosure(lower, upper)


def best_relaxed_outcome(proof: PlanProof, formulation: str) -> Outcome:
    """Return the better outcome of the integer plan and, if the proof has one, the relaxed plan of `formulation`."""
    plans = [proof.plan]
    if formulation in proof.relaxations:
        plans.append(proof.relaxations[formulation].plan)
    perspective = formulation == "perspective"
    outcomes = [checked_outcome(proof.model, plan, perspective=perspective) for plan in plans]
    return max(outcomes, key=lambda found: found.value)


def checked_outcome(model: Model, plan: Plan, *, whole: bool = False, perspective: bool = False) -> Outcome:
    """Return the outcome of `plan`. Raises InvalidProof unless it is feasible and, with `whole`, integer."""
    with _checked_arithmetic():
        _check_decisions(model, plan, 1.0 if whole else GRID)
        found = outcome(model, plan, perspective)
        reach = model.reach
        _require(
            (reach.lowest_level <= plan.level) & (plan.level <= reach.highest_level),
            "a level is out of bounds",
        )
        _require(np.maximum(-found.worth.low, found.worth.high) <= reach.worth, "a worth is out of bounds")
        _require(found.risk <= reach.risk, "a risk is out of bounds")  # and each y is at most its s
    return found


def _check_decisions(model: Model, plan: Plan, grid: float) -> None:
    """Check the plan's exercise and trading against the rows and bounds, and that they are multiples of `grid`."""
    tree, frictions = model.tree, model.frictions
    e, h, z = plan.exercise, plan.lots, plan.trading
    _require(e.shape == (tree.size,), "its plan does not fit the tree")
    _require(h.shape == z.shape == plan.level.shape == (tree.inner_count,), "its plan does not fit the tree")
    _require(np.isfinite(np.concatenate([e, h, z, plan.level])), "a number of its plan is not finite")
    shares = np.concatenate([e, z])
    _require((shares >= 0) & (shares <= 1), "its plan exercises or trades by a share outside 0 to 1")
    _require(np.abs(h) <= frictions.max_lots, "its plan holds more than max_lots")
    _require(np.concatenate([shares, h]) % grid == 0, f"a decision of its plan is not a multiple of {grid:g}")
    _require(np.abs(trades(model, h)) <= model.largest_trade * z, "its plan trades without paying")
    _require(tree.sum_down(e) <= frictions.rights, "its plan exercises more than its rights")
    if frictions.max_trades is not None:
        made = tree.sum_down(np.append(z, np.zeros(tree.leaf_count)))
        _require(made <= frictions.max_trades, "its plan trades more than max_trades")


def _enclosure(lower: float, upper: float) -> Bounds:
    lower = max(lower, 0.0)  # doing nothing is worth 0
    _require(lower <= upper, "its bounds cross")
    return lower, upper


@contextmanager
def _checked_arithmetic() -> Iterator[None]:
    """Turn an overflow or an invalid operation inside the block into InvalidProof."""
    try:
        with strict_arithmetic():
            yield
    except FloatingPointError as error:
        raise InvalidProof(f"its arithmetic leaves the range of floats ({error})") from None


def _require(condition: object, otherwise: str) -> None:
    if not np.all(np.asarray(condition)):
        raise InvalidProof(otherwise)
