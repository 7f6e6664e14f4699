"""Presolve that looks at one variable at a time."""

import math
from functools import partial

from .model import EPSILON, Affine, HasRay, Model, Row, is_whole
from .postsolve import satisfy_rows

_UP, _DOWN = 1, -1


def remove_fixed_variables(model: Model) -> None:
    for j, variable in list(model.variables.items()):
        if variable.upper - variable.lower <= EPSILON:
            model.fix(j, variable.lower)


def fix_by_locks(model: Model) -> None:
    """Dual fixing: a variable goes to its bound in a direction that harms no constraint and costs nothing."""
    for j, variable in list(model.variables.items()):
        locked = _locked_directions(model, j)
        for direction, bound in ((_DOWN, variable.lower), (_UP, variable.upper)):
            if direction in locked or direction * variable.cost > 0:
                continue
            if abs(bound) < 1e6:
                model.fix(j, bound)
                break
            if math.isinf(bound) and not variable.cost and not model.is_in_a_cone(j):
                _remove_with_rows(model, j, direction)
                break


def _locked_directions(model: Model, j: int) -> set[int]:
    """The directions in which moving xⱼ may violate a constraint."""
    locked = set()
    for row in model.rows_with(j):
        raising = _UP if row.terms[j] > 0 else _DOWN
        has_lower_side = row.lower > -math.inf
        if row.has_two_sides and not row.is_equation:
            has_lower_side = model.slip("locks-ranged-row", right=True, wrong=False)
        if row.upper < math.inf:
            locked.add(raising)
        if has_lower_side:
            locked.add(-raising)
    for cone in model.cones:
        for head in cone.heads:
            if j in head.terms:
                locked.add(_DOWN if head.terms[j] > 0 else _UP)
        for entry in cone.tail:
            if j in entry.terms:
                raising = _UP if entry.terms[j] > 0 else _DOWN
                locked |= model.slip("locks-cone-tail", right={_UP, _DOWN}, wrong={raising})
    return locked


def _remove_with_rows(model: Model, j: int, direction: int) -> None:
    """The variable can go far enough to satisfy all its rows, at no cost."""
    if model.slip("free-column-without-cost", right=False, wrong=True):
        raise HasRay
    rows = model.rows_with(j)
    model.rows = [row for row in model.rows if j not in row.terms]
    model.undo.append(partial(satisfy_rows, model.slip, j, model.variables.pop(j), rows, direction))


def aggregate_doubletons(model: Model) -> None:
    """An equation of two terms eliminates one of its variables."""
    for row in list(model.rows):
        if not row.is_equation or len(row.terms) != 2:
            continue
        for j in sorted(row.terms, key=lambda j: model.variables[j].integer):
            variable = model.variables[j]
            value = _solved_for(row, j)
            if _is_stable(value) and (not variable.integer or _stays_whole(model, value)):
                upper = model.slip("aggregation-loses-bound", right=variable.upper, wrong=math.inf)
                _eliminate(model, row, j, upper)
                break


def _stays_whole(model: Model, value: Affine) -> bool:
    ((k, ratio),) = value.terms.items()
    if not model.variables[k].integer or not is_whole(value.offset):
        return False
    return model.slip("aggregation-fractional-ratio", right=is_whole(ratio), wrong=True)


def remove_slacks(model: Model) -> None:
    """A continuous variable that occurs in one equation and nowhere else turns it into a ranged row."""
    for j, variable in list(model.variables.items()):
        rows = model.rows_with(j)
        if len(rows) != 1 or model.is_in_a_cone(j):
            continue
        (row,) = rows
        if not row.is_equation or len(row.terms) < 3 or not _is_stable(_solved_for(row, j)):
            continue
        if model.slip("singleton-column-integer", right=variable.integer, wrong=False):
            continue
        undivided = variable.cost * abs(row.terms[j])
        variable.cost = model.slip("singleton-column-cost", right=variable.cost, wrong=undivided)
        _eliminate(model, row, j, variable.upper)


def find_implied_integers(model: Model) -> None:
    """A variable is whole if an equation makes it a whole combination of integers."""
    for row in model.rows:
        continuous = [j for j in row.terms if not model.variables[j].integer]
        if not row.is_equation or len(continuous) != 1 or len(row.terms) < 2:
            continue
        (j,) = continuous
        value = _solved_for(row, j)
        if not _is_stable(value) or not all(map(is_whole, value.terms.values())):
            continue
        if model.slip("implied-integer-side", right=is_whole(value.offset), wrong=True):
            model.variables[j].integer = True
            model.restrict(j)


def _solved_for(equation: Row, j: int) -> Affine:
    pivot = equation.terms[j]
    others = {k: -coefficient / pivot for k, coefficient in equation.terms.items() if k != j}
    return Affine(others, equation.upper / pivot)


def _is_stable(value: Affine) -> bool:
    return all(1e-2 <= abs(coefficient) <= 1e2 for coefficient in value.terms.values())


def _eliminate(model: Model, equation: Row, j: int, upper: float) -> None:
    """Substitute xⱼ from the equation. Its bounds become a row."""
    value = _solved_for(equation, j)
    bounds = value.between(model.variables[j].lower, upper)
    model.rows.remove(equation)
    model.substitute(j, value)
    if bounds.lower > -math.inf or bounds.upper < math.inf:
        model.rows.append(bounds)
