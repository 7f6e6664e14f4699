"""The rules of judging. `Judge.judgement` follows the table of verdicts in `docs/verdicts.md`, from the top."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from misocp_bench.adapters.answer import LIMITS, NOT_STATED, Status
from misocp_bench.conic.checker import PointCheck, objective_agrees
from misocp_bench.conic.optimum import Evidence
from misocp_bench.verdicts.reference import PRECISION, KnownOptimum, explainable
from misocp_bench.verdicts.run_record import Claim, Fault, Limits, Verdict, trace_events

_FAILURES = (Status.CRASH, Status.READ_ERROR, Status.NUMERICAL_ERROR)
_ENDED_AT_A_POINT = (Status.OPTIMAL, Status.INACCURATE)
_NO_OPTIMUM = (Status.INFEASIBLE, Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED)
_FAR = 10  # how many times the gap a bound may be from a point that is called optimal
_EXCUSE = "tolerances may explain that"


class Flaw(NamedTuple):
    """One claim that is false, or that does not quite agree."""

    fault: Fault
    sentence: str
    witness: str = ""  # the other run whose point shows it


class Judgement(NamedTuple):
    """The columns of these names in a run's row."""

    verdict: Verdict
    fault: Fault
    reason: str
    witness: str = ""


class _StatedBound(NamedTuple):
    fault: Fault  # should it be false
    value: float  # signed so that larger is better
    name: str


