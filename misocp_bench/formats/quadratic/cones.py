"""Writes the nonlinear items of a model as cones, or refuses those that are none.

With the squares of an inequality gathered in its tail, what bounds them gives the heads:

    ‖tail‖² ≤ b, with b ≥ 0                  (√b, tail) ∈ Q
    ‖tail‖² ≤ b − a·x                        (b − a·x, ½, tail) ∈ QR
    ‖tail‖² + c ≤ m (t − t₀)²                (±√m (t − t₀), tail, √c) ∈ Q
    ‖tail‖² + c ≤ 2 m (u − u₀) (v − v₀)      (±m (u − u₀), ±(v − v₀), tail, √c) ∈ QR

The last two need c ≥ 0, and heads that bounds or rows keep from changing sign. In each case the cone's
squared form is the row itself, so a solver's tolerance on one means the same on the other.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Cones, selector
from misocp_bench.formats.faults import first_true
from misocp_bench.formats.quadratic.implied_bounds import tighter_bounds
from misocp_bench.formats.quadratic.inequalities import Inequalities, inequalities_of
from misocp_bench.formats.quadratic.model import QuadraticModel
from misocp_bench.formats.quadratic.tails import AffineRows, Tails, find_tails, has_exact_roots
from misocp_bench.formats.words import Words
from misocp_bench.support.arrays import Floats, Ints, Mask

_FIRST_HEAD, _SECOND_HEAD, _TAIL = range(3)  # the places in a cone
_NOISE = 64 * float(np.finfo(float).eps)  # of a sum, relative to its terms
_NEGLIGIBLE = 1e-9  # far below any solver's tolerance on a row


@dataclass(frozen=True)
class ConicPart:
    """matrix x + offset ∈ cones, in place of the model's `quadratic_rows`."""

    cones: Cones
    matrix: sparse.csr_array
    offset: Floats
    items: Ints  # the nonlinear item of each cone
    names: Words  # of each cone
    quadratic_rows: Ints
    lift: AffineRows  # the squares that a cone has in its tail beyond those of its row
    is_exact: bool  # whether no number was rounded


@dataclass(frozen=True)
class _Entries:
    """Entries of cones, with the place of each in its cone, or one place for all."""

    rows: AffineRows
    place: Ints | int


@dataclass(frozen=True)
class _Heads:
    entries: list[_Entries]
    lift: AffineRows
    is_exact: bool


def find_cones(model: QuadraticModel) -> ConicPart:
    """A cone for each nonlinear item of a model with a linear objective. Raises InputError if one is no cone."""
    nonlinear = model.nonlinear
    inequalities = inequalities_of(model)
    tails = find_tails(inequalities)
    linear_heads = _linear_heads(inequalities, tails)
    quadratic_heads = _quadratic_heads(inequalities, tails)
    groups = [
        _listed_cones(model),
        _Entries(tails.tail, _TAIL),
        *linear_heads.entries,
        *quadratic_heads.entries,
    ]
    rows = _joined([group.rows for group in groups])
    place = np.concatenate([np.broadcast_to(group.place, len(group.rows.item)) for group in groups])
    overflows = ~np.isfinite(rows.offset + rows.matrix @ np.zeros(rows.matrix.shape[1]))
    first = first_true(overflows)
    if first is not None:
        item = int(rows.item[first])
        inequalities.refuse(item, "has numbers that are too large to be written as a cone")

    order = np.lexsort((place, rows.item))
    sizes = nonlinear.count(rows.item)
    items = np.flatnonzero(sizes)  # an item with no terms leaves its row linear
    rotated = nonlinear.count(rows.item[place == _SECOND_HEAD]) > 0
    return ConicPart(
        cones=Cones.from_arrays(np.where(rotated[items], "QR", "Q"), sizes[items]),
        matrix=rows.matrix[order],
        offset=rows.offset[order],
        items=items,
        names=nonlinear.names[items],
        quadratic_rows=nonlinear.rows[inequalities.is_quadratic],
        lift=_joined([tails.lift, linear_heads.lift, quadratic_heads.lift]),
        is_exact=tails.is_exact and linear_heads.is_exact and quadratic_heads.is_exact,
    )


