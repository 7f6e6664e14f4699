"""Shapes whose relaxations have fractional optima, from which solvers derive cutting planes."""

from itertools import pairwise

from misocp_bench.families.generic.affine import Affine, dot, total
from misocp_bench.families.generic.draft import INF, Draft
from misocp_bench.families.generic.shapes.shape import repeated, sized


def items(d: Draft, weights: list[int], upper: int = 1) -> list[Affine]:
    """Add and return an integer for each weight. Profits are close to the weights, so greedy choices fail."""
    return [
        d.variable(0, upper, integer=True, planted=0, cost=-2 * weight - d.price(-2, 2)) for weight in weights
    ]


@sized("Binaries fill one knapsack, which gives cover cuts and their lifting.")
def knapsack(d: Draft, size: int) -> None:
    weights = [d.whole(3, 19) for _ in range(2 * size + 3)]
    d.at_most(dot(weights, items(d, weights)), max(sum(weights) // d.whole(2, 3), *weights))


@repeated("Weights are equal, and some sets of items fill the knapsack exactly. Such a set is no cover.")
def knapsack_ties(d: Draft) -> None:
    weights = [d.whole(2, 9) for _ in range(3)]
    weights.append(d.pick(*weights))
    capacity = sum(d.sample(weights, d.pick(2, 2, 3)))
    weights.append(d.pick(capacity, capacity - 1, capacity + 1, d.whole(2, 9)))
    d.at_most(dot(weights, items(d, weights)), capacity)


@repeated("The heavy items of a knapsack exclude each other, but the lightest two of them just fit.")
def knapsack_clique(d: Draft) -> None:
    half = d.whole(4, 8)
    weights = [half - 1, half + 1, half + d.whole(2, 3), half + d.whole(2, 4), d.whole(2, 3)]
    d.at_most(dot(weights, items(d, weights)), 2 * half + d.pick(0, 0, -1))


@sized("Several knapsacks share their binaries, and some weights are negative.")
def multiple_knapsacks(d: Draft, size: int) -> None:
    flags = [d.binary(cost=-d.price(6, 18)) for _ in range(2 * size + 3)]
    for _ in range(d.whole(2, 3)):
        d.cap(total(d.pick(1, 1, 1, -1) * d.whole(2, 12) * flag for flag in flags), slack=d.whole(0, 3))


@sized("The items of a knapsack come in groups, and at most one of each group may be taken.")
def grouped_knapsack(d: Draft, size: int) -> None:
    load = Affine()
    for _ in range(size + 1):
        weights = d.sample(range(2, 14), 3)
        group = items(d, weights)
        d.at_most(total(group), 1)
        load += dot(weights, group)
    d.at_most(load, d.whole(5, 8) * (size + 1))


@repeated("Binaries must meet a demand at least, or exactly.")
def covering_knapsack(d: Draft) -> None:
    weights = [d.whole(2, 12) for _ in range(5)]
    flags = [
        d.binary(planted=index % 2, cost=2 * weight + d.price(-2, 2)) for index, weight in enumerate(weights)
    ]
    supply = dot(weights, flags)
    d.pick(d.at_least, d.at_least, d.equal)(supply, supply.planted)


@repeated("General integers fill a knapsack, where a cover cut for binaries would be invalid.")
def integer_knapsack(d: Draft) -> None:
    weights = d.sample(range(3, 12), 3)
    d.at_most(dot(weights, items(d, weights, upper=d.whole(2, 4))), d.whole(12, 25))


@repeated("A knapsack has a continuous variable, which gives mixed-integer rounding cuts.")
def mixed_knapsack(d: Draft) -> None:
    load = d.weighted(d.pick(d.binaries, d.integers)(2), 2, 7)
    lower = d.pick(0, 0, -1, 0.5)
    overflow = d.variable(lower, d.pick(INF, lower + 3), planted=lower, cost=d.price(3, 6))
    d.cap(load + d.pick(-1, -1, -2, 1) * overflow, slack=d.quarters(0.25, 2))
    d.maximise(2 * load)


@sized("Dense rows over general integers have a fractional vertex, which gives Gomory cuts.")
def fractional_vertex(d: Draft, size: int) -> None:
    parts = [*d.integers(size + 1), *d.reals(d.whole(0, 1))]
    for _ in range(size + 1):
        d.bind(d.combination(parts, 7), slack=d.pick(d.whole(1, 4), d.quarters(1, 4)))


@sized("Rows around an odd cycle add up to an even row with an odd side, which gives zero-half cuts.")
def odd_cycle(d: Draft, size: int) -> None:
    upper = d.pick(1, 1, 3)
    ring = [d.variable(0, upper, integer=True, planted=0, cost=-d.price(5, 7)) for _ in range(2 * size + 3)]
    for first, second in pairwise([*ring, ring[0]]):
        d.at_most(first + second, upper)
    hub = d.binary(planted=0, cost=-d.price(3, 9))
    for spoke in d.sample(ring, d.whole(2, len(ring))):
        d.at_most(hub + spoke, upper)


@sized("Flows with fixed charges meet at one node, which gives flow cover cuts.")
def flow_cover(d: Draft, size: int) -> None:
    net = Affine()
    for direction in [1] * (size + 2) + [-1] * d.whole(0, 2):
        flow = d.variable(0, INF, planted=0, cost=-d.price(3, 5) if direction > 0 else 1)
        d.at_most(flow, d.whole(3, 9) * d.binary(planted=0, cost=d.price(3, 9)))
        net += direction * flow
    d.at_most(net, d.whole(4, 4 * size + 6))


@sized("One continuous variable has several variable lower bounds, which gives mixing cuts.")
def mixing(d: Draft, size: int) -> None:
    waivers = [d.binary(planted=0, cost=d.price(1, 4)) for _ in range(2 * size + 3)]
    for _ in range(2):
        level = d.variable(0, 20, planted=20, cost=d.price(2, 4))
        for waiver in waivers:
            demand = d.whole(3, 19)
            d.at_least(level + demand * waiver, demand)
    d.at_most(d.weighted(waivers, 2, 4), 3 * size + 2)


@sized("Items go into bins of one size, and each bin that is used has a cost.")
def bin_packing(d: Draft, size: int) -> None:
    weights = [d.whole(2, 6) for _ in range(size + 2)]
    bin_count = d.whole(2, 3)
    capacity = max(sum(weights[first::bin_count]) for first in range(bin_count)) + d.whole(0, 2)
    bins = [
        [d.binary(planted=int(item % bin_count == place), cost=d.price(0, 1)) for item in range(len(weights))]
        for place in range(bin_count)
    ]
    for places in zip(*bins, strict=True):
        d.equal(total(places), 1)
    for contents in bins:
        d.at_most(dot(weights, contents), capacity * d.binary(planted=1, cost=5))
