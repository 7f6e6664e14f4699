"""What the adapter adds to SCIP: two parameters, and a root bound that is never stale."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from misocp_bench import Request, load_suite
from misocp_bench.adapters.profile import load_profile
from misocp_bench.adapters.scip import Scip
from misocp_bench.conic.checker import check_point
from misocp_bench.formats.registry import write_instance
from misocp_bench.library.build import prove_case
from tests.support import clarabel_value, programs


def solve(program, folder, size):
    write_instance(program, instance := folder / "instance.mps")
    parameters = load_profile("scip").table.parameters | {"cones/normsize": size}
    request = Request(
        instance=str(instance), variables=program.variable_count, time_limit=60, parameters=parameters
    )
    return Scip().run(request)


@settings(max_examples=12)
@given(program=programs(integers=False))
def test_norms_in_parts_state_the_same_problem(program, tmp_path):
    answer = solve(program, tmp_path, 2)
    assert answer.objective == pytest.approx(clarabel_value(program), rel=1e-3, abs=1e-3)


def test_the_norm_form_passes_the_checker_where_the_squared_one_does_not(tmp_path):
    program = next(prove_case(load_suite("size").select(only="size-put-3x3_P"), 60)).program
    norm, squared = (check_point(program, np.array(solve(program, tmp_path, size).x)) for size in (32, 0))
    assert not norm.failures("strict") and squared.failures("strict")


def test_ipopt_is_told_to_avoid_metis():
    adapter = Scip()
    model = adapter.configured(
        Request(instance="", variables=0, time_limit=1, parameters=load_profile("scip").table.parameters)
    )
    assert Path(model.getParam("nlpi/ipopt/optfile")).read_text() == "mumps_pivot_order 0\n"


def test_a_solve_that_ends_while_it_restarts_states_no_stale_root_bound(tmp_path):
    """After a restart, SCIP's stored root bound refers to the problem before the new presolve."""
    shutil.copy(Path(__file__).with_name("restart.mps"), instance := tmp_path / "instance.mps")
    parameters = load_profile("scip").table.parameters
    answer = Scip().run(Request(instance=str(instance), variables=14, time_limit=30, parameters=parameters))
    assert answer.status == "optimal" and (
        answer.root_bound is None or answer.root_bound >= answer.bound - 1e-6
    )
