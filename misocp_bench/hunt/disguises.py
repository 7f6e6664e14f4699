"""Changes to a program whose effect on the optimum is known. No coefficient is rounded."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import add
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from misocp_bench.certificates.certificate import Leaf
from misocp_bench.certificates.exact import Side
from misocp_bench.conic.optimum import Bounds
from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram, selector
from misocp_bench.hunt.bound_disguises import boxed, far_side, hemmed, unboxed
from misocp_bench.hunt.certificate_transforms import Move, side_by_side, times
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.arrays import Floats, Ints

_MAX_EXPONENT = 3  # larger factors would only move violations past absolute tolerances


def _sum(a: Bounds, b: Bounds) -> Bounds:
    """Rounded outwards. An infinite optimum stays infinite."""
    low, high = a[0] + b[0], a[1] + b[1]
    return (
        math.nextafter(low, -math.inf) if math.isfinite(low) else low,
        math.nextafter(high, math.inf) if math.isfinite(high) else high,
    )


def _shuffled(cones: Cones, random: Generator) -> tuple[Ints, Cones]:
    """A new order of the entries, in which each quadratic cone stays together, heads first."""
    units: list[tuple[str, list[int]]] = []
    for (kind, size), start in zip(cones.pieces, cones.starts.tolist(), strict=True):
        entries, heads = list(range(start, start + size)), QUADRATIC_CONES.get(kind)
        if heads:
            units.append((kind, entries[:heads] + random.permutation(entries[heads:]).tolist()))
        else:
            units += [(kind, [entry]) for entry in entries]
    units = [units[i] for i in random.permutation(len(units))]
    order = np.array([entry for _, entries in units for entry in entries], dtype=np.int64)
    return order, Cones(tuple((kind, len(entries)) for kind, entries in units)).merged()


def permuted(specimen: Specimen, random: Generator) -> Specimen:
    program = specimen.program
    columns, variable_cones = _shuffled(program.variable_cones, random)
    rows, row_cones = _shuffled(program.row_cones, random)
    move = Move(
        lambda x: x[columns],
        lambda leaf: replace(leaf, rows=leaf.rows[rows], upper=leaf.upper[columns]),
        lambda variable: int(np.argmax(columns == variable)),
    )
    changed = replace(
        program,
        objective=program.objective[columns],
        matrix=program.matrix[rows][:, columns].sorted_indices(),
        offset=program.offset[rows],
        variable_cones=variable_cones,
        row_cones=row_cones,
        integer=program.integer[columns],
        upper=program.upper[columns],
    )
    return specimen.moved(move, changed)


def _powers_of_two(cones: Cones, fixed: np.ndarray, random: Generator) -> Floats:
    """One factor per entry: alike within a quadratic cone, and 1 where `fixed`."""
    exponents = np.where(fixed, 0, random.integers(-_MAX_EXPONENT, _MAX_EXPONENT + 1, len(fixed)))
    for _, start, stop in cones.quadratic():
        exponents[start:stop] = 0 if fixed[start:stop].any() else exponents[start]
    return np.ldexp(1.0, exponents)


def scaled(specimen: Specimen, random: Generator) -> Specimen:
    program = specimen.program
    columns = _powers_of_two(program.variable_cones, program.integer, random)
    rows = _powers_of_two(program.row_cones, np.zeros(program.row_count, dtype=bool), random)
    move = Move(
        lambda x: times(x, 1 / columns),
        lambda leaf: replace(leaf, rows=times(leaf.rows, 1 / rows), upper=times(leaf.upper, columns)),
    )
    changed = replace(
        program,
        objective=program.objective * columns,
        matrix=(sparse.diags_array(rows) @ program.matrix @ sparse.diags_array(columns))
        .tocsr()
        .sorted_indices(),
        offset=program.offset * rows,
        upper=program.upper / columns,
    )
    return specimen.moved(move, changed)


def flipped(specimen: Specimen, random: Generator) -> Specimen:
    program, (lower, upper) = specimen.program, specimen.bounds
    sense = "min" if program.sense == "max" else "max"
    opposite = replace(program, sense=sense, objective=-program.objective, constant=-program.constant)  # type: ignore[arg-type]
    return replace(specimen, program=opposite, bounds=(-upper, -lower))


def shifted(specimen: Specimen, random: Generator) -> Specimen:
    """Away from zero, so that a relative gap is no tighter for a solver that leaves the constant out."""
    shift = math.copysign(int(random.integers(1, 9)), specimen.bounds[1])
    program = replace(specimen.program, constant=specimen.program.constant + shift)
    return replace(specimen, program=program, bounds=_sum(specimen.bounds, (shift, shift)))


def rotated(specimen: Specimen, random: Generator) -> Specimen:
    """s ≥ ‖y‖ becomes 2 s t ≥ ‖y‖², with a new variable t and the row s − 2 t = 0."""
    program, cones = specimen.program, specimen.program.variable_cones
    heads = cones.starts[cones.kinds == "Q"]
    width = program.variable_count + len(heads)
    added = heads + 1 + np.arange(len(heads))
    old = selector(np.delete(np.arange(width), added), width)
    halves = selector(added - 1, width) - 2 * selector(added, width)

    def split_cost(leaf: Leaf) -> Leaf:
        """The new row's multiplier is half the head's reduced cost r. Then s has r/2 and t has r."""
        costs = Side.dual(program, with_objective=not leaf.empty)
        costs.values = list(leaf.rows)
        halved = [(costs.enclose(head)[0] - leaf.upper[head]) / 2 for head in heads.tolist()]
        rows = np.append(
            leaf.rows, np.array([half.limit_denominator(2**200) for half in halved], dtype=object)
        )
        return replace(leaf, rows=rows, upper=np.insert(leaf.upper, heads + 1, 0))

    move = Move(
        lambda x: np.insert(x, heads + 1, times(x[heads], np.full(len(heads), 0.5))),
        split_cost,
        lambda variable: variable + int(np.count_nonzero(heads < variable)),
    )
    changed = replace(
        program,
        objective=np.insert(program.objective, heads + 1, 0.0),
        matrix=sparse.vstack([program.matrix @ old, halves], format="csr").sorted_indices(),
        offset=np.append(program.offset, np.zeros(len(heads))),
        variable_cones=Cones(tuple(("QR", n + 1) if kind == "Q" else (kind, n) for kind, n in cones.pieces)),
        row_cones=(program.row_cones + Cones((("L=", len(heads)),))).merged(),
        integer=np.insert(program.integer, heads + 1, False),
        upper=np.insert(program.upper, heads + 1, np.inf),
    )
    return specimen.moved(move, changed)


def joined(parts: Sequence[Specimen]) -> Specimen:
    """Programs of one sense side by side: their optima add up."""
    if len(parts) == 1:
        return parts[0]
    programs, witnesses = [part.program for part in parts], [part.witness for part in parts]
    (sense,) = {program.sense for program in programs}
    vectors: dict[str, Any] = {
        name: np.concatenate([getattr(program, name) for program in programs])
        for name in ("objective", "offset", "integer", "upper")
    }
    program = ConicProgram(
        sense,
        matrix=sparse.block_diag([program.matrix for program in programs], format="csr"),
        variable_cones=reduce(add, (program.variable_cones for program in programs)).merged(),
        row_cones=reduce(add, (program.row_cones for program in programs)).merged(),
        constant=sum(program.constant for program in programs),
        **vectors,
    )
    rays = [np.zeros(part.program.variable_count) if part.ray is None else part.ray for part in parts]
    points = [point for point in witnesses if point is not None]
    return Specimen(
        program,
        reduce(_sum, (part.bounds for part in parts)),
        np.concatenate(points) if len(points) == len(parts) else None,
        tuple(proof for part in parts for proof in part.proofs),
        min(part.evidence for part in parts),  # "numerical" before "proved"
        np.concatenate(rays) if any(part.ray is not None for part in parts) else None,
        lambda: side_by_side(programs, [part.certify() for part in parts]),
    )


DISGUISES = {
    disguise.__name__: disguise
    for disguise in (unboxed, hemmed, boxed, rotated, scaled, far_side, permuted, shifted, flipped)
}
