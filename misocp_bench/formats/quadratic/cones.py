"""Writes the nonlinear items of a model as cones, or refuses those that are none."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Cones, selector
from misocp_bench.formats.quadratic.model import NO_ROW, NonlinearPart, QuadraticModel
from misocp_bench.formats.words import Words
from misocp_bench.support.arrays import Floats, Ints, Mask

_FIRST_HEAD, _SECOND_HEAD, _TAIL = range(3)  # the places in a cone
_NO_COLUMN = -1


@dataclass(frozen=True)
class ConicPart:
    """matrix x + offset ∈ cones, in place of the model's `quadratic_rows`."""

    cones: Cones
    matrix: sparse.csr_array
    offset: Floats
    names: Words  # of each cone
    quadratic_rows: Ints


class _Entries(NamedTuple):
    """Entries of cones. Each is a value times a column, or the value alone. A scalar holds for all."""

    item: Ints
    place: Ints | int
    column: Ints | int
    value: Floats | float


def find_cones(model: QuadraticModel) -> ConicPart:
    """A cone for each nonlinear item. Raises InputError for the first item that is no cone."""
    nonlinear = model.nonlinear
    row_entries, linear_heads = _quadratic_rows(model)
    groups = [np.broadcast_arrays(*entries) for entries in (_listed_cones(nonlinear), *row_entries)]
    item, place, column, value = map(np.concatenate, zip(*groups, strict=True))
    order = np.lexsort((column, place, item))
    item, place, column, value = item[order], place[order], column[order], value[order]

    sizes = nonlinear.count(item)
    has_column = column != _NO_COLUMN
    coordinates = (np.flatnonzero(has_column), column[has_column])
    matrix = sparse.csr_array((value[has_column], coordinates), shape=(len(item), len(model.linear.lower)))
    if linear_heads.nnz:
        first_heads = selector(np.flatnonzero(place == _FIRST_HEAD), len(item))
        matrix += first_heads.T @ linear_heads[sizes > 0]

    kept = np.flatnonzero(sizes)  # an item with no terms leaves its row linear
    rotated = nonlinear.count(item[place == _SECOND_HEAD]) > 0
    rows = nonlinear.rows[kept]
    return ConicPart(
        cones=Cones.from_arrays(np.where(rotated[kept], "QR", "Q"), sizes[kept]),
        matrix=matrix,
        offset=np.where(has_column, 0.0, value),
        names=nonlinear.names[kept],
        quadratic_rows=rows[rows != NO_ROW],
    )


def _listed_cones(nonlinear: NonlinearPart) -> _Entries:
    item, column = nonlinear.members
    sizes = nonlinear.count(item)
    starts = np.cumsum(sizes) - sizes
    position = np.arange(len(item)) - starts[item]
    place = np.where(position < nonlinear.head_counts[item], position, _TAIL)
    return _Entries(item, place, column, 1.0)


def _quadratic_rows(model: QuadraticModel) -> tuple[list[_Entries], sparse.csr_array]:
    """The entries of the rows Σ q x² ≤ bound, and the linear terms that each adds to its first head.

    bound = b ≥ 0      (√b, √q x) ∈ Q              bound = 2 m u v    (m u, v, √q x) ∈ QR
    bound = m t²       (√m t, √q x) ∈ Q            bound = b − a·x    (b − a·x, ½, √q x) ∈ QR
    """
    linear, nonlinear = model.linear, model.nonlinear
    item, left, right, values = nonlinear.terms
    quadratic = nonlinear.count(item) > 0
    rows = nonlinear.rows[quadratic]
    low, high = np.zeros((2, len(nonlinear)))
    low[quadratic] = linear.low[rows]
    high[quadratic] = linear.high[rows]
    has_linear = np.zeros(len(nonlinear), dtype=bool)
    has_linear[quadratic] = np.diff(linear.matrix.indptr)[rows] > 0

    def refuse(faulty: Mask, reason: str) -> None:
        nonlinear.refuse(faulty, f"QCMATRIX {{}} is not a cone: {reason}")

    one_sided = np.isinf(low) != np.isinf(high)
    one_sided[quadratic] &= linear.constraints[rows]
    refuse(quadratic & ~one_sided, "its row must be L or G, with no range")
    sign = np.where(np.isinf(low), 1.0, -1.0)  # turns ≥ into ≤
    side = np.where(sign > 0, high, -low)
    values = sign[item] * values

    product = left != right
    tail = ~product & (values > 0)
    square = ~product & ~tail
    bounding_terms = nonlinear.count(item[~tail])
    misshapen = (bounding_terms > 1) | (nonlinear.count(item[product & (values > 0)]) > 0)
    misshapen |= (bounding_terms == 1) & ((side != 0) | has_linear)
    refuse(misshapen, "it must bound a sum of squares by a linear term, by one square or by one product")
    may_be_negative = ~tail & (np.minimum(linear.lower[left], linear.lower[right]) < 0)
    refuse(
        nonlinear.count(item[may_be_negative]) > 0,
        "it is not convex, as a variable of the square or product that bounds it may be negative",
    )

    only_squares = quadratic & (bounding_terms == 0)
    ball = only_squares & ~has_linear & (side >= 0)
    affine = np.flatnonzero(only_squares & ~ball)
    entries = [
        _Entries(item[tail], _TAIL, left[tail], np.sqrt(values[tail])),
        _Entries(np.flatnonzero(ball), _FIRST_HEAD, _NO_COLUMN, np.sqrt(side[ball])),
        _Entries(item[square], _FIRST_HEAD, left[square], np.sqrt(-values[square])),
        _Entries(item[product], _FIRST_HEAD, left[product], -values[product]),
        _Entries(item[product], _SECOND_HEAD, right[product], 1.0),
        _Entries(affine, _FIRST_HEAD, _NO_COLUMN, side[affine]),
        _Entries(affine, _SECOND_HEAD, _NO_COLUMN, 0.5),
    ]
    if not len(affine):
        return entries, sparse.csr_array((len(nonlinear), len(linear.lower)))
    shape = (len(nonlinear), len(linear.low))
    negated_rows = sparse.csr_array((-sign[affine], (affine, nonlinear.rows[affine])), shape=shape)
    return entries, negated_rows @ linear.matrix
