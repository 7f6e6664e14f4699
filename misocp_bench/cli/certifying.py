"""The command that writes exact certificates."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import misocp_bench as api
from misocp_bench.cli import options
from misocp_bench.cli.terminal import number, print_table, progress_bar
from misocp_bench.support.errors import CheckFailed, InputError
from misocp_bench.support.text import path_argument, printable


@click.command()
@click.argument("targets", metavar="FILE_OR_FOLDER...", nargs=-1, required=True)
@options.output("output", "OUT", "Gets each file as CBF, its certificate and the checker.", default=None)
@click.option("--budget", type=float, default=60.0, metavar="SECONDS", help="For each file. Needs -o.")
@click.option("--relax", is_flag=True, help="Certify each file's relaxation. Needs -o.")
@options.only
@options.cores
def certify(targets: tuple[str, ...], output: str | None, budget: float, relax: bool, **choices: Any) -> None:
    """Write exact certificates of optima, and a script that checks them.

    With -o, prove the optimum of any small instance files. The same command goes on where it stopped.
    Without it, certify a generated folder in place, from its proofs. Exits 1 if a file falls short.
    """
    if output is not None:
        _certify_files(targets, output, budget=budget, relax=relax, **choices)
        return
    has_budget = click.get_current_context().get_parameter_source("budget") != ParameterSource.DEFAULT
    if len(targets) > 1 or has_budget or relax or _holds_other_files(Path(targets[0])):
        raise InputError(
            "name a folder for the certificates with -o OUT; only one generated folder is certified in place"
        )
    _certify_generated(targets[0], **choices)


def _holds_other_files(target: Path) -> bool:
    from misocp_bench.library.manifest import MANIFEST

    return target.exists() and not (target / MANIFEST).exists()


def _certify_files(targets: Sequence[str], output: str, **choices: Any) -> None:
    with progress_bar() as progress:
        results = api.certify_files(targets, output, progress=progress, **choices)
    rows = [
        (one.name, one.status, number(one.lower, ".10g"), number(one.upper, ".10g"), f"{one.seconds:.1f}")
        for one in results
    ]
    print_table("", ["file", "certified", ">at least", ">at most", ">seconds"], rows)
    certified = [one for one in results if one.certificate]
    for one in certified:
        if one.note:
            click.echo(printable(f"The certificate of {one.name} is about {one.instance}: {one.note}."))
    settled = sum(one.settled for one in results)
    click.echo(f"{settled} of {len(results)} file(s) are settled, in {output}.")
    if certified:
        _print_how_to_check(output, certified[0].instance, certified[0].certificate)
    shortfalls = "\n".join(printable(f"{one.name}: {one.shortfall}") for one in results if not one.settled)
    if any(one.status == "refused" for one in results):
        raise InputError(shortfalls)
    if shortfalls:
        raise CheckFailed(f"Not settled:\n{shortfalls}")


def _certify_generated(folder: str, **choices: Any) -> None:
    with progress_bar() as progress:
        results = api.certify(folder, progress=progress, **choices)
    made = [(result.name, result.shown) for result in results if result.shown]
    if made:
        print_table("", ["instance", "the certificate shows"], made)
    for result in results:
        if result.note:
            click.echo(f"{result.name}: {result.note}")
    certified = {result.name for result in results if not result.failure}
    kept = f" ({len(certified) - len(made)} from before)" if len(certified) > len(made) else ""
    click.echo(f"{len(certified)} of {len(results)} instances in {folder} are certified{kept}.")
    entries = [entry for entry in api.read_manifest(folder) if entry.name in certified]
    if entries:
        _print_how_to_check(folder, entries[0].cbf, entries[0].certificate)
    failures = [f"{result.name}: {result.failure}" for result in results if result.failure]
    if failures:
        raise CheckFailed("\n".join(["Not certified:", *failures]))


def _print_how_to_check(folder: str, instance: str, certificate: str) -> None:
    paths = [path_argument(Path(folder, name)) for name in ("check_certificate.py", instance, certificate)]
    click.echo(printable(f"Check one with: python {shlex.join(paths)}"))