def _joined(parts: list[AffineRows]) -> AffineRows:
    return AffineRows(
        np.concatenate([part.item for part in parts]),
        sparse.vstack([part.matrix for part in parts], format="csr"),
        np.concatenate([part.offset for part in parts]),
    )


def _listed_cones(model: QuadraticModel) -> _Entries:
    nonlinear = model.nonlinear
    item, column = nonlinear.members
    sizes = nonlinear.count(item)
    starts = np.cumsum(sizes) - sizes
    position = np.arange(len(item)) - starts[item]
    place = np.where(position < nonlinear.head_counts[item], position, _TAIL)
    order = np.lexsort((column, place, item))
    rows = AffineRows(item[order], selector(column[order], len(model.linear.lower)), np.zeros(len(item)))
    return _Entries(rows, place[order])


def _linear_heads(inequalities: Inequalities, tails: Tails) -> _Heads:
    """The heads of the inequalities that have no bounding term."""
    width = tails.linear.shape[1]
    chosen = inequalities.is_quadratic.copy()
    chosen[tails.bounding.item] = False
    # Completing the squares of ‖Bx − v‖² ≤ 0 can leave a side just below 0, which no point would meet.
    is_ball = chosen & (np.diff(tails.linear.indptr) == 0) & (tails.side >= -_NOISE * tails.side_terms)
    balls = np.flatnonzero(is_ball)
    squared_radii = np.maximum(tails.side[balls], 0.0)
    others = np.flatnonzero(chosen & ~is_ball)
    entries = [
        _Entries(AffineRows.constants(balls, np.sqrt(squared_radii), width), _FIRST_HEAD),
        _Entries(AffineRows(others, -tails.linear[others], tails.side[others]), _FIRST_HEAD),
        _Entries(AffineRows.constants(others, np.full(len(others), 0.5), width), _SECOND_HEAD),
    ]
    return _Heads(
        entries, AffineRows.constants(balls[:0], squared_radii[:0], width), has_exact_roots(squared_radii)
    )


def _quadratic_heads(inequalities: Inequalities, tails: Tails) -> _Heads:
    """The heads of the inequalities that have a bounding term, and the constant that ends each tail."""
    item, left, right, value = tails.bounding
    width = tails.linear.shape[1]
    is_square = left == right
    left_centre, right_centre = _centres(inequalities, tails)
    at_centre = np.where(is_square, 1.0, 2.0) * value * left_centre * right_centre
    constant, shortfall = _tail_constants(inequalities, tails, at_centre)
    left_sign, right_sign = _head_signs(inequalities, tails, left_centre, right_centre, constant)

    size = np.where(is_square, np.sqrt(np.abs(value)), np.abs(value))
    first_heads = AffineRows.multiples(item, left_sign * size, left, left_centre, width)
    rotated = ~is_square
    second_heads = AffineRows.multiples(
        item[rotated], right_sign[rotated], right[rotated], right_centre[rotated], width
    )
    has_constant = constant > 0
    entries = [
        _Entries(first_heads, _FIRST_HEAD),
        _Entries(second_heads, _SECOND_HEAD),
        _Entries(AffineRows.constants(item[has_constant], np.sqrt(constant[has_constant]), width), _TAIL),
    ]
    lift = AffineRows.constants(item[shortfall > 0], np.sqrt(shortfall[shortfall > 0]), width)
    is_centred = not (left_centre.any() or right_centre.any())
    return _Heads(entries, lift, is_centred and has_exact_roots(np.append(-value[is_square], constant)))


def _centres(inequalities: Inequalities, tails: Tails) -> tuple[Floats, Floats]:
    """The u₀ and v₀ with which each bounding term q u v takes in the linear terms: q (u − u₀) (v − v₀)."""
    item, left, right, value = tails.bounding
    linear = tails.linear[item].tocoo()
    on_left = linear.col == left[linear.row]
    on_right = linear.col == right[linear.row]
    entry = first_true(~on_left & ~on_right)
    if entry is not None:
        term = linear.row[entry]
        cause = (
            f"is not convex: {_bounding_words(inequalities, tails, term)} bounds its squares, "
            f"and its linear term in {inequalities.name(linear.col[entry])} is part of none of them"
        )
        inequalities.refuse(item[term], cause)
    left_factor = np.bincount(linear.row[on_left], linear.data[on_left], len(item))
    right_factor = np.bincount(linear.row[on_right], linear.data[on_right], len(item))
    return -right_factor / (2 * value), -left_factor / (2 * value)


