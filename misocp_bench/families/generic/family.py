"""Generic programs, as a family."""

from collections.abc import Sequence
from pathlib import Path

from numpy.random import Generator

from misocp_bench.families.family import Case, Credit, Family
from misocp_bench.families.generic.case import GenericCase, GenericKeys
from misocp_bench.families.generic.outline import OUTLINE
from misocp_bench.families.generic.proof import PROGRAM, RELAXATION, GenericProof, read_proof
from misocp_bench.families.generic.random_cases import random_cases


class Generic(Family):
    """Tiny programs that each exercise one routine of a solver. See `docs/generic.md`."""

    outline = OUTLINE
    case = GenericCase
    keys = GenericKeys
    credit = Credit(
        "Tiny programs that each exercise one routine of a solver, with exact certificates of their answers.",
        """The problem G was made for misocp-bench and comes from no application. Its answers are certified
for the very numbers in its files.""",
    )
    hunt_weight = 48

    def prove(self, case: Case, problem: str, budget: float) -> GenericProof:
        from misocp_bench.families.generic.search import find_proof

        assert isinstance(case, GenericCase)
        return find_proof(case, budget)

    def prove_for_hunt(self, case: Case, problem: str, budget: float, relaxed: bool) -> GenericProof:
        from misocp_bench.families.generic.search import find_proof

        assert isinstance(case, GenericCase)
        return find_proof(case, budget, without=PROGRAM if relaxed else RELAXATION)

    def read_proof(self, path: Path) -> GenericProof:
        return read_proof(path)

    def random_parts(
        self, random: Generator, name: str, *, cones: bool = True, integers: bool = True, turn: int = 0
    ) -> Sequence[tuple[Case, str, str]]:
        cases = random_cases(random, name, turn, cones)
        return [(case, self.problems[0], self.formulations[0]) for case in cases]


FAMILY = Generic()
