"""Shapes that are small versions of whole problems."""

from itertools import combinations

from misocp_bench.families.generic.affine import Affine, dot, total
from misocp_bench.families.generic.draft import Draft
from misocp_bench.families.generic.shapes.cuts import items
from misocp_bench.families.generic.shapes.shape import repeated, sized


@repeated("The program falls into parts that share no variable, and their optima add up.")
def independent_parts(d: Draft) -> None:
    parts = [d.integer(), *d.mixed(2)]
    d.bind_some(parts)
    d.pick(d.ball, d.bind_some)(d.offsets(parts))
    d.minimise(d.nonzero(5))


@sized("Parts of the program share no row, and only a cone joins them.")
def joined_by_cone(d: Draft, size: int) -> None:
    links = []
    for _ in range(size + 1):
        parts = d.mixed(2)
        d.bind_some(parts)
        links.append(parts[0])
    d.ball(d.offsets(links))


@sized("A knapsack has uncertain weights: their mean plus a norm must fit.")
def conic_knapsack(d: Draft, size: int) -> None:
    weights = [d.whole(3, 12) for _ in range(2 * size + 4)]
    flags = items(d, weights)
    d.cone(sum(weights) // 2 - dot(weights, flags), [d.whole(1, 4) * flag for flag in flags])


@sized("Each worker gets one task, and the cost includes the norm of the risks taken.")
def conic_assignment(d: Draft, size: int) -> None:
    count = 3 if size < 3 else 4
    grid = [
        [d.binary(planted=int(worker == task), cost=d.price(1, 9)) for task in range(count)]
        for worker in range(count)
    ]
    for line in [*grid, *zip(*grid, strict=True)]:
        d.equal(total(line), 1)
    d.norm([d.weighted(tasks, 0, 6) for tasks in grid])


@sized(
    "Pairs of binaries exclude each other. The graph has cliques, and sets that are one edge short of one."
)
def conflict_graph(d: Draft, size: int) -> None:
    nodes = [d.binary(planted=0, cost=-d.price(4, 9)) for _ in range(2 * size + 4)]
    for first, second in combinations(nodes, 2):
        if d.chance(0.5):
            d.at_most(first + second, 1)
    if d.chance(0.5):
        d.norm([d.whole(1, 3) * node for node in d.sample(nodes, 5)], cost=1)


@sized("Customers are served from facilities that cost something to open, and congestion adds a norm.")
def facility_location(d: Draft, size: int) -> None:
    opened = [d.binary(planted=1, cost=d.price(4, 12)) for _ in range(3)]
    loads = [Affine() for _ in opened]
    whole = d.chance(0.6)
    for _ in range(size + 1):
        demand = d.whole(1, 4)
        shares = [
            d.variable(0, 1, integer=whole, planted=planted, cost=d.price(1, 8))
            for planted in d.shuffled([1, 0, 0])
        ]
        d.equal(total(shares), 1)
        for site, share in enumerate(shares):
            d.at_most(share, opened[site])
            loads[site] += demand * share
    d.norm(loads, cost=d.price(1, 2))


@sized("The point of a lattice that is closest to a target is sought.")
def closest_vector(d: Draft, size: int) -> None:
    steps = [d.variable(-3, 3, integer=True, planted=d.whole(-2, 2), cost=0) for _ in range(3 * size + 1)]
    basis = [
        d.whole(2, 4) * step + d.combination(d.sample(steps[:index], 1), 2)
        for index, step in enumerate(steps)
    ]
    d.norm([row - row.planted - d.quarters(-1, 1) for row in basis])


@sized("A least-squares fit may use only a few of its variables, which binaries switch on.")
def sparse_regression(d: Draft, size: int) -> None:
    weights = [d.variable(planted=0, cost=0) for _ in range(size + 2)]
    switches = [d.binary(planted=0, cost=d.price(0, 1)) for _ in weights]
    for weight, switch in zip(weights, switches, strict=True):
        d.at_most(weight, 4 * switch)
        d.at_least(weight, -4 * switch)
    d.at_most(total(switches), d.whole(1, size + 1))
    d.norm([d.combination(weights, 3) - d.nonzero(8) for _ in range(size + 3)])


@sized("Production with set-up costs meets a demand in each period, and stock carries over.")
def lot_sizing(d: Draft, size: int) -> None:
    stock = Affine()
    for _ in range(size + 2):
        demand = d.whole(1, 6)
        made = d.variable(0, planted=demand, cost=d.price(1, 3))
        d.at_most(made, d.whole(7, 12) * d.binary(planted=1, cost=d.price(5, 14)))
        left = d.variable(0, planted=0, cost=d.price(1, 2))
        d.equal(stock + made, demand + left)
        stock = left
