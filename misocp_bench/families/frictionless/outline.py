"""The names of the paper's family."""

from misocp_bench.families.market.dials import TREE_DIALS
from misocp_bench.families.outline import Outline

OUTLINE = Outline(
    name="frictionless",
    module="misocp_bench.families.frictionless.family",
    problems=("P", "P-relaxed", "SP", "DL", "DU", "NALHP", "CNALHP"),
    formulations=("paper", "scaled"),
    dials={
        **TREE_DIALS,
        "sharpe_over_critical": "what sets the cone's angle; at 1 the instance is on the edge of having no optimum",
    },
)
