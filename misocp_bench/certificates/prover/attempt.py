"""One search of a program, from its presolve to the parts of a certificate."""

from collections.abc import Callable, Sequence

import numpy as np

from misocp_bench.certificates.certificate import NotCertified, Rationals, SparseLeaf, Split
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.closing import Closing
from misocp_bench.certificates.prover.points import gaining_ray
from misocp_bench.certificates.prover.presolve import Presolved
from misocp_bench.certificates.prover.search import Search
from misocp_bench.certificates.prover.standard_form import StandardForm
from misocp_bench.certificates.prover.system import ZERO, Vector
from misocp_bench.certificates.prover.tree import Node
from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.arrays import Floats

Tree = tuple[Split | SparseLeaf, ...]


class Attempt:
    """The search may split on `forms`. It prefers low `ranks`, which the integers have, and then the forms."""

    def __init__(
        self,
        program: ConicProgram,
        clock: Clock,
        forms: Sequence[dict[int, int]] = (),
        ranks: Sequence[int] = (),
    ) -> None:
        self.program = program
        self.forms = forms
        self._clock = clock
        self._standard = StandardForm(program, forms)
        self.presolved = Presolved(self._standard.system, self._standard.integers, clock)
        self.search = Search(self.presolved, list(ranks) or [0] * len(self.presolved.integers), clock)
        self._closing = Closing(self.search, clock)

    def start_from(self, point: Floats) -> None:
        whole = np.round(point)
        values = whole[self.program.integer].tolist()
        values += [sum(factor * whole[j] for j, factor in form.items()) for form in self.forms]
        self.search.try_point(np.array(values))

    def point(self) -> Rationals | None:
        incumbent = self.search.incumbent
        return None if incumbent is None else self._program_vector(incumbent)

    def ray(self) -> Rationals | None:
        try:
            return self._program_vector(gaining_ray(self.presolved.system, self._clock))
        except NotCertified:
            return None

    def _program_vector(self, vector: Vector) -> Rationals:
        return self._standard.program_vector(self.presolved.given_vector(vector))

    def tree(self, must_stop: Callable[[], bool], may_work: Callable[[], bool]) -> Tree:
        """Searches until it must stop, and makes the leaves exact. Empty if some leaf has no multipliers."""
        while True:
            self.search.run(must_stop)
            was_finished = self.search.is_finished
            nodes = self._closing.close(may_work)
            if self.search.is_finished or not was_finished:
                break
        if any(node.leaf is None and not node.children for node in nodes):
            return ()
        return tuple(self._split(node) if node.children else self._leaf(node) for node in nodes)

    def top_of_tree(self, depth: int) -> Tree:
        """The tree cut off at this depth, with the leaves that come quickly."""
        steps: list[Split | SparseLeaf] = []
        stack = [self.search.root]
        while stack:
            node = stack.pop()
            if node.children and node.depth < depth:
                steps.append(self._split(node))
                stack += reversed(node.children)
                continue
            self._closing.mend_quickly(node)
            if node.leaf is None:
                return ()
            steps.append(self._leaf(node))
        return tuple(steps)

    def _split(self, node: Node) -> Split:
        assert node.split is not None
        variable, at = node.split
        return Split(self.presolved.variables[variable], at)

    def _leaf(self, node: Node) -> SparseLeaf:
        assert node.leaf is not None
        count = self.presolved.source_count
        multipliers = [ZERO] * (count + node.depth)
        for source, multiplier in node.leaf.multipliers.items():
            multipliers[source] = multiplier
        rows = self.presolved.given_multipliers(multipliers[:count], 0 if node.leaf.empty else 1)
        return self._standard.program_leaf(rows, multipliers[count:], node.leaf.empty)
