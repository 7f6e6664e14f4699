"""Shapes about the rows that presolve and propagation treat specially."""

from itertools import combinations, pairwise

from misocp_bench.families.generic.affine import Affine, total
from misocp_bench.families.generic.draft import INF, Draft
from misocp_bench.families.generic.shapes.shape import repeated, sized


@repeated("Rows with one variable are bounds: a negative factor turns them, and only the tightest counts.")
def singleton_row(d: Draft) -> None:
    x = d.variable(d.pick(-INF, -9), d.pick(INF, 9), integer=d.chance(0.6), cost=d.sign() * d.price(3, 6))
    for direction in (1, -1, d.sign()):
        d.cap(direction * d.pick(1, 2, 3, 4, 0.5) * x, slack=d.pick(0, d.quarters(0, 5), d.whole(1, 5)))
    held, other = d.mixed(2)
    d.hold(d.nonzero(4) * held)
    d.cap(d.combination([x, held, other], 2), slack=d.whole(2, 6))


@repeated("An equation ties two variables. The one that stays must inherit the other's bounds and cost.")
def aggregation(d: Draft) -> None:
    x = d.real()
    y, z = d.mixed(2)
    d.hold(d.combination([x, y]))
    d.pick(d.bind, d.cap)(d.combination([x, z, *d.sample([y], d.whole(0, 1))]))


@repeated("An equation ties an integer to a continuous variable or a binary, so integrality must survive it.")
def integer_aggregation(d: Draft) -> None:
    x = d.integer()
    (y,) = d.mixed(1)
    d.hold(d.pick(1, 1, 2) * x + d.nonzero(3) * y)
    d.bind(d.whole(2, 4) * d.sign() * x + d.mixed(1)[0], slack=d.fraction())


@sized("Each equation defines a variable by the one before, so postsolve must undo them in the right order.")
def aggregation_chain(d: Draft, size: int) -> None:
    starts = d.integers(2)
    ends = []
    for link in starts:
        for _ in range(size + 1):
            form = d.sign() * d.pick(1, 1, 2, 0.5) * link + d.nonzero(3)
            link = d.variable(planted=form.planted) if d.chance(0.5) else d.near(form.planted)
            d.equal(link, form)
        ends.append(link)
    d.bind_some([*ends, d.real()])


@repeated("An equation such as 2x = 3y + 1 leaves only some whole values to each of its variables.")
def integer_equation(d: Draft) -> None:
    factors = d.pick((2, 3), (3, 5), (4, 6), (2, 5), (3, 4), (6, 10, 15), (2, 4, 3), (3, 6, 2))
    parts = [d.variable(d.whole(-7, -1), d.whole(3, 7), integer=True) for _ in factors]
    d.hold(total(d.sign() * factor * part for factor, part in zip(factors, parts, strict=True)))
    d.cap(d.combination(parts, 2), slack=d.whole(2, 8))


@repeated("The factors of an integer row share a divisor that its side lacks, so the side can be rounded.")
def gcd_row(d: Draft) -> None:
    divisor = d.pick(2, 3, 4, 5, 1.5)
    d.bind(divisor * d.combination(d.integers(2), 3), slack=d.pick(0, 1, divisor - 1, divisor - 0.5))


@repeated("All factors of a row but one share a divisor, or all variables but one are integers.")
def almost_gcd_row(d: Draft) -> None:
    divisor = d.whole(2, 5)
    odd_one = d.pick(divisor, d.nonzero(divisor - 1))
    last = d.variable(0, d.pick(0.75, 1, 1.5)) if odd_one == divisor else d.binary()
    d.bind(divisor * d.combination(d.integers(2), 2) + odd_one * last, slack=d.whole(0, divisor - 1))


@repeated("Two rows give an expression a lower and an upper side, and either may bind.")
def range_row(d: Draft) -> None:
    form = d.combination(d.mixed(3))
    d.cap(form, slack=d.quarters(0, 2))
    d.cap(-form, slack=d.quarters(0, 2))
    d.minimise(d.sign() * form)


