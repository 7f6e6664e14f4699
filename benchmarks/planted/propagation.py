"""Tightens the variables' bounds from rows and cones."""

import math

from .model import FEASIBILITY, HUGE, Affine, Cone, Infeasible, Model, Terms, Variable


def is_worthwhile(variable: Variable, gain: float) -> bool:
    """Whether a bound moves far enough. Without this test, continuous bounds could creep for ever."""
    width = variable.upper - variable.lower
    if variable.integer or width == math.inf:
        return gain > FEASIBILITY
    return gain > max(0.1 * width, 1e-3)


def propagate(model: Model) -> None:
    """One pass over all rows and cones."""
    for row in model.rows:
        for terms, side in row.inequalities():
            _propagate_inequality(model, terms, side)
    for cone in model.cones:
        _propagate_cone(model, cone)


def _propagate_inequality(model: Model, terms: Terms, side: float) -> None:
    """In terms·x ≤ side, each term is at most the side less the least value of the others."""
    least = {j: model.least_term(j, coefficient) for j, coefficient in terms.items()}
    infinite = [j for j, value in least.items() if value == -math.inf]
    finite_sum = sum(value for value in least.values() if value > -math.inf)
    if not infinite and finite_sum > side + FEASIBILITY * max(1, abs(side)):
        raise Infeasible
    if model.slip("two-infinite-terms", right=len(infinite) > 1, wrong=len(infinite) > 2):
        return
    for j in infinite or terms:
        others = finite_sum if infinite else finite_sum - least[j]
        bound = (side - others) / terms[j]
        variable = model.variables[j]
        if abs(bound) >= HUGE or abs(terms[j]) < 1e-4:
            continue
        if terms[j] > 0 and is_worthwhile(variable, variable.upper - bound):
            model.restrict(j, upper=bound)
        elif terms[j] < 0 and is_worthwhile(variable, bound - variable.lower):
            model.restrict(j, lower=bound)


def _propagate_row(model: Model, entry: Affine, lower: float, upper: float) -> None:
    for terms, side in entry.between(lower, upper).inequalities():
        _propagate_inequality(model, terms, side)


def _propagate_cone(model: Model, cone: Cone) -> None:
    """A head is at least the least norm of the tail, and no entry of the tail exceeds the largest head."""
    least_head = 0.0
    if len(cone.heads) == 1:
        least_head = math.hypot(*(_least_size(model, entry) for entry in cone.tail))
    for head in cone.heads:
        _propagate_row(model, head, least_head, math.inf)

    heights = [max(0.0, _largest_head(model, head)) for head in cone.heads]
    if math.inf in heights:
        return
    radius = heights[0] if len(heights) == 1 else math.sqrt(2 * heights[0] * heights[1])
    for entry in cone.tail:
        offset = model.slip("cone-tail-offset", right=entry.offset, wrong=0.0)
        _propagate_row(model, Affine(entry.terms, offset), -radius, radius)


def _least_size(model: Model, entry: Affine) -> float:
    low = model.least(entry.terms) + entry.offset
    high = model.most(entry.terms) + entry.offset
    nearer_end = min(abs(low), abs(high))
    if not low < 0 < high:
        return nearer_end
    if nearer_end == math.inf:
        return 0.0
    return model.slip("cone-tail-across-zero", right=0.0, wrong=nearer_end)


def _largest_head(model: Model, head: Affine) -> float:
    most = model.most(head.terms)
    at_upper_bounds = sum(coefficient * model.variables[j].upper for j, coefficient in head.terms.items())
    if math.isfinite(at_upper_bounds):
        most = model.slip("cone-head-negative-coefficient", right=most, wrong=at_upper_bounds)
    return most + head.offset
