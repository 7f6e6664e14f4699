"""Shapes that are unbounded or infeasible, and shapes that only just have an optimum."""

from itertools import combinations

from misocp_bench.families.generic.affine import Affine, total
from misocp_bench.families.generic.draft import INF, Draft
from misocp_bench.families.generic.shapes.shape import repeated, sized


def _harmless_part(d: Draft, size: int) -> list[Affine]:
    """Variables with a binding row, which have an optimum by themselves."""
    parts = d.mixed(size + 1)
    d.bind_some(parts)
    return parts


def _rising(d: Draft, cost: float, integer: bool = False) -> Affine:
    """A variable with no upper bound."""
    return d.variable(d.pick(0, -2, -INF), integer=integer, planted=0, cost=cost, private=True)


def _odd_equation(d: Draft) -> None:
    """An equation whose left side is a multiple of a divisor at whole points, while its right side is not."""
    divisor = d.whole(2, 3)
    parts = [d.variable(-2, 2, integer=True, planted=0) for _ in range(d.whole(2, 3))]
    d.equal(divisor * d.combination(parts, 2), d.sign())


@sized("The objective improves without limit along a ray that moves two variables together.", "unbounded")
def unbounded_ray(d: Draft, size: int) -> None:
    integer = d.chance(0.6)
    x = _rising(d, cost=-3, integer=integer)
    y = _rising(d, cost=1, integer=integer)
    d.pick(d.cap, d.hold)(d.whole(2, 3) * x - d.whole(2, 3) * y + d.pick(*_harmless_part(d, size)))


@sized("A variable that no row holds back improves the objective without limit.", "unbounded")
def unbounded_column(d: Draft, size: int) -> None:
    x = _rising(d, cost=-d.price(1, 2), integer=d.chance(0.5))
    parts = _harmless_part(d, size)
    if d.chance(0.5):
        d.cap(d.combination(parts) - x)


@sized("The objective improves without limit along a ray inside a cone.", "unbounded")
def unbounded_cone(d: Draft, size: int) -> None:
    x = _rising(d, cost=-d.price(3, 5), integer=d.chance(0.5))
    d.norm([x - d.whole(-2, 2), d.pick(*_harmless_part(d, size))], cost=d.price(1, 2))


@repeated("The feasible set has rays, but along each the objective stays level or gets worse.")
def harmless_ray(d: Draft) -> None:
    x = _rising(d, cost=-2)
    other = d.integer()
    if d.chance(0.5):
        d.cap(x - _rising(d, cost=d.pick(2, 2, 3)) + d.nonzero(2) * other)
        d.at_least(x, -3)
    else:
        d.norm([x - d.whole(-2, 2), other, 1], cost=d.price(3, 4))


@sized("The relaxation is feasible, but no whole point has the parity that an equation needs.", "infeasible")
def parity(d: Draft, size: int) -> None:
    _harmless_part(d, size)
    _odd_equation(d)


@sized("No whole point exists, although the relaxation is unbounded.", "infeasible")
def infeasible_with_ray(d: Draft, size: int) -> None:
    d.cap(d.pick(*_harmless_part(d, size)) - _rising(d, cost=-1))
    _odd_equation(d)


@sized("A ball lies between the whole points, and holds none of them.", "infeasible")
def empty_ball(d: Draft, size: int) -> None:
    tail = [d.variable(integer=True) - d.whole(-3, 3) - 0.5 for _ in range(min(size + 1, 3))]
    d.cone(0.625 if len(tail) == 2 else 0.75, tail)
    _harmless_part(d, size)


@sized("The range of an integer variable, or of an integer row, holds no whole number.", "infeasible")
def empty_range(d: Draft, size: int) -> None:
    form = d.pick(d.integer(), d.combination([d.binary(), d.integer()], 2))
    d.at_least(4 * form, 4 * form.planted + 1)
    d.at_most(4 * form, 4 * form.planted + 3)
    _harmless_part(d, size)


@sized("Binaries exclude each other in pairs, but two of them must be 1.", "infeasible")
def pigeonhole(d: Draft, size: int) -> None:
    flags = [d.binary(planted=0) for _ in range(size + 3)]
    for first, second in combinations(flags, 2):
        d.at_most(first + second, 1)
    d.at_least(total(flags), 2)


@sized("Rows of continuous variables add up to a contradiction.", "infeasible")
def infeasible_rows(d: Draft, size: int) -> None:
    parts = d.reals(size + 2)
    first, second = (d.combination(parts, 3) for _ in range(2))
    d.hold(first)
    d.cap(second, slack=0)
    d.at_least(first + second, (first + second).planted + d.pick(0.5, 1))


@sized("Two equations are parallel, but their sides disagree.", "infeasible")
def contradictory_equations(d: Draft, size: int) -> None:
    form = d.combination(d.reals(size + 1), 3)
    d.hold(form)
    multiple = d.pick(1, -1, 2, -2) * form
    d.equal(multiple, multiple.planted + d.sign())


@sized("All variables of a row are fixed, and their values violate it.", "infeasible")
def violated_fixed_row(d: Draft, size: int) -> None:
    form = d.combination([d.variable(value, value) for value in d.sample([-2, 1, 3], 2)])
    # One violation would hide another, so the size chooses one of the four ways to violate a row.
    add_row, miss = [(d.at_least, 1), (d.at_most, -1), (d.equal, 1), (d.equal, -1)][size % 4]
    add_row(form, form.planted + miss)
    _harmless_part(d, size)


@sized("After an aggregation or a fixing, a range leaves an integer no whole value.", "infeasible")
def reduced_empty_range(d: Draft, size: int) -> None:
    x = d.integer()
    # The size chooses whether the other variable is tied to x or fixed, and the sign of the row.
    if size % 2:
        other = d.near(x.planted, integer=True)
        d.equal(x, other)
        form = x + other
    else:
        form = 2 * x + d.variable(3, 3)
    form = form if size <= 2 else -form
    d.at_least(form, form.planted + 0.5)
    d.at_most(form, form.planted + 1.5)
    _harmless_part(d, size)


@sized("The constants in the tail of a cone alone exceed the largest value of its head.", "infeasible")
def violated_fixed_cone(d: Draft, size: int) -> None:
    fixed = d.variable(-4, -4)
    head = d.variable(d.pick(0, 4.5), 4.5)
    d.cone(head, [fixed, 3, *d.sample(_harmless_part(d, size), d.whole(0, 1))])


@sized("A ball misses a half-space.", "infeasible")
def infeasible_cone(d: Draft, size: int) -> None:
    x, y = (d.variable(planted=0) for _ in range(2))
    radius = d.whole(1, 3)
    d.cone(radius, [x, y])
    d.at_least(3 * x + 4 * d.sign() * y, 5 * radius + 1)
    _harmless_part(d, size)


@repeated(
    "Rows leave exactly one point to some variables, so the least overreach makes the program infeasible."
)
def single_point(d: Draft) -> None:
    x, y = d.mixed(2)
    first = d.weighted([x, y], 1, 4)
    second = d.weighted([x, -y], 1, 4)
    for form in (first, second, -first - second):
        d.cap(form, slack=0)