def _tail_constants(inequalities: Inequalities, tails: Tails, at_centre: Floats) -> tuple[Floats, Floats]:
    """The c of each inequality, and by how much we raised it to 0 where the file's rounding left it below."""
    item = tails.bounding.item
    constant = -at_centre - tails.side[item]
    scale = np.abs(at_centre) + tails.side_terms[item]
    constant[np.abs(constant) <= np.minimum(_NOISE * scale, _NEGLIGIBLE)] = 0.0
    # We allow for a file with 12 digits, and for one with 6 as long as the shortfall is small in itself.
    allowed = np.maximum(1e-11 * scale, np.minimum(1e-5 * scale, 1e-4))
    term = first_true(constant < -allowed)
    if term is not None:
        bounding = _bounding_words(inequalities, tails, term)
        cause = f"is not convex: it lets a sum of squares exceed {bounding} by {-constant[term]:.6g}"
        inequalities.refuse(item[term], cause)
    return np.maximum(constant, 0.0), np.maximum(-constant, 0.0)


def _head_signs(
    inequalities: Inequalities, tails: Tails, left_centre: Floats, right_centre: Floats, constant: Floats
) -> tuple[Floats, Floats]:
    """The signs of u − u₀ and v − v₀ at all feasible points, by the bounds or else by the linear rows."""
    item, left, right, value = tails.bounding
    linear, nonlinear = inequalities.model.linear, inequalities.model.nonlinear
    product_sign = -np.sign(value)  # that the two signs must have together

    def signs_within(lower: Floats, upper: Floats) -> tuple[Floats, Floats, Mask]:
        left_sign = _sign(lower[left], upper[left], left_centre)
        right_sign = _sign(lower[right], upper[right], right_centre)
        # A product that is kept away from 0 passes the sign of one factor on to the other.
        left_sign = np.where((left_sign == 0) & (constant > 0), product_sign * right_sign, left_sign)
        right_sign = np.where((right_sign == 0) & (constant > 0), product_sign * left_sign, right_sign)
        return left_sign, right_sign, left_sign * right_sign == product_sign

    left_sign, right_sign, settled = signs_within(linear.lower, linear.upper)
    if not settled.all():
        is_linear = linear.constraints.copy()
        is_linear[nonlinear.rows[inequalities.is_quadratic]] = False
        for lower, upper in tighter_bounds(linear, is_linear):
            new_left, new_right, newly_settled = signs_within(lower, upper)
            left_sign = np.where(settled, left_sign, new_left)
            right_sign = np.where(settled, right_sign, new_right)
            settled |= newly_settled
            if settled.all():
                break
    term = first_true(~settled)
    if term is not None:
        bounding = _bounding_words(inequalities, tails, term)
        if left_sign[term] and right_sign[term]:
            inequalities.refuse(
                item[term], f"is not convex: {bounding} counts with the wrong sign for a cone"
            )
        column, centre = (
            (right[term], right_centre[term]) if left_sign[term] else (left[term], left_centre[term])
        )
        cause = (
            f"is not convex: {bounding} bounds its squares, but we find no bound or linear row "
            f"that keeps {inequalities.name(column)} on one side of {centre + 0.0:.6g}"
        )
        inequalities.refuse(item[term], cause)
    return left_sign, right_sign


def _sign(lower: Floats, upper: Floats, centre: Floats) -> Floats:
    """1 for a variable that is never below its centre, else −1 if it is never above, else 0."""
    slack = np.minimum(_NOISE * np.maximum(np.abs(centre), 1.0), _NEGLIGIBLE)
    return np.select([lower >= centre - slack, upper <= centre + slack], [1.0, -1.0], 0.0)


def _bounding_words(inequalities: Inequalities, tails: Tails, term: int) -> str:
    left, right = tails.bounding.left[term], tails.bounding.right[term]
    if left == right:
        return f"the square of {inequalities.name(left)}"
    return f"the product of {inequalities.name(left)} and {inequalities.name(right)}"
