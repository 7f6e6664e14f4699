"""Branch and bound in floats. Only the incumbent, the best point so far, is exact."""

import heapq
import itertools
import math
from collections.abc import Callable

import numpy as np

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.branching import Branching
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.points import best_point, with_values
from misocp_bench.certificates.prover.presolve import Presolved
from misocp_bench.certificates.prover.relaxation import Relaxation
from misocp_bench.certificates.prover.rounding import is_as_good, rounded
from misocp_bench.certificates.prover.solving import Answer, Outcome
from misocp_bench.certificates.prover.system import Vector, value_at
from misocp_bench.certificates.prover.tree import Node
from misocp_bench.support.arrays import Floats

DEEPEST = 900  # the format allows 1,000
_PRUNING_GAP = 5e-8  # half of what the checker calls optimal. The other half is for making leaves exact
_ERROR_MARGIN = 3  # a bound may be off by this many times its estimated error
_LARGEST_DOUBT = 1e-3  # but a node whose gap is larger is split in any case
_TIE = 3e-8  # a child whose bound is no further above its parent's is split next
_MOST_TRIALS = 4  # of splits at one node, on variables with no pseudocosts yet
_SMALL_TREE = 30  # nodes, up to which such trials cost more than they save
_DIVE_SHARE = 0.3  # of the nodes, that go into dives while there is no point
_PLUNGE_SHARE = 0.08  # of the nodes, that go into plunges for a better point
_EARLY_PLUNGES = 100  # nodes, up to which that share is a half
_DELAY = 10  # nodes that count as spent on each of the two at the start, so that a small tree has neither
_SPARE_SPLITS = 40  # that may be made without a fractional point, before any other


def below(value: float, gap: float) -> float:
    """Less by a gap that is relative to max(1, value)."""
    return value - gap * max(1.0, abs(value)) if math.isfinite(value) else value


