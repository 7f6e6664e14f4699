"""Cuts at the root. As in a real solver, a cut is added only if the relaxation's point violates it."""

import math
from collections.abc import Iterator
from itertools import combinations

from .model import FEASIBILITY, HUGE, Affine, Model, Point, Row, Terms, dot, is_whole

_LEAST_VIOLATION = 1e-3
Literal = tuple[int, bool]  # a binary, and whether it stands for x or for 1 − x
Knapsack = tuple[dict[Literal, float], float]  # positive weights, and the capacity


def violated_cuts(model: Model, point: Point) -> list[Row]:
    """Cuts of the form terms·x ≤ upper that remove `point`, which is optimal in the relaxation."""
    inequalities = [inequality for row in model.rows for inequality in row.inequalities()]
    knapsacks = [_knapsack(model, terms, side) for terms, side in inequalities]
    cuts = [*_cliques(model, knapsacks, point), *_tangents(model, point), *_objective_cuts(model, point)]
    for knapsack in knapsacks:
        cuts += _covers(model, knapsack, point)
    for terms, side in inequalities:
        cuts += _rounding_cuts(model, terms, side, point)
    return [cut for cut in cuts if dot(cut.terms, point) > cut.upper + _LEAST_VIOLATION]


def _knapsack(model: Model, terms: Terms, side: float) -> Knapsack:
    """The row on its binaries, with every other term at its least."""
    weights = {}
    for j, coefficient in terms.items():
        if model.variables[j].is_binary:
            weights[j, coefficient > 0] = abs(coefficient)
    return weights, side - model.least(terms)


def _value(literal: Literal, point: Point) -> float:
    j, is_plain = literal
    return point[j] if is_plain else 1 - point[j]


def _at_most(literals: list[Literal], count: int) -> Row:
    total = Affine()
    for j, is_plain in literals:
        total = total.plus(Affine({j: 1.0}) if is_plain else Affine({j: -1.0}, 1.0))
    return total.between(-math.inf, count)


def _covers(model: Model, knapsack: Knapsack, point: Point) -> Iterator[Row]:
    """A cover is a set of items that do not fit together. Items as heavy as all of them extend it."""
    weights, capacity = knapsack
    cover = []
    load = 0.0
    for item in sorted(weights, key=lambda item: -round(_value(item, point), 4)):
        cover.append(item)
        load += weights[item]
        overflows = load > capacity + FEASIBILITY
        if model.slip("cover-at-capacity", right=overflows, wrong=load > capacity - FEASIBILITY):
            in_cover = [weights[member] for member in cover]
            others = [other for other in weights if other not in cover]
            extension = model.slip(
                "cover-extended-too-far",
                right=[other for other in others if weights[other] >= max(in_cover)],
                wrong=[other for other in others if weights[other] >= min(in_cover)],
            )
            yield _at_most(cover + extension, len(cover) - 1)
            return


def _cliques(model: Model, knapsacks: list[Knapsack], point: Point) -> Iterator[Row]:
    """Two items conflict if they overfill a knapsack. Of items that all conflict, at most one is taken."""
    conflicts: dict[Literal, set[Literal]] = {}
    for weights, capacity in knapsacks:
        for first, second in combinations(weights, 2):
            if weights[first] + weights[second] > capacity + FEASIBILITY:
                conflicts.setdefault(first, set()).add(second)
                conflicts.setdefault(second, set()).add(first)
    by_value = sorted(conflicts, key=lambda item: -round(_value(item, point), 4))
    for start in by_value:
        clique = [start]
        for item in by_value:
            with_all = conflicts[item].issuperset(clique)
            if model.slip("clique-not-pairwise", right=with_all, wrong=start in conflicts[item]):
                clique.append(item)
        yield _at_most(clique, 1)


def _rounding_cuts(model: Model, terms: Terms, side: float, point: Point) -> Iterator[Row]:
    """Mixed-integer rounding of the row, divided by the coefficient of each fractional integer."""
    distances = {}  # each variable's distance from its nearer bound, which is never negative
    for j in terms:
        variable = model.variables[j]
        if min(point[j] - variable.lower, variable.upper - point[j]) > HUGE:
            return
        if point[j] - variable.lower <= variable.upper - point[j] + 1e-4:
            distances[j] = Affine({j: 1.0}, -variable.lower)
        else:
            distances[j] = Affine({j: -1.0}, variable.upper)
    fractional = [j for j in terms if model.variables[j].integer and abs(point[j] - round(point[j])) > 1e-3]
    for divisor in sorted({abs(terms[j]) for j in fractional if abs(terms[j]) > 1e-3}):
        yield from _rounded(model, Affine(terms, -side).times(1 / divisor), distances)


def _rounded(model: Model, excess: Affine, distances: dict[int, Affine]) -> Iterator[Row]:
    """The rounding cut of excess ≤ 0, worked out in the distances and then written in the variables."""
    coefficients = {j: excess.terms[j] * distance.terms[j] for j, distance in distances.items()}
    side = sum(coefficients[j] * distance.offset for j, distance in distances.items()) - excess.offset
    fraction = side - math.floor(side)
    if not 0.05 < fraction < 0.95:
        return
    cut = Affine()
    for j, coefficient in coefficients.items():
        variable = model.variables[j]
        if variable.integer:
            whole = math.floor(coefficient)
            rounded = whole + max(0.0, coefficient - whole - fraction) / (1 - fraction)
        else:
            kept = min(0.0, coefficient)
            rounded = model.slip("mir-continuous-coefficient", right=kept / (1 - fraction), wrong=kept)
        distance = distances[j]
        if rounded and distance.terms[j] < 0 and variable.lower > -math.inf:
            offset = model.slip("mir-wrong-bound-restored", right=variable.upper, wrong=variable.lower)
            distance = Affine(distance.terms, offset)
        cut = cut.plus(distance, rounded)
    yield cut.between(-math.inf, math.floor(side))


def _tangents(model: Model, point: Point) -> Iterator[Row]:
    """For a unit vector g, a cone implies g·tail ≤ head. Here g points to the tail at the rounded point.

    The relaxation's point is in the cone, so only a wrong tangent can remove it.
    """
    rounded = {j: round(value) if model.variables[j].integer else value for j, value in point.items()}
    for cone in model.cones:
        values = [entry.at(rounded) for entry in cone.tail]
        norm = math.hypot(*values)
        if norm < 1e-3:
            continue
        tangent = Affine()
        for entry, value in zip(cone.tail, values, strict=True):
            tangent = tangent.plus(entry, value / norm)
        tangent.offset = model.slip("tangent-cut-offset", right=tangent.offset, wrong=0.0)
        yield tangent.plus(cone.heads[0], -1).between(-math.inf, 0)


def _objective_cuts(model: Model, point: Point) -> Iterator[Row]:
    """If the objective takes only whole values, the root bound can be rounded up."""
    costs = {j: variable.cost for j, variable in model.variables.items() if variable.cost}
    if not costs or not all(is_whole(cost) and round(cost) for cost in costs.values()):
        return
    all_integers = all(model.variables[j].integer for j in costs)
    if model.slip("objective-taken-as-whole", right=all_integers, wrong=True):
        bound = dot(costs, point)
        rounded = math.ceil(bound - 1e-2 - 1e-4 * abs(bound))
        yield Affine(costs).times(-1).between(-math.inf, -rounded)
