"""Gives each cone variables of its own, for the formats that cannot put a cone on rows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram, selector


def with_cones_on_variables(program: ConicProgram) -> ConicProgram:
    """The program with A x + b − z = 0 and z ∈ K in place of A x + b ∈ K. The z come after its own variables."""
    conic_rows = np.flatnonzero(program.row_cones.entries_in(*QUADRATIC_CONES))
    count = len(conic_rows)
    if not count:
        return program
    kinds, sizes = program.row_cones.kinds, program.row_cones.sizes
    moved = program.row_cones.head_counts > 0
    return replace(
        program,
        objective=np.append(program.objective, np.zeros(count)),
        matrix=sparse.hstack([program.matrix, -selector(conic_rows, program.row_count).T], format="csr"),
        variable_cones=program.variable_cones + Cones.from_arrays(kinds[moved], sizes[moved]),
        row_cones=Cones.from_arrays(np.where(moved, "L=", kinds), sizes),
        integer=np.append(program.integer, np.zeros(count, dtype=bool)),
        upper=np.append(program.upper, np.full(count, np.inf)),
    )
