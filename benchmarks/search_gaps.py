"""The search behind the suite `branching`: climbs to large integrality gaps, and counts SCIP's nodes.

Run it as `python -m benchmarks.search_gaps SECONDS_PER_TREE`.
"""

import sys
import time
from dataclasses import replace

import numpy as np

from misocp_bench.adapters.profile import load_profile
from misocp_bench.families.frictionless.search.prover import find_proof
from misocp_bench.families.frictionless.verifier import verify_proof
from misocp_bench.families.market.model import Option
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import target_of
from tests.support import proved, put

TREES = [
    (5, 5),
    (6, 4),
    (10, 10),
    (3, 3, 3),
    (4, 4, 4),
    (5, 3, 3),
    (5, 5, 5),
    (10, 5, 5),
    (3, 3, 3, 3),
    (8, 8, 8),
]
TREES += [(4, 4, 4, 4), (5, 5, 5, 5), (10, 10, 10), (20, 10, 10)]


def gap(case):
    """A lower bound on the gap. Values under 1 are passed over, since tolerances are absolute there."""
    bounds = verify_proof(find_proof(case.market(), budget=0.5, with_critical=False))
    return bounds.relaxed[0] / bounds.integer[1] - 1 if 1 < bounds.integer[1] < 100 else 0


def neighbour(case, random):
    def moved(value, digits):
        return round(value * float(np.exp(random.normal(0, random.choice([0.03, 0.25])))), digits)

    strike = case.claim.strike + int(random.integers(-3, 4))
    changes = {
        "rate": moved(case.rate, 3),
        "sharpe": moved(case.sharpe, 2),
        "volatility": moved(case.volatility, 4),
    }
    return replace(
        case, claim=Option("put", strike, 360), **{k: v for k, v in changes.items() if random.random() < 0.6}
    )


def random_case(branching, random):
    ranges = {"rate": (0.01, 0.12, 3), "sharpe": (0.5, 2.0, 2), "volatility": (0.008, 0.022, 4)}
    values = {name: round(random.uniform(low, high), digits) for name, (low, high, digits) in ranges.items()}
    return put(branching, claim=Option("put", float(random.integers(88, 106)), 360), **values)


def climb(branching, seconds, random):
    """Most cases have no gap at all, so random ones are tried until one has."""
    best, best_gap, deadline = put(branching), 1e-3, time.monotonic() + seconds
    while time.monotonic() < deadline:
        case = neighbour(best, random) if best_gap > 1e-3 else random_case(branching, random)
        if (found := gap(case)) > best_gap:
            best, best_gap = case, found
    return best


if __name__ == "__main__":
    random = np.random.default_rng(0)
    for branching in TREES:
        best = climb(branching, float(sys.argv[1]), random)
        one = proved(best)
        run = execute(
            Job(target_of(one.entry), load_profile("scip"), Settings(time_limit=10)), program=one.program
        ).run
        print(branching, best.claim.strike, best.rate, best.sharpe, best.volatility, end=": ")
        print(f"{one.entry.status} {one.entry.lower:.3f}, gap {one.entry.integrality_gap or 0:.2%}", end=", ")
        print(f"SCIP {run.verdict} in {run.nodes} nodes")
