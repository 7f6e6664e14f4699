from collections import Counter

from misocp_bench.certificates.prover import prove
from tests.support.random_programs import agrees, enumerated, random_program


def test_random_programs_are_settled_as_enumeration_has_them():
    statuses, compared = Counter(), 0
    for seed in range(60):
        program = random_program(seed)
        result = prove(program, budget=float("inf"), max_nodes=500)
        statuses[result.status] += 1
        least = enumerated(program)
        if result.settled and least is not None:
            assert agrees(result, least), seed
            compared += 1
    assert statuses.keys() == {"optimal", "infeasible", "unbounded"}
    assert compared >= 25
