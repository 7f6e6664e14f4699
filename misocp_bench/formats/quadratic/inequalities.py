"""The quadratic rows of a model as inequalities xᵀQx + a·x ≤ b, and the refusal of those that are no cones."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np
from scipy import sparse

from misocp_bench.formats.faults import first_true
from misocp_bench.formats.quadratic.model import QuadraticModel, Terms
from misocp_bench.formats.quadratic.objective import ADDED_NAME
from misocp_bench.formats.words import quoted
from misocp_bench.support.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Inequalities:
    """An inequality for each nonlinear item that has terms. A row of type ≥ is negated."""

    model: QuadraticModel
    is_quadratic: Mask  # for each item
    terms: Terms  # Q
    linear: sparse.csr_array  # a, with a row for each item
    side: Floats  # b

    def name(self, column: int) -> str:
        """A variable's name, for a message."""
        return quoted(self.model.linear.column_names[column])

    def is_objective(self, items: Ints) -> Mask:
        """Which of the items stand for the objective."""
        return np.asarray(self.model.nonlinear.names[items] == ADDED_NAME)

    def refuse(self, item: int, cause: str) -> NoReturn:
        """Raises InputError at the item's line. The cause goes on from "the row 'r'" or "the objective"."""
        nonlinear = self.model.nonlinear
        subject = f"the row {quoted(nonlinear.names[item])}"
        if self.is_objective(np.array(item)):
            subject = "the objective"
            if self.model.linear.sense == "max":
                subject = "the objective, negated since it is maximised,"
        raise nonlinear.reporter.error(f"{subject} {cause}", int(nonlinear.lines[item]))


def inequalities_of(model: QuadraticModel) -> Inequalities:
    """The inequalities of a model with a linear objective. Raises InputError for a row that is none."""
    linear, nonlinear, terms = model.linear, model.nonlinear, model.nonlinear.terms
    is_quadratic = nonlinear.count(terms.item) > 0
    items = np.flatnonzero(is_quadratic)
    rows = nonlinear.rows[items]
    low, high = linear.low[rows], linear.high[rows]
    sign = np.ones(len(nonlinear))
    sign[items] = np.where(np.isinf(low), 1.0, -1.0)
    side = np.zeros(len(nonlinear))
    side[items] = np.where(np.isinf(low), high, -low)
    signed_rows = sparse.csr_array((sign[items], (items, rows)), shape=(len(nonlinear), len(linear.low)))
    signed_terms = terms._replace(value=sign[terms.item] * terms.value)
    inequalities = Inequalities(model, is_quadratic, signed_terms, signed_rows @ linear.matrix, side)

    first = first_true(~linear.constraints[rows] | (np.isinf(low) & np.isinf(high)))
    if first is not None:
        item = int(items[first])
        inequalities.refuse(item, "has quadratic terms, but no finite side")
    first = first_true(np.isfinite(low) & np.isfinite(high))
    if first is not None:
        item = int(items[first])
        inequalities.refuse(item, "is not convex: it has quadratic terms, and is an equation or a range")
    return inequalities
