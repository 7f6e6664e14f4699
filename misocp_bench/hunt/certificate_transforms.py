"""Takes a certificate along when its program is changed exactly."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from misocp_bench.certificates.certificate import Certificate, Leaf, Rationals, Split, zeros
from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.arrays import Floats

Tree = tuple[Split | Leaf, ...]


def rational(values: Floats) -> Rationals:
    return np.array([Fraction(value) for value in values.tolist()], dtype=object)


def times(values: Any, factors: Floats) -> Any:
    """Of floats or rationals, which must not meet a float."""
    return values * (rational(factors) if values.dtype == object else factors)


def _same(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Move:
    """What becomes of a point (of floats or rationals), of a leaf's multipliers, and of a variable's index."""

    point: Callable[[Any], Any] = _same
    leaf: Callable[[Leaf], Leaf] = _same
    variable: Callable[[int], int] = _same

    def carry(self, certificate: Certificate) -> Certificate:
        point, ray = (None if x is None else self.point(x) for x in (certificate.point, certificate.ray))
        tree = (
            self.leaf(step) if isinstance(step, Leaf) else Split(self.variable(step.variable), step.at)
            for step in certificate.tree
        )
        return Certificate(point, ray, tuple(tree))


def side_by_side(programs: Sequence[ConicProgram], parts: Sequence[Certificate]) -> Certificate:
    widths, heights = (
        [0, *np.cumsum(sizes).tolist()]
        for sizes in zip(*(p.matrix.shape[::-1] for p in programs), strict=True)
    )

    def widened(number: int) -> Tree:
        def padded(values: Rationals, starts: list[int]) -> Rationals:
            return np.concatenate([zeros(starts[number]), values, zeros(starts[-1] - starts[number + 1])])

        move = Move(
            leaf=lambda leaf: replace(
                leaf, rows=padded(leaf.rows, heights), upper=padded(leaf.upper, widths)
            ),
            variable=lambda variable: variable + widths[number],
        )
        return move.carry(parts[number]).tree

    trees = list(map(widened, range(len(parts))))
    points = [part.point for part in parts if part.point is not None]
    if len(points) < len(parts):  # one part that is infeasible shows that the whole is
        return Certificate(
            tree=next(tree for tree, part in zip(trees, parts, strict=True) if part.point is None)
        )
    if any(part.ray is not None for part in parts):
        rays = [
            zeros(len(x)) if part.ray is None else part.ray for part, x in zip(parts, points, strict=True)
        ]
        return Certificate(np.concatenate(points), np.concatenate(rays))
    whole = reduce(lambda first, second: tuple(_grafted(first, second)), trees) if all(trees) else ()
    return Certificate(np.concatenate(points), tree=whole)


def _grafted(first: Tree, second: Tree) -> Iterator[Split | Leaf]:
    """The second tree at each bound of the first, where their multipliers add up."""
    for upper in first:
        if isinstance(upper, Split) or upper.empty:
            yield upper
            continue
        for lower in second:
            if isinstance(lower, Split):
                yield lower
            elif lower.empty:
                yield replace(lower, splits=(*zeros(len(upper.splits)), *lower.splits))
            else:
                yield Leaf(upper.rows + lower.rows, upper.upper + lower.upper, upper.splits + lower.splits)
