"""COPT's JSON: `SolutionInfo`, and `ColValue` in the variables' order."""

from misocp_bench.formats.solutions.points import without_iterate
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_STATUSES: dict[float, str] = {
    1: "optimal",
    2: "infeasible",
    3: "unbounded",
    4: "infeasible_or_unbounded",
    5: "numerical_error",
    6: "other_limit",
    7: "inaccurate",
    8: "time_limit",
    9: "numerical_error",
    10: "other_limit",
}


def recognises(source: Source) -> bool:
    """Whether the source is to be read as COPT's JSON."""
    return "CoptVersion" in source.json


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""

    def info(key: str) -> float | None:
        return source.entry(float, "SolutionInfo", key)

    # Both sets of figures are always there, and those of the other kind of problem are 0.
    if code := info("MipStatus"):
        stated = Stated(objective=info("BestObj"), bound=info("BestBnd"), nodes=info("NodeCnt"))
        point = source.vector("MIPSolution", "ColValue")
    else:
        objective = info("LpObjval") if info("LpObjVal") is None else info("LpObjVal")  # by version
        code, stated = info("LpStatus") or 0, Stated(objective=objective)
        point = source.vector("LPSolution", "ColValue")
    stated.status = _STATUSES.get(code, "")
    stated.native_status, stated.version = f"status {code:g}", source.entry(str, "CoptVersion") or ""
    return without_iterate(source.program, point, stated)
