"""Presolve of linear rows."""

import math

from .model import EPSILON, FEASIBILITY, Infeasible, Model, Row, is_whole, ratio_of, scaled
from .propagation import is_worthwhile


def remove_short_rows(model: Model) -> None:
    """A row with no term is checked, and a row with one term becomes a bound."""
    for row in model.rows:
        if not row.terms:
            fails_above = row.upper < -FEASIBILITY
            fails = fails_above or row.lower > FEASIBILITY
            if model.slip("empty-row-half-checked", right=fails, wrong=fails_above):
                raise Infeasible
        elif len(row.terms) == 1:
            ((j, coefficient),) = row.terms.items()
            lower, upper = sorted([row.lower / coefficient, row.upper / coefficient])
            variable = model.variables[j]
            if upper < variable.upper and not is_worthwhile(variable, variable.upper - upper):
                upper = model.slip("singleton-row-small-change", right=upper, wrong=variable.upper)
            model.restrict(j, lower, upper)
    model.rows = [row for row in model.rows if len(row.terms) > 1]


def remove_redundant_sides(model: Model) -> None:
    """A side that the bounds imply goes, and so does a row with no side left."""
    for row in model.rows:
        if row.is_equation:
            continue
        if model.least(row.terms) >= row.lower - EPSILON:
            row.lower = -math.inf
        if row.upper < math.inf and model.most(row.terms) <= row.upper + EPSILON:
            row.upper = math.inf
            row.lower = model.slip("ranged-row-dropped", right=row.lower, wrong=-math.inf)
    model.rows = [row for row in model.rows if row.lower > -math.inf or row.upper < math.inf]


def merge_parallel_rows(model: Model) -> None:
    """Rows that are multiples of each other become one row with the tighter sides."""
    kept: dict[frozenset[int], list[Row]] = {}
    for row in model.rows:
        candidates = kept.setdefault(frozenset(row.terms), [])
        for first in candidates:
            ratio = ratio_of(row.terms, first.terms)
            if ratio is not None:
                _merge(model, first, row, ratio)
                break
        else:
            candidates.append(row)
    model.rows = [row for rows in kept.values() for row in rows]


def _merge(model: Model, first: Row, row: Row, ratio: float) -> None:
    ratio = model.slip("parallel-rows-sign", right=ratio, wrong=abs(ratio))
    lower, upper = sorted([row.lower / ratio, row.upper / ratio])
    if lower > -math.inf:
        first.lower = model.slip("parallel-rows-lower-side", right=max(first.lower, lower), wrong=lower)
    first.upper = min(first.upper, upper)
    if first.lower > first.upper + FEASIBILITY:
        raise Infeasible
    first.lower = min(first.lower, first.upper)


def divide_by_gcd(model: Model) -> None:
    """A row of integers with whole coefficients is divided by their gcd, and its sides are rounded inwards."""
    for row in model.rows:
        if not row.terms or not all(value.is_integer() for value in row.terms.values()):
            continue
        continuous = sum(not model.variables[j].integer for j in row.terms)
        divisor = math.gcd(*map(int, row.terms.values()))
        has_one_stray = continuous == 1 and len(row.terms) > 1 and divisor > 1
        if not model.slip("gcd-with-continuous", right=not continuous, wrong=not continuous or has_one_stray):
            continue
        row.terms = {j: coefficient / divisor for j, coefficient in row.terms.items()}
        if row.lower > -math.inf:
            row.lower = float(math.ceil(row.lower / divisor - FEASIBILITY))
        if row.upper < math.inf:
            side = row.upper / divisor
            rounded = math.floor(side + FEASIBILITY)
            if not is_whole(side):
                rounded = model.slip("gcd-side-truncated", right=rounded, wrong=math.trunc(side))
            row.upper = float(rounded)
        if row.lower > row.upper:
            raise Infeasible


def tighten_coefficients(model: Model) -> None:
    """If a·x ≤ b can be exceeded by at most d, no integer needs a coefficient larger than d."""
    for row in model.rows:
        if row.upper == math.inf:
            row.terms = scaled(row.terms, -1)
            row.upper = -row.lower
            row.lower = -math.inf
        excess = model.most(row.terms) - row.upper
        if row.is_equation or not 1e-3 < excess < math.inf:
            continue
        too_large = [j for j, a in row.terms.items() if model.variables[j].integer and abs(a) > excess + 1e-3]
        if not too_large or model.slip("tightening-ranged-row", right=row.has_two_sides, wrong=False):
            continue
        for j in too_large:
            variable = model.variables[j]
            tightened = math.copysign(excess, row.terms[j])
            if tightened > 0:
                bound = model.slip("tightening-assumes-binary", right=variable.upper, wrong=1.0)
            else:
                bound = model.slip("tightening-assumes-binary", right=variable.lower, wrong=0.0)
            row.upper -= (row.terms[j] - tightened) * bound
            row.terms[j] = tightened
