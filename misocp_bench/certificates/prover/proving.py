"""Runs the searches that a program needs, and has the checker judge what they found."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from misocp_bench.certificates.certificate import (
    Certificate,
    Certified,
    NotCertified,
    Split,
    check_files,
    check_in_memory,
    write_certificate,
)
from misocp_bench.certificates.prover.attempt import Attempt
from misocp_bench.certificates.prover.floats import giving_up_on_overflow
from misocp_bench.certificates.prover.lattice import Forms, forms_for, wide_integers
from misocp_bench.certificates.prover.limits import Limits
from misocp_bench.certificates.prover.result import ProverResult, Status
from misocp_bench.certificates.prover.solving import Outcome
from misocp_bench.certificates.prover.standard_form import size_of
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.cbf import read_cbf
from misocp_bench.support.arrays import Floats
from misocp_bench.support.errors import InputError
from misocp_bench.support.progress import Progress, no_progress

MAX_SIZE = 200_000  # variables, rows and nonzeros together
_PLAIN_NODES = 60  # after so many, forms are tried
_Check = Callable[[Certificate], Certified]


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
    limits = Limits(budget, math.inf if max_nodes is None else max_nodes, progress)
    point = None if start is None else np.asarray(start, dtype=float)
    if point is not None and (point.shape != (program.variable_count,) or not np.isfinite(point).all()):
        raise InputError(f"the prover's `start` must have {program.variable_count:,} finite values")
    return _prove(program, limits, point, lambda certificate: check_in_memory(certificate, program))


def prove_file(
    instance: Path, certificate: Path, *, budget: float = 60.0, progress: Progress = no_progress
) -> ProverResult:
    """As `prove`, for a CBF file. The checker judges that very file, with the certificate as it is written.

    Reading counts within the budget. If nothing is certified, no file is written.
    """
    limits = Limits(budget, math.inf, progress)
    program = read_cbf(instance)

    def check_and_keep(found: Certificate) -> Certified:
        write_certificate(found, program, certificate)
        try:
            return check_files(instance, certificate)
        except BaseException:
            certificate.unlink(missing_ok=True)
            raise

    return _prove(program, limits, None, check_and_keep)


def _prove(program: ConicProgram, limits: Limits, start: Floats | None, check: _Check) -> ProverResult:
    size = size_of(program)
    if size > MAX_SIZE:
        shortfall = (
            f"It has {size:,} variables, rows and nonzeros, and the prover takes at most {MAX_SIZE:,}."
        )
        return ProverResult(program, "unknown", shortfall=shortfall)

    try:
        with giving_up_on_overflow():
            certificate = _Strategy(program, limits).certificate(start)
        return _checked(certificate, program, limits, check)
    except NotCertified as error:
        return ProverResult(program, "unknown", shortfall=f"The prover gave up: {error}.", nodes=limits.nodes)


class _Strategy:
    def __init__(self, program: ConicProgram, limits: Limits) -> None:
        self._program = program
        self._limits = limits

    def certificate(self, start: Floats | None) -> Certificate:
        """Plain splits come first, since a certificate without forms is the simpler one."""
        attempt = self._begin(self._program, Forms(), start)
        ray = attempt.ray()
        if ray is not None:
            found = self._feasibility(start)
            return found if found.point is None else replace(found, ray=ray)
        needs_forms = self._needs_forms(attempt)
        seems_unbounded = attempt.search.root.answer.outcome is Outcome.UNBOUNDED
        if (needs_forms or seems_unbounded) and attempt.point() is None:
            found = self._feasibility(start)
            if found.tree:
                return found
            self._limits.watch(attempt)
            if found.point is not None:
                attempt.start_from(found.point.astype(float))
        return self._finish(self._with_forms(attempt) if needs_forms else attempt)

    def _feasibility(self, start: Floats | None) -> Certificate:
        """A point, or a tree that shows that there is none, or neither."""
        aimless = replace(self._program, objective=np.zeros(self._program.variable_count), constant=0.0)
        attempt = self._begin(aimless, Forms(), start)
        if self._needs_forms(attempt):
            attempt = self._with_forms(attempt)
        attempt.search.run(self._limits.must_stop)
        if attempt.point() is None and attempt.search.is_finished:
            found = self._finish(attempt)
            if all(isinstance(step, Split) or step.empty for step in found.tree):
                return found
        return Certificate(attempt.point())

    def _begin(self, program: ConicProgram, forms: Forms, start: Floats | None) -> Attempt:
        attempt = Attempt(program, forms, self._limits.clock)
        self._limits.watch(attempt)
        if start is not None:
            attempt.start_from(start)
        return attempt

    def _needs_forms(self, attempt: Attempt) -> bool:
        """Searches for a while, to see whether plain splits are enough."""
        if len(wide_integers(attempt.presolved)) < 2:
            return False
        attempt.search.run(lambda: attempt.search.nodes >= _PLAIN_NODES or self._limits.must_stop())
        return not attempt.search.is_finished and not self._limits.reached

    def _with_forms(self, attempt: Attempt) -> Attempt:
        """A new attempt that starts from this one's point, or this one if no form would help."""
        if self._limits.reached:
            return attempt
        forms = forms_for(attempt.presolved, self._limits.clock)
        if not any(forms.ranks):
            return attempt
        point = attempt.point()
        return self._begin(attempt.program, forms, None if point is None else point.astype(float))

    def _finish(self, attempt: Attempt) -> Certificate:
        return attempt.certificate(
            self._limits.must_stop, lambda: self._limits.has_time_for(attempt.search.leaf_count)
        )


def _checked(certificate: Certificate, program: ConicProgram, limits: Limits, check: _Check) -> ProverResult:
    result = ProverResult(program, "unknown", nodes=limits.nodes)
    if certificate.point is not None or certificate.tree:
        shown = check(certificate)
        status = cast(Status, shown.status)
        result = ProverResult(program, status, shown.lower, shown.upper, certificate, nodes=limits.nodes)
    if result.settled:
        return result
    return replace(result, shortfall=limits.reached or _numerical_cause(certificate))


def _numerical_cause(certificate: Certificate) -> str:
    if certificate.point is None:
        return "No exactly feasible point was found, and it could not be shown that there is none."
    if not certificate.tree:
        return "Neither exact multipliers that bound the objective were found, nor an exact ray along which it gains."
    return (
        "The best exact point and the best exact multipliers leave a gap, which further splits did not close."
    )
