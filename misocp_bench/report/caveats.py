"""What a report cannot show, in sentences for the page and the exported tables."""

import math
from collections.abc import Sequence

from misocp_bench.report.statistics import attempted, grouped, instance_count
from misocp_bench.verdicts.run_record import Run, Verdict

FEW_INSTANCES = 20  # a comparison on fewer is marked
SMALL_VARIABLES = 1000  # and so is one whose instances all have fewer variables
QUICK_SECONDS = 1.0  # shorter times are mostly start-up and noise


def counted(number: int, noun: str) -> str:
    """As "1 run" or "1,200 runs"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def weaknesses(runs: Sequence[Run]) -> dict[str, str]:
    """Why a comparison of times on these runs says little: one word for each reason, with its sentence."""
    if not runs:
        return {}
    found = {}
    instances = instance_count(runs)
    if instances < FEW_INSTANCES:
        found["few"] = f"It rests on only {counted(instances, 'instance')}."
    largest = max(run.variables for run in runs)
    if 0 < largest < SMALL_VARIABLES:
        found["small"] = f"Its instances are all small: the largest has {counted(largest, 'variable')}."
    return found


def all_are_quick(runs: Sequence[Run]) -> bool:
    """Whether some runs are solved, and none of those took long enough to be timed well."""
    times = [run.solve_seconds or 0.0 for run in runs if run.verdict == Verdict.SOLVED]
    return bool(times) and max(times) < QUICK_SECONDS


def missing_optimum(run: Run) -> str:
    """Why the run's reference has no optimum: "unbounded" or "infeasible". Otherwise it is empty."""
    if run.reference_lower != run.reference_upper or math.isfinite(run.reference_lower):
        return ""
    is_best_possible = (run.reference_lower > 0) == (run.sense == "max")
    return "unbounded" if is_best_possible else "infeasible"


def report_limits(runs: Sequence[Run]) -> list[str]:
    """The limits of a report on these runs. Each is a short paragraph."""
    runs = attempted(runs)
    if not runs:
        return []
    paragraphs = [
        _on_instances(runs),
        _on_settings(runs),
        _on_seeds(runs),
        "Times are wall-clock times. They depend on the machine and on what else it was running, "
        "which this report does not know.",
        _on_references(runs),
        _on_cone_forms(runs),
    ]
    return [paragraph for paragraph in paragraphs if paragraph]


def _on_instances(runs: Sequence[Run]) -> str:
    sizes = [run.variables for run in runs]
    size = f" of up to {counted(max(sizes), 'variable')}" if max(sizes) else ""
    return (
        f"The results are of {counted(instance_count(runs), 'instance')}{size}. "
        "Solvers may rank differently on other or larger problems."
    )


def _on_settings(runs: Sequence[Run]) -> str:
    limits = " or ".join(f"{limit:g}" for limit in sorted({run.time_limit for run in runs}))
    thread_counts = sorted({run.threads for run in runs})
    threads = " or ".join(counted(count, "thread") for count in thread_counts)
    return (
        f"Each run had {limits} s and {threads}. "
        "A longer limit or other parameters may change what is solved, and every charged mean."
    )


def _on_seeds(runs: Sequence[Run]) -> str:
    seeds = grouped(runs, lambda run: (run.label, run.instance, run.fingerprint)).values()
    if max(map(len, seeds)) == 1:
        return "Each solver ran once on each instance, so a difference in time may be chance."
    return "No difference here has been tested for statistical significance."


def _on_references(runs: Sequence[Run]) -> str:
    unsettled = instance_count(run for run in runs if run.reference is None and not missing_optimum(run))
    sentence = "A solver with no wrong answer here may still have bugs."
    if unsettled:
        sentence += (
            f" The optimum of {counted(unsettled, 'instance')} is not known to within the gap, "
            "so a false claim may pass there, and a true one stay unverified."
        )
    return sentence


def _on_cone_forms(runs: Sequence[Run]) -> str:
    solvers = sorted({run.solver for run in runs if run.cone_form and run.cones})
    if not solvers:
        return ""
    return (
        f"These solvers got each cone as a general nonlinear constraint: {', '.join(solvers)}. "
        "Their results depend on the form in which we wrote it."
    )
