"""Keeps a solver that searches integers only within a range from being judged on what lies beyond it."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from misocp_bench.adapters.answer import Answer, Status
from misocp_bench.certificates.prover import prove
from misocp_bench.conic.program import Cones, ConicProgram, selector
from misocp_bench.formats.bounds import variable_bounds
from misocp_bench.support.arrays import Ints
from misocp_bench.verdicts.reference import explainable

_PROVING_SECONDS = 5.0


def allowing_for_integer_range(answer: Answer, program: ConicProgram, largest: float, best: float) -> Answer:
    """The answer, or a limit in its place if its claims may hold for integers within ±`largest` only.

    `best` is the best value that a point is known to reach, or infinite.
    """
    if math.isinf(largest):
        return answer
    sizes = (
        np.abs(np.asarray(answer.x, dtype=float)[program.integer]) if answer.x is not None else np.zeros(0)
    )
    if (np.isfinite(sizes) & (sizes >= largest / 2)).any():
        cause = "its point comes near that"
    elif _may_be_refuted_only_from_beyond(answer, program, largest, best):
        cause = f"it said {answer.status}, which may be true of that range"
    else:
        return answer
    return Answer(
        status=Status.OTHER_LIMIT,
        native_status=answer.native_status,
        message=f"it keeps integers within ±{largest:,.0f}, and {cause}",
        seconds=answer.seconds,
        nodes=answer.nodes,
        version=answer.version,
    )


def _may_be_refuted_only_from_beyond(
    answer: Answer, program: ConicProgram, largest: float, best: float
) -> bool:
    sign = 1 if program.sense == "max" else -1
    # The solver claims that no point is worth more than this, signed so that larger is better.
    if answer.status == Status.INFEASIBLE:
        ceiling = -math.inf
    elif answer.bound is not None:
        ceiling = sign * answer.bound
    elif answer.status == Status.OPTIMAL and answer.objective is not None:
        ceiling = sign * answer.objective
    else:
        return False
    ceiling += explainable(ceiling)
    if not sign * best > ceiling:
        return False

    program = program.unnamed().with_bounds_as_rows()
    bounds, _ = variable_bounds(program)
    wide = np.flatnonzero(program.integer & ((bounds.lower < -largest) | (bounds.upper > largest)))
    if not wide.size:
        return False
    within = prove(_within(program, wide, largest), budget=_PROVING_SECONDS)
    attained_within = within.lower if sign > 0 else -within.upper
    return not attained_within > ceiling


def _within(program: ConicProgram, variables: Ints, largest: float) -> ConicProgram:
    """The program with the rows largest ± x ≥ 0 for these variables."""
    chosen = selector(variables, program.variable_count)
    count = 2 * len(variables)
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, chosen, -chosen], format="csr"),
        offset=np.append(program.offset, np.full(count, largest)),
        row_cones=program.row_cones + Cones.from_arrays(np.array(["L+"]), np.array([count])),
    )
