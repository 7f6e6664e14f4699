"""What a claim is held against, and how closely. Values are signed so that larger is better.

`docs/verdicts.md` gives the reason for each tolerance.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from misocp_bench.conic.checker import AGREEMENT, FLOOR, FLOOR_AT_ZERO
from misocp_bench.conic.optimum import UNKNOWN, Evidence
from misocp_bench.verdicts.run_record import Reference

PRECISION = 1e-6  # relative: what a point may lose beyond the gap, and still be optimal
EXPLAINABLE, EXPLAINABLE_FLOOR = 2e-4, 1e-4  # the most that a solver's tolerances move a value
FIRM_VIOLATION = 1e-7  # a tenth of the solvers' tolerance on a row, so that none may reject the point
REFUTED = "the reference is refuted"


def explainable(value: float) -> float:
    """A claim that is further than this from the value is false."""
    return max(EXPLAINABLE * abs(value), EXPLAINABLE_FLOOR) if math.isfinite(value) else 0.0


class Witness(NamedTuple):
    """A run's point that is good enough to hold against a claim."""

    run: str  # empty for the run that is being judged
    value: float
    sure: float  # the value, less what its violations may have gained
    firm: bool  # so nearly exact that it shows the instance to be feasible

    @property
    def name(self) -> str:
        return f"the point of {self.run}" if self.run else "its own point"


class Fact(NamedTuple):
    """Some feasible point is worth at least `value`."""

    value: float
    words: str
    witness: str = ""


@dataclass(frozen=True)
class Knowledge:
    sign: float
    attained: float  # by some point, as the reference has it
    unbeatable: float
    rounding: tuple[float, float]  # of those two
    evidence: str
    words: str
    listed_feasible: bool = False
    witnesses: Sequence[Witness] = ()
    refuted_by: Witness | None = None

    @property
    def unbounded(self) -> bool:
        return self.attained == math.inf

    @property
    def infeasible(self) -> bool:
        return self.unbeatable == -math.inf

    def agreement(self, value: float, relative: float = AGREEMENT) -> float:
        """How far a claim may be from a value of the reference, and still agree with it."""
        may_be_zero = -math.inf < self.attained <= FLOOR and self.unbeatable >= -FLOOR
        floor = FLOOR_AT_ZERO if may_be_zero else FLOOR
        return max(relative * abs(value), floor) if math.isfinite(value) else 0.0

    def excess(self, value: float) -> float:
        """By how much a value is better than any point can be."""
        return value - self.unbeatable - self.rounding[1]

    def is_beaten_by(self, value: float) -> bool:
        return self.excess(value) > self.agreement(self.unbeatable)

    @property
    def reference_fact(self) -> Fact:
        return Fact(self.attained - self.rounding[0], self.words)

    def facts(self) -> list[Fact]:
        return [self.reference_fact, *(self.fact_of(witness) for witness in self.witnesses)]

    def feasibility(self) -> Fact | None:
        """What shows that there is a feasible point, if anything does."""
        if self.attained > -math.inf or self.listed_feasible:
            return self.reference_fact
        return next((self.fact_of(one) for one in self.witnesses if one.firm), None)

    def fact_of(self, witness: Witness) -> Fact:
        words = f"{witness.name} passes the checker at {self.sign * witness.value:.9g}"
        return Fact(witness.sure, words, witness.run)


def knowledge_of(sense: str, reference: Reference, gap: float, witnesses: Sequence[Witness]) -> Knowledge:
    """A point that beats a proof owes that to its violations. One that beats a listed value refutes it."""
    sign, order = (1.0, 1) if sense == "max" else (-1.0, -1)
    attained, unbeatable = (sign * reference.reference_lower, sign * reference.reference_upper)[::order]
    at_attained, at_unbeatable = (reference.rounding_lower, reference.rounding_upper)[::order]
    known = Knowledge(
        sign,
        attained,
        unbeatable,
        (at_attained, at_unbeatable),
        reference.evidence,
        _words(reference, sign * attained, sign * unbeatable, sign, gap),
        reference.listed_feasible,
    )
    for one in witnesses if reference.evidence == Evidence.LISTED else ():
        if one.firm if known.infeasible else known.is_beaten_by(one.sure):
            nothing = knowledge_of(sense, Reference(*UNKNOWN, Evidence.NONE), gap, witnesses)
            words = f"{REFUTED}: {known.words}, but {known.fact_of(one).words}"
            return replace(nothing, words=words, refuted_by=one)
    return replace(known, witnesses=[one for one in witnesses if not known.is_beaten_by(one.value)])


def _words(reference: Reference, attained: float, unbeatable: float, sign: float, gap: float) -> str:
    """The two ends come with the objective's sign."""
    if reference.evidence == Evidence.WITNESS:
        return f"the witness point is feasible at {attained:.9g}"
    verbs = {Evidence.PROVED.value: "is proved", Evidence.NUMERICAL.value: "is, numerically,"}
    verb = verbs.get(reference.evidence, "is listed as")
    if math.isinf(attained) and attained == unbeatable:
        return f"the instance {verb} {'unbounded' if sign * attained > 0 else 'infeasible'}"
    if math.isinf(attained) and math.isinf(unbeatable):
        listed = reference.listed_feasible
        return "the instance is listed as feasible" if listed else "there is no reference for this instance"
    verb += " to be" if reference.evidence == Evidence.PROVED else ""
    lower, upper = reference.reference_lower, reference.reference_upper
    if (value := reference.value(gap)) is not None and upper - lower <= max(AGREEMENT * abs(value), FLOOR):
        return f"the optimum {verb} {value:.9g}"
    if math.isinf(lower) or math.isinf(upper):
        end = f"at most {upper:.9g}" if math.isinf(lower) else f"at least {lower:.9g}"
        return f"the optimum {verb} {end}"
    return f"the optimum {verb} between {lower:.9g} and {upper:.9g}"
