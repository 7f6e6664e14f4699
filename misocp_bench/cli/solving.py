"""The command that runs solvers."""

import difflib
import os
from pathlib import Path
from typing import Any

import click

import misocp_bench as api
from misocp_bench.cli import options
from misocp_bench.cli.run_summary import print_how_to_settle, print_runs
from misocp_bench.cli.terminal import progress_bar
from misocp_bench.support.errors import CheckFailed


class _ManySolvers(click.Command):
    """Lets `--solver a b` stand for `--solver a --solver b`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for word in args:
            follows_a_solver = spread[-2:-1] == ["--solver"]
            if follows_a_solver and _is_meant_as_a_solver(word):
                spread.append("--solver")
            spread.append(word)
        return super().parse_args(ctx, spread)


def _is_meant_as_a_solver(word: str) -> bool:
    """A word after a solver is another solver, unless it is an option or a target."""
    from misocp_bench.adapters.profile import built_in_profiles
    from misocp_bench.support.files import read_text

    if word in built_in_profiles():
        return True
    if word.endswith(".toml") and Path(word).is_file():
        text = read_text(Path(word))
        return "[[case]]" not in text and "[[include]]" not in text
    if word.startswith("-") or os.path.exists(word):
        return False
    # The word names nothing. The list that it resembles most decides which error the user gets.
    suites = api.built_in_suites()
    nearest = difflib.get_close_matches(word, [*suites, *built_in_profiles()], n=1)
    if nearest:
        return nearest[0] not in suites
    return Path(word).suffix in ("", ".toml") and os.sep not in word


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
@click.option("--as-written", is_flag=True, help="Give a solver your own file, if it reads that format.")
@click.option("--fail-on-wrong", is_flag=True, help="Exit 1 if any run is wrong, or ends in an error.")
def run(
    targets: tuple[str, ...], results: str, solvers: tuple[str, ...], fail_on_wrong: bool, **choices: Any
) -> None:
    """Run solvers, and judge their answers.

    A TARGET is a suite, a generated folder, an instance file, a folder of such files, or a .test list.
    """
    names: list[str] = []
    for given in solvers:
        names += [given] if Path(given).exists() else given.split(",")
    with progress_bar() as progress:
        cores = os.cpu_count() or 1  # no solver is timed yet while suites are generated
        runs = api.run(targets, results, solvers=names, generation_jobs=cores, progress=progress, **choices)
    print_runs(runs, several_seeds=choices["seeds"] > 1)
    print_how_to_settle(runs, results)
    click.echo(f"Results: {Path(results) / 'results.csv'}")
    failed = sum(run.failed for run in runs)
    if fail_on_wrong and failed:
        raise CheckFailed(f"{failed} of {len(runs)} runs are wrong, or ended in an error.")


COMMANDS = (run,)
