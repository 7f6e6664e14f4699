"""Solves the relaxation of a presolved system within a box."""

import math
from dataclasses import replace

import numpy as np

from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.numeric import CAREFUL, QUICK, Answer, FloatSystem, Outcome
from misocp_bench.certificates.prover.system import CONSTANT, System, affine

MOST_SHAPES = 64  # of boxes, for which work is kept


class Relaxation:
    def __init__(self, core: System, clock: Clock) -> None:
        self._core = core
        self._clock = clock
        self._by_shape: dict[object, FloatSystem] = {}
        self._first_bound = len(core.equations) + len(core.inequalities)
        self._quick_failures = 0
        self.solves = 0

    def solve(self, box: Box, carefully: bool = False) -> Answer:
        """The answer has the multipliers of the core's rows alone. Those of the bounds follow from them."""
        if box.crossed() is not None:
            nothing = np.zeros(self._core.width), np.zeros(len(self._core.rows))
            return Answer(Outcome.INFEASIBLE, math.inf, *nothing, converged=True)
        floats = self._floats(box)
        sides = [-float(box.lower[j].value) for j in sorted(box.lower)]
        sides += [float(box.upper[j].value) for j in sorted(box.upper)]
        start, stop = self._first_bound, self._first_bound + len(sides)
        floats.constants[start:stop] = sides

        self.solves += 1
        quick_pays = 2 * self._quick_failures <= self.solves + 10
        answer = floats.solve(QUICK if quick_pays and not carefully else CAREFUL, self._clock)
        if quick_pays and not carefully and not answer.converged:
            self._quick_failures += 1
            answer = floats.solve(CAREFUL, self._clock)
        return replace(
            answer, multipliers=np.concatenate([answer.multipliers[:start], answer.multipliers[stop:]])
        )

    def _floats(self, box: Box) -> FloatSystem:
        shape = box.shape()
        if shape not in self._by_shape:
            if len(self._by_shape) >= MOST_SHAPES:
                self._by_shape.clear()
            self._by_shape[shape] = FloatSystem(within(self._core, box))
        return self._by_shape[shape]


def within(core: System, box: Box) -> System:
    """The bounds follow the core's inequalities: the lower ones, and then the upper ones."""
    lower = [affine({j: 1, CONSTANT: -box.lower[j].value}) for j in sorted(box.lower)]
    upper = [affine({j: -1, CONSTANT: box.upper[j].value}) for j in sorted(box.upper)]
    return core.with_rows(inequalities=lower + upper)