@dataclass(frozen=True)
class Judge:
    """Holds what a solver said, and the check of its point, against what is known."""

    claim: Claim
    check: PointCheck | None
    known: KnownOptimum
    limits: Limits
    objective_rounding: float = 0.0
    bound_rounding: float = 0.0
    may_have_ray: bool = False  # though the instance is infeasible
    cones_are_widened: bool = False  # the solver got a slight relaxation of each cone

    def judgement(self) -> Judgement:
        """The first verdict that fits."""
        claim = self.claim
        said = claim.message or Status(claim.status).meaning.lower()
        if claim.status == Status.UNAVAILABLE:
            return Judgement(Verdict.UNAVAILABLE, Fault.NONE, said)
        if claim.status in _FAILURES:
            native = f" ({claim.native_status})" if claim.native_status else ""
            return Judgement(Verdict.ERROR, Fault(claim.status), said + native)

        false = next(self._false_claims(), None)
        if claim.status == Status.INACCURATE:  # it vouched for nothing, so it cannot be wrong
            ended = f"ended inaccurate ({claim.native_status})"
            if false:
                return Judgement(Verdict.ERROR, Fault.INACCURATE, f"{ended}: {false.sentence}", false.witness)
            if not self.check:
                return Judgement(Verdict.ERROR, Fault.INACCURATE, f"{ended}, with no point")
        if false:
            return Judgement(Verdict.WRONG, *false)

        loose = next(self._loose_claims(), None)
        if stopped := self._limit_met():
            return Judgement(Verdict.LIMIT, Fault.NONE, f"{stopped}; {loose.sentence}" if loose else stopped)
        if loose:
            return Judgement(Verdict.INEXACT, *loose)
        return self._agreement()

    @property
    def _value(self) -> float | None:
        """The point's objective, or else the stated one, signed so that larger is better."""
        objective = self.check.objective if self.check else self.claim.objective
        return None if objective is None else self.known.sign * objective

    def _shown(self, signed_value: float) -> str:
        return f"{self.known.sign * signed_value:.9g}"

    def _stated_bounds(self) -> Iterator[_StatedBound]:
        """The final bound, the root bound, and the tightest bound of the trace."""
        claim, sign = self.claim, self.known.sign
        if claim.status in _NO_OPTIMUM:  # such a search may have logged the bounds of an auxiliary problem
            return
        if claim.bound is not None:
            yield _StatedBound(Fault.FALSE_BOUND, sign * claim.bound, f"its bound {claim.bound:.9g}")
        if claim.root_bound is not None:
            name = f"its root bound {claim.root_bound:.9g}"
            yield _StatedBound(Fault.FALSE_ROOT_BOUND, sign * claim.root_bound, name)
        events = trace_events(claim.trace)
        traced = [(sign * bound, seconds) for seconds, _, bound in events if bound is not None]
        if traced:
            tightest, seconds = min(traced)
            name = f"the bound {self._shown(tightest)} in its trace at {seconds:g} s"
            yield _StatedBound(Fault.FALSE_TRACE_BOUND, tightest, name)

    def _gap_allowance(self, value: float, optimum: float) -> float:
        """Solvers divide the gap by the incumbent or by the bound, so the larger counts."""
        if not math.isfinite(optimum):
            return 0.0
        return self.limits.gap_limit * max(abs(value), abs(optimum))

    def _is_optimal(self, value: float, optimum: float) -> bool:
        allowed = self._gap_allowance(value, optimum) + self.known.agreement(optimum, PRECISION)
        return optimum - value <= allowed

    def _falls_short(self, value: float, better: float) -> bool:
        """Whether neither the gap nor tolerances explain the distance between the two."""
        allowed = self._gap_allowance(value, better) + explainable(better)
        return better - value > max(allowed, self.limits.gap_limit)  # some divide by max(1, |value|)

    def _false_claims(self) -> Iterator[Flaw]:
        """What no tolerance explains, the plainest first."""
        yield from self._false_point()
        yield from self._false_status()
        yield from self._false_value()
        for bound in self._stated_bounds():
            for fact in self.known.facts():
                if fact.value - bound.value > explainable(fact.value):
                    yield Flaw(bound.fault, f"{bound.name} cuts the optimum off: {fact.words}", fact.witness)

    def _false_point(self) -> Iterator[Flaw]:
        stated, check, tolerance = self.claim.objective, self.check, self.limits.tolerance
        if check and not math.isfinite(check.objective):
            yield Flaw(Fault.NOT_FINITE, f"the point is not finite ({check.linear.place or 'its objective'})")
        if check and check.failures(tolerance, lenient=True):
            yield Flaw(Fault.INFEASIBLE_POINT, "; ".join(check.failures(tolerance)))
        if stated is not None and not math.isfinite(stated):
            yield Flaw(Fault.NOT_FINITE, f"the objective is {stated}")
        if check and stated is not None and abs(stated - check.objective) > explainable(check.objective):
            sentence = f"claims {stated:.9g}, but its point gives {check.objective:.9g}"
            yield Flaw(Fault.FALSE_OBJECTIVE, sentence)

    def _false_status(self) -> Iterator[Flaw]:
        status, known = self.claim.status, self.known
        says = f"says {status}, but"
        feasible = known.feasibility()
        if status == Status.INFEASIBLE and feasible:
            yield Flaw(Fault.FALSE_INFEASIBLE, f"{says} {feasible.words}", feasible.witness)
        if not self.cones_are_widened:
            yield from self._false_unboundedness()
        if status == Status.OPTIMAL and (known.unbounded or (known.infeasible and not self.check)):
            yield Flaw(Fault.FALSE_OPTIMAL, f"{says} {known.words}")

    def _false_unboundedness(self) -> Iterator[Flaw]:
        status, known = self.claim.status, self.known
        if known.unbeatable == math.inf:
            return
        # For many solvers "unbounded" means only an improving ray, which an infeasible instance can have.
        ray_is_possible = known.infeasible and (self.may_have_ray or known.evidence != Evidence.PROVED)
        if status == Status.UNBOUNDED and not ray_is_possible:
            yield Flaw(Fault.FALSE_UNBOUNDED, f"says {status}, but {known.words}")
        feasible = known.feasibility()
        if status == Status.INFEASIBLE_OR_UNBOUNDED and feasible:
            facts = known.words if feasible.words == known.words else f"{feasible.words} and {known.words}"
            yield Flaw(Fault.FALSE_INFEASIBLE_OR_UNBOUNDED, f"says {status}, but {facts}", feasible.witness)

    def _false_value(self) -> Iterator[Flaw]:
        value, status, known = self._value, self.claim.status, self.known
        if value is None:
            return
        if status in _ENDED_AT_A_POINT:
            for fact in known.facts():
                if self._falls_short(value + self.objective_rounding, fact.value):
                    sentence = f"says {status} at {self._shown(value)}, but {fact.words}"
                    yield Flaw(Fault.FALSE_OPTIMAL, sentence, fact.witness)
        if not self.check and known.excess(value) > explainable(known.unbeatable):
            sentence = f"claims {self._shown(value)} with no point to show for it, but {known.words}"
            yield Flaw(Fault.IMPOSSIBLE_OBJECTIVE, sentence)

    def _loose_claims(self) -> Iterator[Flaw]:
        """What does not agree, though a solver's tolerances may explain it."""
        yield from self._loose_point()
        yield from self._loose_bounds()
        if self.cones_are_widened:  # y² ≤ 2 u v with v = 0 bounds y, but no longer once v may be 1e-5
            for flaw in self._false_unboundedness():
                sentence = f"{flaw.sentence}; the slightly wider cones that it got may explain that"
                yield Flaw(Fault.LOOSE_STATUS, sentence, flaw.witness)
        if self.claim.status in _NO_OPTIMUM:
            return
        known = self.known
        for seconds, incumbent, _ in trace_events(self.claim.trace):
            if incumbent is not None and known.excess(known.sign * incumbent) > explainable(known.unbeatable):
                sentence = f"its trace has {incumbent:.9g} at {seconds:g} s, but {known.words}"
                yield Flaw(Fault.BEATS_OPTIMUM, sentence)

    def _loose_point(self) -> Iterator[Flaw]:
        claim, check, known, value = self.claim, self.check, self.known, self._value
        if value is None:
            return
        failures = check.failures(self.limits.tolerance) if check else []
        if failures:
            sentence = f"{failures[0]}, but holds as the solver tests it (squared, or within its tolerance)"
            yield Flaw(Fault.LOOSE_POINT, sentence)
        if known.is_beaten_by(value):
            what = "the point passes the checker at" if check else "claims"
            yield Flaw(Fault.BEATS_OPTIMUM, f"{what} {self._shown(value)}, but {known.words}")
        if check and claim.objective is not None and not objective_agrees(claim.objective, check.objective):
            sentence = f"claims {claim.objective:.9g}, but its point gives {check.objective:.9g}; {_EXCUSE}"
            yield Flaw(Fault.LOOSE_OBJECTIVE, sentence)
        if claim.status in _ENDED_AT_A_POINT and not self._is_optimal(value, known.reference_fact.value):
            sentence = f"says {claim.status} at {self._shown(value)}, but {known.words}; {_EXCUSE}"
            yield Flaw(Fault.LOOSE_OPTIMAL, sentence)

    def _loose_bounds(self) -> Iterator[Flaw]:
        known, value = self.known, self._value
        attained = known.reference_fact.value
        for bound in self._stated_bounds():
            if attained - bound.value > known.agreement(attained):
                yield Flaw(Fault.LOOSE_BOUND, f"{bound.name} cuts the optimum off: {known.words}; {_EXCUSE}")
            if self.check and value is not None and value - bound.value > explainable(value):
                yield Flaw(Fault.LOOSE_BOUND, f"{bound.name} cuts off its own point, at {self._shown(value)}")

    def _limit_met(self) -> str:
        """Why the run counts as stopped by a limit; empty if it does not."""
        claim, time_limit = self.claim, self.limits.time_limit
        if claim.killed or claim.status in LIMITS:
            if claim.message or claim.status != Status.OTHER_LIMIT:
                return claim.message or Status(claim.status).meaning.lower()
            if claim.native_status == NOT_STATED:
                return "gave a point but no status"
            return f"ended with no claim to be optimal ({claim.native_status or claim.status})"
        if claim.solve_seconds is not None and claim.solve_seconds > time_limit:
            return f"answered after {claim.solve_seconds:g} s, past the time limit of {time_limit:g} s"
        if claim.status == Status.OPTIMAL and self._left_its_gap_open():
            return f"says optimal, but its own bound {claim.bound:.9g} is far beyond the gap"
        return ""

    def _left_its_gap_open(self) -> bool:
        value, bound = self._value, self.claim.bound
        if value is None or bound is None:
            return False
        distance = self.known.sign * bound - value - self.bound_rounding - self.objective_rounding
        gap = self.limits.gap_limit
        # Where the gap is taken of the bound, it allows a distance of gap / (1 − gap) times the value.
        allowed = gap / (1 - gap) * max(1.0, abs(value)) if gap < 1 else math.inf
        return distance > _FAR * allowed + explainable(value)

    def _agreement(self) -> Judgement:
        """The verdict of a run in which nothing is amiss: solved, or else unverified."""
        status, known, value = self.claim.status, self.known, self._value
        if status in _NO_OPTIMUM:
            if known.unbounded or (known.infeasible and status != Status.UNBOUNDED):
                return Judgement(Verdict.SOLVED, Fault.NONE, known.words)
        elif value is None or not self.check:
            reason = "no point was returned, so there is nothing to check"
            return Judgement(Verdict.UNVERIFIED, Fault.NONE, reason)
        elif self._is_optimal(value, known.unbeatable) and self._agrees_as_listed(value):
            return Judgement(Verdict.SOLVED, Fault.NONE, f"the point passes the checker, and {known.words}")
        if known.attained == -math.inf and known.unbeatable == math.inf and not known.listed_feasible:
            return Judgement(Verdict.UNVERIFIED, Fault.NONE, known.words)
        return Judgement(Verdict.UNVERIFIED, Fault.NONE, f"nothing contradicts it: {known.words}")

    def _agrees_as_listed(self, value: float) -> bool:
        """A claim that is off by less than a listed value's last digit is not false, nor is it confirmed."""
        known = self.known
        cut_off = max((known.attained - bound.value for bound in self._stated_bounds()), default=-math.inf)
        excess = value - known.unbeatable
        return excess <= known.agreement(known.unbeatable) and cut_off <= known.agreement(known.attained)
