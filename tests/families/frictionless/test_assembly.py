import numpy as np
import pytest
from scipy import sparse

import misocp_bench
from misocp_bench.families.frictionless.assembly import FORMULATIONS, PROBLEMS
from misocp_bench.families.market.model import Quote
from tests.families.frictionless.known_values import SMALL
from tests.support import SUITE, clarabel_value, near, proved, put, sp500

HEDGES = (Quote("call", 100, 180, 7.0, 8.0), Quote("put", 95, 360, 4.0, 5.5))


def test_the_size_that_the_paper_reports():
    program = PROBLEMS["P"].assemble(sp500(20).market(), "paper")
    assert (program.variable_count, program.integer.sum(), program.row_count) == (31_749, 5_551, 20_552)


@pytest.mark.parametrize("rate", [0.0, 0.05])
@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_clarabel_and_the_stored_point_meet_the_proved_value(problem, formulation, rate):
    one = proved(put((5, 4), rate=rate, quotes=HEDGES), problem, formulation)
    assert (one.entry.status, one.entry.evidence) == ("optimal", "proved")
    assert near(clarabel_value(one.program), one.entry.relaxed_lower)
    assert near(one.program.value(one.point()), one.entry.lower, 1e-8)


@pytest.mark.parametrize(("branching", "rate", "value", "_"), SMALL[:5])
def test_scip_and_gurobi_solve_the_mps_files(branching, rate, value, _, tmp_path):
    tree = f"days = {list(put(branching).days)}\nbranching = {list(branching)}\nrate = {rate}"
    (tmp_path / "s.toml").write_text(SUITE.replace("days = [0, 180, 360]\nbranching = [3, 3]", tree))
    solvers = ["scip", "gurobi"] if len(branching) == 2 else ["scip"]
    for run in misocp_bench.run(
        tmp_path / "s.toml", tmp_path / "r", solvers=solvers, problems=["SP"], time_limit=60
    ):
        assert run.status == "optimal" and near(run.objective, value, 2e-4)


def test_mosek_reads_the_cbf_file_to_the_same_matrix(tmp_path):
    import mosek

    program = PROBLEMS["P"].assemble(sp500(20).market(), "paper")
    misocp_bench.write_cbf(program, tmp_path / "a.cbf")
    ours = program.with_bounds_as_rows()
    with mosek.Task() as task:
        task.readdata(str(tmp_path / "a.cbf"))
        rows, columns, values = task.getafeftrip()
        theirs = sparse.csr_array((values, (rows, columns)), shape=(task.getnumafe(), task.getnumvar()))
        assert (task.getnumintvar(), list(task.getc())) == (5551, ours.objective.tolist())
        offset = np.array(task.getafegslice(0, task.getnumafe()))
    # MOSEK adds rows of its own for the cone on variables.
    assert abs(theirs[: ours.row_count] - ours.matrix).max() <= 1e-12
    assert np.array_equal(offset[: ours.row_count], ours.offset)
