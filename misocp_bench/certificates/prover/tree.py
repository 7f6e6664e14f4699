"""The nodes of the search tree."""

from collections.abc import Iterator
from dataclasses import dataclass

from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.leaves import ExactLeaf
from misocp_bench.certificates.prover.solving import Answer


@dataclass(eq=False)
class Node:
    """A box, with Clarabel's answer on it. Without children it is a leaf."""

    box: Box
    answer: Answer
    bound: float  # as Clarabel has it, here or above
    parent: "Node | None" = None
    depth: int = 0
    split: tuple[int, int] | None = (
        None  # (variable, at): it is ≤ at in the first child, and > at in the second
    )
    children: tuple["Node", ...] = ()
    leaf: ExactLeaf | None = None  # the best exact multipliers so far
    effort: int = 0  # how many ways to make them have been tried

    def reaches(self, target: float) -> bool:
        """Whether its exact leaf shows a bound of at least `target`."""
        return self.leaf is not None and self.leaf.bound >= target

    def offer(self, leaf: ExactLeaf | None) -> None:
        """Keeps the exact leaf if it is better than the present one."""
        if leaf is not None and not self.reaches(leaf.bound):
            self.leaf = leaf

    def ancestors(self) -> Iterator["Node"]:
        """From the parent up to the root."""
        node = self.parent
        while node is not None:
            yield node
            node = node.parent
