"""A model as an algebraic file states it: linear rows, bounds, quadratic terms, and cones listed by name."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Sense
from misocp_bench.formats.faults import FaultReporter, Remarks
from misocp_bench.formats.words import Words
from misocp_bench.support.arrays import Floats, Ints, Mask

NO_ROW = -1
OBJECTIVE = -2  # in place of a row
INFINITE_FROM = 1e20  # solvers take a bound or a side of this size for infinite


@dataclass(frozen=True)
class LinearPart:
    """Optimise objective·x + constant, with low ≤ matrix x ≤ high and lower ≤ x ≤ upper."""

    sense: Sense
    objective: Floats
    constant: float
    matrix: sparse.csr_array
    row_names: Words
    constraints: Mask  # the other rows, such as the objective's in MPS, constrain nothing
    low: Floats
    high: Floats
    column_names: Words
    lower: Floats
    upper: Floats
    integer: Mask


class Terms(NamedTuple):
    """The nonzeros Q[left, right] of the symmetric matrices of all items, with left ≤ right.

    They are sorted by item, left and right, and none is there twice.
    """

    item: Ints
    left: Ints
    right: Ints
    value: Floats

    def where(self, chosen: Mask) -> "Terms":
        """The chosen terms."""
        if chosen.all():
            return self
        indices = np.flatnonzero(chosen)
        return Terms(self.item[indices], self.left[indices], self.right[indices], self.value[indices])


class Members(NamedTuple):
    """The columns of all listed cones, sorted by item. Each cone's heads come first."""

    item: Ints
    column: Ints


@dataclass(frozen=True)
class NonlinearPart:
    """The nonlinear items of a model, in the file's order.

    An item either adds xᵀQx to a row or to the objective, or is a listed cone: one that the file gives as a
    list of columns.
    """

    names: Words
    rows: Ints  # or OBJECTIVE; NO_ROW for a listed cone
    head_counts: Ints  # of a listed cone: 1 for Q and 2 for QR. It is 0 for any other item
    terms: Terms
    members: Members
    lines: Ints  # where each item starts, as the reporter numbers lines
    reporter: FaultReporter

    def __len__(self) -> int:
        return len(self.rows)

    def count(self, items: Ints) -> Ints:
        """How often each item occurs in `items`."""
        return np.bincount(items, minlength=len(self))

    def refuse(self, faulty: Mask, cause: str) -> None:
        """Raises at the first faulty item, whose name fills the `{}` in the cause."""
        self.reporter.refuse(faulty, self.lines, cause, self.names)


@dataclass(frozen=True)
class QuadraticModel:
    """What a reader found in a file. `assembly.to_program` turns it into a conic program."""

    linear: LinearPart
    nonlinear: NonlinearPart
    remarks: Remarks
    constant_carriers: tuple[int, ...] = ()  # as in a program's `Origin`


def with_infinities(values: Floats) -> Floats:
    """The bounds or sides, with ±∞ in place of those that solvers take for infinite."""
    return np.where(np.abs(values) >= INFINITE_FROM, np.copysign(np.inf, values), values)


def group_terms(item: Ints, first: Ints, second: Ints) -> tuple[Terms, Ints]:
    """Gathers the products first · second that are the same in one item, in either order.

    Returns the distinct products, each with the value 0, and the index among these of each given one.
    """
    left = np.minimum(first, second, dtype=np.int64)
    right = np.maximum(first, second, dtype=np.int64)
    pair = left * (right.max(initial=0) + 1) + right
    item_steps = np.diff(item)
    if (
        (item_steps > 0) | ((item_steps == 0) & (np.diff(pair) > 0))
    ).all():  # sorted, and none is there twice
        return Terms(item, left, right, np.zeros(len(item))), np.arange(len(item))
    order = np.lexsort((pair, item))
    opens = (np.diff(pair[order], prepend=-1) != 0) | (np.diff(item[order], prepend=-1) != 0)
    group = np.empty(len(order), np.int64)
    group[order] = np.cumsum(opens) - 1
    distinct = order[opens]
    return Terms(item[distinct], left[distinct], right[distinct], np.zeros(len(distinct))), group
