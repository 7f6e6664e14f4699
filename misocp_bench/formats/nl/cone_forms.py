"""The four ways to state a cone as nonlinear rows.

              ‖y‖ ≤ t                           ‖y‖² ≤ 2 u v
    norm      √(Σ y²) − t ≤ 0                   √((u − v)² + Σ 2 y²) − u − v ≤ 0
    squared   −t² + Σ y² ≤ 0                    −2 u v + Σ y² ≤ 0
    smooth    √(ε² + Σ y²) − t ≤ ε              √(ε² + (u − v)² + Σ 2 y²) − u − v ≤ ε
    split     y² / (t + ε) ≤ z,  Σ z ≤ t        y² / (v + ε) ≤ z,  Σ z ≤ 2 u

The heads t, u and v are bounded below by 0. Each form holds every point of its cone, and none that is more
than √2 ε outside it.

An expression is written in prefix order, one token on a line: `v3` is variable 3, and `n2` the number 2.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.formats.text import polars, strings
from misocp_bench.support.arrays import Floats, Ints, Mask

FORMS = ("norm", "squared", "smooth", "split")
EPSILON = 2e-5  # a fifth of the checker's default tolerance. At 1e-6, Bonmin fails on the smooth form

_PLUS, _MINUS, _TIMES, _DIVIDE, _POWER = "o0\n", "o1\n", "o2\n", "o3\n", "o5\n"
_NEGATE, _ROOT, _SUM = "o16\n", "o39\n", "o54\n"
_TWO = "n2\n"


@dataclass(frozen=True)
class ConeMembers:
    """The variables of each cone that has a tail. A cone with none only bounds its heads."""

    first_heads: Ints
    rotated: Mask
    tail_sizes: Ints

    @classmethod
    def of(cls, cones: Cones) -> "ConeMembers":
        """The members of the quadratic cones among `cones`."""
        has_tail = (cones.head_counts > 0) & (cones.sizes > cones.head_counts)
        head_counts = cones.head_counts[has_tail]
        return cls(cones.starts[has_tail], head_counts == 2, cones.sizes[has_tail] - head_counts)

    @property
    def count(self) -> int:
        """The number of cones."""
        return len(self.first_heads)

    @cached_property
    def last_heads(self) -> Ints:
        """For each cone: v if it is rotated, and otherwise its only head."""
        return self.first_heads + self.rotated

    @cached_property
    def tail_starts(self) -> Ints:
        """For each cone, where its entries begin in `tails`."""
        return np.cumsum(self.tail_sizes) - self.tail_sizes

    @cached_property
    def tail_cones(self) -> Ints:
        """For each entry of `tails`, its cone."""
        return np.arange(self.count).repeat(self.tail_sizes)

    @cached_property
    def tails(self) -> Ints:
        """The variables of all the tails, cone after cone."""
        shifts = self.last_heads + 1 - self.tail_starts
        return np.arange(len(self.tail_cones)) + shifts[self.tail_cones]


@dataclass(frozen=True)
class ConeRows:
    """The rows of a form, without their expressions: expression + linear part ≤ upper."""

    linear: sparse.coo_array  # with an explicit 0 for a variable that is only in the expression
    upper: Floats
    nonlinear_count: int  # these rows come first
    added_variables: int  # nonnegative, and after all others


def cone_rows(members: ConeMembers, width: int, form: str) -> ConeRows:
    """The rows that state the cones of a program with `width` variables."""
    if form == "split":
        return _split_rows(members, width)
    head_coefficient = 0.0 if form == "squared" else -1.0
    linear = _matrix(
        (members.count, width),
        (np.arange(members.count), members.first_heads, head_coefficient),
        (np.flatnonzero(members.rotated), members.last_heads[members.rotated], head_coefficient),
        (members.tail_cones, members.tails, 0.0),
    )
    upper = np.full(members.count, EPSILON if form == "smooth" else 0.0)
    return ConeRows(linear, upper, nonlinear_count=members.count, added_variables=0)


def _split_rows(members: ConeMembers, width: int) -> ConeRows:
    """A nonlinear row and a variable z for each entry of a tail, and then a linear row for each cone."""
    count = len(members.tails)
    quotient_rows = np.arange(count)
    sum_rows = count + np.arange(members.count)
    z = width + np.arange(count)
    linear = _matrix(
        (count + members.count, width + count),
        (quotient_rows, members.tails, 0.0),
        (quotient_rows, members.last_heads[members.tail_cones], 0.0),
        (quotient_rows, z, -1.0),
        (sum_rows[members.tail_cones], z, 1.0),
        (sum_rows, members.first_heads, np.where(members.rotated, -2.0, -1.0)),
    )
    return ConeRows(linear, np.zeros(count + members.count), nonlinear_count=count, added_variables=count)


def _matrix(shape: tuple[int, int], *blocks: tuple[Ints, Ints, Floats | float]) -> sparse.coo_array:
    """A matrix from blocks of (rows, columns, values)."""
    rows = np.concatenate([block[0] for block in blocks])
    columns = np.concatenate([block[1] for block in blocks])
    values = np.concatenate([np.broadcast_to(block[2], len(block[0])) for block in blocks])
    return sparse.coo_array((values, (rows, columns)), shape=shape)


def expressions(members: ConeMembers, places: Ints, form: str) -> Any:
    """The `C` segments of the nonlinear rows, as a polars Series of texts to write one after another.

    Variable j is the file's variable `places[j]`.
    """
    squares = _POWER + _tokens("v", places[members.tails]) + _TWO
    first = _tokens("v", places[members.first_heads])
    last = _tokens("v", places[members.last_heads])
    if form == "split":
        denominators = _PLUS + last + f"n{EPSILON!r}\n"
        openings = _tokens("C", np.arange(len(squares))) + _DIVIDE
        return openings + squares + denominators[members.tail_cones]

    # The other forms have one sum for each cone. Its terms in the heads come first, and then those of the tail.
    openings = _tokens("C", np.arange(members.count))
    rotated = polars().Series(members.rotated)
    if form == "squared":
        product = _TIMES + "n-2\n" + _TIMES + first + last
        head_terms = product.zip_with(rotated, _NEGATE + _POWER + first + _TWO)
        term_counts = members.tail_sizes + 1
    else:
        openings = openings + _ROOT
        head_terms = (_POWER + _MINUS + first + last + _TWO).set(~rotated, "")
        term_counts = members.tail_sizes + members.rotated
        squares = strings("", _TIMES + _TWO)[members.rotated[members.tail_cones].astype(np.int64)] + squares
    if form == "smooth":
        head_terms = f"n{EPSILON**2!r}\n" + head_terms
        term_counts = term_counts + 1
    openings = openings + _sum_operators(term_counts) + head_terms
    order = np.insert(np.arange(len(squares)), members.tail_starts, len(squares) + np.arange(members.count))
    return polars().concat([squares, openings])[order]


def _tokens(letter: str, numbers: Ints) -> Any:
    pl = polars()
    return letter + pl.Series(numbers).cast(pl.String) + "\n"


def _sum_operators(term_counts: Ints) -> Any:
    """The operator `o54` needs three terms or more. Two take a plus, and one takes nothing."""
    pl = polars()
    operators = _tokens(_SUM, term_counts)
    return operators.set(pl.Series(term_counts == 2), _PLUS).set(pl.Series(term_counts == 1), "")


def cone_slack(program: ConicProgram, row_tolerance: float, form: str) -> float:
    """How far outside a cone a point can lie, if it meets each row of the form within `row_tolerance`.

    The checker itself allows for a tolerance on the squares, so that form needs no more than the norm.
    """
    if form == "smooth":
        return EPSILON + row_tolerance
    if form == "split":  # the errors of a cone's rows add up
        members = ConeMembers.of(program.variable_cones + program.row_cones)
        return math.sqrt(2) * EPSILON + (int(members.tail_sizes.max(initial=0)) + 1) * row_tolerance
    return row_tolerance
