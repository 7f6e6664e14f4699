"""Moves a quadratic objective into a row, since a conic program's objective is linear."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from misocp_bench.formats.quadratic.model import OBJECTIVE, LinearPart, QuadraticModel
from misocp_bench.support.arrays import Floats, Ints

ADDED_NAME = b"(quadratic objective)"  # of the variable and the row that we add
_SMALLEST_UNIT = 2.0**-20  # solvers may drop a much smaller cost


def with_linear_objective(model: QuadraticModel) -> QuadraticModel:
    """The model itself if its objective is linear. Otherwise one with a last variable t and a last row more.

    Let q be the objective's terms in those variables that occur in its quadratic part. A minimum gets u t in
    place of q, and the row q / u ≤ t. A maximum gets −u t, and the row −q / u ≤ t. The unit u is a power of 4.
    """
    linear, nonlinear, terms = model.linear, model.nonlinear, model.nonlinear.terms
    in_objective = nonlinear.rows[terms.item] == OBJECTIVE
    if not in_objective.any():
        return model
    height, width = linear.matrix.shape
    is_quadratic = np.zeros(width, dtype=bool)
    is_quadratic[terms.left[in_objective]] = True
    is_quadratic[terms.right[in_objective]] = True
    moved_costs = np.where(is_quadratic, linear.objective, 0.0)
    squares = in_objective & (terms.left == terms.right)
    unit = _unit(linear, moved_costs, terms.left[squares], terms.value[squares])
    cost = unit if linear.sense == "min" else -unit

    matrix = linear.matrix
    widened = sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=(height, width + 1))
    new_row = sparse.csr_array(np.append(moved_costs / cost, -1.0)[None])
    linear = replace(
        linear,
        objective=np.append(linear.objective - moved_costs, cost),
        matrix=sparse.vstack([widened, new_row], format="csr"),
        row_names=np.append(linear.row_names, ADDED_NAME),
        constraints=np.append(linear.constraints, True),
        low=np.append(linear.low, -np.inf),
        high=np.append(linear.high, 0.0),
        column_names=np.append(linear.column_names, ADDED_NAME),
        lower=np.append(linear.lower, -np.inf),
        upper=np.append(linear.upper, np.inf),
        integer=np.append(linear.integer, False),
    )
    is_objective = nonlinear.rows == OBJECTIVE
    nonlinear = replace(
        nonlinear,
        names=np.where(is_objective, ADDED_NAME, nonlinear.names),
        rows=np.where(is_objective, height, nonlinear.rows),
        terms=terms._replace(value=np.where(in_objective, terms.value / cost, terms.value)),
    )
    return replace(model, linear=linear, nonlinear=nonlinear)


def _unit(linear: LinearPart, costs: Floats, squared_columns: Ints, square_factors: Floats) -> float:
    """About the size of the objective's largest term, but at most 1.

    Solvers meet a row within an absolute tolerance, which would swallow an objective as small as a daily variance.
    """
    bounds = np.abs([linear.lower, linear.upper])
    reach = np.where(np.isfinite(bounds), bounds, 1.0).max(axis=0, initial=1.0)
    square_sizes = np.abs(square_factors) * reach[squared_columns] ** 2
    largest = max(square_sizes.max(initial=0.0), (np.abs(costs) * reach).max())
    return float(4.0 ** np.floor(np.log2(np.clip(largest, _SMALLEST_UNIT, 1.0)) / 2))
