"""Shrinks a failure: first its case, proved again at each step, and then its file."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace

from misocp_bench.adapters.answer import Status
from misocp_bench.hunt.draws import Draw, smaller_draws
from misocp_bench.hunt.evidence import REFUTED_BY_A_BOUND, certified, slid_into_tolerance
from misocp_bench.hunt.reductions import CUTS, SIMPLIFICATIONS, Choices, Cut
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.hunt.trials import Trial, Trials
from misocp_bench.verdicts.run_record import REFUTED_BY_A_POINT, SELF_EVIDENT, Verdict

_REFUTED = (*REFUTED_BY_A_POINT, *REFUTED_BY_A_BOUND)


def _same_failure(trials: Trials, specimen: Specimen | None, failing: Trial) -> Trial | None:
    if specimen is None:
        return None
    trial = trials.run(specimen)
    return trial if trial.failure == failing.failure and not slid_into_tolerance(trial, failing) else None


def shrink_case(trials: Trials, draw: Draw, failing: Trial) -> Iterator[tuple[Draw, Trial]]:
    """Yields each smaller draw that still fails, until none does."""
    tried = {draw}
    while True:
        for candidate in smaller_draws(draw):
            if candidate in tried:
                continue
            tried.add(candidate)
            trials.require_time()
            if trial := _same_failure(trials, candidate.specimen(trials.relaxed), failing):
                draw = candidate
                yield draw, trial
                break
        else:
            return


def evidence_survives_cuts(failing: Trial) -> bool:
    """A solver may fairly give up on a mutilated problem."""
    if failing.run.verdict == Verdict.ERROR:
        return failing.run.status in (Status.CRASH, Status.READ_ERROR)
    has_witness = failing.specimen.witness is not None
    return failing.run.fault in SELF_EVIDENT or (has_witness and failing.run.fault in _REFUTED)


def _same_failure_when_cut(trials: Trials, specimen: Specimen | None, failing: Trial) -> Trial | None:
    """Certifying is slow, so the solver is asked first, and again once the bounds are certain."""
    if specimen is not None and failing.run.fault in REFUTED_BY_A_BOUND:
        lower, upper = specimen.bounds
        specimen = replace(specimen, bounds=(max(lower, -sys.float_info.max), min(upper, sys.float_info.max)))
    trial = _same_failure(trials, specimen, failing)
    if trial and failing.run.fault in _REFUTED:
        return _same_failure(trials, certified(trial.specimen, failing.run.fault), failing)
    return trial


def shrink_file(trials: Trials, failing: Trial) -> Iterator[Trial]:
    """Takes things out while it can, then simplifies the numbers, and starts again if that helped."""
    while evidence_survives_cuts(failing):
        for smaller in _in_ever_shorter_runs(trials, failing, CUTS):
            yield (failing := smaller)
        before = failing
        for simpler in _in_ever_shorter_runs(trials, failing, SIMPLIFICATIONS):
            yield (failing := simpler)
        if failing is before:
            return


def _in_ever_shorter_runs(
    trials: Trials, failing: Trial, changes: Sequence[tuple[Cut, Choices]]
) -> Iterator[Trial]:
    """Delta debugging. It goes from the end, so that a change leaves the places still to try as they are."""
    longest = max(len(choices(failing.specimen.program)) for _, choices in changes)
    for length in (max(longest >> halvings, 1) for halvings in range(longest.bit_length())):
        for change, choices in changes:
            stop = len(choices(failing.specimen.program))
            if length >= 2 * stop:  # a shorter run still takes them all
                continue
            while (
                len(chosen := choices(failing.specimen.program)[max(stop - length, 0) : max(stop, 0)])
                or stop > 0
            ):
                if len(chosen) and (
                    trial := _same_failure_when_cut(trials, change(failing.specimen, chosen), failing)
                ):
                    yield (failing := trial)
                stop -= length
