"""From what a solver said, the check of its point and what is known, to a verdict.

`_Judge.judgement` follows the table of verdicts in `docs/verdicts.md`, from the top.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from misocp_bench.adapters.answer import LIMITS, NOT_STATED, Status
from misocp_bench.conic.checker import PointCheck, objective_agrees
from misocp_bench.conic.optimum import Evidence
from misocp_bench.verdicts.reference import (
    FIRM_VIOLATION,
    PRECISION,
    Knowledge,
    Witness,
    explainable,
    knowledge_of,
)
from misocp_bench.verdicts.run_record import (
    Claim,
    Fault,
    Limits,
    Reference,
    Run,
    Verdict,
    part_of,
    trace_events,
)

MOST_BELIEVED = 1e-3  # of an outside solver's `own_residual` and `own_integrality`
_FAILURES = (Status.CRASH, Status.READ_ERROR, Status.NUMERICAL_ERROR)
_ENDED_AT_A_POINT = (Status.OPTIMAL, Status.INACCURATE)
_NO_OPTIMUM = (Status.INFEASIBLE, Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED)
_WHOLE = 1e-9  # how near to whole a witness's integers must be where the row has no `point_doubt`


class Flaw(NamedTuple):
    fault: Fault
    sentence: str
    witness: str = ""  # the other run whose point shows it


class Judgement(NamedTuple):
    verdict: Verdict
    fault: Fault
    reason: str
    witness: str = ""


def judged(run: Run, tolerance: str | None = None, witnesses: Sequence[Witness] = ()) -> Run:
    """The run with its verdict, fault, reason, gap and error. `witnesses` are points of other runs."""
    run = replace(run, tolerance=tolerance or run.tolerance)
    claim, limits, known = part_of(run, Claim), part_of(run, Limits), knowledge(run, witnesses)
    judge = _Judge(claim, run.point_check(), known, limits)
    if claim.native_status == NOT_STATED and claim.status in (Status.OPTIMAL, Status.OTHER_LIMIT):
        # A bare solution file claims nothing. It counts as optimal only if its point is.
        judge = replace(judge, claim=claim._replace(status=Status.OPTIMAL))
        if judge.judgement().verdict != Verdict.SOLVED:
            judge = replace(judge, claim=claim._replace(status=Status.OTHER_LIMIT))
    verdict, fault, reason, witness = judge.judgement()
    if known.refuted_by and verdict not in (Verdict.ERROR, Verdict.UNAVAILABLE):
        reason += "" if known.words in reason else f"; {known.words}"
        witness = witness or known.refuted_by.run
    if fault == Fault.INFEASIBLE_POINT and run.not_believed:
        reason += f"; its {run.not_believed} is not believed, being over {MOST_BELIEVED:g}"
    if verdict in (Verdict.WRONG, Verdict.INEXACT) and run.dropped_entries:
        reason += f"; the solver reads {run.dropped_entries:,} tiny matrix entries as 0"
    gap, error = _distances(run)
    run = replace(run, status=judge.claim.status, gap=gap, reference_error=error)
    return replace(run, verdict=verdict, fault=fault, reason=reason, witness=witness)


def _distances(run: Run) -> tuple[float | None, float | None]:
    """Of the objective from the solver's bound, and from the reference."""
    objective, gap, error = run.objective, None, None
    if objective is not None and math.isfinite(objective):
        if run.bound is not None and math.isfinite(run.bound):
            gap = abs(objective - run.bound) / max(1.0, abs(objective))
        nearest = min(max(objective, run.reference_lower), run.reference_upper)
        if math.isfinite(nearest) and (nearest != objective or run.reference is not None):
            error = abs(objective - nearest) / max(1.0, abs(nearest))
    return gap, error


def knowledge(run: Run, witnesses: Sequence[Witness] = ()) -> Knowledge:
    """The run's reference, together with its point and those of other runs."""
    points = [*filter(None, [witness_of(run)]), *witnesses]
    return knowledge_of(run.sense, part_of(run, Reference), run.gap_limit, points)


def witness_of(run: Run, name: str = "") -> Witness | None:
    """The run's point, if it is good enough to hold against a claim."""
    check = run.point_check()
    if check is None or not math.isfinite(check.objective) or check.failures("strict"):
        return None
    doubt = run.point_doubt
    if doubt is None:
        doubt = 0.0 if check.integer.amount <= _WHOLE else math.inf
    value = check.objective if run.sense == "max" else -check.objective
    violation = max(check.linear.amount, check.cone.amount)
    # Where a cone only touches the other constraints, a violation of δ gains about √δ.
    sure = value - doubt - math.sqrt(violation) * max(1.0, abs(value))
    firm = violation <= FIRM_VIOLATION and doubt <= explainable(value)
    return Witness(name, value, sure, firm) if math.isfinite(sure) else None


