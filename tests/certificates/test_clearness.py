import pytest

from misocp_bench.certificates import clearness
from misocp_bench.certificates.clearness import is_clear, loosened
from misocp_bench.certificates.prover import prove
from misocp_bench.families.generic.assembly import _program, assemble
from misocp_bench.families.generic.draft import Draft


def row_just_below_one(gap, lowest=0, maximises=False):
    """x = 1 misses the row by `gap`."""
    draft = Draft(0)
    draft.at_most(draft.variable(lowest, 1, integer=True, cost=-1), 1 - gap)
    return _program(draft, maximises)


def ball_just_short_of_one(gap):
    draft = Draft(0)
    draft.cone(0.5 - gap, [draft.variable(integer=True) - 0.5, 0])
    return _program(draft, False)


@pytest.mark.parametrize(
    ("program", "status", "clear"),
    [
        (row_just_below_one(2**-11), "optimal", True),
        (row_just_below_one(2**-15), "optimal", False),
        (row_just_below_one(2**-15, maximises=True), "optimal", False),
        (row_just_below_one(2**-7, lowest=1), "infeasible", True),
        (row_just_below_one(2**-11, lowest=1), "infeasible", False),
        (ball_just_short_of_one(2**-7), "infeasible", True),
        (ball_just_short_of_one(2**-11), "infeasible", False),
    ],
)
def test_an_answer_is_clear_unless_loosening_changes_it(program, status, clear):
    result = prove(program)
    assert (result.status, is_clear(result)) == (status, clear)


@pytest.mark.parametrize("shape", ["aggregation", "rotated-cone", "integer-head", "knapsack"])
@pytest.mark.parametrize("seed", [0, 7])
def test_the_bound_from_multipliers_holds_for_the_loosened_program(shape, seed):
    program = assemble(shape, seed, 1)
    result = prove(program)
    bound = min(clearness._leaf_bounds(result.certificate, program, 0.01))
    truth = clearness._least(prove(loosened(program, 0.01)))
    assert bound <= truth + 1e-4 and truth <= clearness._least(result) + 1e-4
