"""Hedging with frictions, as a family."""

from collections.abc import Sequence
from pathlib import Path

from numpy.random import Generator

from misocp_bench.families.family import Case, Credit, Family
from misocp_bench.families.frictions.case import FrictionsCase
from misocp_bench.families.frictions.conclusions import CheckedProof
from misocp_bench.families.frictions.keys import FrictionsKeys
from misocp_bench.families.frictions.outline import OUTLINE
from misocp_bench.families.frictions.proof import read_proof
from misocp_bench.families.frictions.random_cases import random_parts


class WithFrictions(Family):
    """Hedging in whole lots, with costs of trading. See `docs/frictions.md`."""

    outline = OUTLINE
    case = FrictionsCase
    keys = FrictionsKeys
    credit = Credit(
        "Hedging of American and swing options in whole lots with costs of trading, on scenario trees, "
        "with each optimum from backward induction.",
        """The problem PF, with frictions, was made for misocp-bench and comes from no paper. Its bounds are
proved for the very numbers in its files.""",
    )

    def prove(self, case: Case, problem: str, budget: float) -> CheckedProof:
        from misocp_bench.families.frictions.search.prover import find_proof

        assert isinstance(case, FrictionsCase)
        return CheckedProof(find_proof(case.model()))

    def read_proof(self, path: Path) -> CheckedProof:
        return CheckedProof(read_proof(path))

    def random_parts(
        self, random: Generator, name: str, *, cones: bool = True, integers: bool = True, turn: int = 0
    ) -> Sequence[tuple[Case, str, str]]:
        return random_parts(random, name) if cones else []


FAMILY = WithFrictions()
