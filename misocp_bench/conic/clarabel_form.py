"""A program's relaxation in Clarabel's form: minimise q·x subject to b − A x ∈ K."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.support.arrays import Floats


@dataclass(frozen=True)
class ClarabelForm:
    """Minimise `costs @ x` subject to `right − matrix @ x` in `cones`. The variables are the program's."""

    costs: Floats
    matrix: sparse.csc_array
    right: Floats
    cones: list[tuple[str, int]]  # the name of Clarabel's cone type, and its size
    row_map: sparse.csr_array  # from the program's rows to these

    def solver(self, settings: Any) -> Any:
        """Take a `clarabel.DefaultSettings`, and return a `clarabel.DefaultSolver` that is ready to solve."""
        import clarabel

        cones = [getattr(clarabel, name)(size) for name, size in self.cones]
        quadratic = sparse.csc_array((len(self.costs), len(self.costs)))
        return clarabel.DefaultSolver(quadratic, self.costs, self.matrix, self.right, cones, settings)

    def row_multipliers(self, duals: Floats) -> Floats:
        """Take a solution's `z`, and return a multiplier for each of the program's rows and upper bounds."""
        return self.row_map.T @ duals


def clarabel_form(program: ConicProgram) -> ClarabelForm:
    """Return the relaxation of `program` as Clarabel takes it.

    The objective of a maximum is negated, and the objective's constant is left out.
    """
    program = program.with_bounds_as_rows()
    width = program.variable_count
    cones = program.variable_cones + program.row_cones  # of the entries: the variables, and then the rows

    zero = np.flatnonzero(cones.entries_in("L="))
    signed = np.flatnonzero(cones.entries_in("L+", "L-"))
    conic = np.flatnonzero(cones.entries_in("Q", "QR"))
    entry_map = _into_clarabels_cones(cones)[np.concatenate([zero, signed, conic])]
    pieces = [("ZeroConeT", len(zero)), ("NonnegativeConeT", len(signed))]
    pieces += [("SecondOrderConeT", stop - start) for _, start, stop in cones.quadratic()]

    entries = sparse.vstack([sparse.eye_array(width), program.matrix], format="csr")
    matrix = sparse.csc_array(-entry_map @ entries)
    matrix.sort_indices()
    row_map = entry_map[:, width:]
    return ClarabelForm(
        costs=program.objective if program.sense == "min" else -program.objective,
        matrix=matrix,
        right=row_map @ program.offset,
        cones=[(name, size) for name, size in pieces if size],
        row_map=row_map,
    )


def _into_clarabels_cones(cones: Cones) -> sparse.csr_array:
    """The matrix that negates L−, and turns QR into Q: (x0, x1) becomes ((x0 + x1)/√2, (x0 − x1)/√2)."""
    root_half = math.sqrt(0.5)
    first_heads = cones.starts[cones.kinds == "QR"]
    diagonal = np.where(cones.entries_in("L-"), -1.0, 1.0)
    diagonal[first_heads] = root_half
    diagonal[first_heads + 1] = -root_half
    places = first_heads, first_heads + 1
    above = sparse.coo_array(
        (np.full(len(first_heads), root_half), places), shape=(len(diagonal), len(diagonal))
    )
    return (sparse.diags_array(diagonal) + above + above.T).tocsr()
