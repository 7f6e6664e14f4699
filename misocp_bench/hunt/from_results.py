"""Shrinks a failure that `run` recorded."""

import time
from pathlib import Path

from misocp_bench.adapters.profile import load_profile
from misocp_bench.conic.optimum import Evidence
from misocp_bench.formats.registry import read_instance
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Selection, TargetPlan, is_suite
from misocp_bench.hunt.draws import Draw
from misocp_bench.hunt.finding import Finding, folder_name
from misocp_bench.hunt.investigation import investigate
from misocp_bench.hunt.search import check_budget
from misocp_bench.hunt.specimen import Specimen, specimen_of
from misocp_bench.hunt.trials import OutOfTime, trials_until
from misocp_bench.library.manifest import MANIFEST, read_manifest
from misocp_bench.library.suite import built_in_suites, load_suite
from misocp_bench.support.errors import CheckFailed, InputError
from misocp_bench.support.files import PathLike, sole_writer
from misocp_bench.support.scratch import scratch_folder
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.results_table import read_results
from misocp_bench.verdicts.run_record import Run


def shrink(
    results: PathLike,
    folder: PathLike,
    *,
    instance: str | None = None,
    solver: str | None = None,
    seed: int | None = None,
    tolerance: str | None = None,
    budget: float = 300.0,
) -> Finding:
    """Shrink the first wrong or failed run of a results folder that fits the given names."""
    check_budget(budget)
    fits = [
        run
        for run in read_results(results)
        if instance in (None, run.instance) and solver in (None, run.solver) and seed in (None, run.seed)
    ]
    again = (judged(run, tolerance) for run in fits)
    if (run := next((run for run in again if run.failed), None)) is None:
        if refuted := next((run for run in fits if run.failed and run.witness), None):
            cause = (
                f"only the point of {refuted.witness} shows it wrong, so it has no reference to shrink with"
            )
            raise InputError(
                f"{results}: {refuted.instance}, {refuted.label}: {cause}; list that value as =best= in a .solu file"
            )
        raise InputError(f"{results}: no run that fits has the verdict wrong or error")
    settings = Settings(
        time_limit=run.time_limit,
        memory_limit=run.memory_limit,
        threads=run.threads,
        gap=run.gap_limit,
        tolerance=run.tolerance,
        relax=run.relaxed,
    )
    profile, deadline = load_profile(run.profile), time.monotonic() + budget
    specimen, origin = _specimen(run), {"instance": run.instance}
    with sole_writer(Path(folder)), trials_until(deadline, profile, settings, run.seed) as trials:
        try:
            if not (trial := trials.run(specimen)).failure:
                raise CheckFailed(
                    f"{run.instance}: the failure did not come back; now it is {trial.run.verdict}"
                )
            place = Path(folder, folder_name(run.solver, f"{run.instance} {trial.failure}"))
            return investigate(trials, trial, _draw(run), origin, place, budget)
        except OutOfTime:
            raise CheckFailed(f"{run.instance}: {budget:g} s were too few to repeat the failure") from None


def _selection(run: Run) -> Selection:
    return Selection(run.name_pattern, *([[run.problem], [run.formulation]] if run.problem else []))


def _specimen(run: Run) -> Specimen:
    with scratch_folder() as scratch:
        target, *_ = TargetPlan([run.target], _selection(run)).prepare(Path(scratch, "instances"))
        if target.labels.fingerprint != run.fingerprint:
            raise InputError(f"{run.target}: {run.instance} has changed since it was run")
        home = Path(scratch, "instances") if is_suite(run.target) else Path(target.source)
        if (home / MANIFEST).is_file():
            entry = next(entry for entry in read_manifest(home) if entry.name == run.instance)
            return specimen_of(entry, entry.read_proof(home), run.relaxed)
    program = read_instance(run.target)
    bounds = run.reference_lower, run.reference_upper
    return Specimen(program.relaxed() if run.relaxed else program, bounds, evidence=Evidence(run.evidence))


def _draw(run: Run) -> Draw | None:
    """The instance's parameters, where a suite still has them."""
    suite = run.target if is_suite(run.target) else run.suite if run.suite in built_in_suites() else None
    found = load_suite(suite).select(**vars(_selection(run))) if suite else []
    return next((Draw((one,)) for one in found if one.fingerprint == run.fingerprint), None)
