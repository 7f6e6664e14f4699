"""Solves the relaxation of a presolved system within a box."""

import math
from dataclasses import replace

import numpy as np

from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.floats import FloatSystem
from misocp_bench.certificates.prover.solving import Answer, Outcome, Solver
from misocp_bench.certificates.prover.system import CONSTANT, System, affine

MOST_SHAPES = 64  # of boxes, for which work is kept


class Relaxation:
    def __init__(self, core: System, clock: Clock) -> None:
        self._core = core
        self._clock = clock
        self._by_shape: dict[object, Solver] = {}
        self._first_bound = len(core.equations) + len(core.inequalities)

    def solve(self, box: Box, carefully: bool = False) -> Answer:
        """The answer has the multipliers of the core's rows alone. Those of the bounds follow from them."""
        if box.crossed() is not None:
            return Answer(
                Outcome.INFEASIBLE, math.inf, np.zeros(self._core.width), np.zeros(len(self._core.rows))
            )
        solver = self._solver(box)
        sides = [-float(box.lower[j].value) for j in sorted(box.lower)]
        sides += [float(box.upper[j].value) for j in sorted(box.upper)]
        bounds = slice(self._first_bound, self._first_bound + len(sides))
        solver.floats.constants[bounds] = sides

        answer = solver.solve(carefully)
        if answer.outcome is Outcome.FAILED and not carefully:
            answer = solver.solve(carefully=True)
        return replace(answer, multipliers=np.delete(answer.multipliers, bounds))

    def _solver(self, box: Box) -> Solver:
        shape = box.shape()
        if shape not in self._by_shape:
            if len(self._by_shape) >= MOST_SHAPES:
                self._by_shape.clear()
            self._by_shape[shape] = Solver(FloatSystem(within(self._core, box)), self._clock)
        return self._by_shape[shape]


def within(core: System, box: Box) -> System:
    """The bounds follow the core's inequalities: the lower ones, and then the upper ones."""
    lower = [affine({j: 1, CONSTANT: -box.lower[j].value}) for j in sorted(box.lower)]
    upper = [affine({j: -1, CONSTANT: box.upper[j].value}) for j in sorted(box.upper)]
    return core.with_rows(inequalities=lower + upper)
