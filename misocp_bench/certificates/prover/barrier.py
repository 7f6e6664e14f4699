"""Lowers the objective by a barrier method, where Clarabel's point is too inexact to be pulled in cheaply.

It is slow, but its points always have room in every constraint, so making one exact costs nothing.
Each Newton step is on  objective / weight − Σ log(head² − ‖tail‖²),  and the weight falls towards 0.
"""

import numpy as np
from scipy import linalg

from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.floats import FloatSystem
from misocp_bench.support.arrays import Floats

_MOST_ENTRIES = 100_000  # of the matrix, which is dense here
_MOST_STEPS = 150
_CENTRED = 0.5  # the length of a step, in the barrier's own norm, below which the weight falls
_FALL = 8
_ANCHOR = 1e-2  # resists a step in a direction that no constraint ends, relative to the size of the point


def descend(floats: FloatSystem, point: Floats, first_gap: float, last_gap: float, clock: Clock) -> Floats:
    """From an inner point within about `first_gap` of the minimum towards one within `last_gap`.

    The system must have no equations.
    """
    height, width = floats.shape
    if not 0 < height * width <= _MOST_ENTRIES:
        return point
    matrix = floats.matrix().toarray()
    gap = first_gap
    for _ in range(_MOST_STEPS):
        weight = gap / (2 * len(floats.heads))
        step, length = _newton_step(floats, matrix, point, weight)
        moved = _best_along(floats, point, step, length, weight)
        if moved is None or clock.left() < 0:
            break
        point = moved
        if length < _CENTRED and gap <= last_gap:
            break
        if length < _CENTRED:
            gap = max(gap / _FALL, last_gap)
    return point


def _newton_step(floats: FloatSystem, matrix: Floats, point: Floats, weight: float) -> tuple[Floats, float]:
    """The step and its length. A QR factor of the root of the Hessian keeps twice the digits that it would."""
    values = floats.values(point)
    heads, norms = floats.heads_and_norms(values)
    roots = np.sqrt((heads - norms) * (heads + norms))
    # For a cone at root · (h, t), the Hessian is 2 W² / root², with W = [[h, −tᵀ], [−t, I + t tᵀ / (1 + h)]].
    unit_heads = (heads / roots)[:, np.newaxis]
    unit_tails = (values / roots.repeat(floats.sizes))[:, np.newaxis]
    unit_tails[floats.heads] = 0
    head_rows = matrix[floats.heads]
    along_tails = np.add.reduceat(unit_tails * matrix, floats.heads)
    shifts = along_tails / (1 + unit_heads) - head_rows
    scaled = matrix + unit_tails * shifts.repeat(floats.sizes, axis=0)
    scaled[floats.heads] = unit_heads * head_rows - along_tails
    scaled *= (np.sqrt(2) / roots).repeat(floats.sizes)[:, np.newaxis]

    gradient = floats.costs / weight - np.sqrt(2) * scaled[floats.heads].sum(axis=0)
    anchor = np.diag(1 / (1 + np.abs(point))) * _ANCHOR
    factor = np.linalg.qr(np.vstack([scaled, anchor]), mode="r")
    half = linalg.solve_triangular(factor, -gradient, trans="T", check_finite=False)
    return linalg.solve_triangular(factor, half, check_finite=False), float(np.linalg.norm(half))


def _best_along(
    floats: FloatSystem, point: Floats, step: Floats, length: float, weight: float
) -> Floats | None:
    """The longest of the halved steps that keeps room and gains. In theory, one of 1 / (1 + length) does."""

    def barrier(moved: Floats) -> float:
        heads, norms = floats.heads_and_norms(floats.values(moved))
        return float(
            floats.costs @ (moved - point) / weight - np.log((heads - norms) * (heads + norms)).sum()
        )

    before = barrier(point)
    share = 1.0
    while share * (1 + length) > 0.25:
        moved = point + share * step
        if floats.has_room(moved) and (length < _CENTRED or barrier(moved) < before):
            return moved
        share /= 2
    return None
