"""The paper's problems, as a family."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from numpy.random import Generator

from misocp_bench.families.family import Case, Credit, Family
from misocp_bench.families.frictionless.assembly import PROBLEMS
from misocp_bench.families.frictionless.case import FrictionlessCase
from misocp_bench.families.frictionless.conclusions import CheckedProof
from misocp_bench.families.frictionless.keys import FrictionlessKeys
from misocp_bench.families.frictionless.outline import OUTLINE
from misocp_bench.families.frictionless.proof import read_proof

# The problems of a case share its market, which is slow to build if it needs the critical Sharpe level.
_market = lru_cache(maxsize=1)(FrictionlessCase.market)


class Frictionless(Family):
    """Lower hedging of an American claim under a limit on the Sharpe ratio. See `docs/model.md`."""

    outline = OUTLINE
    case = FrictionlessCase
    keys = FrictionlessKeys
    credit = Credit(
        "Lower hedging of American options under a Sharpe-ratio limit on scenario trees, "
        "with bounds on each optimum from duality.",
        """The model is from M. Ç. Pınar, "Mixed-integer second-order cone programming for lower hedging of
American contingent claims in incomplete markets", Optimization Letters, 2011,
doi:10.1007/s11590-011-0394-z. These are not the author's own files. Where a tree follows the
paper's, its probability floor of 6e-7 is a fit to the paper's tables. The scaled formulation, interest
rates other than 0, the proofs and the certificates are ours, not the paper's.""",
        Path(__file__).with_name("paper.bib").read_text(),
    )

    def prove(self, case: Case, problem: str, budget: float) -> CheckedProof:
        from misocp_bench.families.frictionless.search.prover import find_proof

        market = PROBLEMS[problem].market(_market(case))
        return CheckedProof(find_proof(market, budget))

    def read_proof(self, path: Path) -> CheckedProof:
        return CheckedProof(read_proof(path))

    def random_parts(
        self, random: Generator, name: str, *, cones: bool = True, integers: bool = True, turn: int = 0
    ) -> Sequence[tuple[Case, str, str]]:
        from misocp_bench.families.frictionless.random_cases import random_parts

        return random_parts(random, name) if cones else []


FAMILY = Frictionless()
