"""Branch and bound over exercise decisions.

Every measure found is a cut: its Snell envelope bounds each branch, often well enough to close the branch
without solving it. Lower bounds come from rounding each branch's relaxation to a stopping rule.
"""

import heapq
import math
import time
from dataclasses import dataclass, field

import numpy as np

from misocp_bench.families.frictionless.search.pricer import Measure, Pricer, Solution, is_closed
from misocp_bench.families.frictionless.verifier import Decisions
from misocp_bench.support.arrays import Floats, Mask

_CUTS_TRIED = 12  # a branch is tested against this many of the latest measures before it is solved


@dataclass(eq=False)
class _Branch:
    """The stopping rules that obey `decisions`, with the `measure` that bounds them by `upper`."""

    decisions: Decisions
    upper: float
    measure: Measure
    solution: Solution | None = None
    split: tuple[int, "_Branch", "_Branch"] | None = None  # the node, and the sides that stop and wait there

    def __lt__(self, other: "_Branch") -> bool:
        return self.upper > other.upper  # so that a heap pops the largest bound first


@dataclass
class Search:
    """The state of a best-first search: the best stopping rule so far, the cuts, and the rules already priced."""

    pricer: Pricer
    incumbent: Solution
    cuts: list[Measure] = field(default_factory=list)
    tried: set[bytes] = field(default_factory=set)

    def run(self, relaxation: Solution, deadline: float) -> tuple[list[Measure], list[int]]:
        """Branch from the root's `relaxation` until the gap closes or `time.monotonic()` passes `deadline`.

        Updates the incumbent. Returns the measures and the branching tree, in the form that `MarketProof`
        holds.
        """
        assert relaxation.measure is not None
        root = _Branch((), relaxation.upper, relaxation.measure, relaxation)
        open_branches = [root]
        while (
            open_branches and not self._cannot_improve(open_branches[0].upper) and time.monotonic() < deadline
        ):
            branch = heapq.heappop(open_branches)
            if branch.solution is None:
                self._solve(branch)
                heapq.heappush(open_branches, branch)
            elif branch.solution.exercise is not None:
                self._try_rule(self._rounded_rule(branch.solution.exercise))
                if not self._cannot_improve(branch.upper):
                    for child in self._split(branch, branch.solution.exercise):
                        heapq.heappush(open_branches, child)
        return _preorder(root)

    def _cannot_improve(self, upper: float) -> bool:
        return is_closed(self.incumbent.lower, upper)

    def masks(self, decisions: Decisions) -> tuple[Mask, Mask]:
        """Return two masks of the nodes before maturity: where `decisions` leave exercise open, and force it."""
        market = self.pricer.market
        tree, early = market.tree, market.early_count
        free = market.claim_payoff[:early] > 0
        stopped = np.zeros(tree.size)
        for node, exercised in decisions:
            free[node] = False
            stopped[node] = exercised
            while exercised and node > 0:  # exercise at a node rules it out at the ancestors
                node = tree.parent[node]
                free[node] = False
        not_yet_stopped = tree.sum_down(stopped)[:early] == 0
        return free & not_yet_stopped, stopped[:early] > 0

    def _solve(self, branch: _Branch) -> None:
        """Lower the branch's bound with the latest cuts, and then with its relaxation if it is still open."""
        for cut in self.cuts[-_CUTS_TRIED:]:
            upper = self.pricer.verifier.snell(cut.branches, branch.decisions)
            if upper < branch.upper:
                branch.upper, branch.measure = upper, cut
        if self._cannot_improve(branch.upper):
            branch.solution = Solution()  # marks the branch as dealt with
            return
        free, stopped = self.masks(branch.decisions)
        solution = self.pricer.price(free, stopped, branch.decisions)
        branch.solution = solution
        if solution.measure:
            self.cuts.append(solution.measure)
            if solution.upper < branch.upper:
                branch.upper, branch.measure = solution.upper, solution.measure

    def _rounded_rule(self, exercise: Floats) -> Mask:
        """The rule that stops where the amount exercised along the path first passes one half."""
        tree = self.pricer.market.tree
        passed = tree.sum_down(np.pad(exercise, (0, tree.size - len(exercise)))) > 0.5
        passed_at_parent = np.append(False, passed[tree.parent[1:]])
        return (passed & ~passed_at_parent)[: len(exercise)]

    def _try_rule(self, stopped: Mask) -> None:
        """Price the rule that exercises at `stopped`, unless that was done before, and keep it if it is the best."""
        key = np.packbits(stopped).tobytes()
        if key in self.tried:
            return
        self.tried.add(key)
        solution = self.pricer.price(np.zeros_like(stopped), stopped, None)
        if solution.measure:
            self.cuts.append(solution.measure)
        if solution.lower > self.incumbent.lower:
            self.incumbent = solution

    def _split(self, branch: _Branch, exercise: Floats) -> list[_Branch]:
        """Split the branch at the free node with the largest min(e, 1 − e) √(q H), and return its two sides."""
        market = self.pricer.market
        free, _ = self.masks(branch.decisions)
        if not free.any():
            return []
        mass = np.exp(market.tree.sum_down(np.log(branch.measure.weights)))
        stake = np.sqrt(mass * market.claim_payoff)[: market.early_count] * np.minimum(exercise, 1 - exercise)
        node = int(np.argmax(np.where(free, stake, -math.inf)))
        stop = self._child(branch, node, exercised=True)
        wait = self._child(branch, node, exercised=False)
        branch.split = (node, stop, wait)
        branch.solution = None  # frees its memory
        return [stop, wait]

    def _child(self, branch: _Branch, node: int, exercised: bool) -> _Branch:
        """The branch with one more decision, bounded by its parent's measure."""
        decisions = (*branch.decisions, (node, exercised))
        upper = self.pricer.verifier.snell(branch.measure.branches, decisions)
        return _Branch(decisions, upper, branch.measure)


def _preorder(root: _Branch) -> tuple[list[Measure], list[int]]:
    """The distinct measures at the leaves, and the tree in the encoding of `MarketProof.branching`."""
    measures: list[Measure] = []
    numbers: dict[int, int] = {}
    entries = []
    stack = [root]
    while stack:
        branch = stack.pop()
        if branch.split:
            node, stop, wait = branch.split
            entries.append(node)
            stack += [wait, stop]
            continue
        if id(branch.measure) not in numbers:
            numbers[id(branch.measure)] = len(measures)
            measures.append(branch.measure)
        entries.append(-1 - numbers[id(branch.measure)])
    return measures, entries
