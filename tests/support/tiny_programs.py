"""Seeded tiny programs whose optimum is found by trying every value of their integers."""

import itertools
import math
from dataclasses import replace
from functools import cache

import clarabel
import numpy as np
from scipy import sparse

from misocp_bench import Request, clarabel_form
from misocp_bench.adapters.adapter import adapter_named
from misocp_bench.adapters.profile import load_profile
from misocp_bench.conic.optimum import Evidence
from misocp_bench.conic.program import Cones, ConicProgram, selector
from misocp_bench.formats.nl import write_nl
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target

BOX = 6  # every continuous variable lies within ± this


def _inside(random, kind, size):
    """A whole point strictly inside a cone."""
    values = random.integers(-1, 2, size).astype(float)
    heads = {"Q": 1, "QR": 2}.get(kind, 0)
    values[:heads] = math.floor(np.linalg.norm(values[heads:])) + 1
    return {"L+": np.abs(values) + 1, "L-": -np.abs(values) - 1, "L=": 0 * values}.get(kind, values)


def _draw(random):
    """A program around a whole point, and the values that each of its integers can take."""
    cone_on_variables = (str(random.choice(["Q", "QR"])), int(random.integers(3, 5)))
    cone_on_rows = (str(random.choice(["Q", "QR"])), 3)
    has_cone_on_variables, has_cone_on_rows = [(True, False), (False, True), (True, True)][random.integers(3)]
    variables = [("F", 2), *([cone_on_variables] if has_cone_on_variables else []), ("L+", 2)]
    rows = [("L+", 1), *([cone_on_rows] if has_cone_on_rows else []), ("L-", 1)]
    point = np.concatenate([_inside(random, *piece) for piece in variables])
    slacks = np.concatenate([_inside(random, *piece) for piece in rows])
    width = len(point)

    lower, upper = np.full(width, -float(BOX)), np.full(width, float(BOX))
    integers = np.sort(random.choice(width, 3, replace=False))
    for index in integers:
        if point[index] in (0, 1) and random.random() < 0.7:
            lower[index], upper[index] = 0, 1
        else:
            lower[index], upper[index] = point[index] - 1, point[index] + 1

    matrix = random.integers(-8, 9, (len(slacks), width)) / 4 * (random.random((len(slacks), width)) < 0.6)
    program = ConicProgram(
        str(random.choice(["min", "max"])),
        random.integers(-9, 10, width) / 2,
        sparse.csr_array(np.vstack([matrix, np.eye(width)])),
        np.concatenate([slacks - matrix @ point, -lower]),
        Cones(variables),
        Cones([*rows, ("L+", width)]),
        np.isin(np.arange(width), integers),
        upper,
        float(random.choice([0.0, -2.5, 7.0])),
    )
    return program, [range(int(lower[index]), int(upper[index]) + 1) for index in integers]


def _value_with_integers_fixed(program, values):
    """The optimum, or None if there is no point. NaN if Clarabel cannot tell."""
    integers = np.flatnonzero(program.integer)
    fixed = replace(
        program,
        matrix=sparse.vstack([program.matrix, selector(integers, program.variable_count)], format="csr"),
        offset=np.append(program.offset, -np.array(values, dtype=float)),
        row_cones=program.row_cones + Cones([("L=", len(integers))]),
    )
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel_form(fixed).solver(settings).solve()
    if str(solution.status) == "PrimalInfeasible":
        return None
    return program.value(np.array(solution.x)) if str(solution.status) == "Solved" else math.nan


@cache
def tiny_program(seed):
    """A program with three integers, and its optimum. One that Clarabel cannot enumerate is drawn again."""
    random = np.random.default_rng(seed)
    while True:
        program, ranges = _draw(random)
        values = [_value_with_integers_fixed(program, choice) for choice in itertools.product(*ranges)]
        values = [value for value in values if value is not None]
        if not np.isnan(values).any():
            return program, min(values) if program.sense == "min" else max(values)


def run_on(profile, program, optimum, wardens=None, **settings):
    """The outcome of a solver on a program in memory, judged against its optimum."""
    known = optimum, optimum
    target = Target(name="tiny", bounds=known, relaxed_bounds=known, evidence=Evidence.PROVED)
    return execute(Job(target, profile, Settings(**{"time_limit": 20} | settings)), wardens, program)


def scips_optimum_of_nl(program, path, form="norm"):
    """The optimum that SCIP finds with its own reader of .nl files, or NaN if it proves none."""
    write_nl(program, path, form=form)
    parameters = load_profile("scip").table.parameters | {"numerics/feastol": 1e-7}
    request = Request(instance=str(path), variables=0, time_limit=60, gap=1e-5, parameters=parameters)
    adapter = adapter_named("scip")  # which must outlive the model, since it holds Ipopt's option file
    model = adapter.configured(request)
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal() if model.getStatus() in ("optimal", "gaplimit") else math.nan
