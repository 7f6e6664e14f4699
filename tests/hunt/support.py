"""Specimens and faulty solvers for the tests of hunts."""

import json
import re
import subprocess
import sys

import numpy as np

import misocp_bench
from misocp_bench.formats.registry import write_instance
from misocp_bench.hunt.editing import lower_bound_rows, with_bounds, without_rows
from misocp_bench.hunt.trials import OutOfTime
from tests.support.random_programs import program_of

# max 2.5 n + 0.5 x − t, with t ≥ ‖(n, x)‖ and a whole n
PLAN = program_of(
    [2.5, 0.5, -1],
    [
        ("L-", [1250.5, 1, 0, -5000.25], [1, 0, 0, -10], [0, 1, 0, -2]),
        ("L+", [0, 1, 0, -0.25]),
        ("Q", [0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0]),
    ],
    integers=[0],
    variables=[("L+", 3)],
    sense="max",
)


def with_true_bounds(program):
    """Its rows ±x alone become bounds, as a family's program has them."""
    matrix = program.matrix.toarray()
    free = program.variable_cones.entries_in("F")
    lower, upper = np.full(len(free), -np.inf), np.full(len(free), np.inf)
    moved = []
    for sides, kind, tighter in ((lower, "L+", max), (upper, "L-", min)):
        for row in np.flatnonzero(program.row_cones.entries_in(kind) & ~lower_bound_rows(program)):
            (variables,) = np.nonzero(matrix[row])
            if len(variables) == 1 and matrix[row, variables[0]] == 1 and free[variables[0]]:
                sides[variables[0]] = tighter(sides[variables[0]], -program.offset[row])
                moved.append(row)
    program = without_rows(program, np.array(moved, dtype=int))
    return with_bounds(program, np.flatnonzero(free), lower[free], upper[free])


def shell_solver(folder, script, more="", name="s"):
    """In the script, $0 is the instance and $1 the answer."""
    command = json.dumps(["sh", "-c", script, "{instance}", "{answer}"])
    (folder / f"{name}.toml").write_text(f"command = {command}\n{more}")
    return folder / f"{name}.toml"


def results_of(folder, program, *solvers):
    """Runs the solvers on a file of the user's own, with no reference."""
    write_instance(program, folder / "mine.cbf")
    misocp_bench.run(folder / "mine.cbf", folder / "results", solvers=solvers, time_limit=20)
    return folder / "results"


def hunt_until(is_done, solver, folder, **choices):
    """Ends the hunt, as its budget would, once `is_done` holds for the line of progress."""

    def stop(done, total, label):
        if is_done(label):
            raise OutOfTime

    return misocp_bench.find_bugs(solver, folder, **{"budget": 600, **choices}, progress=stop)


def hunt_of(count, solver, folder, **choices):
    """So many cases, however fast the machine is, and all shrinking that they lead to."""
    return hunt_until(
        lambda label: label.startswith(f"{count} ") and "shrinking" not in label, solver, folder, **choices
    )


def summary(folder):
    return json.loads((folder / "finding.json").read_text())


def script_output(folder, *arguments):
    assert "misocp_bench" not in (folder / "reproduce.py").read_text()
    ended = subprocess.run(
        [sys.executable, folder / "reproduce.py", *arguments], capture_output=True, text=True
    )
    return ended.stdout + ended.stderr


def certificate_says(folder):
    """Runs the first command of the report, where nothing of ours can be imported."""
    words = re.search(r"python (check_certificate.py \S+ \S+)", (folder / "REPORT.md").read_text())[1].split()
    return subprocess.check_output([sys.executable, "-I", "-S", *words], cwd=folder, text=True).split()[0]
