"""A System in floats, and Clarabel's answers on it. They are guesses: no result rests on them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from misocp_bench.certificates.prover.balancing import balancing_matrix
from enum import Enum
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.system import CONSTANT, System
from misocp_bench.support.arrays import Floats

_ROUNDING = 2.0**-51
_GOOD_ENOUGH = 1e-10  # the error of a careful answer
_LARGE_MULTIPLIER = 10.0
_LOPSIDED, _SLIGHTLY_LOPSIDED = 16.0, 3.0  # stretches of a cone; the second counts if Clarabel fell short


class Outcome(Enum):
    SOLVED = "solved"
    INFEASIBLE = "infeasible"  # the multipliers show it
    UNBOUNDED = "unbounded"  # the point is a ray
    FAILED = "failed"  # the point and the multipliers are the last that it had


_OUTCOMES = {
    "Solved": Outcome.SOLVED,
    "AlmostSolved": Outcome.SOLVED,
    "PrimalInfeasible": Outcome.INFEASIBLE,
    "AlmostPrimalInfeasible": Outcome.INFEASIBLE,
    "DualInfeasible": Outcome.UNBOUNDED,
    "AlmostDualInfeasible": Outcome.UNBOUNDED,
}


@dataclass(frozen=True)
class Accuracy:
    tolerance: float
    step_tolerance: float  # to which each step's linear system is refined
    always_refined: (
        bool  # refining takes up to half of the time, and only large cones need it for a quick answer
    )


QUICK = Accuracy(1e-8, 1e-9, always_refined=False)
CAREFUL = Accuracy(1e-11, 1e-13, always_refined=True)
_SMALL_CONE = 4  # Clarabel factors larger ones in a sparse form, which loses digits


@dataclass(frozen=True, eq=False)
class Answer:
    outcome: Outcome
    bound: float  # the value of the dual; inf if infeasible, and −inf if there is none
    point: Floats
    multipliers: Floats
    accuracy: Accuracy  # that was asked for


class FloatSystem:
    """The rows are `matrix @ point + constants`."""

    def __init__(self, system: System) -> None:
        starts, columns, values = [0], [], []
        for row in system.rows:
            for variable, coefficient in row.items():
                if variable != CONSTANT:
                    columns.append(variable)
                    values.append(float(coefficient))
            starts.append(len(columns))
        pattern = np.array(columns, dtype=np.int32), np.array(starts, dtype=np.int32)
        shape = len(system.rows), system.width
        self.matrix = sparse.csr_array((np.array(values, dtype=float), *pattern), shape=shape)
        self.constants = np.array([float(row.get(CONSTANT, 0)) for row in system.rows])
        objective = np.zeros(system.width + 1)
        objective[list(system.objective)] = [float(cost) for cost in system.objective.values()]
        self.costs, self.constant_cost = objective[:CONSTANT], float(objective[CONSTANT])

        self._equation_count, self._inequality_count = len(system.equations), len(system.inequalities)
        self._cones = [range(cone[0], cone[-1] + 1) for cone in system.laid_out(range(len(system.rows)))[2]]
        sizes = np.array([1] * self._inequality_count + [len(cone) for cone in self._cones], dtype=np.int64)
        self._heads = self._equation_count + np.cumsum(sizes) - sizes  # an inequality is a cone with no tail
        self._solvers: dict[Accuracy, Any] = {}
        self._magnitudes: sparse.csr_array | None = None

    def value(self, point: Floats) -> float:
        return float(self.costs @ point) + self.constant_cost

    def values(self, point: Floats) -> Floats:
        return self.matrix @ point + self.constants

    def heads_and_norms(self, values: Floats) -> tuple[Floats, Floats]:
        """For each inequality and then each cone, the head and the norm of the tail."""
        squares = values * values
        squares[self._heads] = 0
        return values[self._heads], np.sqrt(np.add.reduceat(squares, self._heads))

    def rooms(self, point: Floats) -> Floats:
        """For each inequality and then each cone, by how much it holds."""
        heads, norms = self.heads_and_norms(self.values(point))
        return heads - norms

    def rounding_errors(self, point: Floats) -> Floats:
        """About how far `rooms` may be off."""
        if self._magnitudes is None:
            self._magnitudes = abs(self.matrix)
        sizes = self._magnitudes @ np.abs(point) + np.abs(self.constants)
        return _ROUNDING * np.add.reduceat(sizes, self._heads)

    def solve(self, accuracy: Accuracy, clock: Clock) -> Answer:
        """With the `constants` as they are now, so that a caller may change them between solves."""
        height, width = self.matrix.shape
        if not height and self.costs.any():
            return Answer(Outcome.UNBOUNDED, -math.inf, -self.costs, np.zeros(0), accuracy)
        if not height:
            return Answer(Outcome.SOLVED, self.constant_cost, np.zeros(width), np.zeros(0), accuracy)
        if accuracy in self._solvers:
            self._solvers[accuracy].update(b=self.constants.tolist())
        else:
            settings = self._settings(accuracy, clock)
            self._solvers[accuracy] = self._new_solver(self.costs, self.matrix, self.constants, settings)
        solution = self._solvers[accuracy].solve()
        answer = self._answer(solution, accuracy)
        if accuracy is CAREFUL and answer.outcome in (Outcome.SOLVED, Outcome.FAILED):
            return self._rescaled(answer, _error(solution), clock)
        return answer

    def _rescaled(self, first: Answer, first_error: float, clock: Clock) -> Answer:
        """Solves again if the first answer shows bad scaling, and returns the better of the two.

        Large multipliers cost Clarabel digits of the point, so the costs are divided by the largest.
        """
        fell_short = first_error > _GOOD_ENOUGH
        least_stretch = _SLIGHTLY_LOPSIDED if fell_short else _LOPSIDED
        balancing = balancing_matrix(self.values(first.point), self._cones, least_stretch)
        unit = max(1.0, np.abs(first.multipliers).max())
        if balancing is None and not (fell_short and unit > _LARGE_MULTIPLIER):
            return first
        if balancing is None:
            balancing = sparse.eye_array(len(self.constants), format="csr")
        settings = self._settings(CAREFUL, clock)
        settings.tol_gap_abs = settings.tol_gap_rel = CAREFUL.tolerance * min(1, max(1, abs(first.bound)) / unit)
        solver = self._new_solver(self.costs / unit, balancing @ self.matrix, balancing @ self.constants, settings)
        solution = solver.solve()
        second = self._answer(solution, CAREFUL, unit)
        if second.outcome is not Outcome.SOLVED or _error(solution, unit) > max(first_error, _GOOD_ENOUGH):
            return first
        return replace(second, multipliers=balancing @ second.multipliers)

    def _answer(self, solution: Any, accuracy: Accuracy, cost_unit: float = 1.0) -> Answer:
        outcome = _OUTCOMES.get(str(solution.status), Outcome.FAILED)
        point = np.array(solution.x)
        multipliers = cost_unit * np.array(solution.z)
        if not (np.isfinite(point).all() and np.isfinite(multipliers).all()):
            return Answer(Outcome.FAILED, -math.inf, np.zeros_like(point), np.zeros_like(multipliers), accuracy)
        bound = math.inf if outcome is Outcome.INFEASIBLE else -math.inf
        if outcome is Outcome.SOLVED:
            bound = cost_unit * solution.obj_val_dual + self.constant_cost
        return Answer(outcome, bound, point, multipliers, accuracy)

    def _settings(self, accuracy: Accuracy, clock: Clock) -> Any:
        import clarabel

        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.max_threads = 1
        settings.direct_solve_method = "qdldl"
        settings.presolve_enable = False  # it would forbid updates, as would the next
        settings.chordal_decomposition_enable = False
        settings.static_regularization_constant = 1e-11  # the default shifts the optimum if values are large
        has_large_cone = any(len(cone) > _SMALL_CONE for cone in self._cones)
        settings.iterative_refinement_enable = accuracy.always_refined or has_large_cone
        settings.iterative_refinement_reltol = settings.iterative_refinement_abstol = accuracy.step_tolerance
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = accuracy.tolerance
        settings.max_iter = 100
        settings.time_limit = max(clock.left(), 1e-3)
        return settings

    def _new_solver(self, costs: Floats, matrix: sparse.csr_array, constants: Floats, settings: Any) -> Any:
        import clarabel

        cones = [clarabel.ZeroConeT(self._equation_count), clarabel.NonnegativeConeT(self._inequality_count)]
        cones += [clarabel.SecondOrderConeT(len(cone)) for cone in self._cones]
        negated = matrix.tocsc()
        negated.data *= -1
        return clarabel.DefaultSolver(_zero_matrix(len(costs)), costs, negated, constants, cones, settings)


def _error(solution: Any, cost_unit: float = 1.0) -> float:
    gap = abs(solution.obj_val - solution.obj_val_dual) / max(1 / cost_unit, abs(solution.obj_val))
    return float(np.nan_to_num(max(gap, solution.r_prim, solution.r_dual), nan=math.inf))


@contextmanager
def giving_up_on_overflow() -> Iterator[None]:
    """Floats only guess, so NumPy need not warn of an overflow. One that ends the work raises NotCertified."""
    try:
        with np.errstate(all="ignore"):
            yield
    except OverflowError:
        raise NotCertified("a number passed the range of floats") from None


@lru_cache(maxsize=64)
def _zero_matrix(size: int) -> sparse.csc_array:
    return sparse.csc_array((size, size))
