"""Shapes about single variables and pairs of them: bounds, fixing, dominance and substitution."""

from itertools import pairwise

from misocp_bench.families.generic.affine import dot, total
from misocp_bench.families.generic.draft import INF, Draft, Term
from misocp_bench.families.generic.shapes.shape import repeated, sized


@repeated("Integer variables have fractional bounds of both signs, which must be rounded inwards.")
def fractional_bound(d: Draft) -> None:
    parts = []
    for direction in (-1, 1):
        lower = d.whole(-6, 2) + d.fraction()
        upper = lower // 1 + d.whole(1, 4) + d.fraction()
        parts.append(d.variable(lower, upper, integer=True, cost=direction * d.price(3, 6)))
    d.cap(d.combination([*parts, d.real()], 2), slack=d.whole(3, 6))


@repeated("Integer variables take negative values, where rounding down is not the same as truncating.")
def negative_integer(d: Draft) -> None:
    parts = [d.variable(d.whole(-8, -5), d.whole(-2, 0), integer=True) for _ in range(2)]
    d.bind(d.combination(parts, 5), slack=d.fraction())
    d.cap(d.combination(parts, 5), slack=d.quarters(1, 3))


@repeated("Integer variables have no bounds of their own, and only rows confine them.")
def free_integer(d: Draft) -> None:
    x, y = (d.variable(integer=True) for _ in range(2))
    for form in (d.weighted([x, y], 1, 3), d.weighted([x, -y], 1, 3)):
        d.cap(form, slack=d.quarters(0, 4))
        d.cap(-form, slack=d.quarters(2, 6))


@repeated("One or two variables of a row lack a bound, so the row's least activity is infinite.")
def infinite_activity(d: Draft) -> None:
    falling = [d.variable(-INF, d.whole(-2, 3), integer=d.chance(0.5), cost=0) for _ in range(d.whole(1, 2))]
    bounded = d.mixed(2)
    d.bind(d.weighted(falling, 1, 3) + d.combination(bounded))
    d.maximise(3 * d.combination(bounded))
    d.cap(d.combination(bounded, 2) - total(falling), slack=d.whole(2, 8))


@repeated("Fixed variables with costs stand in rows, so removing them moves sides and the objective.")
def fixed_variable(d: Draft) -> None:
    value = d.pick(0, d.nonzero(4), d.nonzero(4), d.nonzero(3) + d.fraction())
    fixed = d.variable(value, value, integer=value % 1 == 0 and d.chance(0.5))
    x, y, z = d.mixed(3)
    d.bind_some([fixed, x, y])
    d.pick(d.hold, d.bind)(d.combination([fixed, y, z, d.real()]))


@repeated("Integer variables have two or three values, but are not binaries.")
def almost_binary(d: Draft) -> None:
    ranges = d.sample([(-1, 0), (1, 2), (-1, 1), (0, 2), (0, 1), (0, 1.5)], 3)
    parts = [d.variable(lower, upper, integer=True) for lower, upper in ranges]
    d.bind(d.pick(total(parts), d.weighted(parts, 2, 7)), slack=0)
    d.bind(d.weighted([*parts[:2], d.variable(0, 1)], 1, 4))


@repeated("Two variables have the same column, and differ in their cost alone.")
def twins(d: Draft) -> None:
    lower = d.whole(-2, 1)
    upper = lower + d.whole(1, 3)
    integer = d.chance(0.6)
    pair = total(d.variable(lower, upper, integer=integer, private=True) for _ in range(2))
    x, y = d.mixed(2)
    d.bind_some([pair, x])
    d.pick(d.cap, d.hold)(d.combination([pair, x, y], 2))


@repeated("One column is a multiple of another, cost included. Merging them must keep both sets of values.")
def parallel_columns(d: Draft) -> None:
    first, second = (
        d.variable(d.whole(-2, 0), d.whole(1, 2), integer=d.chance(0.7), cost=0, private=True)
        for _ in range(2)
    )
    merged = first + d.sign() * d.pick(1, 2, 3, 4, 5, 0.5, 1.5) * second
    x = d.integer()
    d.bind(d.nonzero(3) * merged, slack=d.quarters(0, 3))
    d.cap(d.combination([merged, x], 2), slack=d.quarters(0, 3))
    d.minimise(d.pick(0, 0, 0.5, -0.5) * second)


@repeated("One column is cheaper and lighter than another, but a bound or integrality keeps both in use.")
def dominated_column(d: Draft) -> None:
    better = d.variable(
        0, d.pick(1, 2, INF), integer=d.chance(0.6), planted=1, cost=-d.price(6, 8), private=True
    )
    worse = d.variable(
        0, d.pick(2, 3, INF), integer=d.chance(0.4), planted=1, cost=-d.price(3, 5), private=True
    )
    for other in d.mixed(2):
        weight = d.whole(2, 4)
        d.cap(
            weight * better + (weight + d.whole(0, 1)) * worse + d.nonzero(2) * other, slack=d.quarters(0, 3)
        )


@repeated("Some variables can go to a bound, since no row objects. Others look alike, but one row does.")
def dual_fixing(d: Draft) -> None:
    unopposed = d.pick(d.integer, d.real)(cost=d.pick(0, d.price(1, 3)))
    opposed = d.pick(d.integer, d.real)(cost=d.pick(0, 1))
    x, y = d.mixed(2)
    d.cap(d.weighted([unopposed, opposed], 1, 2) + x, slack=d.whole(0, 3))
    d.maximise(x + 3 * y)
    d.pick(d.hold, d.cap)(y - d.whole(1, 2) * opposed)


