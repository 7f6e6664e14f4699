"""The commands that read results."""

import sys
from dataclasses import astuple
from pathlib import Path

import click

import misocp_bench as api
from misocp_bench.cli import options
from misocp_bench.cli.terminal import print_table


@click.command()
@click.argument("results", metavar="RESULTS...", nargs=-1, required=True)
@options.output("page", "report.html", "The page to write.", default="report.html")
@options.tolerance(None, "Judge the runs again at these tolerances.")
@click.option(
    "--export", metavar="DIR", help="Also write Markdown and LaTeX tables, a PAVER trace and SVG charts."
)
@click.option(
    "--publishable",
    is_flag=True,
    help="Leave out the runs of proprietary solvers, whose licences may restrict publishing.",
)
def report(
    results: tuple[str, ...], page: str, tolerance: str | None, export: str | None, publishable: bool
) -> None:
    """Write one HTML page, which works offline, from results folders."""
    warnings = api.write_report(results, page, tolerance=tolerance, export=export, publishable=publishable)
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Report: {Path(page).resolve()}")


@click.command()
@click.argument("old")
@click.argument("new")
@click.option(
    "--threshold", type=float, default=1.5, metavar="FACTOR", help="A time must grow by this factor,"
)
@click.option(
    "--floor", type=float, default=1.0, metavar="SECONDS", help="and by this much, to count as slower."
)
def compare(old: str, new: str, threshold: float, floor: float) -> None:
    """List what changed between two results folders. Exits 1 on a regression."""
    changes = api.compare(old, new, threshold=threshold, floor=floor)
    if changes:
        print_table("", ["change", "instance", "solver", "detail"], list(map(astuple, changes)))
    regressions = sum(change.is_regression for change in changes)
    click.echo(f"{regressions} regression(s)." if regressions else "No regression.")
    sys.exit(1 if regressions else 0)


COMMANDS = (report, compare)
