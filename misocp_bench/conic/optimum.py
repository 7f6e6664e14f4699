"""Bounds on the optimum of a program, and what they rest on."""

import math
from enum import StrEnum

# (lower, upper) around an optimum. An infeasible or unbounded program has the same infinity at both ends.
Bounds = tuple[float, float]
UNKNOWN: Bounds = (-math.inf, math.inf)
OPTIMAL_GAP = 1e-7  # bounds have met when this close, relative to max(1, value)


class Evidence(StrEnum):
    """What bounds on an optimum rest on."""

    PROVED = "proved"
    NUMERICAL = "numerical"  # a proof that holds up to a stated slack
    LISTED = "listed"  # a `.solu` file
    WITNESS = "witness"  # a feasible point
    NONE = ""


def have_met(lower: float, upper: float) -> bool:
    """Whether two bounds are equal, or finite and within `OPTIMAL_GAP` of each other."""
    if lower == upper:
        return True
    allowed = OPTIMAL_GAP * max(1.0, abs(lower))
    return math.isfinite(allowed) and upper - lower <= allowed
