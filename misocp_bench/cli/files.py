"""The commands on single instance files."""

from pathlib import Path

import click

import misocp_bench as api
from misocp_bench.cli import options
from misocp_bench.cli.terminal import print_table, progress_bar
from misocp_bench.support.errors import CheckFailed, InputError


@click.command()
@click.argument("instance")
@click.argument("solution")
@options.tolerance("cblib")
def check(instance: str, solution: str, tolerance: str) -> None:
    """Check a point against a CBF, MPS or LP file.

    SOLUTION is a solver's own solution file, `name value` lines, a JSON answer, or a CBLIB solution file.
    An AMPL .sol file must answer the .nl file that `convert` writes, since it has no names.
    """
    result = api.check(instance, solution, tolerance=tolerance)
    found = result.point
    rows = [
        (kind, f"{v.amount:.3g}", v.place)
        for kind, v in (("linear", found.linear), ("cone", found.cone), ("integer", found.integer))
    ]
    print_table(f"objective {found.objective:.10g}", ["constraints", ">violation", "where"], rows)
    if result.failures:
        raise CheckFailed("\n".join(f"FAILED: {failure}" for failure in result.failures))
    click.echo(f"The point is feasible at the {tolerance} tolerances.")


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
def info(paths: tuple[str, ...]) -> None:
    """Show the size and coefficient ranges of CBF, MPS or LP files, or of those in a folder."""
    from misocp_bench.formats.registry import instance_files, read_instance

    refused = []
    for path in [file for given in paths for file in instance_files(Path(given))]:
        try:
            summary = read_instance(path).summary()
        except InputError as error:
            refused.append(str(error))
            continue
        click.echo("\n".join([str(path), *(f"  {name:<20}{value}" for name, value in summary.items())]))
    if refused:
        raise InputError("\n".join(refused))


@click.command()
@click.argument("source")
@click.argument("destination")
def convert(source: str, destination: str) -> None:
    """Convert a CBF, MPS or LP file to CBF, MPS or AMPL's .nl.

    The ending of DESTINATION chooses the format, and .gz compresses it. If SOURCE is a folder, each of its
    CBF files becomes MPS, and each other file CBF. Variable j is named xj, whatever its name was.
    """
    with progress_bar() as progress:
        written = api.convert(source, destination, progress=progress)
    for path in written:
        click.echo(f"Wrote {path}")


COMMANDS = (check, info, convert)