@dataclass(frozen=True)
class _Judge:
    claim: Claim
    check: PointCheck | None
    known: Knowledge
    limits: Limits

    def judgement(self) -> Judgement:
        claim = self.claim
        said = claim.message or Status(claim.status).meaning.lower()
        if claim.status == Status.UNAVAILABLE:
            return Judgement(Verdict.UNAVAILABLE, Fault.NONE, said)
        if claim.status in _FAILURES:
            native = f" ({claim.native_status})" if claim.native_status else ""
            return Judgement(Verdict.ERROR, Fault(claim.status), said + native)
        false, loose = next(self._false_claims(), None), next(self._loose_claims(), None)
        if claim.status == Status.INACCURATE and (false or not self.check):  # it vouched for nothing
            reason = f"ended inaccurate ({claim.native_status})"
            reason += f": {false.sentence}" if false else ", with no point"
            return Judgement(Verdict.ERROR, Fault.INACCURATE, reason, false.witness if false else "")
        if false:
            return Judgement(Verdict.WRONG, *false)
        if stopped := self._limit_met():
            return Judgement(Verdict.LIMIT, Fault.NONE, stopped + (f"; {loose.sentence}" if loose else ""))
        if loose:
            return Judgement(Verdict.INEXACT, *loose)
        return self._agreement()

    @property
    def _value(self) -> float | None:
        """Of the point, or else the stated one, signed so that larger is better."""
        objective = self.check.objective if self.check else self.claim.objective
        return None if objective is None else self.known.sign * objective

    def _shown(self, value: float) -> str:
        return f"{self.known.sign * value:.9g}"

    def _bounds(self) -> Iterator[tuple[Fault, float, str]]:
        """Each bound that the solver stated, signed, with its name. Of the trace, the tightest."""
        claim, sign = self.claim, self.known.sign
        if claim.status in _NO_OPTIMUM:  # such a search may have logged the bounds of an auxiliary problem
            return
        if claim.bound is not None:
            yield Fault.FALSE_BOUND, sign * claim.bound, f"its bound {claim.bound:.9g}"
        if claim.root_bound is not None:
            yield Fault.FALSE_ROOT_BOUND, sign * claim.root_bound, f"its root bound {claim.root_bound:.9g}"
        if traced := [(sign * bound, at) for at, _, bound in trace_events(claim.trace) if bound is not None]:
            bound, at = min(traced)
            yield Fault.FALSE_TRACE_BOUND, bound, f"the bound {self._shown(bound)} in its trace at {at:g} s"

    def _within_gap(self, value: float, optimum: float) -> float:
        """Solvers divide the gap by the incumbent or by the bound, so the larger counts."""
        return self.limits.gap_limit * max(abs(value), abs(optimum)) if math.isfinite(optimum) else 0.0

    def _is_optimal(self, value: float, optimum: float) -> bool:
        return optimum - value <= self._within_gap(value, optimum) + self.known.agreement(optimum, PRECISION)

    def _false_claims(self) -> Iterator[Flaw]:
        """What no tolerance explains, the plainest first."""
        yield from self._false_point()
        yield from self._false_status()
        yield from self._false_value()
        for fault, bound, name in self._bounds():
            for fact in self.known.facts():
                if fact.value - bound > explainable(fact.value):
                    yield Flaw(fault, f"{name} cuts the optimum off: {fact.words}", fact.witness)

    def _false_point(self) -> Iterator[Flaw]:
        stated, check, tolerance = self.claim.objective, self.check, self.limits.tolerance
        if check and not math.isfinite(check.objective):
            yield Flaw(Fault.NOT_FINITE, f"the point is not finite ({check.linear.place or 'its objective'})")
        if check and check.failures(tolerance, lenient=True):
            yield Flaw(Fault.INFEASIBLE_POINT, "; ".join(check.failures(tolerance)))
        if stated is not None and not math.isfinite(stated):
            yield Flaw(Fault.NOT_FINITE, f"the objective is {stated}")
        if check and stated is not None and abs(stated - check.objective) > explainable(check.objective):
            yield Flaw(
                Fault.FALSE_OBJECTIVE, f"claims {stated:.9g}, but its point gives {check.objective:.9g}"
            )

    def _false_status(self) -> Iterator[Flaw]:
        status, known = self.claim.status, self.known
        feasible, bounded, says = known.feasibility(), known.unbeatable < math.inf, f"says {status}, but"
        # For many solvers "unbounded" means only an improving ray. Our infeasible instances have none.
        may_have_ray = known.infeasible and known.evidence != Evidence.PROVED
        if status == Status.INFEASIBLE and feasible:
            yield Flaw(Fault.FALSE_INFEASIBLE, f"{says} {feasible.words}", feasible.witness)
        if status == Status.UNBOUNDED and bounded and not may_have_ray:
            yield Flaw(Fault.FALSE_UNBOUNDED, f"{says} {known.words}")
        if status == Status.INFEASIBLE_OR_UNBOUNDED and feasible and bounded:
            facts = " and ".join(dict.fromkeys([feasible.words, known.words]))
            yield Flaw(Fault.FALSE_INFEASIBLE_OR_UNBOUNDED, f"{says} {facts}", feasible.witness)
        if status == Status.OPTIMAL and (known.unbounded or (known.infeasible and not self.check)):
            yield Flaw(Fault.FALSE_OPTIMAL, f"{says} {known.words}")

    def _false_value(self) -> Iterator[Flaw]:
        value, status, known = self._value, self.claim.status, self.known
        if value is None:
            return
        for fact in known.facts() if status in _ENDED_AT_A_POINT else ():
            # Some solvers divide their gap by max(1, |value|).
            allowed = self._within_gap(value, fact.value) + explainable(fact.value)
            if fact.value - value > max(allowed, self.limits.gap_limit):
                sentence = f"says {status} at {self._shown(value)}, but {fact.words}"
                yield Flaw(Fault.FALSE_OPTIMAL, sentence, fact.witness)
        if not self.check and known.excess(value) > explainable(known.unbeatable):
            sentence = f"claims {self._shown(value)} with no point to show for it, but {known.words}"
            yield Flaw(Fault.IMPOSSIBLE_OBJECTIVE, sentence)

    def _loose_claims(self) -> Iterator[Flaw]:
        """What does not agree, though a solver's tolerances may explain it."""
        claim, check, known, value = self.claim, self.check, self.known, self._value
        attained, excuse = known.reference_fact.value, "tolerances may explain that"
        if check and (failures := check.failures(self.limits.tolerance)):
            sentence = f"{failures[0]}, but holds as the solver tests it (squared, or within its tolerance)"
            yield Flaw(Fault.LOOSE_POINT, sentence)
        if value is not None and known.is_beaten_by(value):
            what = "the point passes the checker at" if check else "claims"
            yield Flaw(Fault.BEATS_OPTIMUM, f"{what} {self._shown(value)}, but {known.words}")
        if check and claim.objective is not None and not objective_agrees(claim.objective, check.objective):
            sentence = f"claims {claim.objective:.9g}, but its point gives {check.objective:.9g}; {excuse}"
            yield Flaw(Fault.LOOSE_OBJECTIVE, sentence)
        if claim.status in _ENDED_AT_A_POINT and value is not None and not self._is_optimal(value, attained):
            sentence = f"says {claim.status} at {self._shown(value)}, but {known.words}; {excuse}"
            yield Flaw(Fault.LOOSE_OPTIMAL, sentence)
        for _, bound, name in self._bounds():
            if attained - bound > known.agreement(attained):
                yield Flaw(Fault.LOOSE_BOUND, f"{name} cuts the optimum off: {known.words}; {excuse}")
            if check and value is not None and value - bound > explainable(value):
                yield Flaw(Fault.LOOSE_BOUND, f"{name} cuts off its own point, at {self._shown(value)}")
        for at, incumbent, _ in trace_events(claim.trace) if claim.status not in _NO_OPTIMUM else ():
            if incumbent is not None and known.excess(known.sign * incumbent) > explainable(known.unbeatable):
                yield Flaw(
                    Fault.BEATS_OPTIMUM, f"its trace has {incumbent:.9g} at {at:g} s, but {known.words}"
                )

    def _limit_met(self) -> str:
        claim, limit = self.claim, self.limits.time_limit
        if claim.killed or claim.status in LIMITS:
            if claim.message or claim.status != Status.OTHER_LIMIT:
                return claim.message or Status(claim.status).meaning.lower()
            if claim.native_status == NOT_STATED:
                return "gave a point but no status"
            return f"ended with no claim to be optimal ({claim.native_status or claim.status})"
        if claim.solve_seconds is not None and claim.solve_seconds > limit:
            return f"answered after {claim.solve_seconds:g} s, past the time limit of {limit:g} s"
        return ""

    def _agreement(self) -> Judgement:
        status, known, value = self.claim.status, self.known, self._value
        verdict, reason = Verdict.UNVERIFIED, f"nothing contradicts it: {known.words}"
        if status in _NO_OPTIMUM:
            if (known.infeasible and status != Status.UNBOUNDED) or known.unbounded:
                verdict, reason = Verdict.SOLVED, known.words
        elif value is None or not self.check:
            return Judgement(verdict, Fault.NONE, "no point was returned, so there is nothing to check")
        elif self._is_optimal(value, known.unbeatable) and self._agrees_as_listed(value):
            verdict, reason = Verdict.SOLVED, f"the point passes the checker, and {known.words}"
        if known.attained == -math.inf and known.unbeatable == math.inf and not known.listed_feasible:
            reason = known.words
        return Judgement(verdict, Fault.NONE, reason)

    def _agrees_as_listed(self, value: float) -> bool:
        """Within a listed value's last digit a claim is not false, but nor is it confirmed."""
        known = self.known
        cut = max((known.attained - bound for _, bound, _ in self._bounds()), default=-math.inf)
        excess = value - known.unbeatable
        return excess <= known.agreement(known.unbeatable) and cut <= known.agreement(known.attained)
