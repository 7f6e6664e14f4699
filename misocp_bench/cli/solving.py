"""The command that runs solvers."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

import misocp_bench as api
from misocp_bench.cli import options
from misocp_bench.cli.terminal import number, print_table, progress_bar
from misocp_bench.support.text import printable

_ROWS_SHOWN = 100


class _ManySolvers(click.Command):
    """Lets `--solver a b` stand for `--solver a --solver b`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for word in args:
            if spread[-2:-1] == ["--solver"] and _is_profile(word):
                spread.append("--solver")
            spread.append(word)
        return super().parse_args(ctx, spread)


def _is_profile(word: str) -> bool:
    from misocp_bench.adapters.profile import built_in_profiles
    from misocp_bench.support.files import read_text

    if word.endswith(".toml") and Path(word).is_file():
        return not any(table in read_text(Path(word)) for table in ("[[case]]", "[[include]]"))
    return word in built_in_profiles()


@click.command(cls=_ManySolvers)
@click.argument("targets", metavar="TARGET...", nargs=-1, required=True)
@options.output("results", "RESULTS", "The results folder. The same command goes on where it stopped.")
@click.option(
    "--solver", "solvers", multiple=True, required=True, metavar="NAME|FILE.toml", help="One or more."
)
@click.option("--time-limit", type=float, required=True, metavar="SECONDS", help="For each run.")
@options.only
@options.problems
@options.formulations
@click.option("--max-variables", type=int, metavar="N", help="Keep the instances with at most N variables.")
@options.comma_list("--grade", "grade", "easy,hard,unsolved", "Keep the instances of these grades.")
@options.memory_limit
@click.option("--threads", type=int, default=1, help="For each run.")
@click.option("--seeds", type=int, default=1, help="Repeat each run with this many seeds.")
@click.option("--first-seed", type=int, default=0, help="The seeds count up from here.")
@click.option("--jobs", type=int, default=1, help="Runs at a time on this machine.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option("--gap", type=float, default=1e-4, help="The relative gap that every solver gets.")
@options.tolerance("cblib")
@click.option("--relax", is_flag=True, help="Drop integrality.")
def run(targets: tuple[str, ...], results: str, solvers: tuple[str, ...], **choices: Any) -> None:
    """Run solvers, and judge their answers.

    A TARGET is a suite, a generated folder, a CBF or MPS file, a folder of such files, or a .test list.
    """
    names = [name for given in solvers for name in ([given] if Path(given).exists() else given.split(","))]
    with progress_bar() as progress:
        runs = api.run(targets, results, solvers=names, progress=progress, **choices)
    _print_runs(runs, several_seeds=choices["seeds"] > 1)
    click.echo(f"Results: {Path(results) / 'results.csv'}")


def _print_runs(runs: list["api.Run"], several_seeds: bool) -> None:
    from misocp_bench.report.statistics import seed_spreads
    from misocp_bench.verdicts.reference import REFUTED
    from misocp_bench.verdicts.run_record import VERDICTS

    shown = runs if len(runs) <= _ROWS_SHOWN else [r for r in runs if r.failed][:_ROWS_SHOWN]
    rows = [
        (
            r.instance + (f" (seed {r.seed})" if several_seeds else ""),
            r.label,
            r.status,
            r.verdict,
            number(r.objective),
            number(r.reference),
            number(r.gap, ".1e"),
            "" if r.nodes is None else f"{r.nodes:,}",
            number(r.solve_seconds, ".2f"),
        )
        for r in shown
    ]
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
    if rows:
        print_table("", header, rows)
    faulty = [r for r in shown if r.failed or r.verdict == "inexact" or REFUTED in r.reason]
    absent = {r.solver: r.reason for r in runs if r.verdict == "unavailable"}
    reasons = [f"{r.instance}, {r.label}: {r.verdict}: {r.reason}" for r in faulty]
    reasons += [f"{solver}: unavailable: {reason}" for solver, reason in absent.items()]
    if reasons:
        click.echo("\n".join(map(printable, dict.fromkeys(reasons))) + "\n")
    if several_seeds:
        spreads = [
            (s.instance, s.label, f"{s.solved}/{s.runs}", *(f"{t:.2f}" for t in s.seconds))
            for s in seed_spreads(runs)[:_ROWS_SHOWN]
        ]
        header = ["instance", "solver", ">solved", ">fastest", ">median", ">slowest"]
        print_table("Over the seeds", header, spreads)
    counts = Counter((r.label, r.verdict) for r in runs)
    totals = [(s, *(counts[s, v] for v in VERDICTS)) for s in dict.fromkeys(r.label for r in runs)]
    print_table("", ["solver", *(f">{v}" for v in VERDICTS)], totals)


COMMANDS = (run,)
