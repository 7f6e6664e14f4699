"""The simpler neighbours of a draw, the boldest first."""

from collections.abc import Iterator
from dataclasses import replace

from misocp_bench.hunt.draws import Draw
from misocp_bench.library.case import Case


def smaller_draws(draw: Draw) -> Iterator[Draw]:
    if len(draw.parts) > 1:
        yield from (replace(draw, parts=(part,)) for part in draw.parts)
    if len(draw.disguises) > 1:
        yield replace(draw, disguises=())
    for name in draw.disguises:
        yield replace(draw, disguises=tuple(other for other in draw.disguises if other != name))
    for index, part in enumerate(draw.parts):
        for case in (
            *_fewer_stages(part.case),
            *_fewer_branches(part.case),
            *_fewer_hedges(part.case),
            *_rounder(part.case),
        ):
            if case != part.case:
                parts = (*draw.parts[:index], replace(part, case=case), *draw.parts[index + 1 :])
                yield replace(draw, parts=parts)


def _fewer_stages(case: Case) -> Iterator[Case]:
    stages = len(case.branching)
    for stage in reversed(range(stages if stages > 1 else 0)):
        days = case.days[: stage + 1] + case.days[stage + 2 :]
        yield replace(
            case,
            days=days,
            branching=case.branching[:stage] + case.branching[stage + 1 :],
            claim=case.claim if case.claim.maturity in days else replace(case.claim, maturity=days[-1]),
            quotes=tuple(quote for quote in case.quotes if quote.maturity in days),
        )


def _fewer_branches(case: Case) -> Iterator[Case]:
    yield replace(case, branching=tuple(min(branches, 2) for branches in case.branching))
    for stage, branches in enumerate(case.branching):
        for fewer in sorted({branches // 2, branches - 1} - {0, 1}):
            yield replace(case, branching=(*case.branching[:stage], fewer, *case.branching[stage + 1 :]))


def _fewer_hedges(case: Case) -> Iterator[Case]:
    size = len(case.quotes)
    while size:
        for start in range(0, len(case.quotes), size):
            yield replace(case, quotes=case.quotes[:start] + case.quotes[start + size :])
        size //= 2


def _rounder(case: Case) -> Iterator[Case]:
    def digits(value: float, count: int) -> float:
        return float(f"{value:.{count}g}")

    yield replace(case, rate=0.0)
    yield replace(case, probability_floor=0.0)
    yield replace(case, sharpe=digits(case.sharpe or 1.0, 1), sharpe_over_critical=None)
    yield replace(case, volatility=digits(case.volatility, 1), drift=digits(case.drift, 1))
    yield replace(
        case, spot=digits(case.spot, 2), claim=replace(case.claim, strike=digits(case.claim.strike, 2))
    )
