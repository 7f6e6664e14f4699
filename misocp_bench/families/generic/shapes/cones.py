"""Shapes about second-order cones: their heads, their tails, and what presolve may conclude from them."""

from misocp_bench.families.generic.affine import planted_norm, planted_square, total
from misocp_bench.families.generic.draft import INF, Draft, Term
from misocp_bench.families.generic.shapes.shape import repeated


@repeated("Continuous variables lie in a ball whose centre is not the origin.")
def ball(d: Draft) -> None:
    parts = [d.variable() for _ in range(d.whole(2, 3))]
    d.ball(d.offsets(parts))
    d.cap(d.combination(parts), slack=d.whole(0, 3))


@repeated("Integer variables lie in a ball, from which they get their only bounds.")
def integer_ball(d: Draft) -> None:
    tail = d.offsets([d.variable(integer=True) for _ in range(2)])
    d.cone(planted_norm(tail) + d.quarters(0, 2), tail)


@repeated("Whole points lie exactly on a sphere, as in 3² + 4² = 5², and are feasible.")
def point_on_sphere(d: Draft) -> None:
    radius, *legs = d.pick((5, 3, 4), (5, 4, 3), (5, 5, 0), (3, 1, 2, 2), (3, 3, 0))
    tail = []
    for leg in legs:
        centre = d.whole(-3, 3)
        reach = d.sign() * leg
        tail.append(d.variable(integer=True, planted=centre + reach, cost=-reach) - centre)
    d.cone(radius, tail)


@repeated("The tail of a cone holds affine forms of several variables.")
def ellipsoid(d: Draft) -> None:
    parts = d.mixed(3)
    d.ball(d.offsets([d.combination(d.sample(parts, 2), 3) for _ in range(d.whole(2, 3))]))


@repeated("The tail of a cone holds constants, which use up part of the head.")
def constant_tail(d: Draft) -> None:
    tail: list[Term] = [*d.offsets(d.mixed(2)), d.nonzero(3), *d.sample([0, 1.5, -2], d.whole(0, 1))]
    d.ball_or_norm(d.shuffled(tail))


@repeated("The tail of a cone holds binaries, whose squares are the binaries themselves.")
def binary_tail(d: Draft) -> None:
    flags = [d.binary(cost=-d.price(2, 6)) for _ in range(4)]
    tail = [d.nonzero(4) * flag + d.pick(0, 0, 0, 1, -1) for flag in flags]
    if d.chance(0.3):
        tail.append(d.pick(d.integer, d.real)())
    d.ball_or_norm(tail)


@repeated("One variable stands twice in the tail of a cone.")
def repeated_tail(d: Draft) -> None:
    x = d.variable(-6, 6, integer=d.chance(0.4), planted=d.nonzero(3))
    tail = [x, d.pick(x, x, -x, 2 * x, x - 1), *d.mixed(1)]
    d.ball(d.shuffled(tail))


@repeated("One variable stands both in the head and in the tail of a cone.")
def head_in_tail(d: Draft) -> None:
    x, y = d.mixed(2)
    tail = [x + d.whole(-1, 1), *d.offsets([y])]
    slope = d.pick(1, 1, 2, 0.5, -1)
    d.cone(slope * (x - x.planted) + planted_norm(tail), tail)
    d.minimise(2 * slope * x)


@repeated("The head of a cone is an integer variable, so the norm is rounded up.")
def integer_head(d: Draft) -> None:
    tail = d.offsets(d.mixed(2))
    head = d.variable(d.pick(-INF, -3, 0), d.pick(INF, 6), integer=True, planted=4, cost=d.price(1, 4))
    d.cone(d.pick(1, 1, 2, 0.75) * head, [*tail, d.fraction()])


