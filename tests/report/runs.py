"""Made-up results for worked examples."""

from misocp_bench import Run
from misocp_bench.support.records import write_records


def made_up(instance, solver, seconds, verdict="solved", **more):
    status = {"limit": "time_limit", "error": "crash", "unavailable": "unavailable"}.get(verdict, "optimal")
    columns = {"status": status, "time_limit": 90.0, "reference_lower": 10.0, "reference_upper": 10.0} | more
    return Run(instance=instance, solver=solver, solve_seconds=seconds, verdict=verdict, **columns)


def stored(folder, runs):
    write_records(folder / "results.csv", Run, runs)
    return folder


def as_fast_but_fragile():
    """On 30 large instances, `fragile` is as fast as `steady`, but crashes on a third and is wrong on three."""
    runs = []
    for n in range(30):
        runs.append(made_up(f"i{n}", "steady", 2.0, variables=5000))
        verdict = "error" if n % 3 == 0 else "solved"
        if n in (1, 2, 4):
            verdict = "wrong"
        runs.append(made_up(f"i{n}", "fragile", 2.0, verdict, variables=5000))
    return runs


def many_runs(count):
    verdicts = ["solved"] * 15 + ["limit"] * 3 + ["wrong", "inexact", "error"]
    return [
        made_up(
            f"instance-{n // 5}",
            f"solver-{n % 5}",
            (n * 37 % 900) / 10,
            verdicts[n % len(verdicts)],
            objective=10.0,
            reference_error=10.0 ** -(n % 11),
            integers=3,
            trace="0.1:0: 1:5:20 2:9:12 3:10:10",
            series=f"series-{n // 100}",
            dial="nodes",
            dial_value=float(n // 10 % 10),
            formulation=("paper", "scaled")[n // 5 % 2],
        )
        for n in range(count)
    ]
