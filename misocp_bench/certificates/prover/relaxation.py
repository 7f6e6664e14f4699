"""Solves the relaxation of a presolved system within a box."""

import math
from dataclasses import replace

import numpy as np

from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.floats import FloatSystem
from misocp_bench.certificates.prover.solving import Answer, Outcome, Solver
from misocp_bench.certificates.prover.system import CONSTANT, System, affine

_MOST_SHAPES = 64
_MOST_KEPT = 400_000  # coefficients, over all shapes


def shapes_to_keep(core: System) -> int:
    """For how many shapes of boxes prepared work may be kept in memory."""
    size = 1 + core.width + sum(map(len, core.rows))
    return max(2, min(_MOST_SHAPES, _MOST_KEPT // size))


class Relaxation:
    """It keeps a solver for each shape of box, and changes only that solver's constants from node to node."""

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
            if len(self._by_shape) >= shapes_to_keep(self._core):
                self._by_shape.clear()
            self._by_shape[shape] = Solver(FloatSystem(within(self._core, box)), self._clock)
        return self._by_shape[shape]


def within(core: System, box: Box) -> System:
    """The bounds follow the core's inequalities: the lower ones, and then the upper ones."""
    lower = [affine({j: 1, CONSTANT: -box.lower[j].value}) for j in sorted(box.lower)]
    upper = [affine({j: -1, CONSTANT: box.upper[j].value}) for j in sorted(box.upper)]
    return core.with_rows(inequalities=lower + upper)