@repeated("Rows are multiples of each other, with either sign. Merging them must keep the tightest sides.")
def parallel_rows(d: Draft) -> None:
    form = d.combination(d.mixed(3), 3)
    for direction, slack in zip((1, 1, -1), d.shuffled([0, d.whole(1, 2), d.whole(3, 4)]), strict=True):
        scale = d.pick(1, 2, 3, 0.5)
        d.cap(direction * scale * form, slack=scale * slack)
    if d.chance(0.2):
        d.hold(d.nonzero(2) * form)
    d.maximise(d.pick(2, 2, -2) * form)


@repeated("Two rows have the same variables, and are parallel but for one factor or one sign.")
def almost_parallel_rows(d: Draft) -> None:
    shared = d.combination([d.real(), d.integer()], 3)
    last = d.nonzero(3) * d.pick(d.integer, d.real)()
    d.bind(shared + last)
    d.bind(d.pick(1, 2) * (shared + d.pick(-1, -1, 0, 1.25, 2) * last))


def _form_at_its_least(d: Draft) -> Affine:
    """A sum of three new variables, each planted at the bound that makes the sum least."""
    form = Affine()
    for _ in range(3):
        factor = d.nonzero(3)
        lower = d.pick(0, 0, d.whole(-4, 2))
        upper = lower + d.whole(1, 4)
        form += factor * d.variable(
            lower, upper, integer=d.chance(0.6), planted=lower if factor > 0 else upper
        )
    return form


@repeated("A row's side equals its least activity, which fixes its variables, or lies just above it.")
def forcing_row(d: Draft) -> None:
    form = _form_at_its_least(d)
    d.cap(form, slack=d.pick(0, 0, 0.5, 1, 1))
    d.maximise(2 * form)


@repeated("A row's side equals its greatest activity, which makes it redundant, or lies just below it.")
def redundant_row(d: Draft) -> None:
    form = _form_at_its_least(d)
    least, most = d.bounds(form)
    d.cap(form, slack=most - least - d.pick(0, 0.25, 0.5, 1, 1))
    d.maximise(3 * form)


@repeated("A row implies a bound that the optimum attains exactly, so a tighter one would cut it off.")
def implied_bound(d: Draft) -> None:
    others = d.combination(d.mixed(2, cost=0), 3)
    factor = d.nonzero(4)
    x = d.variable(-12, 12, integer=d.chance(0.6), planted=d.whole(-4, 4), cost=-factor * d.price(3, 4))
    d.cap(factor * x + others, slack=d.pick(0, 0, 1, d.fraction()))
    d.maximise(others)


@sized("Bounds pass along a chain of rows, and each step rounds them.")
def bound_chain(d: Draft, size: int) -> None:
    chain = [d.integer()]
    chain += [
        d.variable(-20, d.pick(20, INF), integer=d.chance(0.6), planted=d.whole(-3, 3), cost=-1)
        for _ in range(2 * size)
    ]
    for earlier, later in pairwise(chain):
        factor = d.whole(2, 4)
        d.cap(factor * later - d.sign() * d.whole(1, factor) * earlier)
    d.cap(chain[0] - chain[-1], slack=d.whole(1, 3))


@sized("Rows x ≤ y + lag order the variables, with cycles that make some of them equal.")
def precedence(d: Draft, size: int) -> None:
    jobs = d.pick(d.binaries, d.binaries, d.integers)(2 * size + 3)
    for first, second in d.sample(list(combinations(jobs, 2)), 3 * size + 2):
        if first.planted > second.planted:
            first, second = second, first
        d.at_most(first, second + d.pick(0, 0, first.planted - second.planted))
        if first.planted == second.planted and d.chance(0.2):
            d.at_most(second, first)
    d.bind(d.weighted(jobs, 1, 5))


