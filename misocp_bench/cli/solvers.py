"""The command that shows the solvers, and tries profiles."""

import click

import misocp_bench as api
from misocp_bench.cli.terminal import print_table
from misocp_bench.support.errors import CheckFailed
from misocp_bench.support.text import printable


@click.command()
@click.argument("profiles", metavar="[PROFILE.toml]...", nargs=-1)
def solvers(profiles: tuple[str, ...]) -> None:
    """Show which solvers are installed, and what their licences allow.

    Given profiles, try each on tiny problems instead, and say what works and what to mend.
    """
    if not profiles:
        _list_built_in()
    elif failing := [profile for profile in profiles if not _try(profile)]:
        raise CheckFailed(f"Mend what fails before you trust a verdict: {', '.join(map(printable, failing))}")


def _list_built_in() -> None:
    rows = [
        (
            s.name,
            s.version,
            "yes" if s.integers else "no",
            "available" if s.available else "unavailable",
            s.licence,
        )
        for s in api.probe_solvers()
    ]
    print_table("", ["solver", "version", "integers", "state", "licence"], rows)


def _try(profile: str) -> bool:
    from misocp_bench.harness.solver_checks import CheckResult, try_profile

    checks = try_profile(profile)
    print_table(printable(profile), ["check", "result", "seen"], [(c.name, c.result, c.seen) for c in checks])
    for check in checks:
        if check.advice:
            click.echo(f"{check.name}: {check.advice}")
        if check.output:
            click.echo(f"{check.name}: its output ended with")
            for line in check.output.splitlines():
                click.echo(f"    {printable(line[:200])}".rstrip())
    if any(check.advice or check.output for check in checks):
        click.echo()
    return all(check.result != CheckResult.FAILS for check in checks)


COMMANDS = (solvers,)