@repeated(
    "A variable with no cost and no bound can satisfy its rows alone, and postsolve must find its value."
)
def costless_slack(d: Draft) -> None:
    slack = d.variable(d.pick(-INF, 0, -2), INF, integer=d.chance(0.5), cost=0, private=True)
    x, y = d.mixed(2)
    for _ in range(2):
        d.cap(d.combination([x, y]) - d.whole(1, 3) * slack)
    d.bind_some([x, y])


@repeated(
    "A variable stands in one equation only. Substituting it must keep its cost, bounds and integrality."
)
def column_singleton(d: Draft) -> None:
    lower, upper = d.pick((-INF, INF), (0, INF), (-INF, 2), (-1, 2), (0, 3))
    single = d.variable(lower, upper, integer=d.chance(0.3), private=True)
    parts = d.mixed(3)
    d.hold(d.sign() * d.pick(1, 2, 4, 0.5) * single + d.combination(parts, 3))
    d.bind_some(parts)


@repeated("Continuous variables with costs stand in one inequality only, as penalties or as fillers.")
def singleton_penalty(d: Draft) -> None:
    cheap = d.variable(d.pick(0, -1), d.quarters(1, 3), cost=d.price(1, 2), private=True)
    dear = d.variable(0, d.pick(4, INF), cost=d.price(3, 6), private=True)
    parts = d.mixed(2)
    load = d.combination(parts)
    d.cap(load - d.whole(1, 3) * cheap - d.whole(1, 3) * dear, slack=0)
    d.maximise(d.whole(1, 2) * load)


@repeated("An equation implies one bound of a variable, and just fails to imply the other.")
def implied_free(d: Draft) -> None:
    parts = d.mixed(2)
    form = d.combination(parts, 2)
    least, most = d.bounds(form)
    upper = max(most - d.pick(0, 0.5, 1, 1), form.planted)
    defined = d.variable(
        least - d.whole(0, 1), upper, planted=form.planted, cost=-d.price(3, 5), private=True
    )
    d.equal(defined, form)
    d.cap(d.combination([*parts, d.integer()], 2), slack=d.whole(2, 5))


@repeated("An equation with whole numbers makes a continuous variable whole.")
def implied_integer(d: Draft) -> None:
    form = d.combination(d.integers(2), 3)
    implied = d.near(form.planted)
    d.equal(implied, form)
    d.bind(d.combination([implied, d.pick(d.integer, d.real)()]), slack=d.fraction())


@repeated("An equation nearly makes a continuous variable whole, but a factor, a side or a partner does not.")
def fractional_equation(d: Draft) -> None:
    x, y = d.integers(2)
    form = d.combination([x, y], 3)
    partner = d.variable(0, 0.75)
    flaws: list[tuple[int, Term]] = [(2, 0), (4, 0), (1, d.fraction()), (1, 0.5 * x), (1, partner)]
    factor, rest = d.pick(*flaws)
    fractional = d.near((form + rest).planted / factor)
    d.equal(factor * fractional, form + rest)
    d.bind_some([fractional, y])


@repeated("Some variables stand in no row, and some rows have no variable or no side.")
def empty_parts(d: Draft) -> None:
    d.variable(d.quarters(-5, -1), d.quarters(1, 4), integer=d.chance(0.5), private=True)
    lower, upper = d.pick((-INF, INF), (2, INF), (-INF, -1.5), (1, 3))
    d.variable(lower, upper, integer=d.chance(0.5), cost=0, private=True)
    d.pick(d.at_most, d.at_least, d.equal)(0, 0)
    d.at_most(0, d.whole(1, 2))
    parts = d.mixed(2)
    d.row("F", d.combination(parts) + d.nonzero(3))
    d.bind_some(parts)


@sized("Variables around a ring are interchangeable by rotation, or would be but for one cost or bound.")
def symmetry(d: Draft, size: int) -> None:
    upper = d.pick(1, 2, 3)
    ring = [d.variable(0, upper, integer=True, planted=0, cost=-4, private=True) for _ in range(2 * size + 3)]
    weights = d.sample([2, 3, 4], 2)
    side = d.whole(4, 3 + 2 * upper)
    for pair in pairwise([*ring, ring[0]]):
        d.at_most(dot(weights, pair), side)
    d.maximise(d.pick(0, 1, -1) * d.pick(*ring))
    d.at_most(d.pick(*ring), d.pick(0, upper))


@repeated("Two parallel integer columns cannot make every whole sum, and a row's side is one that they miss.")
def parallel_holes(d: Draft) -> None:
    width = d.whole(1, 2)
    ratio = width + d.whole(2, 3)
    lower = d.pick(0, 0, -1)
    fine = d.variable(lower, lower + width, integer=True, planted=lower + width, cost=0, private=True)
    coarse = d.variable(0, d.whole(1, 2), integer=True, planted=0, cost=0, private=True)
    merged = fine + ratio * coarse
    d.bind(merged + d.pick(0, 0, 1) * d.binary(planted=0, cost=2), slack=1)


@repeated("Two variables are alike in cost and rows, and differ in their integrality or one bound alone.")
def almost_twins(d: Draft) -> None:
    cost = -d.price(2, 4)
    lesser = d.variable(0, 2, integer=True, planted=0, cost=cost, private=True)
    upper, integer = d.pick((2, False), (4, True))
    greater = d.variable(0, upper, integer=integer, planted=0, cost=cost, private=True)
    d.at_most(2 * lesser + 2 * greater + d.binary(planted=0), d.pick(11, 12) if integer else d.pick(1, 3, 7))
