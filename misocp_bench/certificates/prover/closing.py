"""Gives a search's tree exact leaves, as few as reach the bound that the search has shown."""

import math
from collections.abc import Callable

from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.leaves import LeafMaker
from misocp_bench.certificates.prover.search import Search, below
from misocp_bench.certificates.prover.solving import Outcome
from misocp_bench.certificates.prover.tree import Node

_MENDING_GAP = 4.5e-8  # with the search's own gap, it stays within what the checker calls optimal
_UNFINISHED_GAP = 1e-5  # where the search has stopped early, the last digits are not worth the time
_MOST_SLOW_FAILURES = 30  # beyond the slow way's successes


class Closing:
    """It keeps the leaves that it has made on their nodes, so closing again repeats no work."""

    def __init__(self, search: Search, clock: Clock) -> None:
        self._search = search
        self._maker = LeafMaker(search.presolved, clock)
        self._slow_credit = _MOST_SLOW_FAILURES

    def close(self, may_work: Callable[[], bool]) -> list[Node]:
        """Returns the nodes of the tree to write, in preorder. The leaves among them have no children.

        A node that falls short is solved and split further while `may_work` allows. If that opens the
        search again, the result is incomplete.
        """
        level = self._search.level
        target = below(level, _MENDING_GAP if self._search.is_finished else _UNFINISHED_GAP)
        nodes = []
        stack = [self._search.root]
        while stack:
            node = stack.pop()
            nodes.append(node)
            seems_closed = node.bound >= level
            if seems_closed or not node.children:
                self._mend(node, target, may_work)
                if node.reaches(target):
                    node.children = ()
                elif not node.children and seems_closed and self._search.is_finished and may_work():
                    self._search.force_split(node)
            stack += reversed(node.children)
        return nodes

    def _mend(self, node: Node, target: float, may_work: Callable[[], bool]) -> None:
        """Tries ever slower ways, each of them once."""
        if node.effort == 0:
            node.effort = 1
            self.mend_quickly(node)
        if node.effort == 1 and not node.reaches(target) and may_work():
            node.effort = 2
            self._search.solve_carefully(node)
            self.mend_quickly(node)
        if node.children or node.reaches(target):
            return
        if node.effort == 2 and self._slow_credit > 0 and may_work():
            node.effort = 3
            self._mend_slowly(node, target)
        for ancestor in node.ancestors():
            if node.leaf is not None:
                break
            if ancestor.answer.outcome is Outcome.SOLVED:
                node.offer(self._maker.from_answer(node.box, ancestor.answer))

    def mend_quickly(self, node: Node) -> None:
        """Gives the node the leaf that its present multipliers make, if that is better than the one it has."""
        node.offer(self._maker.from_answer(node.box, node.answer))

    def _mend_slowly(self, node: Node, target: float) -> None:
        if node.answer.outcome is not Outcome.SOLVED or target == math.inf:
            node.offer(self._maker.reaching(node.box, math.inf))
        if math.isfinite(target) and not node.reaches(target):
            node.offer(self._maker.reaching(node.box, target))
        self._slow_credit += 1 if node.reaches(target) else -1
