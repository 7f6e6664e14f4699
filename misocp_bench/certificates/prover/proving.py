"""Runs the searches that a program needs within the limits, and has the checker judge what they found."""

import contextlib
import math
from dataclasses import replace
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from misocp_bench.certificates.certificate import (
    Certificate,
    NotCertified,
    Rationals,
    SparseLeaf,
    check_in_memory,
)
from misocp_bench.certificates.prover.attempt import Attempt, Tree
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.numeric import Outcome
from misocp_bench.certificates.prover.result import ProverResult, Status
from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.errors import InputError
from misocp_bench.support.progress import Progress, no_progress

MAX_SIZE = 200_000  # variables, rows and nonzeros together
MAX_ENTRIES = 10_000_000  # the leaves of a tree, times the variables and rows. It bounds the memory
_LEAF_OVERHEAD = 50  # what a leaf takes besides, in entries
_REHEARSAL_SHARE = 0.05  # of the budget, after which the time that a leaf takes is measured
_REHEARSAL_DEPTH = 4
_SAFETY = 1.3  # times the measured time is set aside for the leaves
_PROGRESS_SECONDS = 0.5


def prove(
    program: ConicProgram,
    *,
    budget: float = 60.0,
    max_nodes: int | None = None,
    start: ArrayLike | None = None,
    progress: Progress = no_progress,
) -> ProverResult:
    """Prove the optimum of a small program, or that it is infeasible or unbounded, in exact arithmetic.

    `budget` is in seconds, and covers the search, making the certificate exact, and checking it. The search
    also stops once it has solved about `max_nodes` relaxations. With `budget=math.inf`, the result does not
    depend on the clock. At either limit, the bounds reached so far are certified.

    `start` is a point whose integers are tried first. It need not be feasible. `progress` is called about
    twice a second with the nodes so far, 0 for their unknown total, and a line that gives the bounds.

    Raises InputError for a negative limit, or a `start` that has not one finite value for each variable.
    """
    if not budget >= 0 or (max_nodes is not None and max_nodes < 0):
        raise InputError("the prover's `budget` and `max_nodes` must be numbers that are not negative")
    point = None if start is None else np.asarray(start, dtype=float)
    if point is not None and (point.shape != (program.variable_count,) or not np.isfinite(point).all()):
        raise InputError(f"the prover's `start` must have {program.variable_count:,} finite values")
    size = program.variable_count + program.row_count + program.matrix.nnz
    if size > MAX_SIZE:
        shortfall = (
            f"It has {size:,} variables, rows and nonzeros, and the prover takes at most {MAX_SIZE:,}."
        )
        return ProverResult(program, "unknown", shortfall=shortfall)

    proving = _Proving(program, Clock(budget), math.inf if max_nodes is None else max_nodes, progress)
    try:
        proving.run(point)
    except NotCertified as error:
        proving.cause = f"The prover gave up: {error}."
    except OverflowError:
        proving.cause = "The prover gave up: a number passed the range of floats."
    return proving.result()


