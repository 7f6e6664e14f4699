"""The commands that make and check instance libraries."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

import misocp_bench as api
from misocp_bench.cli import options
from misocp_bench.cli.certifying import certify
from misocp_bench.cli.terminal import number, print_table, progress_bar
from misocp_bench.library.file_kinds import FORMAT_COLUMNS
from misocp_bench.support.errors import CheckFailed

_ALL_FORMATS = ",".join(FORMAT_COLUMNS)
_COLUMNS = (">variables", ">integers", "status", ">value", ">root gap")


def _value(row: Any) -> str:
    if row.status == "open":
        return f"{row.lower:.7g} to {row.upper:.7g}"
    return f"{(row.lower + row.upper) / 2:.8f}" if row.status == "optimal" else ""


def _cells(row: Any) -> list[str]:
    gap = f"{row.integrality_gap:.2%}" if row.integrality_gap else ""
    return [f"{row.variables:,}", f"{row.integers:,}", row.status, _value(row), gap]


@click.command("list")
@click.argument("suite", required=False)
@options.only
def list_command(suite: str | None, only: tuple[str, ...]) -> None:
    """Show the built-in suites, or the instances of SUITE."""
    from misocp_bench.library.catalogue import read_catalogue

    if suite is None:
        suites = map(api.load_suite, api.built_in_suites())
        overview = [(one.name, len(one.instances), one.description) for one in suites]
        print_table("", ["suite", ">instances", "what it tests"], overview)
        return
    loaded = api.load_suite(suite)
    instances = loaded.select(only)
    catalogue = read_catalogue()
    size_names = list(dict.fromkeys(name for instance in instances for name in instance.case.sizes()))
    rows = []
    for instance in instances:
        sizes = instance.case.sizes()
        size_cells = [f"{sizes[name]:,}" if name in sizes else "" for name in size_names]
        known = catalogue.get(instance.fingerprint)
        known_cells = _cells(known) if known else [""] * len(_COLUMNS)
        rows.append([instance.name, *size_cells, *known_cells, instance.grade])
    header = ["instance", *(f">{name}" for name in size_names), *_COLUMNS, "grade"]
    filled = [index for index in range(len(header)) if any(row[index] for row in rows)] or [0]
    print_table(loaded.description, [header[i] for i in filled], [[row[i] for i in filled] for row in rows])


@click.command()
@click.argument("suite")
@options.output("folder", "DIR", "Where the instances, proofs and manifest go.")
@options.only
@options.problems
@options.formulations
@options.comma_list("--format", "formats", _ALL_FORMATS, "The files to write.", default=[_ALL_FORMATS])
@click.option("--gzip", is_flag=True, help="Compress the files.")
@options.proof_budget
@options.cores
def generate(suite: str, folder: str, **choices: Any) -> None:
    """Write the instances of SUITE with their proved optima."""
    with progress_bar() as progress:
        entries = api.generate(suite, folder, progress=progress, **choices)
    rows = [(entry.name, *_cells(entry), entry.evidence) for entry in entries]
    print_table("", ["instance", *_COLUMNS, "evidence"], rows)
    for case, note in dict.fromkeys((entry.case, entry.note) for entry in entries if entry.note):
        click.echo(f"{case}: {note}")
    counts = Counter(entry.status for entry in entries)
    statuses = ", ".join(f"{count} {status}" for status, count in counts.items())
    held = len(api.read_manifest(folder))
    if held == len(entries):
        click.echo(f"{held} instances in {folder}: {statuses}")
    else:
        click.echo(f"{len(entries)} instances generated: {statuses}. {folder} now holds {held} in all.")


@click.command()
@click.argument("folder", metavar="DIR")
def verify(folder: str) -> None:
    """Check hashes, proofs and certificates again, with no solver."""
    with progress_bar() as progress:
        failures = api.verify(folder, progress=progress)
    if failures:
        raise CheckFailed("\n".join([*failures, f"{folder}: {len(failures)} check(s) failed"]))
    entries = api.read_manifest(folder)
    counts = Counter[str](entry.evidence for entry in entries)
    counts.update("with a certificate" for entry in entries if entry.certificate)
    click.echo(
        f"{folder}: all checks passed ({', '.join(f'{n} {evidence}' for evidence, n in counts.items())})"
    )


@click.command()
@options.cores
def reproduce(jobs: int) -> None:
    """Print the paper's Tables 1 and 2 beside our proved values."""
    from misocp_bench.paper import SHARPE_TOLERANCE

    with progress_bar() as progress:
        rows = api.reproduce(jobs=jobs, progress=progress)
    print_table(
        "Table 1: the relaxation",
        [">no.", "option", ">paper", ">ours", "note"],
        [
            (r.option, r.claim, number(r.paper_relaxation, ".2f"), f"{r.relaxed_value:.4f}", r.table1_note)
            for r in rows
        ],
    )
    printed = [row for row in rows if row.distance is not None]
    print_table(
        "Table 2: the Sharpe limit 5.7, and no-arbitrage hedging",
        [">no.", ">paper lower", ">upper", ">ours", ">distance", ">paper no-arb.", ">ours", "note"],
        [
            (
                r.option,
                *(number(value, ".2f") for value in (r.paper_lower, r.paper_upper)),
                *(number(value, ".4f") for value in (r.value, r.distance)),
                number(r.paper_no_arbitrage, ".2f"),
                f"{r.no_arbitrage_value:.4f}",
                r.table2_note,
            )
            for r in printed
        ],
    )
    distances = [row.distance or 0.0 for row in printed]
    close = sum(distance <= SHARPE_TOLERANCE for distance in distances)
    click.echo(
        f"{close} of {len(printed)} Sharpe values are within {SHARPE_TOLERANCE} of the published interval "
        f"(at most {max(distances):.4f}).\n"
        "The paper cuts digits off. The probability floor is a fit to Table 2."
    )
    if close < len(printed):
        raise CheckFailed("the paper's Table 2 is not reproduced")


@click.command()
@click.argument("folder", metavar="DIR")
@options.output("archive", "PACK.tar.gz", "The archive to write.")
@click.option("--contributor", required=True, metavar="NAME", help="Who submits the pack.")
def pack(folder: str, archive: str, contributor: str) -> None:
    """Pack a generated folder in the CBLIB layout."""
    with progress_bar() as progress:
        api.pack(folder, archive, contributor=contributor, progress=progress)
    click.echo(f"Wrote {archive} ({Path(archive).stat().st_size / 1e6:.2f} MB)")


@click.command()
@options.output("path", "FILE.csv", "The catalogue to write.")
@options.proof_budget
@options.cores
def catalogue(path: str, proof_budget: float, jobs: int) -> None:
    """Prove every built-in instance, and write the table that `list` shows."""
    from misocp_bench.library.catalogue import write_catalogue

    with progress_bar() as progress:
        write_catalogue(Path(path), proof_budget, jobs, progress)
    click.echo(f"Wrote {path}")


COMMANDS = (list_command, generate, certify, verify, reproduce, pack, catalogue)
