"""The paper's Tables 1 and 2 beside our proved values."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from misocp_bench.families.family import Case
from misocp_bench.families.market.tree_case import TreeCase
from misocp_bench.support.files import shipped

SHARPE_TOLERANCE = 0.007  # how far our value may lie outside the interval of Table 2
_PRINTED_DIGIT = 0.01  # the paper cuts digits off, so a printed value can be this far below
_NO_ARBITRAGE_TOLERANCE = 0.011  # one printed digit, and a little more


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
        """The distance from our value to the interval of Table 2, or None if the table has no interval."""
        if self.paper_lower is None or self.paper_upper is None:
            return None
        return max(self.paper_lower - self.value, self.value - self.paper_upper, 0.0)

    @property
    def table1_note(self) -> str:
        """Why Table 1 differs from our relaxed value, or an empty string if they agree."""
        if self.paper_relaxation is None:
            return "the 2011 solver gave no value"
        if self.paper_relaxation < self.no_arbitrage_value - 5 * _PRINTED_DIGIT:
            return f"2011 solver error: below even the no-arbitrage {self.no_arbitrage_value:.3f}"
        off = abs(self.paper_relaxation - self.relaxed_value)
        return f"2011 solver error of {off:.2f}" if off > _PRINTED_DIGIT else ""

    @property
    def table2_note(self) -> str:
        """How Table 2 differs from our values, or an empty string if they agree."""
        notes = []
        if self.paper_lower != self.paper_upper:
            notes.append("the printed gap is closed: the bounds are equal")
        printed = self.paper_no_arbitrage
        if printed is not None and abs(printed - self.no_arbitrage_value) > _NO_ARBITRAGE_TOLERANCE:
            fault = "repeats the bounds" if printed == self.paper_lower else "differs"
            notes.append(f"the printed no-arbitrage value {fault}")
        if self.distance is not None and self.distance > SHARPE_TOLERANCE:
            notes.append("OUTSIDE the published interval")
        return "; ".join(notes)


def beside_published(cases: Sequence[Case], values: Mapping[str, tuple[float, float]]) -> list[Comparison]:
    """Return one comparison for each option in the paper's tables.

    `cases` are those of the suite `paper`. `values` maps an instance's name to its optimum and its relaxation's.
    """
    claims = {case.name: case.claim for case in cases if isinstance(case, TreeCase)}
    table = (shipped("instances") / "sp500_published.csv").read_text()
    comparisons = []
    for row in csv.DictReader(table.splitlines()):
        option = int(row["option"])
        name = f"sp500-{option:02}"
        claim = claims[name]
        value, relaxed_value = values[f"{name}_P"]
        no_arbitrage_value, _ = values[f"{name}_CNALHP"]
        comparisons.append(
            Comparison(
                option=option,
                claim=f"{claim.type} {claim.strike:g}, day {claim.maturity}",
                value=value,
                relaxed_value=relaxed_value,
                no_arbitrage_value=no_arbitrage_value,
                paper_relaxation=_number_or_none(row["relaxation"]),
                paper_lower=_number_or_none(row["lower_bound"]),
                paper_upper=_number_or_none(row["upper_bound"]),
                paper_no_arbitrage=_number_or_none(row["no_arbitrage"]),
            )
        )
    return comparisons


def _number_or_none(cell: str) -> float | None:
    return float(cell) if cell else None
