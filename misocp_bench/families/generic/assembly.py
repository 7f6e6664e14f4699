"""Turns a shape, a seed and a size into a program.

Released suites rest on every draw here and in the shapes. A change would alter their files, so add a new shape
instead of changing one.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from misocp_bench.conic.builder import LOWER_BOUNDS
from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.families.generic.affine import Affine, planted_norm, total
from misocp_bench.families.generic.draft import Column, Constraint, Draft
from misocp_bench.families.generic.shapes import SHAPES

STYLE_COUNT = 8
_OPPOSITE = {"L+": "L-", "L-": "L+", "L=": "L="}


@dataclass(frozen=True)
class Style:
    """How a shape is presented. The last three bits of the seed choose it."""

    maximises: bool
    mirrored: bool  # some variables and rows have their signs turned
    coupled: bool  # further rows, and perhaps a cone, join the program's parts

    @classmethod
    def of(cls, seed: int) -> "Style":
        """Return the style of a seed."""
        return cls(maximises=bool(seed & 1), mirrored=bool(seed & 2), coupled=bool(seed & 4))


def assemble(shape: str, seed: int, size: int) -> ConicProgram:
    """Return the program that a case stands for. It is the same on every machine."""
    draft = Draft(seed)
    style = Style.of(seed)
    SHAPES[shape].write(draft, size)
    if style.coupled:
        _couple(draft)
    if style.mirrored:
        _mirror(draft)
    return _program(draft, style.maximises)


def _couple(draft: Draft) -> None:
    shared = [column.expression for column in draft.columns if not column.private]
    if len(shared) < 2:
        return
    for _ in range(draft.whole(1, 2)):
        draft.cap(draft.combination(draft.sample(shared, draft.whole(3, 5)), 3), slack=draft.quarters(1, 4))
    if draft.chance(0.4):
        tail = draft.offsets(draft.sample(shared, 3))
        draft.cone(planted_norm(tail) + draft.whole(0, 2), tail)


def _mirror(draft: Draft) -> None:
    """Puts 1 − x for some binaries and −x for some other variables, and negates some rows."""
    images: dict[int, Affine] = {}
    for index, column in enumerate(draft.columns):
        if index in draft.in_variable_cones or not draft.chance(0.4):
            continue
        if column.integer and (column.lower, column.upper) == (0, 1):
            images[index] = 1 - column.expression
        else:
            images[index] = -column.expression
            draft.columns[index] = replace(column, lower=-column.upper, upper=-column.lower)
    draft.objective = _substituted(draft.objective, images)
    for index, constraint in enumerate(draft.constraints):
        kind = constraint.kind
        entries = tuple(_substituted(entry, images) for entry in constraint.entries)
        if kind in _OPPOSITE and draft.chance(0.5):
            kind = _OPPOSITE[kind]
            entries = (-entries[0],)
        draft.constraints[index] = replace(constraint, kind=kind, entries=entries)


def _substituted(expression: Affine, images: Mapping[int, Affine]) -> Affine:
    parts = (factor * images.get(index, Affine({index: 1.0})) for index, factor in expression.terms.items())
    return total(parts) + expression.constant


def _program(draft: Draft, maximises: bool) -> ConicProgram:
    """Lays the draft out, with its variables and its rows in random order."""
    groups = draft.shuffled(_variable_groups(draft))
    order = [index for _, indices in groups for index in indices]
    columns = [draft.columns[index] for index in order]
    variable_cones = Cones([(kind, len(indices)) for kind, indices in groups]).merged()

    constraints = draft.shuffled([one for one in draft.constraints if not one.on_variables])
    first_bound = sum(len(constraint.entries) for constraint in constraints)
    for column, has_sign in zip(columns, variable_cones.entries_in("L+", "L="), strict=True):
        if column.lower > -math.inf and not has_sign:
            constraints.append(Constraint("L+", (column.expression - column.lower,)))
    rows = [entry for constraint in constraints for entry in constraint.entries]
    uppers = np.array([column.upper for column in columns], dtype=float)

    objective = -draft.objective if maximises else draft.objective
    # Adding 0.0 turns −0.0 into 0.0, which a file would spell differently.
    return ConicProgram(
        sense="max" if maximises else "min",
        objective=_factors([objective], order)[0] + 0.0,
        constant=objective.constant + 0.0,
        matrix=sparse.csr_array(_factors(rows, order)),
        offset=np.array([row.constant for row in rows], dtype=float) + 0.0,
        variable_cones=variable_cones,
        row_cones=Cones([(one.kind, len(one.entries)) for one in constraints]).merged(),
        integer=np.array([column.integer for column in columns], dtype=bool),
        upper=np.where(variable_cones.entries_in("L-", "L="), np.inf, uppers + 0.0),
        row_blocks={LOWER_BOUNDS: range(first_bound, len(rows))},
    )


def _variable_groups(draft: Draft) -> list[tuple[str, list[int]]]:
    """The kind and the variables of each quadratic cone on variables, and of every other variable alone."""
    groups = [
        (constraint.kind, [index for entry in constraint.entries for index in entry.terms])
        for constraint in draft.constraints
        if constraint.on_variables
    ]
    for index, column in enumerate(draft.columns):
        if index not in draft.in_variable_cones:
            groups.append((_sign_cone(column), [index]))
    return groups


def _sign_cone(column: Column) -> str:
    """The linear cone of CBF that says which of the variable's bounds are 0."""
    if column.lower == 0:
        return "L=" if column.upper == 0 else "L+"
    return "L-" if column.upper == 0 else "F"


def _factors(expressions: Sequence[Affine], order: Sequence[int]) -> np.ndarray:
    """A dense matrix with a row for each expression, and a column for each variable in `order`."""
    matrix = np.zeros((len(expressions), len(order)))
    for row, expression in enumerate(expressions):
        matrix[row, list(expression.terms)] = list(expression.terms.values())
    return matrix[:, order]
