"""Chooses the seeds and sizes of the suite `conformance`, and writes `instances/conformance.toml`.

    python -m benchmarks.choose_conformance [SHAPE ...]

It chooses for the shapes that are named, and for those that the file lacks. The others keep their draws.
A released suite keeps its members, so a new choice after a release needs a new suite name.
"""

import itertools
import math
import sys
import tempfile
import tomllib
import zlib
from pathlib import Path

import numpy as np

import misocp_bench
from misocp_bench.certificates.clearness import is_clear
from misocp_bench.certificates.prover import prove
from misocp_bench.families.generic.assembly import STYLE_COUNT, assemble
from misocp_bench.families.generic.shapes import SHAPES, problems, rows, variables
from misocp_bench.support.files import write_atomically

SUITE = Path(__file__).parents[1] / "instances" / "conformance.toml"
HEADER = """version = 1
description = "Tiny programs that each test one routine of a solver: presolve, propagation, cuts, cones and statuses"

# benchmarks/choose_conformance.py chose these. A draw is [seed, size].
[defaults]
family = "generic"
"""
CANDIDATES = 4  # usable draws that compete for each place
TRIES_PER_SIZE = 6
MOST_VARIABLES = 25
MOST_SCIP_SECONDS = 0.3  # of CPU time, so that the whole suite stays quick
# The last three bits of the seeds of a shape's instances. Each shape takes one of these lists, from its
# start, so that it has both senses, a plain and a mirrored instance, and then a coupled one.
STYLES = ((0, 3, 5, 2), (1, 2, 6, 7), (0, 3, 7, 1), (1, 2, 4, 3))
# Shapes about variables and rows get a fourth instance, as far as the suite's limit of 400 allows.
THREE_SUFFICE = {
    "set-partitioning",
    "set-packing",
    "set-covering",
    "cardinality",
    "logic-gate",
    "implications",
    "precedence",
    "linear-program",
    "general-rows",
    "dependent-rows",
    "bound-chain",
    "aggregation-chain",
    "almost-whole",
    "small-factor",
    "range-row",
    "negative-integer",
    "free-integer",
    "empty-parts",
    "fixed-variable",
    "singleton-penalty",
    "variable-bound",
    "implied-free",
}
ONE_OF_EACH_SIZE = {"violated-fixed-row", "reduced-empty-range"}  # their size chooses among four variants


def is_in(shape, *modules):
    return any(value is shape for module in modules for value in vars(module).values())


def score(result):
    """Higher where a slip is likelier to change the answer: constraints bind, values are not 0, the root has a gap."""
    if result.status != "optimal":
        return -result.nodes
    program = result.program
    point = result.certificate.point.astype(float)
    values = program.matrix @ point + program.offset
    inequalities = program.row_cones.entries_in("L+", "L-")
    inequalities[program.row_blocks["lower_bounds"].start :] = False
    # A row of integers binds if its slack is below 1.
    has_continuous = abs(program.matrix) @ ~program.integer > 0
    binding = list((abs(values) < np.where(has_continuous, 1e-5, 1))[inequalities])
    entries = np.concatenate([point, values])
    for kind, start, stop in (program.variable_cones + program.row_cones).quadratic():
        first, *rest = entries[start:stop]
        head_square = first * first if kind == "Q" else 2 * first * rest.pop(0)
        binding.append(head_square - sum(entry * entry for entry in rest) < 1e-3)
    # Solvers stop at a relative gap, so a large optimum hides small slips.
    size_penalty = abs(result.upper) / 400
    return (
        np.mean(binding or [1]) + 0.5 * np.mean(abs(point) > 1e-5) + 0.3 * (result.nodes > 1) - size_penalty
    )


def usable_result(shape, seed, size):
    """The prover's result if the draw is small, quick, clear and has the answer that its shape intends."""
    program = assemble(shape.name, seed, size)
    if program.variable_count > MOST_VARIABLES:
        return None
    most_nodes = 160 if is_in(shape, problems) else 70
    result = prove(program, budget=math.inf, max_nodes=most_nodes)
    if result.status != shape.answer:
        return None
    # Near 0, solvers' tolerances are absolute and differ widely.
    if result.status == "optimal" and program.objective.any() and abs(result.upper) < 1:
        return None
    return result if is_clear(result, budget=10) else None


def is_quick_for_scip(program):
    """Only the time counts. Whether SCIP is right has no say in the choice."""
    if not program.cone_count:  # it solves nearly all of these in milliseconds
        return True
    with tempfile.TemporaryDirectory() as folder:
        misocp_bench.write_cbf(program, Path(folder, "draw.cbf"))
        (run,) = misocp_bench.run(
            Path(folder, "draw.cbf"), Path(folder, "results"), solvers=["scip"], time_limit=10
        )
    return run.cpu_seconds <= MOST_SCIP_SECONDS


def choose(shape, style, first_seed, sizes):
    """The best [seed, size] of a few usable ones in this style. The sizes are tried in turn."""
    seeds = itertools.count(first_seed + style, STYLE_COUNT)
    found = []
    for size in sizes:
        for seed in itertools.islice(seeds, TRIES_PER_SIZE):
            if result := usable_result(shape, seed, size):
                found.append((score(result), seed, size, result))
            if len(found) == CANDIDATES:
                break
        for _, seed, size, result in sorted(found, key=lambda candidate: -candidate[0]):
            relaxation = prove(result.program.relaxed(), budget=10)
            if is_clear(relaxation, budget=10) and is_quick_for_scip(result.program):
                return [seed, size]
        found = []
    raise SystemExit(f"{shape.name}: no usable draw in style {style}")


def draws_of(shape):
    name_hash = zlib.crc32(shape.name.encode())  # so that shapes do not share their numbers
    first_seed = STYLE_COUNT * (name_hash % 1000)
    if shape.name in ONE_OF_EACH_SIZE:
        return [choose(shape, size % 2, first_seed, [size]) for size in (1, 2, 3, 4)]
    styles = STYLES[name_hash % len(STYLES)]
    if shape.answer != "optimal":
        return [choose(shape, style, first_seed, [2, 1]) for style in styles[:2]]
    count = 4 if is_in(shape, variables, rows) and shape.name not in THREE_SUFFICE else 3
    return [choose(shape, style, first_seed, [4, 3, 2, 2, 1]) for style in styles[:count]]


def main(again):
    tables = tomllib.loads(SUITE.read_text())["case"] if SUITE.exists() else []
    chosen = {table["shape"]: table["draws"] for table in tables}
    for name, shape in SHAPES.items():
        if name in again or name not in chosen:
            chosen[name] = draws_of(shape)
            print(name, chosen[name], flush=True)
            text = "".join(
                f'\n[[case]]\nname = "{one}"\nshape = "{one}"\ndraws = {chosen[one]}\n'
                for one in SHAPES
                if one in chosen
            )
            write_atomically(SUITE, HEADER + text)


if __name__ == "__main__":
    main(sys.argv[1:])
