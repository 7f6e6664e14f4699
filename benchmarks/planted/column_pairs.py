"""Presolve that compares two variables: parallel columns, dominance and symmetry."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from itertools import combinations, permutations

from .model import Affine, Model, Row, Terms, is_whole, ratio_of
from .postsolve import split_merged_column


def _column(model: Model, j: int) -> Terms:
    """The coefficients of xⱼ in the objective, the rows and the cones' entries, numbered in that order."""
    places = [row.terms for row in model.rows]
    places += [entry.terms for cone in model.cones for entry in cone.entries]
    coefficients = [model.variables[j].cost, *(terms.get(j, 0.0) for terms in places)]
    return {place: coefficient for place, coefficient in enumerate(coefficients) if coefficient}


def merge_parallel_columns(model: Model) -> None:
    """If column k is r times column j, then xⱼ + r·xₖ takes the place of xⱼ."""
    columns = {j: _column(model, j) for j in model.variables}
    for j, k in permutations(columns, 2):
        if j not in model.variables or k not in model.variables:
            continue
        ratio = ratio_of(columns[k], columns[j])
        if ratio is None or not _can_merge(model, j, k, ratio):
            continue
        kept, removed = model.variables[j], model.variables[k]
        model.undo.append(partial(split_merged_column, model.slip, j, replace(kept), k, removed, ratio))
        low, high = sorted([ratio * removed.lower, ratio * removed.upper])
        kept.lower += low
        kept.upper += high
        del model.variables[k]
        for holder in [*model.rows, *(entry for cone in model.cones for entry in cone.entries)]:
            holder.terms.pop(k, None)


def _can_merge(model: Model, j: int, k: int, ratio: float) -> bool:
    kept, removed = model.variables[j], model.variables[k]
    if kept.integer != removed.integer:
        return False
    if not kept.integer:
        return True
    if not model.slip("parallel-columns-fractional", right=is_whole(ratio), wrong=True):
        return False
    fills_the_gaps = kept.upper - kept.lower + 1 >= abs(ratio)
    return model.slip("parallel-columns-holes", right=fills_the_gaps, wrong=True)


def fix_dominated_columns(model: Model) -> None:
    """If xⱼ has no upper bound and does all that xₖ does at no more cost, xₖ stays at its lower bound."""
    for j, k in permutations(list(model.variables), 2):
        if j not in model.variables or k not in model.variables:
            continue
        better, worse = model.variables[j], model.variables[k]
        if better.upper < math.inf or abs(worse.lower) > 1e6 or better.cost > worse.cost:
            continue
        if not all(_is_no_worse(row, j, k) for row in model.rows):
            continue
        entries = [entry.terms for cone in model.cones for entry in cone.entries]
        same_in_cones = all(terms.get(j) == terms.get(k) for terms in entries)
        if not model.slip("dominance-ignores-cones", right=same_in_cones, wrong=True):
            continue
        if model.slip("dominance-ignores-type", right=worse.integer or not better.integer, wrong=True):
            model.fix(k, worse.lower)


def _is_no_worse(row: Row, j: int, k: int) -> bool:
    change = row.terms.get(j, 0.0) - row.terms.get(k, 0.0)  # when one unit moves from xₖ to xⱼ
    if change > 0:
        return row.upper == math.inf
    return change == 0 or row.lower == -math.inf


def break_symmetry(model: Model) -> None:
    """Add xⱼ ≥ xₖ for disjoint pairs of integers whose exchange leaves the problem as it is."""
    integers = [j for j, variable in model.variables.items() if variable.integer]
    orderings: list[Row] = []
    for j, k in combinations(integers, 2):
        is_taken = any(j in row.terms or k in row.terms for row in orderings)
        if not is_taken and _are_interchangeable(model, j, k):
            orderings.append(Row({j: 1.0, k: -1.0}, lower=0.0))
    model.rows += orderings


def _are_interchangeable(model: Model, j: int, k: int) -> bool:
    first, second = model.variables[j], model.variables[k]
    exchange = {j: k, k: j}
    if first.cost != second.cost or _rows_after(model, exchange) != _rows_after(model, {}):
        return False
    same_cones = _cones_after(model, exchange) == _cones_after(model, {})
    if not model.slip("symmetry-ignores-cones", right=same_cones, wrong=True):
        return False
    return model.slip("symmetry-ignores-bounds", right=first == second, wrong=True)


def _renamed(terms: Terms, exchange: dict[int, int]) -> Hashable:
    return frozenset((exchange.get(j, j), coefficient) for j, coefficient in terms.items())


def _rows_after(model: Model, exchange: dict[int, int]) -> set[Hashable]:
    return {(_renamed(row.terms, exchange), row.lower, row.upper) for row in model.rows}


def _cones_after(model: Model, exchange: dict[int, int]) -> set[Hashable]:
    def unordered(entries: list[Affine]) -> Hashable:
        counts = Counter((_renamed(entry.terms, exchange), entry.offset) for entry in entries)
        return frozenset(counts.items())

    return {(unordered(cone.heads), unordered(cone.tail)) for cone in model.cones}
