"""Bounds on the optimum of a program, and what they rest on."""

import math
from enum import StrEnum

Bounds = tuple[float, float]  # around an optimum; infinite with one sign where there is none
UNKNOWN: Bounds = (-math.inf, math.inf)
OPTIMAL_GAP = 1e-7  # bounds have met when this close, relative to max(1, value)


class Evidence(StrEnum):
    """What bounds on an optimum rest on."""

    PROVED = "proved"
    NUMERICAL = "numerical"  # a proof, but for a stated slack
    LISTED = "listed"  # a `.solu` file
    WITNESS = "witness"  # a feasible point
    NONE = ""


def have_met(lower: float, upper: float) -> bool:
    return lower == upper or upper - lower <= OPTIMAL_GAP * max(1.0, abs(lower)) < math.inf
