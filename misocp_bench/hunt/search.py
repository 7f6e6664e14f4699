"""The hunt: draw, prove, run, and keep what fails."""

import contextlib
import itertools
import math
import operator
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from misocp_bench.adapters.profile import load_profile
from misocp_bench.families.registry import problem_named
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.solver_checks import check_parameters, probe
from misocp_bench.hunt.draws import draw
from misocp_bench.hunt.evidence import doubt
from misocp_bench.hunt.finding import Finding, folder_name, read_finding, write_count
from misocp_bench.hunt.investigation import investigate
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.hunt.trials import OutOfTime, trials_until
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, sole_writer
from misocp_bench.support.progress import Progress, no_progress


@dataclass
class HuntResult:
    """The distinct failures, and how many cases got each verdict."""

    findings: list[Finding] = field(default_factory=list)
    verdicts: Counter[str] = field(default_factory=Counter)


class _Refusals:
    """The sizes that the solver has refused. Licences count variables and rows, and treat cones apart."""

    def __init__(self) -> None:
        self._sizes: list[tuple[bool, int, int]] = []

    @staticmethod
    def _size(specimen: Specimen) -> tuple[bool, int, int]:
        program = specimen.program.with_bounds_as_rows()
        return program.cone_count > 0, program.variable_count, program.row_count

    def cover(self, specimen: Specimen) -> bool:
        return any(all(map(operator.ge, self._size(specimen), refused)) for refused in self._sizes)

    def add(self, specimen: Specimen) -> None:
        self._sizes.append(self._size(specimen))


def check_budget(budget: float) -> None:
    if not 0 < budget < math.inf:
        raise InputError(f"the budget must be a positive number of seconds, not {budget}")


def find_bugs(
    solver: PathLike,
    folder: PathLike,
    *,
    budget: float,
    seed: int = 0,
    time_limit: float = 1.0,
    memory_limit: float | None = None,
    problems: Sequence[str] = (),
    tolerance: str = "cblib",
    progress: Progress = no_progress,
) -> HuntResult:
    """Run a solver on random proved cases for `budget` seconds, and shrink each distinct failure."""
    check_budget(budget)
    if seed < 0:
        raise InputError(f"the seed cannot be negative, as {seed} is")
    start, profile, result = time.monotonic(), load_profile(solver), HuntResult()
    settings = Settings(time_limit=time_limit, memory_limit=memory_limit, tolerance=tolerance)
    problems = list(map(problem_named, problems))
    check_parameters(profile)
    findings: dict[str, Finding] = {}
    refusals = _Refusals()
    with (
        sole_writer(Path(folder)),
        trials_until(start + budget, profile, settings) as trials,
        contextlib.suppress(OutOfTime),
    ):
        for number in itertools.count():
            trials.require_time()
            progress(int(time.monotonic() - start), int(budget), f"{number} cases, {len(findings)} failures")
            specimen = (drawn := draw(seed, number, problems)).specimen(trials.relaxed)
            if specimen is None or profile.misfit(specimen.program) or refusals.cover(specimen):
                continue
            trial = trials.run(specimen)
            explained = doubt(trial)
            if trial.run.verdict == "unavailable":
                if not result.verdicts and (smallest := probe(profile)).verdict == "unavailable":
                    raise InputError(f"{solver}: cannot run here: {smallest.reason}")
                refusals.add(specimen)
            result.verdicts[
                f"wrong, but explained by {explained}" if explained else str(trial.run.verdict)
            ] += 1
            if explained or not trial.failure:
                continue
            place = Path(folder, folder_name(profile.name, trial.failure))
            if known := read_finding(place):
                findings[trial.failure] = replace(known, count=known.count + 1)
                write_count(findings[trial.failure])
            else:
                origin = {"seed": seed, "draw": number, "problems": problems}
                findings[trial.failure] = investigate(
                    trials, trial, drawn, origin, place, max(45, budget / 10)
                )
    result.findings += findings.values()
    return result
