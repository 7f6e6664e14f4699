"""What `run` prints when it is done."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

import click

import misocp_bench as api
from misocp_bench.cli.terminal import number, print_table
from misocp_bench.support.text import path_argument, printable

_ROWS_SHOWN = 100


def print_runs(runs: Sequence["api.Run"], several_seeds: bool) -> None:
    """Prints each run, or only the failures of a long campaign; then the reasons, and the totals."""
    shown = runs
    if len(runs) > _ROWS_SHOWN:
        shown = [run for run in runs if run.failed][:_ROWS_SHOWN]
    if shown:
        _print_rows(shown, several_seeds)
    _print_reasons(shown, runs)
    _print_failures_by_series(runs)
    if several_seeds:
        _print_spreads(runs)
    _print_totals(runs)


def _print_rows(runs: Sequence["api.Run"], several_seeds: bool) -> None:
    header = [
        "instance",
        "solver",
        "status",
        "verdict",
        ">objective",
        ">optimum",
        ">gap",
        ">nodes",
        ">seconds",
    ]
    rows = [
        (
            f"{run.instance} (seed {run.seed})" if several_seeds else run.instance,
            run.label,
            run.status,
            run.verdict,
            number(run.objective),
            number(run.reference),
            number(run.gap, ".1e"),
            number(run.nodes, ","),
            number(run.solve_seconds, ".2f"),
        )
        for run in runs
    ]
    print_table("", header, rows)


def _print_reasons(shown: Sequence["api.Run"], runs: Sequence["api.Run"]) -> None:
    from misocp_bench.verdicts.reference import REFUTED

    lines = []
    for run in shown:
        if run.failed or run.verdict == "inexact" or run.witness or REFUTED in run.reason:
            lines.append(f"{run.instance}, {run.label}: {run.verdict}: {run.reason}")
    unavailable = {run.solver: run.reason for run in runs if run.verdict == "unavailable"}
    lines += [f"{solver}: unavailable: {reason}" for solver, reason in unavailable.items()]
    if lines:
        click.echo("\n".join(printable(line) for line in dict.fromkeys(lines)) + "\n")


def _print_failures_by_series(runs: Sequence["api.Run"]) -> None:
    """In the suite `conformance` a series is a shape, so a row points to one routine of the solver."""
    groups = defaultdict(list)
    for run in runs:
        if run.series:
            groups[run.label, run.series].append(run)
    rows = []
    for (solver, series), group in sorted(groups.items()):
        failed = [run for run in group if run.failed]
        if failed:
            faults = ", ".join(sorted({run.fault for run in failed}))
            rows.append((solver, series, f"{len(failed)} of {len(group)}", faults))
    if rows:
        print_table("Failures by shape or series", ["solver", "shape or series", ">failed", "faults"], rows)


def _print_spreads(runs: Sequence["api.Run"]) -> None:
    from misocp_bench.report.statistics import seed_spreads

    rows = []
    for spread in seed_spreads(runs)[:_ROWS_SHOWN]:
        times = [f"{seconds:.2f}" for seconds in spread.seconds]
        rows.append((spread.instance, spread.label, f"{spread.solved}/{spread.runs}", *times))
    print_table("Over the seeds", ["instance", "solver", ">solved", ">fastest", ">median", ">slowest"], rows)


def _print_totals(runs: Sequence["api.Run"]) -> None:
    from misocp_bench.verdicts.run_record import VERDICTS

    counts = Counter((run.label, run.verdict) for run in runs)
    solvers = dict.fromkeys(run.label for run in runs)
    rows = [(solver, *(counts[solver, verdict] for verdict in VERDICTS)) for solver in solvers]
    print_table("", ["solver", *(f">{verdict}" for verdict in VERDICTS)], rows)


def print_how_to_settle(runs: Sequence["api.Run"], results: str) -> None:
    """Prints the commands that give a reference to the user's own files, where answers lack one."""
    unsettled = [run for run in runs if _awaits_a_certificate(run)]
    if not unsettled:
        return
    on_the_file = [run for run in unsettled if not (run.relaxed and run.integers)]
    on_its_relaxation = [run for run in unsettled if run.relaxed and run.integers]
    click.echo(f"{len(unsettled)} answer(s) are unverified. To prove the optimum, and judge them against it:")
    for group, name, flags in (
        (on_the_file, "certified", []),
        (on_its_relaxation, "certified-relaxed", ["--relax"]),
    ):
        if group:
            for command in _settling_commands(group, Path(results), name, flags):
                click.echo(f"  {printable(shlex.join(command))}")
    click.echo()


def _awaits_a_certificate(run: "api.Run") -> bool:
    if run.verdict != "unverified" or run.family or run.reference_lower == run.reference_upper:
        return False
    gave_no_point = run.status in ("optimal", "inaccurate") and run.point_objective is None
    return not gave_no_point


def _settling_commands(
    runs: Sequence["api.Run"], results: Path, name: str, flags: list[str]
) -> list[list[str]]:
    folder = _as_argument(results / name)
    files = dict.fromkeys(_as_argument(Path(run.target)) for run in runs)
    certify = ["misocp-bench", "certify", *files, "-o", folder, *flags]
    if any(run.evidence == "proved" and not flags for run in runs):  # a certificate left the optimum open
        certify += ["--budget", "600"]
    run_again = ["misocp-bench", "run", folder, "-o", _as_argument(results)]
    run_again += ["--solver", *dict.fromkeys(run.profile for run in runs)]
    run_again += ["--time-limit", f"{runs[0].time_limit:.12g}", *_other_settings(runs)]
    return [certify, run_again]


def _other_settings(runs: Sequence["api.Run"]) -> list[str]:
    """With the same settings, `run` judges the stored answers and solves nothing again."""
    run = runs[0]
    seeds = [run.seed for run in runs]
    words = []
    for flag, value, default in (
        ("--memory-limit", run.memory_limit, None),
        ("--threads", run.threads, 1),
        ("--gap", run.gap_limit, 1e-4),
        ("--tolerance", run.tolerance, "cblib"),
        ("--first-seed", min(seeds), 0),
        ("--seeds", max(seeds) - min(seeds) + 1, 1),
    ):
        if value != default:
            words += [flag, str(value)]
    return words


def _as_argument(path: Path) -> str:
    """The path from the working folder where it lies below that, in a form that is no option."""
    if path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    return path_argument(path)
