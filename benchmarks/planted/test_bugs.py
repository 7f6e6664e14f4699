"""Each bug gives a wrong answer on its own example, and the solver without it gives the right one."""

import re
from pathlib import Path

import numpy as np
import pytest

from benchmarks.planted.bugs import Switch, catalogue
from benchmarks.planted.notation import program_from
from benchmarks.planted.solver import solve_program
from misocp_bench.certificates.prover import prove
from misocp_bench.conic.checker import check_point
from tests.support.random_programs import random_program


def is_right(answer, truth):
    """Whether the answer has the proved status and, for an optimum, a feasible point and the proved value."""
    assert answer.status in ("optimal", "infeasible", "unbounded")
    if answer.status != truth.status or answer.x is None:
        return answer.status == truth.status
    check = check_point(truth.program, np.array(answer.x, dtype=float))
    optimum = pytest.approx(truth.upper, rel=1e-3, abs=1e-3)
    return not check.failures(lenient=True) and check.objective == optimum and answer.objective == optimum


@pytest.mark.parametrize("bug", catalogue())
def test_a_bug_shows_on_its_example(bug):
    program = program_from(catalogue()[bug]["example"])
    truth = prove(program)
    assert truth.settled
    no_bug = Switch()
    assert is_right(solve_program(program, no_bug), truth)
    assert bug in no_bug.reached
    assert not is_right(solve_program(program, Switch(bug)), truth)


def test_the_list_has_exactly_the_bugs_in_the_code():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parent.glob("*.py"))
    assert set(re.findall(r'slip\(\s*"([a-z-]+)"', source)) == set(catalogue())


def test_without_a_bug_it_solves_random_programs():
    for seed in range(100):
        truth = prove(random_program(seed))
        assert not truth.settled or is_right(solve_program(truth.program, Switch()), truth), seed
