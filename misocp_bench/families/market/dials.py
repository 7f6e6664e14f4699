"""The dials that the families on a scenario tree share."""

TREE_DIALS = {
    "nodes": "the size of the tree of scenarios that the instance is built on, not of a solver's search",
    "probability_floor": "the least weight of a scenario; a smaller one gives worse scaled coefficients",
}
