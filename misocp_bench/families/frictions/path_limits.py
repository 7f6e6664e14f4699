"""A limit on how often a binary is 1 along each path, as the lemmas of PF's upper bound need it."""

from collections.abc import Sequence

from misocp_bench.certificates.check_certificate import Case
from misocp_bench.families.frictions.lemma_book import LemmaBook, TreeWriter


class PathLimit:
    """The rights, which limit e, or `max_trades`, which limits z.

    The *total* of a node is the sum of the binaries from the root to that node. A lemma assumes that a total is
    at least some number, which is how many uses of the limit are known to be spent.
    """

    def __init__(
        self,
        book: LemmaBook,
        parent: Sequence[int],
        binaries: Sequence[int],
        limit: int,
        rows: Sequence[int],
        may_use: Sequence[bool],
    ) -> None:
        """`binaries` and `may_use` go by node. `rows` hold the limit, one for each of the last nodes."""
        self.book = book
        self.parent = parent
        self.binaries = binaries
        self.limit = limit
        self._totals: dict[int, int] = {}  # the index of each node's form, once it is needed
        self.row_through = [0] * (len(binaries) - len(rows)) + list(rows)  # of some path through each node
        self._most_below = [0] * len(binaries)  # the most uses on one path, past each node
        for node in reversed(range(1, len(binaries))):
            above = parent[node]
            self.row_through[above] = self.row_through[node]
            self._most_below[above] = max(self._most_below[above], self._most_below[node] + may_use[node])

    def worth_knowing(self, node: int, spent: int) -> int:
        """`spent`, or 0 if the limit cannot bind past this node. States that do not differ then share lemmas."""
        return spent if spent + self._most_below[node] > self.limit else 0

    def assumed(self, node: int, spent: int) -> list[Case]:
        return [Case(self._total(node), spent - 1, above=True)] if spent else []

    def total_before(self, node: int, spent: int) -> list[int]:
        """The form of the parent's total, if anything is assumed of it."""
        return [self._total(self.parent[node])] if spent else []

    def carry(self, tree: TreeWriter, node: int, spent: int, used_here: bool) -> int:
        """From what is `spent` at the parent, shows what is spent at the node, and returns that."""
        now_spent = self.worth_knowing(node, spent + used_here)
        if now_spent:
            total = self._total(node)  # = the parent's total + the node's binary
            bounds = {total: -1, self.binaries[node]: 1} | dict.fromkeys(self.total_before(node, spent), 1)
            tree.rule_out_below(total, now_spent, {}, bounds)
        return now_spent

    def _total(self, node: int) -> int:
        if node not in self._totals:
            path = [node]
            while path[-1] != 0:
                path.append(self.parent[path[-1]])
            self._totals[node] = self.book.add_form([self.binaries[step] for step in path])
        return self._totals[node]
