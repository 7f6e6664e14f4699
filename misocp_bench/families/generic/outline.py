"""The names of the generic family."""

from misocp_bench.families.outline import Outline

OUTLINE = Outline(
    name="generic",
    module="misocp_bench.families.generic.family",
    problems=("G",),
    formulations=("direct",),
    dials={
        "size": "how often the program repeats its structure, or else a measure of its number of items",
        "seed": "what the program's numbers are drawn from",
    },
)
