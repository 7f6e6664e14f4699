"""Shrinks a failure of a run that `run` recorded."""

import contextlib
import itertools
import math
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from misocp_bench.adapters.profile import load_profile
from misocp_bench.conic.optimum import UNKNOWN, Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.registry import read_instance
from misocp_bench.formats.solutions import read_solution
from misocp_bench.harness.job import Outcome
from misocp_bench.harness.process.pool import require_unix
from misocp_bench.harness.selection import Selection
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import TargetPlan, is_suite
from misocp_bench.hunt.dossier import Dossier, reopened
from misocp_bench.hunt.draws import Draw
from misocp_bench.hunt.editing import anonymous
from misocp_bench.hunt.evidence import certified_trials, needs_reference
from misocp_bench.hunt.finding import Finding, folder_name, read_finding, read_summary, set_aside
from misocp_bench.hunt.investigation import Investigation
from misocp_bench.hunt.search import check_budget
from misocp_bench.hunt.specimen import Specimen, specimen_of
from misocp_bench.hunt.trials import OutOfTime, Runner, Trial, runner_until
from misocp_bench.library.manifest import MANIFEST, read_manifest
from misocp_bench.library.suite import built_in_suites, load_suite
from misocp_bench.support.arrays import Floats
from misocp_bench.support.errors import CheckFailed, InputError
from misocp_bench.support.files import PathLike, sole_writer
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.support.scratch import scratch_folder
from misocp_bench.verdicts.cross_check import cross_checked
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.results_table import read_results
from misocp_bench.verdicts.run_record import Run, Verdict

_PROOF_SHARE = 0.5  # of the budget that is left, for the proof of the instance as it was run
_QUICK_PROOF_SECONDS = 2.0  # a first try, since a rough point or bound refutes most false claims
_PROVED = (Evidence.PROVED, Evidence.NUMERICAL)


def shrink(
    results: PathLike,
    folder: PathLike,
    *,
    instance: str | None = None,
    solver: str | None = None,
    seed: int | None = None,
    tolerance: str | None = None,
    budget: float = 300.0,
    progress: Progress = no_progress,
) -> Finding:
    """Shrink a failure of the results folder `results` for up to `budget` seconds, into a folder inside `folder`.

    It takes the first wrong or failed run that fits `instance`, `solver` and `seed`, where those are given.
    If there is none, it takes the first whose claim the prover refutes. `tolerance` replaces the run's own.
    `progress` is called with the seconds spent, the budget and the present size. Returns the finding, or an
    earlier one of the same failure in `folder` if that is smaller.

    Raises InputError if no such run is found, and CheckFailed if the failure does not come back.
    """
    require_unix()
    check_budget(budget)
    start = time.monotonic()

    def show(label: str) -> None:
        progress(int(time.monotonic() - start), int(budget), label)

    runs = read_results(results)
    if tolerance:
        runs = cross_checked([judged(run, tolerance) for run in runs])
    fitting = [
        run
        for run in runs
        if instance in (None, run.instance) and solver in (None, run.solver) and seed in (None, run.seed)
    ]
    suspects = [run for run in fitting if run.failed][:1] or [run for run in fitting if _is_unsettled(run)]
    for run in suspects:
        seconds_left = start + budget - time.monotonic()
        if seconds_left <= 0 and not run.failed:
            raise InputError(
                f"{results}: {budget:g} s were too few to find a false claim; choose with --instance"
            )
        show(f"checking the answer of {run.label} on {run.instance}")
        specimen = _evidence_against(run, runs, Path(results), _PROOF_SHARE * max(seconds_left, 0))
        if specimen:
            break
    else:
        message = f"{results}: no run that fits has the verdict wrong or error"
        if suspects:
            message += (
                ", and the prover refutes none of the others. A large instance may need a larger --budget,"
                " or a run of another solver in the same results folder, whose point then serves"
            )
        raise InputError(message)

    profile = load_profile(run.profile)
    with sole_writer(Path(folder)), runner_until(start + budget, profile, _settings(run), run.seed) as runner:
        show(f"repeating the run of {run.label} on {run.instance}")
        try:
            investigation = _investigation(run, specimen, runner, Path(folder))
        except OutOfTime:
            raise CheckFailed(f"{run.instance}: {budget:g} s were too few to repeat the failure") from None
        try:
            with contextlib.suppress(OutOfTime):
                while investigation.dossier.unfinished:
                    show(f"shrinking, now at {investigation.size}")
                    investigation.advance()
        finally:
            investigation.store()
        finding = read_finding(investigation.folder)
        assert finding is not None
        return finding


def _is_unsettled(run: Run) -> bool:
    """Whether the run was judged without a proof of the optimum, which might yet show it wrong."""
    is_proved = run.evidence in _PROVED and (
        run.reference is not None or run.reference_lower == run.reference_upper
    )
    return run.verdict != Verdict.UNAVAILABLE and not is_proved


