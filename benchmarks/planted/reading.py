"""From a conic program to the solver's own model."""

import math

from misocp_bench.conic.program import QUADRATIC_CONES, ConicProgram

from .bugs import Switch
from .model import Affine, Cone, Model, Variable

_SIDES = {"L+": (0.0, math.inf), "L-": (-math.inf, 0.0), "L=": (0.0, 0.0)}


def model_of(program: ConicProgram, slip: Switch) -> Model:
    """The program as a minimum: a maximum has its objective negated."""
    sign = 1.0 if program.sense == "min" else -1.0
    model = Model(slip)
    model.constant = slip("maximum-keeps-constant", right=sign * program.constant, wrong=program.constant)
    for j, cost in enumerate(program.objective.tolist()):
        model.variables[j] = Variable(cost=sign * cost, integer=bool(program.integer[j]))
        model.restrict(j, upper=float(program.upper[j]))

    start = 0
    for kind, size in program.variable_cones.pieces:
        members = range(start, start + size)
        start += size
        if kind in QUADRATIC_CONES:
            _add_cone(model, kind, [Affine({j: 1.0}) for j in members])
        elif kind in _SIDES:
            lower, upper = _SIDES[kind]
            if kind == "L-":
                upper = slip("nonpositive-bound-lost", right=upper, wrong=math.inf)
            for j in members:
                model.restrict(j, lower, upper)

    start = 0
    for kind, size in program.row_cones.pieces:
        entries = [_row_of(program, i) for i in range(start, start + size)]
        start += size
        if kind in QUADRATIC_CONES:
            _add_cone(model, kind, entries)
        elif kind in _SIDES:
            model.rows += [entry.between(*_SIDES[kind]) for entry in entries]
    return model


def _row_of(program: ConicProgram, i: int) -> Affine:
    matrix = program.matrix
    stored = slice(matrix.indptr[i], matrix.indptr[i + 1])
    pairs = zip(matrix.indices[stored].tolist(), matrix.data[stored].tolist(), strict=True)
    return Affine({j: coefficient for j, coefficient in pairs if coefficient}, float(program.offset[i]))


def _add_cone(model: Model, kind: str, entries: list[Affine]) -> None:
    head_count = QUADRATIC_CONES[kind]
    model.cones.append(Cone(entries[:head_count], entries[head_count:]))