class Search:
    """It minimises. `upper` is the value of the incumbent, and `leaf_count` counts the open leaves too."""

    def __init__(self, presolved: Presolved, ranks: list[int], clock: Clock) -> None:
        self.presolved = presolved
        self.relaxation = Relaxation(presolved.core, clock)
        self.incumbent: Vector | None = None
        self.upper = math.inf
        self.nodes = 1  # whose relaxation was solved
        self.leaf_count = 1
        self._clock = clock
        self._branching = Branching(presolved.integers, ranks)
        self._tried: set[tuple[int, ...]] = set()
        self._open: list[tuple[float, int, Node]] = []
        self._order = itertools.count()
        self._dive_nodes = 0
        self._plunge_nodes = 0
        self._forced_splits = 0
        answer = self.relaxation.solve(presolved.box)
        self.root = Node(presolved.box, answer, answer.bound)
        self._push(self.root)

    @property
    def cutoff(self) -> float:
        """A node whose bound reaches it needs no split."""
        return below(self.upper, _PRUNING_GAP)

    @property
    def level(self) -> float:
        """The bound that the tree has reached."""
        return min(self._open[0][0], self.cutoff) if self._open else self.cutoff

    @property
    def is_finished(self) -> bool:
        """Whether no open node could hold a better point."""
        return self.level >= self.cutoff

    def run(self, must_stop: Callable[[], bool]) -> None:
        """Takes the node with the least bound. Now and then it goes on from there to look for a point."""
        while not self.is_finished and not must_stop():
            node = heapq.heappop(self._open)[2]
            if self.incumbent is None and self._dive_nodes + _DELAY <= _DIVE_SHARE * self.nodes:
                self._dive(node, must_stop)
            before = self.nodes
            allowance = max(_PLUNGE_SHARE * self.nodes, min(self.nodes / 2, _EARLY_PLUNGES))
            if self._plunge_nodes + _DELAY <= allowance:
                self._plunge(node, math.inf, must_stop)
                self._plunge_nodes += self.nodes - before
            else:
                tie = -below(-node.bound, _TIE)
                self._plunge(node, tie, must_stop)

    def _plunge(self, node: Node, limit: float, must_stop: Callable[[], bool]) -> None:
        """Splits the node, then its better child, and so on while the bound stays within the limit."""
        for _ in range(2 * len(self.presolved.integers) + 1):
            if node.bound >= self.cutoff or node.bound > limit or must_stop():
                break
            self._expand(node)
            if not node.children:
                return
            node, other = sorted(node.children, key=lambda child: child.bound)
            self._push(other)
        self._push(node)

    def _dive(self, node: Node, must_stop: Callable[[], bool]) -> None:
        """Looks for a point outside the tree. It rounds up what is nearest to that, or else down."""
        box = node.box
        answer = node.answer
        before = self.nodes
        for _ in range(2 * len(self.presolved.integers)):
            if answer.outcome is not Outcome.SOLVED or answer.bound >= self.cutoff or must_stop():
                break
            split = self._branching.nearest_to_ceiling(answer)
            if split is None:
                self.try_point(answer.point[self.presolved.integers])
                break
            halves = box.halves(*split, source=0)
            for box in reversed(halves):
                answer = self._solve(box)
                if answer.outcome is Outcome.SOLVED and answer.bound < self.cutoff:
                    break
        self._dive_nodes += self.nodes - before + 1

    def _push(self, node: Node) -> None:
        if node.bound < self.cutoff:
            heapq.heappush(self._open, (node.bound, next(self._order), node))

    def _expand(self, node: Node) -> None:
        candidates = self._candidates(node)
        if node.bound < self.cutoff and (not candidates or self._is_in_doubt(node)):
            self.solve_carefully(node)
            candidates = self._candidates(node)
        if self._is_in_doubt(node):  # floats cannot tell, so the search leaves it to exact multipliers
            node.bound = max(node.bound, self.cutoff)
        if node.bound >= self.cutoff:
            return
        if not candidates or node.answer.outcome is Outcome.FAILED:
            self._split_anyhow(node)
        elif node.depth < DEEPEST:
            self._split_by_trials(node, candidates)

    def _is_in_doubt(self, node: Node) -> bool:
        """Whether the bound may be short of the cutoff through Clarabel's error alone."""
        is_near = node.bound >= below(self.cutoff, _LARGEST_DOUBT)
        return is_near and node.bound + _ERROR_MARGIN * node.answer.error >= self.cutoff

    def _candidates(self, node: Node) -> list[tuple[int, int]]:
        """Where there is nothing to split on, the node's integers are tried for a point."""
        candidates = self._branching.candidates(node)
        if not candidates and node.bound < self.cutoff and not self._try_rounding(node.answer):
            self.try_point(node.answer.point[self.presolved.integers])
        return candidates

    def solve_carefully(self, node: Node) -> None:
        """Solves the node again to more digits, unless that has been done."""
        if node.answer.is_careful:
            return
        answer = self.relaxation.solve(node.box, carefully=True)
        if answer.outcome is not Outcome.FAILED:
            node.answer = answer
            node.bound = answer.bound

    def _solve(self, box: Box) -> Answer:
        self.nodes += 1
        return self.relaxation.solve(box)

    def _split_by_trials(self, node: Node, candidates: list[tuple[int, int]]) -> None:
        """Solves the children of the best candidates, up to the first whose pseudocosts are known."""
        best_score = -1.0
        trials = _MOST_TRIALS if self.nodes > _SMALL_TREE else 1
        for variable, at in candidates[:trials]:
            is_reliable = self._branching.is_reliable(variable)
            children = self._children(node, variable, at)
            score = self._branching.learn(node, variable, children, self.cutoff)
            if score > best_score:
                best_score = score
                node.split = variable, at
                node.children = children
            if is_reliable or max(child.bound for child in children) >= self.cutoff or self._clock.left() < 0:
                break
        self.leaf_count += 1

    def force_split(self, node: Node) -> None:
        """For a node that floats call closed, but that has no exact leaf."""
        self._split_anyhow(node)
        for child in node.children:
            self._push(child)

    def _split_anyhow(self, node: Node) -> None:
        """Such splits may never help, so they are limited to about as many as the others."""
        if 2 * self._forced_splits >= self.leaf_count + _SPARE_SPLITS or node.depth >= DEEPEST:
            return
        node.split = self._branching.any_split(node)
        if node.split is not None:
            node.children = self._children(node, *node.split)
            self._forced_splits += 1
            self.leaf_count += 1

    def _children(self, node: Node, variable: int, at: int) -> tuple[Node, ...]:
        children = []
        for box in node.box.halves(variable, at, source=self.presolved.source_count + node.depth):
            answer = self._solve(box)
            inherits = answer.outcome is Outcome.FAILED and node.bound < math.inf
            children.append(Node(box, answer, node.bound if inherits else answer.bound, node, node.depth + 1))
        return tuple(children)

    def try_point(self, integer_values: Floats) -> None:
        """Looks for the best exact point with these integers, rounded."""
        values = tuple(int(value) for value in np.round(integer_values).tolist())
        if values in self._tried:
            return
        self._tried.add(values)
        fixed = with_values(self.presolved.system, dict(zip(self.presolved.integers, values, strict=True)))
        try:
            self._offer(best_point(fixed, self._clock))
        except NotCertified:
            return

    def _try_rounding(self, answer: Answer) -> bool:
        """Whether the answer's point, in simple fractions, is feasible and as good as its bound."""
        system = self.presolved.system
        point = rounded(answer.point)
        if point is None or any(point[j].denominator != 1 for j in self.presolved.integers):
            return False
        if not (is_as_good(value_at(system.objective, point), answer.bound) and system.holds_at(point)):
            return False
        self._offer(point)
        return True

    def _offer(self, point: Vector) -> None:
        value = float(value_at(self.presolved.system.objective, point))
        if value < self.upper:
            self.incumbent = point
            self.upper = value
