"""The paper's Tables 1 and 2 beside our proved values."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from misocp_bench.families.family import Case
from misocp_bench.families.market.tree_case import TreeCase
from misocp_bench.support.files import shipped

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


def beside_published(cases: Sequence[Case], values: Mapping[str, tuple[float, float]]) -> list[Comparison]:
    """`values` holds the optimum and the relaxation's, by the name of the instance."""
    claims = {case.name: case.claim for case in cases if isinstance(case, TreeCase)}
    comparisons = []
    for row in csv.DictReader((shipped("instances") / "sp500_published.csv").read_text().splitlines()):
        case = f"sp500-{int(row['option']):02}"
        claim = claims[case]
        printed = (row[key] for key in ("relaxation", "lower_bound", "upper_bound", "no_arbitrage"))
        comparisons.append(
            Comparison(
                int(row["option"]),
                f"{claim.type} {claim.strike:g}, day {claim.maturity}",
                *values[f"{case}_P"],
                values[f"{case}_CNALHP"][0],
                *(float(text) if text else None for text in printed),
            )
        )
    return comparisons
