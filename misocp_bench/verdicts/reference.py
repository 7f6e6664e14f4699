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
EXPLAINABLE = 2e-4  # relative: the most that a solver's tolerances move a value
EXPLAINABLE_FLOOR = 1e-4  # the same, for small values
REFUTED = "the reference is refuted"


def explainable(value: float) -> float:
    """How far a claim may be from the value before it is false."""
    if not math.isfinite(value):
        return 0.0
    return max(EXPLAINABLE * abs(value), EXPLAINABLE_FLOOR)


class Witness(NamedTuple):
    """An exactly feasible point that was made from a run's point."""

    run: str  # empty for the run that is being judged
    value: float

    @property
    def name(self) -> str:
        """What a reason calls the point."""
        return f"the point of {self.run}" if self.run else "its own point"


class Fact(NamedTuple):
    """Some feasible point is worth at least `value`."""

    value: float
    words: str
    witness: str = ""  # the other run that the point comes from


@dataclass(frozen=True)
class KnownOptimum:
    """A reference and the witnesses, in signed values. The optimum lies from `attained` to `unbeatable`."""

    sign: float  # 1 for a maximum, and −1 for a minimum
    attained: float  # some point reaches this value, by the reference
    unbeatable: float  # no point passes this value
    attained_rounding: float
    unbeatable_rounding: float
    evidence: str
    words: str  # all of the above, for a reason
    listed_feasible: bool = False
    witnesses: Sequence[Witness] = ()
    refuted_by: Witness | None = None

    @property
    def unbounded(self) -> bool:
        """Whether the reference says so."""
        return self.attained == math.inf

    @property
    def infeasible(self) -> bool:
        """Whether the reference says so."""
        return self.unbeatable == -math.inf

    def agreement(self, value: float, relative: float = AGREEMENT) -> float:
        """How far a claim may be from a value of the reference, and still agree with it."""
        if not math.isfinite(value):
            return 0.0
        may_be_zero = -math.inf < self.attained <= FLOOR and self.unbeatable >= -FLOOR
        floor = FLOOR_AT_ZERO if may_be_zero else FLOOR
        return max(relative * abs(value), floor)

    def excess(self, value: float) -> float:
        """By how much a value is better than any point can be."""
        return value - self.unbeatable - self.unbeatable_rounding

    def is_beaten_by(self, value: float) -> bool:
        """Whether the value is better than any point can be, by too much to agree."""
        return self.excess(value) > self.agreement(self.unbeatable)

    @property
    def reference_fact(self) -> Fact:
        """What the reference alone shows to be attained."""
        return Fact(self.attained - self.attained_rounding, self.words)

    def facts(self) -> list[Fact]:
        """What the reference and each witness show to be attained."""
        return [self.reference_fact, *(self.fact_of(witness) for witness in self.witnesses)]

    def feasibility(self) -> Fact | None:
        """What shows that there is a feasible point, if anything does."""
        if self.attained > -math.inf or self.listed_feasible:
            return self.reference_fact
        return self.fact_of(self.witnesses[0]) if self.witnesses else None

    def fact_of(self, witness: Witness) -> Fact:
        """What a witness shows to be attained."""
        words = f"{witness.name}, made exactly feasible, is worth {self.sign * witness.value:.9g}"
        return Fact(witness.value, words, witness.run)


def known_optimum(
    sense: str, reference: Reference, gap: float, witnesses: Sequence[Witness] = ()
) -> KnownOptimum:
    """Joins a reference with witnesses. One that beats a listed value refutes it; none overturns a proof."""
    known = _signed(sense, reference, gap)
    beating = [witness for witness in witnesses if known.is_beaten_by(witness.value)]
    if beating and reference.evidence == Evidence.LISTED:
        nothing_known = _signed(sense, Reference(*UNKNOWN, Evidence.NONE), gap)
        words = f"{REFUTED}: {known.words}, but {known.fact_of(beating[0]).words}"
        return replace(nothing_known, words=words, witnesses=witnesses, refuted_by=beating[0])
    return replace(known, witnesses=[witness for witness in witnesses if witness not in beating])


def _signed(sense: str, reference: Reference, gap: float) -> KnownOptimum:
    if sense == "max":
        sign = 1.0
        attained, unbeatable = reference.reference_lower, reference.reference_upper
        roundings = reference.rounding_lower, reference.rounding_upper
    else:
        sign = -1.0
        attained, unbeatable = -reference.reference_upper, -reference.reference_lower
        roundings = reference.rounding_upper, reference.rounding_lower
    words = _describe(reference, sense, gap)
    return KnownOptimum(
        sign, attained, unbeatable, *roundings, reference.evidence, words, reference.listed_feasible
    )


def _describe(reference: Reference, sense: str, gap: float) -> str:
    lower, upper = reference.reference_lower, reference.reference_upper
    if reference.evidence == Evidence.WITNESS:
        return f"the witness point is feasible at {lower if sense == 'max' else upper:.9g}"
    verbs = {Evidence.PROVED.value: "is proved", Evidence.NUMERICAL.value: "is, numerically,"}
    verb = verbs.get(reference.evidence, "is listed as")
    if math.isinf(lower) and lower == upper:
        improves_without_limit = (lower > 0) == (sense == "max")
        return f"the instance {verb} {'unbounded' if improves_without_limit else 'infeasible'}"
    if math.isinf(lower) and math.isinf(upper):
        if reference.listed_feasible:
            return "the instance is listed as feasible"
        return "there is no reference for this instance"
    if reference.evidence == Evidence.PROVED:
        verb += " to be"
    value = reference.value(gap)
    if value is not None and upper - lower <= max(AGREEMENT * abs(value), FLOOR):
        return f"the optimum {verb} {value:.9g}"
    if math.isinf(lower):
        return f"the optimum {verb} at most {upper:.9g}"
    if math.isinf(upper):
        return f"the optimum {verb} at least {lower:.9g}"
    return f"the optimum {verb} between {lower:.9g} and {upper:.9g}"
