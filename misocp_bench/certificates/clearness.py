"""Tests that an answer is clear: a solver's tolerances cannot turn it into a quite different one."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from misocp_bench.certificates.certificate import Certificate, Leaf, Split
from misocp_bench.certificates.prover import ProverResult, prove
from misocp_bench.conic.checker import TOLERANCES
from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.support.arrays import Floats

INFEASIBLE_ROOM = 1e-3  # an infeasible program must stay so when it is loosened by this much
OPTIMAL_ROOM = TOLERANCES["cblib"].linear
# How far an optimum may move when the program is loosened by OPTIMAL_ROOM: the larger of these two.
_ABSOLUTE_MOVE = 0.02
_RELATIVE_MOVE = 1e-3


def is_clear(result: ProverResult, budget: float = math.inf) -> bool:
    """Return whether the prover settled the program, and loosening its rows and cones leaves much the same answer.

    The certificate's own multipliers often show that. If not, the loosened program is searched for at most
    `budget` seconds. An unbounded program is always clear, since loosening keeps its point and its ray.
    """
    if result.status == "unbounded":
        return True
    if result.certificate is None or not result.settled:
        return False
    program = result.program
    room = OPTIMAL_ROOM
    needed = math.inf  # the least that the loosened program's minimum may be
    if result.status == "infeasible":
        room = INFEASIBLE_ROOM
    else:
        minimum = _least(result)
        needed = minimum - max(_ABSOLUTE_MOVE, _RELATIVE_MOVE * abs(minimum))
    if not result.certificate.lemmas and min(_leaf_bounds(result.certificate, program, room)) >= needed:
        return True
    return _least(prove(loosened(program, room), budget=budget)) >= needed


def _least(result: ProverResult) -> float:
    """The proved lower bound on the objective, after negating it if it is maximised."""
    if result.status == "infeasible":
        return math.inf
    if result.status == "unbounded":
        return -math.inf
    return result.lower if result.program.sense == "min" else -result.upper


def loosened(program: ConicProgram, room: float) -> ConicProgram:
    """Return the program with every bound, row and head of a cone moved outwards by `room`."""
    flat = program.with_bounds_as_rows()
    width = flat.variable_count
    cones = flat.variable_cones + flat.row_cones
    matrix = sparse.vstack([sparse.eye_array(width), flat.matrix], format="csr")
    offset = np.concatenate([np.zeros(width), flat.offset])
    # Each linear entry g becomes g + room ≥ 0, or −g + room ≥ 0, or both if it was an equation.
    raised = np.flatnonzero(cones.entries_in("L+", "L="))
    lowered = np.flatnonzero(cones.entries_in("L-", "L="))
    conic = np.flatnonzero(cones.entries_in("Q", "QR"))
    conic_pieces = [(kind, stop - start) for kind, start, stop in cones.quadratic()]
    return replace(
        flat.unnamed(),
        matrix=sparse.vstack([matrix[raised], -matrix[lowered], matrix[conic]], format="csr"),
        offset=np.concatenate(
            [offset[raised] + room, room - offset[lowered], (offset + room * cones.heads())[conic]]
        ),
        variable_cones=Cones([("F", width)]),
        row_cones=Cones([("L+", len(raised) + len(lowered)), *conic_pieces]).merged(),
        row_blocks={},
    )


def _leaf_bounds(certificate: Certificate, program: ConicProgram, room: float) -> Iterator[float]:
    """What each leaf's multipliers show of the loosened program: a lower bound, which is inf if it stays empty.

    In the terms of `docs/certificates.md`, loosening lowers r₀ by `room` times the sizes of the multipliers
    in y and r that belong to linear entries and heads.
    """
    flat = program.with_bounds_as_rows()
    cones = flat.variable_cones + flat.row_cones
    moves = cones.entries_in("L+", "L-", "L=") | cones.heads()
    sign = 1.0 if program.sense == "min" else -1.0
    # Affine functions are vectors here, with the constant last.
    objective = sign * np.append(flat.objective, flat.constant)
    transposed = flat.matrix.T
    paths: list[list[Floats]] = [[]]  # the rows of the splits above each tree that is still to come
    for step in certificate.tree:
        path = paths.pop()
        if isinstance(step, Split):
            at_most, at_least = _split_rows(step, certificate, program.variable_count)
            paths += [[*path, at_least], [*path, at_most]]
            continue
        leaf = step.sparse(program) if isinstance(step, Leaf) else step
        y = np.zeros(flat.row_count)
        y[list(leaf.rows)] = [float(multiplier) for multiplier in leaf.rows.values()]
        rest = (0.0 if leaf.empty else objective) - np.append(transposed @ y, flat.offset @ y)
        for depth, multiplier in leaf.splits.items():
            rest -= float(multiplier) * path[depth]
        bound = rest[-1] - room * np.abs(np.concatenate([rest[:-1], y])[moves]).sum()
        if leaf.empty:
            yield math.inf if bound > 0 else -math.inf
        else:
            yield float(bound)


def _split_rows(split: Split, certificate: Certificate, width: int) -> tuple[Floats, Floats]:
    """The affine functions at − v and v − at − 1, where v is the variable or the form that is split."""
    form = {split.variable: 1} if split.variable < width else certificate.forms[split.variable - width]
    factors = np.zeros(width)
    factors[list(form)] = [float(factor) for factor in form.values()]
    return np.append(-factors, split.at), np.append(factors, -split.at - 1)
