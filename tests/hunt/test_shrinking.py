from dataclasses import replace

import numpy as np

from misocp_bench.harness.job import Outcome
from misocp_bench.hunt.shrinking import slid_into_tolerance
from misocp_bench.hunt.specimen import specimen_of
from misocp_bench.hunt.trials import Trial
from tests.report.runs import made_up
from tests.support import proved, put


def test_a_fault_may_not_shrink_into_one_that_tolerances_explain():
    one = proved(put())
    specimen = specimen_of(one.entry, one.proof, relaxed=False)
    run = made_up("put", "x", 1, "wrong", objective=0.0)
    clear = Trial(specimen, Outcome(run, point=np.zeros(68)))
    far_off = Trial(specimen, Outcome(run, point=np.append(0, np.full(67, 1e7))))
    dropped = Trial(specimen, replace(clear.outcome, run=replace(run, dropped_entries=1)))
    assert [slid_into_tolerance(trial, clear) for trial in (clear, far_off, dropped)] == [False, True, True]
