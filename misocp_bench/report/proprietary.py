"""Recognises the runs of proprietary solvers, whose licences may restrict publishing results."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from misocp_bench.adapters.profile import PROFILE_VERSION
from misocp_bench.report.logs import log_head
from misocp_bench.report.statistics import grouped
from misocp_bench.support.errors import InputError
from misocp_bench.support.settings_file import read_toml
from misocp_bench.verdicts.run_record import Run

# For each solver: its name, as a profile, a command or a version would hold it.
_NAMES = {
    "Gurobi": r"gurobi",
    "CPLEX": r"cplex",
    "Xpress": r"(?<!e)xpress",  # but not "expression"
    "COPT": r"(?<![a-z])copt(?:py|ampl)?(?![a-z])",
    "MOSEK": r"mosek",
    "Knitro": r"knitro",
    "BARON": r"(?<![a-z])baron(?![a-z])",
}
# For each solver: what it prints when it starts. An open solver's log may hold the bare name of another.
_BANNERS = {
    "Gurobi": r"Gurobi Optimizer version|^Gurobi \d",
    "CPLEX": r"ILOG.{0,5} CPLEX|^CPLEX \d|^CPXPARAM_",
    "Xpress": r"FICO Xpress|^XPRESS \d",
    "COPT": r"Cardinal Optimizer|^COPT \d",
    "MOSEK": r"^MOSEK (?:Version )?\d",
    "Knitro": r"Artelys Knitro",
    "BARON": r"^ *BARON (?:version )?\d",
}
_KEYS_THAT_NAME_THE_SOLVER = ("adapter", "command", "function", "solver_version")


def proprietary_name_in(text: str) -> str | None:
    """The proprietary solver that the text names, if it names one."""
    return _first_match(_NAMES, text)


def proprietary_solvers(runs: Sequence[Run], folder: Path) -> dict[str, str]:
    """Maps the `solver` of each proprietary solver's runs to the product, as in {"mine": "Gurobi"}.

    `folder` is the results folder, which holds the runs' logs. One recognised run decides for all
    the runs of that name, since a crash may leave neither a version nor a log.
    """
    found = {}
    for solver, own_runs in grouped(runs, lambda run: run.solver).items():
        product = proprietary_name_in("\n".join(_descriptions(own_runs)))
        product = product or _product_in_logs(own_runs, folder)
        if product:
            found[solver] = product
    return found


def _first_match(patterns: dict[str, str], text: str) -> str | None:
    for product, pattern in patterns.items():
        if re.search(pattern, text, re.IGNORECASE | re.MULTILINE):
            return product
    return None


def _descriptions(runs: Sequence[Run]) -> Iterator[str]:
    """The texts that may say which solver ran. The column `parameters` holds a profile's command."""
    for texts in {(run.adapter, run.solver, run.solver_version, run.parameters) for run in runs}:
        yield from texts
    for profile in {Path(run.profile) for run in runs}:
        yield profile.name  # not its folders, which may be named after a comparison
        yield from _profile_values(profile)


def _profile_values(path: Path) -> list[str]:
    """What a user's profile runs, if its file is still there. Results before version 3 have no `adapter`."""
    try:
        if not (path.is_absolute() and path.is_file()):
            return []
        table = read_toml(path, PROFILE_VERSION)
    except (InputError, OSError):
        return []
    return [str(table.get(key, "")) for key in _KEYS_THAT_NAME_THE_SOLVER]


def _product_in_logs(runs: Sequence[Run], folder: Path) -> str | None:
    for run in runs:
        is_users_profile = Path(run.profile).is_absolute()
        if is_users_profile and run.log:
            product = _first_match(_BANNERS, log_head(folder, run.log))
            if product:
                return product
    return None
