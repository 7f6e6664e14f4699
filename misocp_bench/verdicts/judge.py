"""Gives a run's row its verdict, and the columns that go with it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from misocp_bench.adapters.answer import NOT_STATED, Status
from misocp_bench.verdicts.reference import KnownOptimum, Witness, known_optimum
from misocp_bench.verdicts.rules import Judge
from misocp_bench.verdicts.run_record import Claim, Fault, Limits, Reference, Run, Verdict, part_of

MOST_BELIEVED = 1e-3  # of an outside solver's `own_residual` and `own_integrality`
_WIDENED_FORMS = ("smooth", "split")


def judged(run: Run, tolerance: str | None = None, witnesses: Sequence[Witness] = ()) -> Run:
    """The run with its verdict, fault, reason, gap and error.

    `tolerance` takes the place of the run's own, and `witnesses` come from other runs on the instance.
    """
    run = replace(run, tolerance=tolerance or run.tolerance)
    known = knowledge(run, witnesses)
    judge = Judge(
        claim=part_of(run, Claim),
        check=run.point_check(),
        known=known,
        limits=part_of(run, Limits),
        objective_rounding=run.objective_rounding,
        bound_rounding=run.bound_rounding,
        may_have_ray=run.may_have_ray,
        cones_are_widened=run.cone_form in _WIDENED_FORMS,
    )
    if run.native_status == NOT_STATED and run.status in (Status.OPTIMAL, Status.OTHER_LIMIT):
        judge = _with_the_status_of_its_point(judge)
    verdict, fault, reason, witness = judge.judgement()
    if known.refuted_by and verdict not in (Verdict.ERROR, Verdict.UNAVAILABLE):
        if known.words not in reason:
            reason += f"; {known.words}"
        witness = witness or known.refuted_by.run
    return replace(
        run,
        status=judge.claim.status,
        gap=_gap(run),
        reference_error=_reference_error(run),
        verdict=verdict,
        fault=fault,
        reason="; ".join([reason, *_circumstances(run, verdict, fault)]),
        witness=witness,
    )


def knowledge(run: Run, witnesses: Sequence[Witness] = ()) -> KnownOptimum:
    """The run's reference, together with its own witness and those of other runs."""
    own = witness_of(run)
    all_witnesses = [own, *witnesses] if own else witnesses
    return known_optimum(run.sense, part_of(run, Reference), run.gap_limit, all_witnesses)


def witness_of(run: Run, name: str = "") -> Witness | None:
    """The exactly feasible point that was made from the run's, if there is one. A reason calls it `name`."""
    if run.exact_objective is None or not math.isfinite(run.exact_objective):
        return None
    return Witness(name, run.exact_objective if run.sense == "max" else -run.exact_objective)


def _with_the_status_of_its_point(judge: Judge) -> Judge:
    """A solution file with no status claims nothing. It counts as optimal only if its point is."""
    as_optimal = replace(judge, claim=judge.claim._replace(status=Status.OPTIMAL))
    if as_optimal.judgement().verdict == Verdict.SOLVED:
        return as_optimal
    return replace(judge, claim=judge.claim._replace(status=Status.OTHER_LIMIT))


def _circumstances(run: Run, verdict: Verdict, fault: Fault) -> list[str]:
    """What a reader should know before blaming the solver."""
    notes = []
    if fault == Fault.INFEASIBLE_POINT and run.not_believed:
        notes.append(f"its {run.not_believed} is not believed, being over {MOST_BELIEVED:g}")
    if verdict in (Verdict.WRONG, Verdict.INEXACT) and run.dropped_entries:
        notes.append(f"the solver reads {run.dropped_entries:,} tiny matrix entries as 0")
    if verdict == Verdict.WRONG and run.cone_form:
        notes.append(f"the solver got its cones in the form `{run.cone_form}`")
    if verdict in (Verdict.WRONG, Verdict.ERROR) and run.dispute:
        notes.append(f"it got the file as written, and readers differ on that ({run.dispute})")
    return notes


def _gap(run: Run) -> float | None:
    """The distance of the objective from the solver's own bound."""
    objective, bound = run.objective, run.bound
    if objective is None or bound is None or not (math.isfinite(objective) and math.isfinite(bound)):
        return None
    return abs(objective - bound) / max(1.0, abs(objective))


def _reference_error(run: Run) -> float | None:
    """The distance of the objective from the reference. It is undefined inside a wide interval."""
    objective = run.objective
    if objective is None or not math.isfinite(objective):
        return None
    nearest = min(max(objective, run.reference_lower), run.reference_upper)
    if not math.isfinite(nearest) or (nearest == objective and run.reference is None):
        return None
    return abs(objective - nearest) / max(1.0, abs(nearest))
