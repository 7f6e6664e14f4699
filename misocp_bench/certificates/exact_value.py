"""Exact evidence about a solver's answer. Nothing here counts until the checker has accepted it."""

import math

from misocp_bench.certificates.certificate import Certificate, NotCertified, check_in_memory
from misocp_bench.certificates.general import bounding_leaf, feasible_point
from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.arrays import Floats

MAX_NONZEROS = 1_000_000  # checking a point of a larger program would take over a minute


def exact_objective(program: ConicProgram, point: Floats) -> float:
    """The objective of an exactly feasible point near `point`, or the worst infinity if none is found."""
    nothing_found = -math.inf if program.sense == "max" else math.inf
    if program.matrix.nnz > MAX_NONZEROS:
        return nothing_found
    try:
        shown = check_in_memory(Certificate(feasible_point(program, point)), program)
    except NotCertified:
        return nothing_found
    return shown.lower if program.sense == "max" else shown.upper


def has_no_ray(program: ConicProgram) -> bool:
    """Whether multipliers were found that bound the relaxation. They rule out an improving ray."""
    try:
        check_in_memory(Certificate(tree=(bounding_leaf(program),)), program)
    except NotCertified:
        return False
    return True
