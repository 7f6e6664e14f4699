"""Builders that the tests and the benchmarks share."""

import itertools
import shutil
import subprocess
import textwrap
from dataclasses import replace
from functools import cache
from pathlib import Path

import clarabel
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy import sparse

from misocp_bench import clarabel_form, load_suite
from misocp_bench.conic.program import Cones, ConicProgram, selector
from misocp_bench.families.frictionless.case import FrictionlessCase
from misocp_bench.families.market.model import Option
from misocp_bench.library.build import prove_case
from misocp_bench.library.instance import Instance

SUITE = """
problems = ["P", "DL"]

[defaults]
spot = 100.0
drift = 0.0003
volatility = 0.0132
days = [0, 180, 360]
branching = [3, 3]
sharpe = 1.0

[[case]]
name = "put"
type = "put"
strike = 105
maturity = 360
"""
needs_bonmin = pytest.mark.skipif(not shutil.which("bonmin"), reason="Bonmin is not on the PATH")
PUT_VALUE = 9.1092946
FIVE_DATES = {"days": (0, 17, 37, 70, 100), "branching": (50, 10, 10, 10), "sharpe": 8.0}
SIX_DATES = {"days": (0, 17, 37, 58, 79, 100), "branching": (50, 10, 10, 10, 10), "sharpe": 8.0}


def put(branching=(3, 3), **changes):
    days = tuple(360 * date // len(branching) for date in range(len(branching) + 1))
    case = FrictionlessCase(
        "put", 100.0, 0.0003, 0.0132, days, tuple(branching), Option("put", 105.0, 360), sharpe=1.0
    )
    return replace(case, **changes)


@cache
def sp500(option, **changes):
    return replace(load_suite("paper").instances[option - 1].case, **changes)


def proved(case, problem="P", formulation="paper", budget=60):
    return next(prove_case([Instance(case, problem, formulation)], budget))


def near(value, expected, tolerance=2e-6):
    return abs(value - expected) <= tolerance * max(1, abs(expected))


def clarabel_value(program):
    """The optimum of the relaxation."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel_form(program).solver(settings).solve()
    assert str(solution.status) in ("Solved", "AlmostSolved"), solution.status
    return program.value(np.array(solution.x))


def stopping_rules(market, node=0):
    """Every rule, as the nodes before maturity at which it stops."""
    if node >= market.early_count:
        return [()]
    below = [stopping_rules(market, child) for child in np.flatnonzero(market.tree.parent == node)]
    return [(node,), *(sum(choice, ()) for choice in itertools.product(*below))]


def best_over_rules(market, program):
    """P's optimum, by one continuous solve for each stopping rule."""
    early = program.variable_blocks["exercise"].start + np.arange(market.early_count)
    return max(
        clarabel_value(
            replace(
                program,
                matrix=sparse.vstack([program.matrix, selector(early, program.variable_count)], format="csr"),
                offset=np.append(program.offset, -1.0 * np.isin(np.arange(len(early)), rule)),
                row_cones=program.row_cones + Cones((("L=", len(early)),)),
            )
        )
        for rule in stopping_rules(market)
    )


def cbf(*sections):
    """A CBF text from sections whose lines are split by `;`."""
    return "\n\n".join(section.replace(";", "\n") for section in ("VER;1", *sections)) + "\n"


def outside_solver(folder, name, body, more=""):
    """A real little program. Its body sees `best`, a right answer for the 3-3 put, and `say`."""
    point = proved(put()).point()
    head = f"""
        import json, os, signal, subprocess, sys, time
        instance, answer, limit = sys.argv[1:]
        best = dict(status="optimal", objective={float(point[0])!r}, bound={float(point[0])!r}, x={point.tolist()})
        def say(**changes):
            with open(answer, "w") as file:
                json.dump(best | changes, file)
    """
    (folder / f"{name}.py").write_text(textwrap.dedent(head) + textwrap.dedent(body) + "\n")
    command = f'["{{python}}", "{name}.py", "{{instance}}", "{{answer}}", "{{time_limit}}"]'
    (folder / f"{name}.toml").write_text(f'name = "{name}"\ncommand = {command}\n{more}')
    return folder / f"{name}.toml"


def _inside(kind, size, random):
    values = random.integers(-3, 4, size).astype(float)
    if kind in ("Q", "QR"):
        values[: 1 + (kind == "QR")] = np.abs(values).sum() + 1
    return {"L+": np.abs(values), "L-": -np.abs(values), "L=": 0 * values}.get(kind, values)


def _dual_inside(kind, size, random):
    return _inside({"F": "L=", "L=": "F"}.get(kind, kind), size, random)


@st.composite
def programs(draw, integers=True):
    """Programs with a feasible whole point and a feasible dual, so with an optimum."""
    pieces = st.tuples(st.sampled_from(["F", "L+", "L-", "L=", "Q", "QR"]), st.integers(3, 4))
    variables, rows = (tuple(draw(st.lists(pieces, min_size=1, max_size=3))) for _ in range(2))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    x, slack = (np.concatenate([_inside(*piece, random) for piece in side]) for side in (variables, rows))
    z, y = (np.concatenate([_dual_inside(*piece, random) for piece in side]) for side in (variables, rows))
    matrix = sparse.csr_array(
        random.integers(-9, 10, (len(y), len(x))) / 4 * (random.random((len(y), len(x))) < 0.5)
    )
    sense = draw(st.sampled_from(["min", "max"]))
    return ConicProgram(
        sense,
        (matrix.T @ y + z) * (1 if sense == "min" else -1),
        matrix,
        slack - matrix @ x,
        Cones(variables),
        Cones(rows),
        random.random(len(x)) < (0.3 if integers else 0),
        np.where(random.random(len(x)) < 0.3, x + 1, np.inf),
        draw(st.sampled_from([0.0, -2.5, 7.0])),
    )


def peak_megabytes():
    """Of this process alone. Linux's `ru_maxrss` would start from the parent's size."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def untar(archive, folder):
    subprocess.run(["tar", "-xzf", archive, "-C", folder], check=True)
