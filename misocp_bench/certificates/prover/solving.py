"""Clarabel's answers on a system in floats."""

import math
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from misocp_bench.certificates.prover.balancing import balancing_matrix
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.floats import FloatSystem
from misocp_bench.support.arrays import Floats

_QUICK_TOLERANCE = 1e-8
_CAREFUL_TOLERANCE = 1e-11
_GOOD_ENOUGH = 1e-9  # the relative error of a careful answer
_SMALL_CONE = 4  # Clarabel factors a larger one in a sparse form, which loses digits


class Outcome(Enum):
    """How a solve ended."""

    SOLVED = "solved"
    INFEASIBLE = "infeasible"  # the multipliers show it
    UNBOUNDED = "unbounded"  # the point is a ray
    FAILED = "failed"  # the point and the multipliers are the last that Clarabel had


_OUTCOMES = {
    "Solved": Outcome.SOLVED,
    "AlmostSolved": Outcome.SOLVED,
    "PrimalInfeasible": Outcome.INFEASIBLE,
    "AlmostPrimalInfeasible": Outcome.INFEASIBLE,
    "DualInfeasible": Outcome.UNBOUNDED,
    "AlmostDualInfeasible": Outcome.UNBOUNDED,
}


@dataclass(frozen=True, eq=False)
class Answer:
    """What Clarabel found. The multipliers are for the rows of the system."""

    outcome: Outcome
    bound: float  # the value of the dual; inf if infeasible, and −inf if there is none
    point: Floats
    multipliers: Floats
    is_careful: bool = True
    error: float = 0.0  # about how far the bound of a solved system may be off


class Solver:
    """It solves with the system's `constants` as they are at the time, so a caller may change them."""

    def __init__(self, floats: FloatSystem, clock: Clock) -> None:
        self.floats = floats
        self._clock = clock
        self._prepared: dict[bool, Any] = {}  # Clarabel's solvers, by whether they are careful

    def solve(self, carefully: bool = True) -> Answer:
        """A quick solve has about eight digits, and a careful one about ten."""
        floats = self.floats
        height, width = floats.shape
        if not height and floats.costs.any():
            return Answer(Outcome.UNBOUNDED, -math.inf, -floats.costs, np.zeros(0))
        if not height:
            return Answer(Outcome.SOLVED, floats.constant_cost, np.zeros(width), np.zeros(0))
        if carefully in self._prepared:
            self._prepared[carefully].update(b=floats.constants.tolist())
        else:
            self._prepared[carefully] = self._clarabel(
                floats.matrix(-1), floats.constants, self._settings(carefully)
            )
        solution = self._prepared[carefully].solve()
        answer = self._answer(solution, np.array(solution.z), carefully)
        is_inexact = answer.outcome is Outcome.FAILED or answer.error > _GOOD_ENOUGH * max(
            1, abs(answer.bound)
        )
        return self._balanced(answer) if carefully and is_inexact else answer

    def _balanced(self, first: Answer) -> Answer:
        """Solves again if cones are lopsided at the first answer, and returns the better of the two."""
        floats = self.floats
        balancing = balancing_matrix(floats.values(first.point), floats.cones)
        if balancing is None:
            return first
        settings = self._settings(carefully=True)
        settings.equilibrate_enable = False  # Clarabel's own scaling would cost digits again
        negated = (balancing @ floats.matrix(-1)).tocsc().sorted_indices()
        solution = self._clarabel(negated, balancing @ floats.constants, settings).solve()
        second = self._answer(solution, balancing @ np.array(solution.z), is_careful=True)
        is_better = first.outcome is Outcome.FAILED or second.error < first.error
        return second if second.outcome is Outcome.SOLVED and is_better else first

    def _answer(self, solution: Any, multipliers: Floats, is_careful: bool) -> Answer:
        outcome = _OUTCOMES.get(str(solution.status), Outcome.FAILED)
        point = np.array(solution.x)
        if not (np.isfinite(point).all() and np.isfinite(multipliers).all()):
            return Answer(
                Outcome.FAILED, -math.inf, np.zeros_like(point), np.zeros_like(multipliers), is_careful
            )
        if outcome is not Outcome.SOLVED:
            bound = math.inf if outcome is Outcome.INFEASIBLE else -math.inf
            return Answer(outcome, bound, point, multipliers, is_careful)
        bound = solution.obj_val_dual + self.floats.constant_cost
        error = abs(solution.obj_val - solution.obj_val_dual) + self.floats.doubt(point, multipliers)
        return Answer(outcome, bound, point, multipliers, is_careful, error)

    def _settings(self, carefully: bool) -> Any:
        import clarabel

        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.max_threads = 1
        settings.direct_solve_method = "qdldl"
        settings.presolve_enable = False  # it would forbid updates, as would the next
        settings.chordal_decomposition_enable = False
        settings.static_regularization_constant = 1e-11  # the default shifts the optimum if values are large
        settings.max_iter = 100
        settings.time_limit = max(self._clock.left(), 1e-3)
        tolerance = _CAREFUL_TOLERANCE if carefully else _QUICK_TOLERANCE
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
        if not carefully:  # refining each step takes up to half of the time
            settings.iterative_refinement_enable = any(len(cone) > _SMALL_CONE for cone in self.floats.cones)
            settings.iterative_refinement_reltol = settings.iterative_refinement_abstol = tolerance / 10
        return settings

    def _clarabel(self, negated: sparse.csc_array, constants: Floats, settings: Any) -> Any:
        import clarabel

        floats = self.floats
        cones = [
            clarabel.ZeroConeT(floats.equation_count),
            clarabel.NonnegativeConeT(floats.inequality_count),
        ]
        cones += [clarabel.SecondOrderConeT(len(cone)) for cone in floats.cones]
        quadratic = _zero_matrix(len(floats.costs))
        return clarabel.DefaultSolver(quadratic, floats.costs, negated, constants, cones, settings)


@lru_cache(maxsize=64)
def _zero_matrix(size: int) -> sparse.csc_array:
    return sparse.csc_array((size, size))
