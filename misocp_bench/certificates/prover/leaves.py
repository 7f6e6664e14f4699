"""Makes a node's multipliers exact. They are a point of the dual system, so they are pulled into its interior.

A reduced cost needs no mending where a bound of its variable can take it. That leaves few equations, or none.
"""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.dual import dual_system, reduced_costs
from misocp_bench.certificates.prover.far_points import point_below
from misocp_bench.certificates.prover.interior import Interior
from misocp_bench.certificates.prover.presolve import Presolved
from misocp_bench.certificates.prover.relaxation import shapes_to_keep, within
from misocp_bench.certificates.prover.rounding import is_as_good, rounded
from misocp_bench.certificates.prover.solving import Answer, Outcome
from misocp_bench.certificates.prover.system import (
    CONSTANT,
    ZERO,
    Exact,
    Vector,
    in_cone,
    value_at,
)
from misocp_bench.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class ExactLeaf:
    """Multipliers for the presolved rows and the splits, and the bound that they show."""

    bound: Exact  # inf if the leaf is empty
    multipliers: dict[int, Exact]  # by the number of the given row or the split, as in Bound.source

    @property
    def empty(self) -> bool:
        """Whether the multipliers show that the box has no point."""
        return self.bound == math.inf


class LeafMaker:
    """A weight is the objective's: 1 for a bound, and 0 to show that a box is empty."""

    def __init__(self, presolved: Presolved, clock: Clock) -> None:
        self._presolved = presolved
        self._clock = clock
        self._reduced_costs = [reduced_costs(presolved.core, weight) for weight in (0, 1)]
        self._interiors: dict[object, Interior | None] = {}

    def from_answer(self, box: Box, answer: Answer) -> ExactLeaf | None:
        """The quick way, which all boxes of one shape share the preparation for."""
        variable = box.crossed()
        if variable is not None:
            lower, upper = box.lower[variable], box.upper[variable]
            return ExactLeaf(
                math.inf, {lower.source: 1 / lower.coefficient, upper.source: -1 / upper.coefficient}
            )
        if answer.outcome is Outcome.UNBOUNDED:
            return None
        weight = 0 if answer.outcome is Outcome.INFEASIBLE else 1
        multipliers = answer.multipliers
        if weight == 0 and multipliers.any():
            multipliers = multipliers / np.abs(multipliers).max()
        simple = self._by_rounding(box, multipliers, weight)
        if simple is not None and (simple.empty or is_as_good(simple.bound, answer.bound)):
            return simple
        interior = self._interior(box, weight)
        if interior is None:
            return simple
        try:
            return self._leaf(box, interior.pull(multipliers[interior.free]), weight)
        except NotCertified:
            return None

    def reaching(self, box: Box, target: float) -> ExactLeaf | None:
        """The slow way: an inner point of the multipliers that reach the target. With inf, the leaf is empty."""
        core = self._presolved.core
        weight = 0 if target == math.inf else 1
        system = within(core, box)
        dual = dual_system(system, reduced_costs(system, weight), Box({}, {}))
        try:
            vector = point_below(dual, -target if weight else -1, self._clock)
        except NotCertified:
            return None
        first_bound = len(core.equations) + len(core.inequalities)
        del vector[first_bound : first_bound + len(box.lower) + len(box.upper)]
        return self._leaf(box, vector, weight)

    def _by_rounding(self, box: Box, multipliers: Floats, weight: int) -> ExactLeaf | None:
        vector = rounded(multipliers)
        if vector is None:
            return None
        _, of_inequalities, of_cones = self._presolved.core.laid_out(vector)
        if min(of_inequalities, default=0) < 0 or not all(map(in_cone, of_cones)):
            return None
        return self._leaf(box, vector, weight)

    def _interior(self, box: Box, weight: int) -> Interior | None:
        key = box.shape(), weight
        if key not in self._interiors:
            if len(self._interiors) >= shapes_to_keep(self._presolved.core):
                self._interiors.clear()
            self._interiors[key] = None
            with contextlib.suppress(NotCertified):
                dual = dual_system(self._presolved.core, self._reduced_costs[weight], box)
                self._interiors[key] = Interior(dual, self._clock)
        return self._interiors[key]

    def _leaf(self, box: Box, vector: Vector, weight: int) -> ExactLeaf | None:
        """Charges each reduced cost to the bound that its sign calls for. None if there is no such bound."""
        *costs, total = (value_at(function, vector) for function in self._reduced_costs[weight])
        multipliers = dict(zip(self._presolved.core_sources, vector[:CONSTANT], strict=True))
        for variable, cost in enumerate(costs):
            if cost:
                bound = (box.lower if cost > 0 else box.upper).get(variable)
                if bound is None:
                    return None
                multipliers[bound.source] = cost / bound.coefficient
                total += cost * bound.value
        if weight == 1:
            return ExactLeaf(total, multipliers)
        return ExactLeaf(math.inf, multipliers) if total > ZERO else None
