"""The paper's Tables 1 and 2 beside our proved values."""

import csv
from dataclasses import dataclass

from misocp_bench.files import shipped
from misocp_bench.library.catalogue import prove_instances
from misocp_bench.library.parallel import Progress, no_progress
from misocp_bench.library.suite import load_suite

SHARPE_TOLERANCE = 0.007
_PRINTED_DIGIT = 0.01  # the paper cuts digits off, so a printed value can be this far below


@dataclass(frozen=True)
class Comparison:
    """One option: our values, and the paper's where it prints them."""

    option: int
    claim: str
    value: float
    relaxed_value: float
    no_arbitrage_value: float
    paper_relaxation: float | None
    paper_lower: float | None
    paper_upper: float | None
    paper_no_arbitrage: float | None

    @property
    def distance(self) -> float | None:
        """From our value to the interval of Table 2."""
        if self.paper_lower is None or self.paper_upper is None:
            return None
        return max(self.paper_lower - self.value, self.value - self.paper_upper, 0.0)

    @property
    def table1_note(self) -> str:
        if self.paper_relaxation is None:
            return "the 2011 solver gave no value"
        if self.paper_relaxation < self.no_arbitrage_value - 5 * _PRINTED_DIGIT:
            return f"2011 solver error: below even the no-arbitrage {self.no_arbitrage_value:.3f}"
        off = abs(self.paper_relaxation - self.relaxed_value)
        return f"2011 solver error of {off:.2f}" if off > _PRINTED_DIGIT else ""

    @property
    def table2_note(self) -> str:
        notes = []
        if self.paper_lower != self.paper_upper:
            notes.append("the printed gap is closed: the bounds are equal")
        if (
            self.paper_no_arbitrage is not None
            and abs(self.paper_no_arbitrage - self.no_arbitrage_value) > 0.011
        ):
            repeats = self.paper_no_arbitrage == self.paper_lower
            notes.append("the printed no-arbitrage value " + ("repeats the bounds" if repeats else "differs"))
        if (self.distance or 0.0) > SHARPE_TOLERANCE:
            notes.append("OUTSIDE the published interval")
        return "; ".join(notes)


def reproduce(*, jobs: int = 1, progress: Progress = no_progress) -> list[Comparison]:
    """Prove the paper's 48 cases, and pair them with its tables."""
    suite = load_suite("paper")
    entries = prove_instances(suite.select(problems=["P", "CNALHP"]), 0.0, jobs, progress)
    claims = {instance.case.name: instance.case.claim for instance in suite.instances}
    comparisons = []
    for row in csv.DictReader((shipped("instances") / "sp500_published.csv").read_text().splitlines()):
        case = f"sp500-{int(row['option']):02}"
        claim, own, linear = claims[case], entries[f"{case}_P"], entries[f"{case}_CNALHP"]
        printed = (row[key] for key in ("relaxation", "lower_bound", "upper_bound", "no_arbitrage"))
        comparisons.append(
            Comparison(
                int(row["option"]),
                f"{claim.type} {claim.strike:g}, day {claim.maturity}",
                own.lower,
                own.relaxed_lower,
                linear.lower,
                *(float(text) if text else None for text in printed),
            )
        )
    return comparisons
