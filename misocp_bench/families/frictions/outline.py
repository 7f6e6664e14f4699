"""The names of the family with frictions."""

from misocp_bench.families.market.dials import TREE_DIALS
from misocp_bench.families.outline import Outline

OUTLINE = Outline(
    name="frictions",
    module="misocp_bench.families.frictions.family",
    problems=("PF",),
    formulations=("plain", "perspective"),
    dials={
        **TREE_DIALS,
        "fixed_cost": "what it costs to switch on a binary that allows a trade",
        "proportional_cost": "the cost of each unit traded",
        "lot": "the size of one step of the general integer variables",
        "max_trades": "how many of the binaries that allow a trade may be 1 along a path of scenarios",
        "rights": "how many of the binaries that collect a payoff may be 1 along a path of scenarios",
    },
)
