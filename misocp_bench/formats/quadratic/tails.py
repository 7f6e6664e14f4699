"""Finds the sum of squares in each quadratic inequality, which becomes the tail of its cone."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import selector
from misocp_bench.formats.faults import first_true
from misocp_bench.formats.quadratic.factors import (
    MAX_FILL,
    NotConvexError,
    Squares,
    TooLargeError,
    as_squares,
)
from misocp_bench.formats.quadratic.inequalities import Inequalities
from misocp_bench.formats.quadratic.model import Terms
from misocp_bench.support.arrays import Floats, Ints, Mask

_NOT_SQUARED = -1


@dataclass(frozen=True)
class AffineRows:
    """The functions matrix x + offset, each of which belongs to a nonlinear item."""

    item: Ints
    matrix: sparse.csr_array
    offset: Floats

    @classmethod
    def constants(cls, items: Ints, values: Floats, width: int) -> "AffineRows":
        """Functions that are these values, whatever the `width` variables are."""
        return cls(items, sparse.csr_array((len(items), width)), values)

    @classmethod
    def multiples(
        cls, items: Ints, factors: Floats, columns: Ints, centres: Floats | float, width: int
    ) -> "AffineRows":
        """The functions factor · (column − centre)."""
        matrix = selector(columns, width)
        matrix.data = factors
        return cls(items, matrix, 0.0 - factors * centres)


@dataclass(frozen=True)
class Tails:
    """Each inequality as  ‖tail‖² − ‖lift‖² + bounding term + linear·x ≤ side.

    An inequality has at most one bounding term: a negative square, or a product of two variables that have no
    square. It gives the cone its heads.
    """

    tail: AffineRows
    lift: AffineRows
    bounding: Terms
    linear: sparse.csr_array  # the terms that did not join the squares, with a row for each item
    side: Floats
    side_terms: Floats  # the sum of the sizes of what was added up to the side
    is_exact: bool  # whether no number was rounded


def find_tails(inequalities: Inequalities) -> Tails:
    """Factors the convex part of each inequality. Raises InputError if the rest is more than a bounding term."""
    terms, linear = inequalities.terms, inequalities.linear.tocoo()
    item_count, width = linear.shape
    # The matrices of all items are factored as one. It has an index for each positive square.
    is_square = (terms.left == terms.right) & (terms.value > 0)
    squared = terms.where(is_square)
    others = terms.where(~is_square)
    left = _index_among(squared, others.item, others.left, width)
    right = _index_among(squared, others.item, others.right, width)
    is_inner = (left != _NOT_SQUARED) & (right != _NOT_SQUARED)
    bounding = others.where(~is_inner)
    _require_one_bounding_term(inequalities, bounding, left[~is_inner], right[~is_inner])

    size = len(squared.item)
    above = sparse.coo_array((others.value[is_inner], (left[is_inner], right[is_inner])), shape=(size, size))
    linear_index = _index_among(squared, linear.row, linear.col, width)
    on_square = linear_index != _NOT_SQUARED
    half_linear = np.zeros(size)
    half_linear[linear_index[on_square]] = linear.data[on_square] / 2
    squares = _squares(inequalities, squared, above, half_linear)

    # With a bounding term, the squares must be completed. Without one, the cone's head can hold linear terms.
    has_bounding_term = np.bincount(bounding.item, minlength=item_count) > 0
    completed = np.where(has_bounding_term[squared.item], squares.completable, squares.flat)
    offset = np.where(completed, squares.offset, 0.0)
    added = np.bincount(squared.item, offset**2, item_count)
    kept = ~on_square
    kept[on_square] = ~completed[linear_index[on_square]]
    lifted = squares.lift > 0
    return Tails(
        tail=_rows(squares.factor, offset, squared, width),
        lift=AffineRows.multiples(
            squared.item[lifted], np.sqrt(squares.lift[lifted]), squared.left[lifted], 0.0, width
        ),
        bounding=bounding,
        linear=sparse.csr_array(
            (linear.data[kept], (linear.row[kept], linear.col[kept])), shape=linear.shape
        ),
        side=inequalities.side + added,
        side_terms=np.abs(inequalities.side) + added,
        is_exact=not above.nnz and not offset.any() and has_exact_roots(squared.value),
    )


def has_exact_roots(values: Floats) -> bool:
    """Whether the square root of each value is a float."""
    roots = np.sqrt(values)
    mantissas, _ = np.frexp(roots)
    is_short = mantissas * 2.0**26 % 1 == 0  # the square of 26 bits is computed without rounding
    return bool((is_short & (roots * roots == values)).all())


def _index_among(squared: Terms, items: Ints, columns: Ints, width: int) -> Ints:
    """Where the square of each item's column is among `squared`, or _NOT_SQUARED."""
    keys = np.append(squared.item * width + squared.left, np.iinfo(np.int64).max)
    wanted = items.astype(np.int64) * width + columns
    indices = np.searchsorted(keys, wanted)
    return np.where(keys[indices] == wanted, indices, _NOT_SQUARED)


def _require_one_bounding_term(inequalities: Inequalities, bounding: Terms, left: Ints, right: Ints) -> None:
    """`left` and `right` are the indices of the squares of each term's variables."""
    is_one_of_several = np.bincount(bounding.item)[bounding.item] > 1
    faulty: Mask = is_one_of_several | (left != right) | inequalities.is_objective(bounding.item)
    term = first_true(faulty)
    if term is not None:
        first, second = inequalities.name(bounding.left[term]), inequalities.name(bounding.right[term])
        if bounding.left[term] == bounding.right[term]:
            evidence = f"the square of {first} counts negatively"
        else:
            lacking = first if left[term] == _NOT_SQUARED else second
            evidence = f"it has the product of {first} and {second}, but no positive square of {lacking}"
        _refuse_as_not_convex(inequalities, bounding.item[term], evidence)


def _squares(
    inequalities: Inequalities, squared: Terms, above: sparse.coo_array, half_linear: Floats
) -> Squares:
    try:
        return as_squares(squared.value, above, half_linear)
    except NotConvexError as error:
        names = ", ".join(map(inequalities.name, squared.left[error.indices[:3]]))
        if len(error.indices) > 3:
            names += f" and {len(error.indices) - 3:,} more"
        evidence = f"the matrix of its terms in {names}, scaled to a diagonal of ones, has {error.eigenvalue}"
        _refuse_as_not_convex(inequalities, squared.item[error.indices[0]], evidence)
    except TooLargeError as error:
        cause = f"has a sparse matrix whose factor could pass the limit of {MAX_FILL:,} entries"
        inequalities.refuse(squared.item[error.index], cause)


def _refuse_as_not_convex(inequalities: Inequalities, item: int, evidence: str) -> NoReturn:
    cause = f"is not convex: {evidence}"
    if not inequalities.is_objective(np.array(item)):
        cause += ". Nor is it a sum of squares that one square, or one product, of other variables bounds"
    inequalities.refuse(item, cause)


def _rows(matrix: sparse.csr_array, offset: Floats, squared: Terms, width: int) -> AffineRows:
    """The rows of a factor that are not empty, over the model's variables."""
    filled = np.flatnonzero(np.diff(matrix.indptr))
    pointers = np.append(matrix.indptr[filled], matrix.nnz)
    on_columns = sparse.csr_array(
        (matrix.data, squared.left[matrix.indices], pointers), shape=(len(filled), width)
    )
    return AffineRows(squared.item[filled], on_columns, offset[filled])
