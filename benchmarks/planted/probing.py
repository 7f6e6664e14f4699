"""Tries both values of each binary, and keeps the bounds that hold either way."""

from dataclasses import replace

from .model import Infeasible, Model, Variable
from .propagation import is_worthwhile, propagate

_MOST_PROBED = 12


def probe(model: Model) -> None:
    integers = [j for j, variable in model.variables.items() if variable.integer]
    for j in integers[:_MOST_PROBED]:
        variable = model.variables[j]
        width = variable.upper - variable.lower
        if not model.slip("probing-general-integer", right=width == 1, wrong=width in (1, 2)):
            continue
        outcomes = [_bounds_if(model, j, value) for value in (variable.lower, variable.upper)]
        branches = [bounds for bounds in outcomes if bounds is not None]
        if not branches:
            raise Infeasible
        for k, other in model.variables.items():
            lower = min(bounds[k].lower for bounds in branches)
            upper = max(bounds[k].upper for bounds in branches)
            if k != j:
                upper = model.slip("probing-keeps-one-branch", right=upper, wrong=branches[-1][k].upper)
            if is_worthwhile(other, lower - other.lower):
                model.restrict(k, lower=lower)
            if is_worthwhile(other, other.upper - upper):
                model.restrict(k, upper=upper)


def _bounds_if(model: Model, j: int, value: float) -> dict[int, Variable] | None:
    """The bounds that follow from xⱼ = value, or None if that is infeasible."""
    trial = replace(model, variables={k: replace(variable) for k, variable in model.variables.items()})
    try:
        trial.restrict(j, value, value)
        propagate(trial)
        propagate(trial)
    except Infeasible:
        return None
    return trial.variables