@repeated("A binary switches a variable between two ranges, through a variable upper and lower bound.")
def variable_bound(d: Draft) -> None:
    amounts = []
    for _ in range(2):
        base = d.pick(0, 0, d.nonzero(2))
        switch = d.binary(planted=1, cost=d.price(1, 6))
        amount = d.variable(
            base, d.pick(INF, base + 6), integer=d.chance(0.3), planted=base + 2, cost=-d.price(1, 4)
        )
        d.at_most(amount, base + d.quarters(2, 8) * switch)
        d.at_least(amount, base + d.quarters(0.5, 2) * switch)
        amounts.append(amount)
    d.cap(d.weighted(amounts, 1, 3))


@repeated("A binary's factor is larger than its row needs, so the factor and the side can be tightened.")
def big_m(d: Draft) -> None:
    load = d.combination(d.mixed(2, cost=0), 3)
    least, most = d.bounds(load)
    side = d.quarters(least, most - 1)
    switch = d.binary(planted=1, cost=0)
    released = d.pick(switch, switch, 1 - d.binary(planted=0, cost=0))
    d.at_most(load, side + (most - side + d.pick(1, 3, 20, 100)) * released)
    d.maximise(2 * load)
    d.minimise(((2 * (most - side)) // 1 + d.nonzero(2)) * released)


@repeated("A row binds only at the last value of a general integer, whose factor can then be tightened.")
def coefficient_tightening(d: Draft) -> None:
    lower = d.whole(-3, 1)
    x = d.variable(lower, lower + d.whole(2, 4), integer=True, planted=lower, cost=0)
    rest = d.weighted(
        [d.binary(planted=0, cost=0), d.variable(0, d.pick(1, 1.5, 2), planted=0, cost=0)], 1, 3
    )
    _, reach = d.bounds(rest)
    step = (reach // 1 + d.whole(0, 3)) * x
    _, most = d.bounds(step + rest)
    d.at_most(step + rest, most - d.quarters(0.5, reach))
    d.maximise(step + d.whole(1, 4) * rest)


@repeated(
    "Both values of a binary imply bounds on other variables. Only what follows from both holds always."
)
def probing(d: Draft) -> None:
    switch, follower = d.binaries(2)
    x = d.variable(-6, 6, integer=d.chance(0.5), planted=0, cost=d.sign() * d.price(1, 3))
    for side in (x, -x):
        d.at_most(side, d.whole(0, 4) + 8 * switch)
        d.at_most(side, d.whole(0, 4) + 8 * (1 - follower))
    d.cap(switch - follower, slack=0)
    d.cap(d.combination([switch, follower, d.binary()], 2), slack=0)


@sized("Clauses over binaries imply one another, so that trying a value fixes others or fails.")
def implications(d: Draft, size: int) -> None:
    flags = d.binaries(2 * size + 4)
    for _ in range(4 * size + 4):
        first, *others = d.sample(flags, d.pick(2, 2, 3))
        true_literal = first if first.planted else 1 - first
        d.at_least(true_literal + total(d.pick(flag, 1 - flag) for flag in others), 1)


@repeated("Rows make one binary the AND, the OR or the XOR of two others.")
def logic_gate(d: Draft) -> None:
    a, b = d.binaries(2)
    both = d.variable(0, 1, integer=d.chance(0.7), planted=a.planted * b.planted)
    d.at_most(both, a)
    d.at_most(both, b)
    d.at_least(both, a + b - 1)
    gate = a + b - d.pick(1, 2) * both
    d.equal(d.binary(planted=gate.planted), gate)


def _overlapping_sets(d: Draft, size: int, cost: int) -> list[Affine]:
    """Sums of binaries with costs of the given sign. Each holds exactly one binary that is 1 when planted."""
    chosen = [d.binary(planted=1, cost=cost * d.price(3, 9)) for _ in range(size + 1)]
    others = [d.binary(planted=0, cost=cost * d.price(2, 9)) for _ in range(2 * size + 3)]
    return [chosen[row % len(chosen)] + d.some_sum(others, d.whole(1, 3)) for row in range(2 * size + 3)]


@sized("Exactly one binary of each set is 1.")
def set_partitioning(d: Draft, size: int) -> None:
    for members in _overlapping_sets(d, size, cost=d.sign())[: size + 3]:
        d.equal(members, 1)


@sized("At most one binary of each set is 1. The sets overlap, so cliques can be merged and extended.")
def set_packing(d: Draft, size: int) -> None:
    for members in _overlapping_sets(d, size, cost=-1):
        d.at_most(members, 1)


@sized("At least one binary of each set is 1, and some sets contain others.")
def set_covering(d: Draft, size: int) -> None:
    sets = _overlapping_sets(d, size, cost=1)
    for members in sets:
        d.at_least(members, 1)
    d.at_least(sets[0] + d.binary(planted=0, cost=1), 1)


@repeated("Rows count binaries: at most, at least or exactly k of them are 1.")
def cardinality(d: Draft) -> None:
    flags = [d.binary(planted) for planted in (1, 1, 0, 0, d.whole(0, 1))]
    d.pick(d.hold, d.cap)(d.sign() * total(flags))
    d.bind(d.some_sum(flags, 3), slack=0)
    d.cap(d.weighted(flags, 1, 4))


@repeated("A multiple of an equation cancels entries of other rows, or repeats other equations.")
def dependent_rows(d: Draft) -> None:
    parts = [*d.reals(2), *d.mixed(2)]
    first = d.combination(parts[:3], 2)
    second = d.combination(parts[1:], 2)
    d.hold(first)
    d.bind(d.nonzero(2) * first + d.nonzero(3) * parts[3])
    if d.chance(0.5):
        d.hold(second)
        d.hold(d.combination([first, second], 2))


@sized("A linear program with no integers has more binding rows at a vertex than it has variables.")
def linear_program(d: Draft, size: int) -> None:
    parts = d.reals(size + 2)
    free = d.variable()
    d.hold(free + d.combination(parts))
    for _ in range(size + 4):
        d.bind(d.combination(d.sample([*parts, free], 3)), slack=d.pick(0, 0, 1))


@sized("Rows with no special structure hold binaries, general integers and continuous variables.")
def general_rows(d: Draft, size: int) -> None:
    parts = d.mixed(2 * size + 2)
    for _ in range(size + 1):
        d.bind(d.pick(1, 1, 0.5, 0.25) * d.combination(d.sample(parts, 4), 7))
    d.hold(d.combination(d.sample(parts, 4), 2))


@repeated("The relaxation misses a whole value by under 1%, which is still far more than a tolerance.")
def almost_whole(d: Draft) -> None:
    x = d.sign() * d.variable(-6, 6, integer=True, planted=d.whole(-3, 3), cost=0)
    factor = d.pick(128, 256, 512)
    d.cap(factor * x + d.variable(0, 1, planted=0, cost=1), slack=factor - 1)
    d.maximise(d.price(1, 3) * x)


@repeated(
    "A small factor belongs to a variable with a wide range, so neither it nor the far bound is negligible."
)
def small_factor(d: Draft) -> None:
    reach = d.pick(512, 2048, 16384)
    wide = d.variable(-reach, reach, planted=0, cost=0) * (2 / reach)
    d.bind_some([wide, d.integer()])
    d.minimise(d.nonzero(3) * wide)


@repeated("An integer's implied bound is whole, but floats miss it by a hair, as 49 * (1 / 49) < 1 does.")
def rounding_error(d: Draft) -> None:
    # In floats, q * (p / q) is below p for the first pairs (q, p), and above p for the others.
    below = d.pick((11, 15), (13, 15), (22, 15), (23, 13), (26, 15))
    above = d.pick((25, 7), (25, 14), (29, 15))
    direction, (factor, value) = d.pick((1, below), (1, below), (-1, above))
    share = d.variable(-4, 4, planted=value / factor, cost=0, private=True)
    x = d.variable(-20, 20, integer=True, planted=value, cost=-direction * d.price(1, 2))
    d.pick(d.equal, d.equal, d.at_most)(direction * factor * share, direction * value)
    d.at_most(direction * x, direction * factor * share)
