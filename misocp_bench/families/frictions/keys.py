"""The keys of a case with frictions."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from pydantic import model_validator

from misocp_bench.families.frictions.case import FrictionsCase
from misocp_bench.families.frictions.model import Cost, Frictions, Lot, MaxLots, Rights
from misocp_bench.families.keys import SuiteFolder, Whole
from misocp_bench.families.market.tree_case import Sharpe, TreeKeys


class FrictionsKeys(TreeKeys):
    """The keys of a FrictionsCase in a suite file. `docs/frictions.md` describes them."""

    sharpe: Sharpe
    lot: Lot
    max_lots: MaxLots
    fixed_cost: Cost = 0.0
    proportional_cost: Cost = 0.0
    impact: Cost = 0.0
    max_trades: Whole | None = None
    rights: Rights = 1

    @model_validator(mode="before")
    @classmethod
    def _equal_stages(cls, table: dict[str, Any]) -> dict[str, Any]:
        """Without `days`, equal stages run to the maturity, so that a sweep of `branching` can vary the depth."""
        maturity = table.get("maturity")
        branching = table.get("branching")
        if "days" in table or not isinstance(maturity, int | float) or not isinstance(branching, list):
            return table
        stages = max(len(branching), 1)
        return table | {"days": [maturity * date // stages for date in range(stages + 1)]}

    def cases(self, folder: SuiteFolder) -> Iterator[FrictionsCase]:
        case = FrictionsCase(
            self.name,
            *self.tree_fields(),
            self.claim(),
            self.sharpe,
            Frictions(*(getattr(self, field.name) for field in fields(Frictions))),
            probability_floor=self.probability_floor,
            rate=self.rate,
        )
        case.model()  # only to refuse extreme numbers and sizes
        yield case
