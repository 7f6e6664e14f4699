"""The keys of a case with frictions."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from pydantic import model_validator

from misocp_bench.families.frictions.case import FrictionsCase
from misocp_bench.families.frictions.model import Cost, Frictions, Lot, MaxLots, Rights
from misocp_bench.families.keys import MAX_WHOLE, SuiteFolder, Whole
from misocp_bench.families.market.tree_case import MAX_STAGES, Sharpe, TreeKeys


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
        if "days" in table:
            return table
        branching = table.get("branching")
        maturity = table.get("maturity")
        # Where either key is unusable, any valid days will do: the key's own check then names the fault.
        stages = 1
        if isinstance(branching, list) and 1 <= len(branching) <= MAX_STAGES:
            stages = len(branching)
        last_day = stages
        if isinstance(maturity, int | float) and 0 <= maturity <= MAX_WHOLE:
            last_day = int(maturity)
        if last_day < stages:
            raise ValueError(
                f"maturity = {maturity} is too short: each of the {stages} stage(s) of branching needs a day"
            )
        return table | {"days": [last_day * date // stages for date in range(stages + 1)]}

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
