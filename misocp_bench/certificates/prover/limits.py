"""Says when a search must stop, so that its certificate still fits the budget and the memory."""

import contextlib

from misocp_bench.certificates.certificate import NotCertified, check_in_memory
from misocp_bench.certificates.prover.attempt import Attempt
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.support.errors import InputError
from misocp_bench.support.progress import Progress

MAX_ENTRIES = 6_000_000  # the leaves of a tree, times the variables and rows. It bounds the memory
_LEAF_OVERHEAD = 50  # what a leaf takes besides, in entries
_REHEARSAL_SHARE = 0.2  # of the budget, after which the time that a leaf takes is measured
_REHEARSED_LEAVES = 24  # at most, and at most an eighth of the tree
_SAFETY = 1.15  # times the measured time is set aside for the leaves
_PROGRESS_SECONDS = 0.5


class Limits:
    """They hold for all attempts on one program together. `reached` is a sentence, once one has been."""

    def __init__(self, budget: float, max_nodes: float, progress: Progress) -> None:
        if not (budget >= 0 and max_nodes >= 0):
            raise InputError("the prover's `budget` and `max_nodes` must be numbers that are not negative")
        self.clock = Clock(budget)
        self.reached = ""
        self._max_nodes = max_nodes
        self._progress = progress
        self._attempts: list[Attempt] = []
        self._leaf_seconds = 0.0
        self._rehearsals = 0
        self._next_report = _PROGRESS_SECONDS

    def watch(self, attempt: Attempt) -> None:
        """The limits on the tree now apply to this attempt."""
        self._attempts = [*(other for other in self._attempts if other is not attempt), attempt]

    @property
    def nodes(self) -> int:
        """The relaxations that all attempts have solved."""
        return sum(attempt.search.nodes for attempt in self._attempts)

    def must_stop(self) -> bool:
        """The search asks this before each step. It also reports the progress."""
        attempt = self._attempts[-1]
        leaves = attempt.search.leaf_count
        self._report(attempt)
        if self._is_time_to_rehearse(leaves):
            self._rehearse(attempt)
        entries = leaves * (attempt.program.variable_count + attempt.program.row_count + _LEAF_OVERHEAD)
        if self.nodes >= self._max_nodes:
            self.reached = f"The search reached its limit of {self._max_nodes:,} nodes."
        elif entries > MAX_ENTRIES:
            self.reached = (
                f"The tree reached {leaves:,} leaves, which is all that the limit on memory allows."
            )
        else:
            self.has_time_for(_SAFETY * leaves)
        return bool(self.reached)

    def has_time_for(self, leaves: float) -> bool:
        """To make so many leaves exact, and to write and check them."""
        if self.clock.left() > leaves * self._leaf_seconds:
            return True
        self.reached = (
            self.reached or f"The budget of {self.clock.budget:g} s ended after {self.nodes:,} nodes."
        )
        return False

    def _is_time_to_rehearse(self, leaves: int) -> bool:
        """The first measurement includes work that is done once, so a second is taken before the search ends."""
        if self._rehearsals == 0:
            return self.clock.elapsed() > _REHEARSAL_SHARE * self.clock.budget
        return self._rehearsals == 1 and 0 < self.clock.left() <= _SAFETY * leaves * self._leaf_seconds

    def _rehearse(self, attempt: Attempt) -> None:
        """Certifies the top of the tree, to learn how fast this machine is on this program."""
        leaves = min(_REHEARSED_LEAVES, attempt.search.leaf_count // 8 + 1)
        before = self.clock.elapsed()
        certificate = attempt.rehearsal(leaves)
        with contextlib.suppress(NotCertified):
            check_in_memory(certificate, attempt.program)
        self._leaf_seconds = (self.clock.elapsed() - before) / (len(certificate.tree) // 2 + 1)
        self._rehearsals += 1

    def _report(self, attempt: Attempt) -> None:
        if self.clock.elapsed() < self._next_report:
            return
        self._next_report = self.clock.elapsed() + _PROGRESS_SECONDS
        lower, upper = attempt.search.level, attempt.search.upper
        if attempt.program.sense == "max":
            lower, upper = -upper, -lower
        label = (
            f"between {lower:.7g} and {upper:.7g}" if attempt.program.objective.any() else "seeking a point"
        )
        self._progress(self.nodes, 0, label)
