"""The Gauss–Hermite scenario tree. Nodes are numbered date by date, and siblings are adjacent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul

import numpy as np

from misocp_bench.support.arrays import Floats, Ints
from misocp_bench.support.errors import InputError

MAX_NODES = 6_000_000
MAX_BRANCHES = 300  # the smallest Gauss–Hermite weight leaves the range of a float soon after
DAYS_PER_YEAR = 365


def count_nodes(branching: Sequence[int]) -> int:
    """Return the size of a tree whose stages have these numbers of branches."""
    return sum(accumulate(branching, mul, initial=1))


@dataclass(frozen=True, eq=False)
class Tree:
    """A scenario tree. Its node values are products of these few numbers, and so the same on every machine."""

    spot: float
    days: tuple[int, ...]
    discount: tuple[float, ...]  # per date
    growth: tuple[Floats, ...]  # per stage and branch: the child's discounted price over its parent's
    branch_probability: tuple[Floats, ...]

    @property
    def stages(self) -> int:
        """The number of steps from the first date to the last."""
        return len(self.growth)

    @cached_property
    def branching(self) -> tuple[int, ...]:
        """How many children a node has, for each stage."""
        return tuple(len(factors) for factors in self.growth)

    @cached_property
    def dates(self) -> tuple[slice, ...]:
        """The nodes of each date."""
        starts = accumulate(accumulate(self.branching, mul, initial=1), initial=0)
        return tuple(slice(start, stop) for start, stop in pairwise(starts))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return self.leaves.stop

    @property
    def leaves(self) -> slice:
        """The nodes of the last date."""
        return self.dates[-1]

    @property
    def inner_count(self) -> int:
        """The number of nodes that have children."""
        return self.leaves.start

    @property
    def leaf_count(self) -> int:
        """The number of nodes of the last date."""
        return self.size - self.inner_count

    @cached_property
    def price(self) -> Floats:
        """S[n], the discounted index level."""
        return _products(self.spot, self.growth)

    @cached_property
    def probability(self) -> Floats:
        """The probability of reaching each node."""
        return _products(1.0, self.branch_probability)

    @cached_property
    def parent(self) -> Ints:
        """π(n); the root has −1."""
        stages = zip(self.dates, self.branching, strict=False)
        return np.concatenate([[-1], *(np.arange(d.start, d.stop).repeat(b) for d, b in stages)])

    def sum_down(self, values: Floats) -> Floats:
        """Return for each node the sum of `values` over the path from the root to it."""
        total = values.copy()
        for date, branches in enumerate(self.branching):
            total[self.dates[date + 1]] += total[self.dates[date]].repeat(branches)
        return total

    def sum_up(self, leaf_values: Floats) -> Floats:
        """Return for each node the sum of `leaf_values` over the leaves below it."""
        levels = [leaf_values]
        for branches in reversed(self.branching):
            levels.append(levels[-1].reshape(-1, branches) @ np.ones(branches))
        return np.concatenate(levels[::-1])


def _products(root: float, factors: Sequence[Floats]) -> Floats:
    levels = [np.array([root])]
    for stage in factors:
        levels.append(np.multiply.outer(levels[-1], stage).ravel())
    return np.concatenate(levels)


def gauss_hermite_tree(
    *,
    spot: float,
    drift: float,
    volatility: float,
    days: Sequence[int],
    branching: Sequence[int],
    rate: float = 0.0,
    probability_floor: float = 0.0,
) -> Tree:
    """Return the tree whose log-returns are the Gauss–Hermite points of a normal distribution.

    `drift` and `volatility` are per day, and `rate` is per year. Raises InputError if prices or
    probabilities come near the limits of floats.
    """
    growth = []
    probability = []
    with np.errstate(all="ignore"):
        for length, branches in zip(np.diff(days), branching, strict=True):
            points, weights = np.polynomial.hermite_e.hermegauss(branches)
            floored = np.maximum(weights / weights.sum(), probability_floor)
            probability.append(floored / floored.sum())
            trend = (drift - rate / DAYS_PER_YEAR) * length
            growth.append(np.exp(trend + volatility * math.sqrt(length) * points))
        discount = np.exp(-rate * np.array(days) / DAYS_PER_YEAR)
        extremes = [spot * np.cumprod([pick(g) for g in growth]) for pick in (np.min, np.max)]
        scales = np.concatenate([[spot], *extremes, discount])
    if not np.all((scales > 1e-100) & (scales < 1e100)):
        raise InputError("spot, drift, volatility and rate take prices outside 1e-100 to 1e100")
    if math.prod(p.min() for p in probability) < 1e-250:
        raise InputError("branching gives probabilities under 1e-250; set a probability_floor")
    return Tree(float(spot), tuple(days), tuple(discount.tolist()), tuple(growth), tuple(probability))
