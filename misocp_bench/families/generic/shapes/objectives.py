"""Shapes about the objective: its constant, its steps, and the bounds that a solver derives from it."""

from misocp_bench.families.generic.affine import dot, planted_square, total
from misocp_bench.families.generic.draft import Draft
from misocp_bench.families.generic.shapes.shape import repeated, sized


@sized("The objective has a fractional constant, which belongs in its value and in every bound.")
def objective_constant(d: Draft, size: int) -> None:
    parts = d.integers(size + 2)
    for _ in range(2):
        d.bind(d.combination(parts, 5))
    d.minimise(d.nonzero(40) + d.fraction())


@sized("The objective is constant, so every feasible point is optimal.")
def zero_objective(d: Draft, size: int) -> None:
    parts = [*d.integers(size + 1, cost=0), *d.mixed(2, cost=0)]
    d.hold(d.combination(parts, 5))
    d.cap(d.combination(parts))
    if d.chance(0.5):
        d.ball(d.offsets(parts[:3]))
    d.minimise(d.pick(0, d.nonzero(9)))


def _close_race(d: Draft, size: int, step: float) -> None:
    """A knapsack whose profits are multiples of `step`, and whose best fillings differ by few steps."""
    weights = [d.whole(4, 15) for _ in range(2 * size + 3)]
    flags = [d.binary(planted=0, cost=0) for _ in weights]
    d.at_most(dot(weights, flags), sum(weights) // 2 + d.pick(0, 0.5))
    d.maximise(step * dot([weight + d.whole(0, 1) for weight in weights], flags))


@sized("All costs are multiples of one step, and the second best point is only a step or two worse.")
def whole_costs(d: Draft, size: int) -> None:
    _close_race(d, size, step=d.pick(1, 1, 2, 3))
    d.minimise(d.pick(0, 0.5, -0.25))


@sized("Costs are fractional, and the best points differ by less than 1, so no bound may be rounded.")
def fractional_costs(d: Draft, size: int) -> None:
    _close_race(d, size, step=d.pick(0.125, 0.0625, 0.25))


@sized("All costs are whole, but one belongs to a continuous variable, so the optimum need not be whole.")
def continuous_cost(d: Draft, size: int) -> None:
    weights = [d.whole(3, 9) for _ in range(2 * size + 2)]
    flags = [d.binary(planted=0, cost=0) for _ in weights]
    filler = d.variable(0, 1, planted=0, cost=-1)
    d.at_most(dot(weights, flags) + 8 * filler, sum(weights) // 2 + d.fraction())
    d.maximise(dot([weight // 3 for weight in weights], flags))


@sized("Integers with wide ranges have small reduced costs, from which an incumbent tightens their bounds.")
def reduced_costs(d: Draft, size: int) -> None:
    parts = [
        d.variable(d.pick(0, 0, -2), d.whole(2, 6), integer=True, cost=d.price(0, 2)) for _ in range(size + 2)
    ]
    for _ in range(d.whole(1, 2)):
        load = d.weighted(parts, 3, 11)
        d.cap(load, slack=d.whole(0, 2))
        d.maximise(load)


@repeated("The objective is parallel to a row, so a whole face of the relaxation is optimal.")
def objective_row(d: Draft) -> None:
    parts = d.integers(3, cost=0)
    d.bind(d.combination(parts, 7), slack=d.quarters(0, 3))
    d.cap(d.combination(parts))


@sized("The objective is a norm of continuous variables, through the head of a cone.")
def norm_objective(d: Draft, size: int) -> None:
    parts = d.reals(size + 1, cost=0)
    d.norm([*d.offsets([d.combination(parts, 3) for _ in range(size + 2)]), 1])
    d.hold(total(parts))


@repeated("The objective holds a sum of squares, through the head of a rotated cone.")
def sum_of_squares(d: Draft) -> None:
    x, y = d.mixed(2)
    tail = d.offsets([x, d.combination([x, y], 2)])
    square = d.variable(0, planted=planted_square(tail), cost=d.price(1, 2), private=True)
    d.rotated_cone(square, d.pick(0.5, 1), tail)
