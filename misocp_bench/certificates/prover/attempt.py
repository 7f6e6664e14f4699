"""One search of a program, from its presolve to the parts of a certificate."""

from collections import deque
from collections.abc import Callable

import numpy as np

from misocp_bench.certificates.certificate import Certificate, NotCertified, Rationals, SparseLeaf, Split
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.closing import Closing
from misocp_bench.certificates.prover.lattice import Forms
from misocp_bench.certificates.prover.points import gaining_ray
from misocp_bench.certificates.prover.presolve import Presolved
from misocp_bench.certificates.prover.search import Search
from misocp_bench.certificates.prover.solving import Outcome
from misocp_bench.certificates.prover.standard_form import StandardForm
from misocp_bench.certificates.prover.system import ZERO, Vector
from misocp_bench.certificates.prover.tree import Node
from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.arrays import Floats


class Attempt:
    """Setting it up presolves the program and solves the root. The search may also split on `forms`."""

    def __init__(self, program: ConicProgram, forms: Forms, clock: Clock) -> None:
        self.program = program
        self._forms = forms.forms
        self._clock = clock
        self._standard = StandardForm(program, forms.forms)
        self.presolved = Presolved(self._standard.system, self._standard.integers, clock)
        self.search = Search(self.presolved, list(forms.ranks) or [0] * len(self.presolved.integers), clock)
        self._closing = Closing(self.search, clock)

    def start_from(self, point: Floats) -> None:
        """Offers the search the integers of a point of the program."""
        whole = np.round(point)
        values = whole[self.program.integer].tolist()
        values += [sum(factor * whole[j] for j, factor in form.items()) for form in self._forms]
        self.search.try_point(np.array(values))

    def point(self) -> Rationals | None:
        """The best exact point so far, in the variables of the program."""
        incumbent = self.search.incumbent
        return None if incumbent is None else self._program_vector(incumbent)

    def ray(self) -> Rationals | None:
        """One along which the relaxation gains without end."""
        if self.search.root.answer.outcome not in (Outcome.UNBOUNDED, Outcome.FAILED):
            return None
        try:
            return self._program_vector(gaining_ray(self.presolved.system, self._clock))
        except NotCertified:
            return None

    def _program_vector(self, vector: Vector) -> Rationals:
        return self._standard.program_vector(self.presolved.given_vector(vector))

    def certificate(self, must_stop: Callable[[], bool], may_work: Callable[[], bool]) -> Certificate:
        """Searches until it must stop, and makes the leaves exact. If one cannot be, there is no tree."""
        while True:
            self.search.run(must_stop)
            was_finished = self.search.is_finished
            nodes = self._closing.close(may_work)
            if self.search.is_finished or not was_finished:
                break
        if any(node.leaf is None and not node.children for node in nodes):
            return Certificate(self.point())
        tree = tuple(self._split(node) if node.children else self._leaf(node) for node in nodes)
        has_forms = any(
            isinstance(step, Split) and step.variable >= self.program.variable_count for step in tree
        )
        return Certificate(self.point(), tree=tree, forms=self._forms if has_forms else ())

    def rehearsal(self, leaf_count: int) -> Certificate:
        """The top of the tree with at most so many leaves, those that come quickly."""
        inner: set[Node] = set()
        waiting = deque([self.search.root])
        while waiting and len(inner) + 1 < leaf_count:
            node = waiting.popleft()
            for child in node.children:
                self._closing.mend_quickly(child)
            if node.children and all(child.leaf is not None for child in node.children):
                inner.add(node)
                waiting += node.children
        self._closing.mend_quickly(self.search.root)
        if not inner and self.search.root.leaf is None:
            return Certificate()
        tree = []
        stack = [self.search.root]
        while stack:
            node = stack.pop()
            tree.append(self._split(node) if node in inner else self._leaf(node))
            stack += reversed(node.children) if node in inner else ()
        return Certificate(tree=tuple(tree), forms=self._forms)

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
