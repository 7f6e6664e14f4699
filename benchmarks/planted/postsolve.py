"""Turns a point of the presolved model into one of the original."""

import math

from .bugs import Switch
from .model import FEASIBILITY, Model, Point, Row, Variable, dot


def restore(model: Model, point: Point) -> Point:
    """Undo the reductions, the last one first."""
    point = dict(point)
    for step in reversed(model.undo):
        step(point)
    return point


def satisfy_rows(
    slip: Switch, j: int, variable: Variable, rows: list[Row], direction: int, point: Point
) -> None:
    """Move xⱼ from 0 or its bound in the direction, 1 or −1, until the rows that went with it hold."""
    point[j] = 0.0
    needed = [min(max(0.0, variable.lower), variable.upper)]
    for row in rows:
        needed += [(side - dot(terms, point)) / terms[j] for terms, side in row.inequalities()]
    distance = max(direction * value for value in needed)
    if variable.integer:
        distance = slip("postsolve-free-integer", right=math.ceil(distance - FEASIBILITY), wrong=distance)
    point[j] = direction * distance


def split_merged_column(
    slip: Switch, j: int, kept: Variable, k: int, removed: Variable, ratio: float, point: Point
) -> None:
    """Split the value of xⱼ + ratio·xₖ so that both are within their bounds."""
    total = point[j]
    low, high = sorted([(total - kept.lower) / ratio, (total - kept.upper) / ratio])
    if removed.integer and math.isfinite(low):
        low = math.ceil(low - FEASIBILITY)
    if removed.integer and math.isfinite(high):
        high = math.floor(high + FEASIBILITY)
    nearest_zero = min(max(0.0, low), high)
    within_bounds = min(max(nearest_zero, removed.lower), removed.upper)
    point[k] = slip("postsolve-split-ignores-bounds", right=within_bounds, wrong=nearest_zero)
    point[j] = total - ratio * point[k]