class _Proving:
    def __init__(self, program: ConicProgram, clock: Clock, max_nodes: float, progress: Progress) -> None:
        self.program = program
        self.cause = ""  # why it may not be settled
        self._clock = clock
        self._max_nodes = max_nodes
        self._progress = progress
        self._best = ProverResult(program, "unknown")
        self._attempts: list[Attempt] = []
        self._leaf_seconds: float | None = None
        self._next_report = _PROGRESS_SECONDS

    def run(self, start: np.ndarray | None) -> None:
        attempt = self._begin(self.program, start)
        if attempt.search.root.answer.outcome is Outcome.UNBOUNDED:
            ray = attempt.ray()
            if ray is not None:
                self._settle_feasibility(ray, start)
                return
        tree = attempt.tree(self._must_stop, self._may_work)
        self._submit(Certificate(attempt.point(), tree=tree))

    def _settle_feasibility(self, ray: Rationals, start: np.ndarray | None) -> None:
        aimless = replace(self.program, objective=np.zeros(self.program.variable_count), constant=0.0)
        attempt = self._begin(aimless, start)
        attempt.search.run(self._must_stop)
        if attempt.point() is None:
            tree = attempt.tree(self._must_stop, self._may_work)
            if tree and all(step.empty for step in tree if isinstance(step, SparseLeaf)):
                self._submit(Certificate(tree=tree))
        if attempt.point() is not None:
            self._submit(Certificate(attempt.point(), ray))

    def _begin(self, program: ConicProgram, start: np.ndarray | None) -> Attempt:
        attempt = Attempt(program, self._clock)
        self._attempts.append(attempt)
        if start is not None:
            attempt.start_from(start)
        return attempt

    def _submit(self, certificate: Certificate) -> None:
        if certificate.point is None and not certificate.tree:
            return
        shown = check_in_memory(certificate, self.program)
        self._best = ProverResult(
            self.program, cast(Status, shown.status), shown.lower, shown.upper, certificate
        )

    def result(self) -> ProverResult:
        shortfall = "" if self._best.settled else self.cause or self._numerical_cause()
        return replace(self._best, shortfall=shortfall, nodes=self._nodes())

    def _numerical_cause(self) -> str:
        search = self._attempts[-1].search
        if self._attempts[0].search.root.answer.outcome is Outcome.UNBOUNDED:
            return "The relaxation seems unbounded, but no exact ray and point were found."
        if search.incumbent is None:
            return "No exactly feasible point was found, and it could not be shown that there is none."
        return (
            "The exact multipliers and the best exact point leave a gap, which further splits did not close."
        )

    def _nodes(self) -> int:
        return sum(attempt.search.nodes for attempt in self._attempts)

    def _must_stop(self) -> bool:
        attempt = self._attempts[-1]
        leaves = attempt.search.leaf_count
        self._report()
        if self._leaf_seconds is None and self._clock.elapsed() > _REHEARSAL_SHARE * self._clock.budget:
            if leaves > 4 or self._clock.elapsed() > 4 * _REHEARSAL_SHARE * self._clock.budget:
                self._rehearse(attempt)
        if self._nodes() >= self._max_nodes:
            self.cause = f"The search reached its limit of {self._max_nodes:,} nodes."
        elif leaves * (self.program.variable_count + self.program.row_count + _LEAF_OVERHEAD) > MAX_ENTRIES:
            self.cause = f"The tree reached {leaves:,} leaves, which is all that the limit on memory allows."
        elif self._clock.left() <= _SAFETY * leaves * (self._leaf_seconds or 0):
            self.cause = f"The budget of {self._clock.budget:g} s ended after {self._nodes():,} nodes."
        return bool(self.cause)

    def _may_work(self) -> bool:
        leaves = self._attempts[-1].search.leaf_count
        if self._clock.left() <= leaves * (self._leaf_seconds or 0):
            self.cause = (
                self.cause or f"The budget of {self._clock.budget:g} s ended after {self._nodes():,} nodes."
            )
            return False
        return True

    def _rehearse(self, attempt: Attempt) -> None:
        before = self._clock.elapsed()
        tree: Tree = attempt.top_of_tree(_REHEARSAL_DEPTH)
        with contextlib.suppress(NotCertified):
            check_in_memory(Certificate(tree=tree), attempt.program)
        self._leaf_seconds = (self._clock.elapsed() - before) / (len(tree) // 2 + 1)

    def _report(self) -> None:
        if self._clock.elapsed() < self._next_report:
            return
        self._next_report = self._clock.elapsed() + _PROGRESS_SECONDS
        search = self._attempts[-1].search
        ends = [search.level, search.upper] if self.program.sense == "min" else [-search.upper, -search.level]
        self._progress(self._nodes(), 0, f"between {ends[0]:.7g} and {ends[1]:.7g}")