def _settings(run: Run) -> Settings:
    return Settings(
        time_limit=run.time_limit,
        memory_limit=run.memory_limit,
        threads=run.threads,
        gap=run.gap_limit,
        tolerance=run.tolerance,
        relax=run.relaxed,
    )


def _investigation(run: Run, specimen: Specimen, runner: Runner, folder: Path) -> Investigation:
    """Repeats the run. The work goes on from the stored finding, if that is unfinished and still shows."""
    trial = runner.run(specimen)
    if not trial.failure:
        now = f"{trial.run.verdict}: {trial.run.reason}"
        if run.as_written:
            raise CheckFailed(
                f"{run.instance}: the solver failed on the file as written, but not on our writing of it ({now}). "
                f"Shrinking has to rewrite the file, so report {run.target} itself"
            )
        raise CheckFailed(f"{run.instance}: the failure did not come back; now it is {now}")
    place = folder / folder_name(run.solver, f"{run.instance} {trial.failure}")
    stored = read_finding(place)
    dossier = Dossier(trial, runner, runner.profile, {"instance": run.instance}, trial.run.variables)
    is_same_solver = read_summary(place).get("profile_digest") == runner.profile.digest
    if stored and (stored.unfinished or not is_same_solver):
        earlier = reopened(place, runner)
        if earlier:
            return Investigation(place, earlier, continues=stored)
        set_aside(place)
    investigation = Investigation(place, dossier, _draw(run))
    investigation.store_at_once()
    return investigation


def _evidence_against(run: Run, runs: Sequence[Run], results: Path, seconds: float) -> Specimen | None:
    """The run's instance, with what shows that the run failed. None if nothing does."""
    specimen = _specimen(run)
    if run.failed and (specimen.proofs or not needs_reference(run)) and not run.witness:
        return specimen
    best_point = _best_point(run, runs, results, specimen.program)
    if best_point is not None:
        specimen = replace(specimen, witness=best_point)
    stored_trial = Trial(specimen, Outcome(run, point=_stored_point(run, results, specimen.program)))
    budgets = [_QUICK_PROOF_SECONDS, seconds] if seconds > 2 * _QUICK_PROOF_SECONDS else [seconds]
    for trial in itertools.chain.from_iterable(certified_trials(stored_trial, one) for one in budgets):
        if trial.failure:
            return trial.specimen
        if trial.specimen.status:
            if run.failed:
                raise CheckFailed(f"{run.instance}: a certificate clears {run.label}: {trial.run.reason}")
            return None
    return specimen if run.failed else None


def _best_point(run: Run, runs: Sequence[Run], results: Path, program: ConicProgram) -> Floats | None:
    """The best point of any run on the same instance that has been made exactly feasible."""
    sign = 1 if run.sense == "max" else -1
    witnesses = [
        (sign * other.exact_objective, other)
        for other in runs
        if other.fingerprint == run.fingerprint
        and (run.relaxed or not other.relaxed or not other.integers)
        and other.exact_objective is not None
        and math.isfinite(other.exact_objective)
    ]
    if not witnesses:
        return None
    _, best = max(witnesses, key=lambda pair: pair[0])
    return _stored_point(best, results, program)


def _stored_point(run: Run, results: Path, program: ConicProgram) -> Floats | None:
    folder = results if results.is_dir() else results.parent
    try:
        return read_solution(folder / run.solution, program).point
    except InputError:  # the run has no point, or only the table was kept
        return None


def _selection(run: Run) -> Selection:
    if run.problem:
        return Selection(run.name_pattern, [run.problem], [run.formulation])
    return Selection(run.name_pattern)


def _specimen(run: Run) -> Specimen:
    """A generated instance comes with its proof, and any other with the reference that the run had."""
    with scratch_folder() as scratch:
        target, *_ = TargetPlan([run.target], _selection(run)).prepare(scratch / "instances")
        if target.labels.fingerprint != run.fingerprint:
            raise InputError(f"{run.target}: {run.instance} has changed since it was run")
        home = scratch / "instances" if is_suite(run.target) else Path(target.source)
        if (home / MANIFEST).is_file():
            entry = next(entry for entry in read_manifest(home) if entry.name == run.instance)
            return specimen_of(entry, entry.read_proof(home), run.relaxed)
    program = anonymous(read_instance(run.target))
    bounds = (run.reference_lower, run.reference_upper) if run.evidence else UNKNOWN
    return Specimen(program.relaxed() if run.relaxed else program, bounds, Evidence(run.evidence))


def _draw(run: Run) -> Draw | None:
    """The instance's parameters, where a suite still has them."""
    if is_suite(run.target):
        suite = run.target
    elif run.suite in built_in_suites():
        suite = run.suite
    else:
        return None
    instances = load_suite(suite).select(**vars(_selection(run)))
    return next((Draw((one,)) for one in instances if one.fingerprint == run.fingerprint), None)
