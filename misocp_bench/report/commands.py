"""The shell commands that the page offers for a failed run."""

import shlex
from pathlib import Path

from misocp_bench.support.text import path_argument
from misocp_bench.verdicts.results_table import RESULTS
from misocp_bench.verdicts.run_record import Run


def repeat_command(run: Run) -> str:
    """The command that makes this run again, into the folder `repeat`."""
    words = ["misocp-bench", "run", path_argument(run.target), "-o", "repeat"]
    words += _option("--only", run.name_pattern)
    words += _option("--solver", run.profile)
    words += _option("--time-limit", run.time_limit)
    for flag, value, default in (
        ("--problem", run.problem, ""),
        ("--formulation", run.formulation, ""),
        ("--memory-limit", run.memory_limit, None),
        ("--threads", run.threads, 1),
        ("--first-seed", run.seed, 0),
        ("--gap", run.gap_limit, 1e-4),
        ("--tolerance", run.tolerance, "cblib"),
    ):
        if value != default:
            words += _option(flag, value)
    if run.relaxed:
        words.append("--relax")
    if run.as_written:
        words.append("--as-written")
    return shlex.join(words)


def shrink_command(run: Run, table: Path) -> str:
    """The command that shrinks this run of the results file `table`, into the folder `shrunk`."""
    results = table.parent if table.name == RESULTS else table
    words = ["misocp-bench", "shrink", path_argument(results), "-o", "shrunk"]
    words += _option("--instance", run.instance)
    words += _option("--solver", run.solver)
    words += _option("--seed", run.seed)
    words += _option("--tolerance", run.tolerance)
    return shlex.join(words)


def _option(flag: str, value: object) -> list[str]:
    """A value that starts with a dash is joined to its flag, or it would be read as another flag."""
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]