@repeated("The head of a cone is a negated or shifted variable, so that variable may be negative.")
def negated_head(d: Draft) -> None:
    tail = d.offsets(d.mixed(2))
    factor = d.pick(-1, -1, -2, 1)
    x = d.variable(-12, 12, integer=d.chance(0.4), planted=d.whole(-5, -1), cost=factor * d.price(2, 4))
    d.cone(factor * (x - x.planted) + planted_norm(tail) // 1 + 1, tail)


@repeated("The bounds of a head allow negative values, which the squared form of its cone would accept.")
def head_sign(d: Draft) -> None:
    tail = d.mixed(2)
    first, second = (d.variable(-9, 9, planted=8, cost=d.price(1, 3)) for _ in range(2))
    if d.chance(0.5):
        d.cone(first, tail)
        d.cone(second + d.whole(0, 2), [tail[0] + 1, d.nonzero(2)])
    else:
        d.rotated_cone(first, second, [*tail, 1])


@repeated("The head of a cone is a sum of several variables.")
def affine_head(d: Draft) -> None:
    x, y, z = d.mixed(3)
    form = d.combination([x, y], 2)
    tail = d.offsets([z, d.pick(y, d.real())])
    d.cone(form - form.planted + planted_norm(tail), tail)
    d.minimise(form)


@repeated("A rotated cone bounds a product from below. It has a factor 2, and both heads vary.")
def rotated_cone(d: Draft) -> None:
    first = d.variable(0, d.pick(INF, 8), integer=d.chance(0.4), planted=6, cost=d.price(1, 4))
    second = d.variable(d.pick(0, 0.5), 8, planted=6, cost=d.price(1, 4))
    x = d.variable(d.whole(1, 2), 5, integer=d.chance(0.5), cost=-d.price(1, 5))
    d.rotated_cone(first, second, d.pick([x], [x, d.nonzero(3)], [x - 1, 2]))


@repeated("One or both heads of a rotated cone are constant, or both are the same variable.")
def rotated_heads(d: Draft) -> None:
    tail = d.offsets([d.variable(integer=d.chance(0.4)) for _ in range(2)])
    head = d.variable(0, d.whole(3, 6), planted=3, cost=d.price(0, 3))
    constant = d.pick(1, 2, 4.5)
    pairs: list[tuple[Term, Term]] = [(head, constant), (constant, head), (head, head), (constant, 3)]
    first, second = d.pick(*pairs)
    d.rotated_cone(first, second, tail)


@repeated("Cones of size 1 and 2 are linear: they bound a head, or an absolute value.")
def short_cones(d: Draft) -> None:
    x, y = d.mixed(2)
    d.norm(d.offsets([d.combination([x, y], 2)]))
    first, second = (d.variable(-5, 5, planted=3, cost=d.price(1, 3)) for _ in range(2))
    if d.chance(0.5):
        d.rotated_cone(first + d.whole(0, 2), second, [])
    else:
        d.cone(first + d.whole(-2, 2), [])
        d.cone(d.whole(3, 4), [second - d.whole(0, 1)])


@repeated("A cone has many entries, so a solver may split it into small ones.")
def long_cone(d: Draft) -> None:
    parts = [*d.reals(4), *d.mixed(1)]
    d.ball_or_norm([*d.offsets(parts), d.combination(parts[:2], 2)])


@repeated("Two cones share variables, and the head of one may stand in the tail of the other.")
def shared_cones(d: Draft) -> None:
    x, y, z = d.mixed(3)
    inner = d.norm(d.offsets([x, y]), cost=d.whole(0, 1))
    d.ball([d.pick(inner, inner + 1), *d.offsets([d.pick(x, y), z])])


@repeated("Two cones have the same variables, and differ only in a radius, a centre or a sign.")
def parallel_cones(d: Draft) -> None:
    x, y = d.offsets([d.variable(integer=d.chance(0.3)) for _ in range(2)])
    other = d.pick([x, y], [2 * y, -2 * x], [x + 1, y], [x, 2 * y])
    for tail, room in zip(([x, y], other), d.shuffled([0.25, 1]), strict=True):
        d.cone(planted_norm(tail) + room, tail)


@repeated("A binary in a head switches a cone off: at 0 it forces the tail to 0.")
def perspective(d: Draft) -> None:
    amounts = []
    for _ in range(2):
        switch = d.binary(planted=1, cost=d.price(1, 6))
        amount = d.variable(d.pick(0, -4), 4, planted=1, cost=-d.price(2, 6))
        square = d.variable(0, d.pick(INF, 16), planted=8, cost=d.price(1, 3), private=True)
        d.rotated_cone(square, d.pick(1, 0.5) * switch, [amount])
        amounts.append(amount)
    d.cap(total(amounts), slack=d.whole(0, 2))


@repeated("A head is 0, or can be, which forces every entry of the tail to 0.")
def apex(d: Draft) -> None:
    x, y = d.mixed(2)
    head = d.pick(0, 0, 1, 2) * d.binary(planted=0, cost=d.price(1, 5))
    d.cone(head, [d.nonzero(2) * (x - x.planted), y - y.planted + d.pick(0, 1) * (x - x.planted)])
    d.bind_some([x, d.real()])


@repeated("Fixed variables stand in the head or the tail of a cone, and turn into constants there.")
def fixed_in_cone(d: Draft) -> None:
    value = d.nonzero(3)
    tail = [d.variable(value, value), *(d.variable(integer=d.chance(0.3)) for _ in range(d.whole(1, 2)))]
    radius = planted_norm(tail) + d.whole(0, 1)
    head = d.variable(d.pick(radius, 0), radius, planted=radius, cost=0)
    if d.chance(0.6):
        d.cone(head, tail)
    else:
        d.rotated_cone(head, radius, tail)


@repeated("An equation defines a variable of a cone, so substituting it changes the cone's entries.")
def aggregation_in_cone(d: Draft) -> None:
    x, y = d.mixed(2)
    form = d.nonzero(2) * x + d.nonzero(3)
    defined = d.variable(planted=form.planted, private=True)
    d.equal(defined, form)
    d.ball_or_norm([defined, d.pick(y, x + y)])


@repeated("No row keeps a variable from the bound that its cost prefers, but a cone does.")
def cone_locks(d: Draft) -> None:
    x = d.variable(-8, 8, integer=d.chance(0.5), planted=d.whole(-3, 3), cost=d.pick(0, 1, 2), private=True)
    y, z = d.mixed(2)
    d.ball(d.offsets([x, y]))
    d.bind(x + d.combination([y, z], 2))


@repeated("Two variables have parallel columns in the rows, and differ only in a cone.")
def twins_in_cone(d: Draft) -> None:
    integer = d.chance(0.5)
    first, second = (d.variable(-4, 4, integer=integer, cost=0, private=True) for _ in range(2))
    d.bind(d.combination([first + second, d.integer()], 3))
    d.norm([first - d.nonzero(3), d.pick(0, 2) * second - 1])


@repeated("A cone and the bounds of its variables tighten each other. Some ranges hold 0, and some do not.")
def cone_bounds(d: Draft) -> None:
    across = d.variable(-d.whole(1, 4), d.whole(1, 4), planted=0, cost=0.25 * d.sign())
    gap = d.whole(1, 3)
    away = d.sign() * d.variable(gap, gap + 3, integer=d.chance(0.5), planted=gap, cost=1)
    reaching = d.variable(-9, 9, integer=d.chance(0.5), planted=0, cost=d.sign() * d.price(4, 6))
    head = d.variable(0, gap + d.quarters(1, 4), planted=gap + 1, cost=d.pick(0, 1, 8))
    d.cone(head, d.shuffled([across, away, d.pick(1, 2, 0.5) * reaching]))


@repeated("A cone lies just inside the bounds of its variables, and cuts off only their corners.")
def almost_redundant_cone(d: Draft) -> None:
    corner = [d.whole(2, 4), d.whole(2, 4)]
    tail = [
        d.sign() * d.variable(-far, d.whole(0, far - 1), integer=d.chance(0.4), planted=0, cost=d.price(2, 4))
        for far in corner
    ]
    if d.chance(0.5):
        d.cone(planted_norm(corner) - d.pick(0, 0.5, 0.75), tail)
    else:
        d.rotated_cone(0.5, planted_square(corner) - d.pick(0, 1, 2), tail)


@repeated("The best whole point lies just outside a cone, though by far more than a tolerance.")
def point_off_sphere(d: Draft) -> None:
    radius, *legs = d.pick((5, 3, 4), (5, 4, 3), (3, 1, 2, 2), (2, 2, 0))
    tail = []
    for leg in legs:
        centre = d.whole(-3, 3)
        tail.append(d.variable(integer=True, planted=centre, cost=d.sign() * leg) - centre)
    d.cone(radius - d.pick(1 / 16, 1 / 64, 1 / 256), tail)


@repeated(
    "Two variables are alike in cost and in a cone, but one has a wider bound, and the optimum uses it."
)
def twins_with_bounds(d: Draft) -> None:
    direction = d.sign()
    integer = d.chance(0.7)
    cost = -direction * d.price(1, 3)
    pair = []
    for reach in (d.whole(1, 2), d.whole(4, 6)):
        lower, upper = sorted([0, direction * reach])
        pair.append(d.variable(lower, upper, integer=integer, planted=0, cost=cost, private=True))
    d.cone(d.quarters(4, 6), d.shuffled(pair))


@repeated("One head of a rotated cone is 0. Only the cone keeps the other head from being negative.")
def rotated_apex(d: Draft) -> None:
    zero = d.pick(1, 1, 0) * d.variable(0, 0)
    pushed = d.variable(d.pick(-INF, -6), 6, planted=3, cost=d.price(1, 3), private=True)
    other_head = d.pick(pushed, pushed, pushed + d.nonzero(2))
    (x,) = d.mixed(1)
    first, second = d.shuffled([zero, other_head])
    d.rotated_cone(first, second, [x - x.planted])
