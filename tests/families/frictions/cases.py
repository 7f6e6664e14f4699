"""Cases with frictions that the tests and the benchmarks share."""

from dataclasses import replace

from misocp_bench.families.frictions.case import FrictionsCase
from misocp_bench.families.frictions.model import Frictions
from misocp_bench.families.frictions.proof import PlanProof
from misocp_bench.families.frictions.search.prover import best_plan
from misocp_bench.families.frictions.verifier import verify_optimum
from misocp_bench.families.market.model import Option

EVERY_FRICTION = Frictions(0.3, 3, 0.05, 0.001, 0.02, 2, 2)
MIXED_SUITE = """
[defaults]
spot = 100.0
drift = 0.0003
volatility = 0.0132
rate = 0.05
days = [0, 180, 360]
branching = [3, 3]
sharpe = 1.0
type = "put"
strike = 100
maturity = 360
lot = 0.25
max_lots = 4

[[case]]
name = "free"

[[case]]
name = "lots"
family = "frictions"

[[case]]
name = "impact"
family = "frictions"
fixed_cost = 0.15
impact = 0.01
"""


def put(branching=(3, 3), frictions=EVERY_FRICTION, **changes):
    days = tuple(360 * date // len(branching) for date in range(len(branching) + 1))
    claim = Option("put", 100.0, 360)
    case = FrictionsCase("put", 100.0, 0.0003, 0.0132, days, branching, claim, 1.0, frictions, rate=0.05)
    return replace(case, **changes)


def optimum(case):
    """Found and checked, without the relaxation."""
    model = case.model()
    return verify_optimum(PlanProof(model, best_plan(model)))
