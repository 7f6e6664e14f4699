"""The commands that find and shrink solver bugs."""

import sys
from typing import Any

import click

import misocp_bench as api
from misocp_bench.cli import options
from misocp_bench.cli.terminal import progress_bar
from misocp_bench.support.text import printable


def _print_finding(finding: "api.Finding") -> None:
    facts = [f"{finding.variables} variables", f"seen in {finding.count} case(s)"]
    facts.append("plain" if finding.plain else "extreme")
    facts.append("with a certificate" if finding.certified else "with no certificate")
    if finding.comes_and_goes:
        facts.append("comes and goes")
    click.echo(finding.folder)
    click.echo(f"  {finding.verdict}: {printable(finding.reason)}")
    click.echo(f"  {', '.join(facts)}")
    if finding.note:
        click.echo(f"  {printable(finding.note)}")
    if finding.unfinished:
        click.echo("  Shrinking is unfinished, as the budget ended. Run the same command again to go on.")


@click.command()
@click.option("--solver", required=True, metavar="NAME|FILE.toml", help="The solver to test.")
@options.output("folder", "DIR", "Gets one folder per distinct failure.")
@click.option("--budget", type=float, required=True, metavar="SECONDS", help="For the whole hunt.")
@click.option("--seed", type=int, default=0, help="The same seed gives the same cases.")
@click.option("--time-limit", type=float, default=1.0, metavar="SECONDS", help="For each run.")
@options.memory_limit
@options.problems
@options.tolerance("cblib")
@click.option("--extreme", is_flag=True, help="Also draw huge bounds and sides, and tiny numbers.")
@click.option("--relax", is_flag=True, help="Drop integrality, and test the continuous solver.")
def hunt(solver: str, folder: str, **choices: Any) -> None:
    """Search random proved cases for a solver's bugs, and shrink them. Exits 1 if it finds one."""
    with progress_bar() as progress:
        result = api.find_bugs(solver, folder, progress=progress, **choices)
    for finding in result.findings:
        _print_finding(finding)
    counts = "".join(f"; {count} {verdict}" for verdict, count in result.verdicts.most_common())
    click.echo(f"{result.verdicts.total()} cases{counts}. {len(result.findings)} distinct failure(s).")
    sys.exit(1 if result.findings else 0)


@click.command()
@click.argument("results")
@options.output("folder", "DIR", "Gets the failure's folder.")
@click.option("--instance", metavar="NAME", help="Which run to take, where several failed.")
@click.option("--solver", metavar="NAME", help="As in results.csv.")
@click.option("--seed", type=int, help="As in results.csv.")
@options.tolerance(None, "In place of the run's own.")
@click.option("--budget", type=float, default=300.0, metavar="SECONDS", help="For all of the shrinking.")
def shrink(results: str, folder: str, **choices: Any) -> None:
    """Shrink a wrong or failed run of RESULTS to a small reproducer."""
    with progress_bar() as progress:
        finding = api.shrink(results, folder, progress=progress, **choices)
    _print_finding(finding)


COMMANDS = (hunt, shrink)
