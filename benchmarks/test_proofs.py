"""Finding and checking the proof of an optimum, beside Clarabel's solve of the same problem."""

import subprocess
import sys

import clarabel
import pytest

from misocp_bench import clarabel_form
from misocp_bench.problems.kinds import PROBLEMS
from misocp_bench.reference.search.prover import find_proof
from misocp_bench.reference.verifier import verify_proof
from tests.support import FIVE_DATES, SIX_DATES, near, sp500

CASES = {5_551: sp500(20), 55_551: sp500(20, **FIVE_DATES), 555_551: sp500(20, **SIX_DATES)}


def prove(nodes):
    """Clarabel does not find the critical level, so neither side does here."""
    return verify_proof(find_proof(CASES[nodes].market(), with_critical=False)).integer


@pytest.mark.parametrize(("nodes", "rounds"), [(5_551, 9), (55_551, 5), (555_551, 2)])
def test_ours(nodes, rounds, measure, goal):
    goal("proof: six dates over five", ("555,551 nodes", "ours"), ("55,551 nodes", "ours"), most=15)
    assert near(*measure(f"{nodes:,} nodes", "ours", lambda: prove(nodes), rounds), 1e-8)


@pytest.mark.parametrize(
    ("nodes", "problem", "formulation", "least"),
    [
        (5_551, "P-relaxed", "paper", 10),
        (5_551, "DL", "scaled", 3),
        (55_551, "P-relaxed", "paper", 10),
        (55_551, "DL", "scaled", 3),
    ],
)
def test_clarabel(nodes, problem, formulation, least, measure, goal):
    work, who = f"{nodes:,} nodes", f"Clarabel on {problem}, {formulation}"
    goal(f"proof, {work}: {who}, over ours", (work, who), (work, "ours"), least=least)
    form, settings = (
        clarabel_form(PROBLEMS[problem].assemble(CASES[nodes].market(), formulation)),
        clarabel.DefaultSettings(),
    )
    settings.verbose = False
    solution = measure(work, who, lambda: form.solver(settings).solve(), rounds=3 if nodes < 10**4 else 1)
    assert formulation == "paper" or near(solution.obj_val, prove(nodes)[0], 1e-3)


def test_six_dates_memory(figures, goal):
    """With the critical level and the assembled program, as `generate` has them."""
    script = (
        "from tests.support import *; print(proved(sp500(20, **SIX_DATES)).entry.status, peak_megabytes())"
    )
    status, megabytes = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    figures["six dates"] = float(megabytes) / 1024
    goal("proof of six dates, peak GB", "six dates", None, most=4)
    assert status == "optimal"
