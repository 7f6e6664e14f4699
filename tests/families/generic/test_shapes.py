import hashlib
import math
from collections import Counter

import numpy as np
import pytest

from misocp_bench import load_suite
from misocp_bench.families.generic.assembly import assemble
from misocp_bench.families.generic.case import MAX_SIZE
from misocp_bench.families.generic.dice import Dice
from misocp_bench.families.generic.draft import Draft
from misocp_bench.families.generic.shapes import SHAPES
from misocp_bench.library.catalogue import read_catalogue

CASES = [instance.case for instance in load_suite("conformance").instances]


@pytest.fixture(scope="module")
def programs():
    return [assemble(case.shape, case.seed, case.size) for case in CASES]


def holds(kind, values):
    values = [round(value, 9) for value in values]  # `rounding-error` plants a value such as 1/49
    if kind == "Q":
        return values[0] >= math.hypot(*values[1:])
    if kind == "QR":
        return min(values[:2]) >= 0 and 2 * values[0] * values[1] >= sum(x * x for x in values[2:])
    return {"L+": values[0] >= 0, "L-": values[0] <= 0, "L=": values[0] == 0, "F": True}[kind]


def test_the_planted_point_is_feasible_unless_the_shape_is_meant_to_be_infeasible():
    for shape in SHAPES.values():
        for seed in range(2 * MAX_SIZE):
            draft = Draft(seed)
            shape.write(draft, 1 + seed % MAX_SIZE)
            within_bounds = all(one.lower <= one.expression.planted <= one.upper for one in draft.columns)
            whole = all(one.expression.planted % 1 == 0 for one in draft.columns if one.integer)
            within_rows = all(holds(one.kind, [e.planted for e in one.entries]) for one in draft.constraints)
            feasible = within_bounds and whole and within_rows
            assert feasible == (shape.answer != "infeasible"), (shape.name, seed)


def test_the_dice_give_what_python_promises():
    dice = Dice(1)  # random.Random(1).random() starts 0.134, 0.847, 0.764
    assert [dice.whole(0, 999) for _ in range(3)] == [134, 847, 763]


def test_the_suites_programs_never_change(programs):
    digests = "".join(program.digest() for program in programs)
    assert hashlib.sha256(digests.encode()).hexdigest()[:16] == "3ae96e9ee9448437"


def test_the_suite_is_tiny_with_small_dyadic_numbers(programs):
    assert len(programs) <= 400
    for case, program in zip(CASES, programs, strict=True):
        flat = program.with_bounds_as_rows()
        numbers = np.concatenate([flat.objective, flat.matrix.data, flat.offset, [flat.constant]])
        assert program.variable_count <= 25, case
        assert (abs(numbers) <= 2**14).all() and (numbers * 2**13 % 1 == 0).all(), case


def test_the_suite_serves_solvers_without_cones_or_integers(programs):
    kinds = Counter((bool(program.integer.any()), bool(program.cone_count)) for program in programs)
    assert len(kinds) == 4 and min(kinds.values()) >= 4


def test_every_shape_is_in_the_suite_in_both_senses_with_its_answer(programs):
    senses = {(case.shape, program.sense) for case, program in zip(CASES, programs, strict=True)}
    assert senses == {(shape, sense) for shape in SHAPES for sense in ("min", "max")}
    catalogue = read_catalogue()
    for instance in load_suite("conformance").instances:
        assert instance.name.startswith(f"{instance.series}-") and instance.series == instance.case.shape
        assert catalogue[instance.fingerprint].status == SHAPES[instance.series].answer
