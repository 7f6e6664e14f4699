"""Shrinks a failure: tries smaller programs, and keeps each on which the solver fails in the same way.

The passes come in this order.

1. The draw. Disguises, parts and parameters of the case go. One such step can remove most of a program,
   and the family's proof survives it.
2. Plain numbers. Huge and tiny numbers are made moderate while the program still has the room to fail
   without them. From then on, no step may bring them back.
3. Fewer variables and rows. Each that goes makes every later run and proof cheaper.
4. Simpler parts: integrality, bounds, members of cones and nonzeros go. That often frees more variables,
   so any success leads back to pass 2.
5. Simpler numbers. There are many and each gains little, so they wait until the program is at its smallest.
   Any success leads back to pass 2.
6. The profile's parameters. They come last, so that the smallest program fails with and without them.

Passes 2 to 5 change the optimum. So a step counts only once a certificate for the new program refutes the
solver's claim. The prover makes it for a small program. A large one must keep the known feasible point.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np

from misocp_bench.adapters.answer import Status
from misocp_bench.certificates.general import directions
from misocp_bench.conic.optimum import Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.hunt.draws import Draw
from misocp_bench.hunt.editing import identity_of
from misocp_bench.hunt.evidence import is_small, needs_reference, proved, with_exact_witness
from misocp_bench.hunt.fairness import is_less_clear
from misocp_bench.hunt.reductions import (
    TO_FEWER_PARTS,
    TO_PLAIN_NUMBERS,
    TO_SIMPLER_NUMBERS,
    TO_SIMPLER_PARTS,
    Candidate,
    Reduction,
)
from misocp_bench.hunt.specimen import LEAST_STEEPNESS, Specimen, is_witness
from misocp_bench.hunt.trials import Runner, Trial
from misocp_bench.support.arrays import Ints
from misocp_bench.verdicts.run_record import REFUTED_BY_A_POINT, Verdict

_PROOF_SECONDS = 0.5  # for one step


class Shrinker:
    """`best` is the smallest failing trial so far. Each pass yields after every try, so that it can be paused."""

    def __init__(self, runner: Runner, failing: Trial, draw: Draw | None) -> None:
        self.runner = runner
        self.best = failing
        self.draw = draw  # the smallest that fails
        self.programs_tried = 0
        self.programs_unproved = 0
        self._failure = failing.failure
        self._seen = {identity_of(failing.specimen.program)}

    @property
    def solver_gave_up(self) -> bool:
        """Whether the failure is no claim and no crash. A solver may fairly give up on a mutilated program."""
        run = self.best.run
        return run.verdict == Verdict.ERROR and run.status not in (Status.CRASH, Status.READ_ERROR)

    def shrink_draw(self) -> Iterator[None]:
        """Pass 1."""
        tried = {self.draw}
        while self.draw:
            for draw in self.draw.smaller():
                if draw in tried:
                    continue
                tried.add(draw)
                self.runner.seconds_left()
                specimen = draw.specimen(self.runner.relaxed)
                if specimen and self._is_new(specimen.program) and self._keep_if_it_fails(specimen):
                    self.draw = draw
                yield
                if self.draw is draw:
                    break
            else:
                return

    def shrink_program(self) -> Iterator[None]:
        """Passes 2 to 5."""
        while not self.solver_gave_up:
            yield from self._delta_debug(TO_PLAIN_NUMBERS)
            for reductions in (TO_FEWER_PARTS, TO_SIMPLER_PARTS, TO_SIMPLER_NUMBERS):
                has_helped = yield from self._delta_debug(reductions)
                if has_helped:
                    break
            else:
                return

    def drop_parameters(self) -> Iterator[None]:
        """Pass 6. It changes `runner`."""
        for name in self.runner.profile.table.parameters:
            profile = self.runner.profile
            others = {key: value for key, value in profile.table.parameters.items() if key != name}
            table = profile.table.model_copy(update={"parameters": others})
            runner = replace(self.runner, profile=replace(profile, table=table))
            if self._keep_if_it_fails(self.best.specimen, runner):
                self.runner = runner
            yield

    def _delta_debug(self, reductions: Sequence[Reduction]) -> Generator[None, None, bool]:
        """Applies each reduction to all of its places, then to halves, and so on. Returns whether any helped."""
        before = self.best
        length = max(len(self._places(reduction)) for reduction in reductions)
        while length:
            for reduction in reductions:
                yield from self._sweep(reduction, length)
            length //= 2
        return self.best is not before

    def _sweep(self, reduction: Reduction, length: int) -> Iterator[None]:
        """Tries `length` places at a time. It goes from the end, so that a success renumbers no later try."""
        count = len(self._places(reduction))
        if length >= 2 * count:  # the next, shorter sweep still takes them all at once
            return
        for stop in range(count, 0, -length):
            chosen = self._places(reduction)[max(stop - length, 0) : stop]
            if len(chosen):
                self.runner.seconds_left()
                self._try(reduction.apply(self._as_candidate(), chosen))
                yield

    def _places(self, reduction: Reduction) -> Ints:
        return reduction.places(self.best.specimen.program)

    def _as_candidate(self) -> Candidate:
        """Variables get fixed at the point that shows the fault: the witness, or else the solver's own."""
        specimen, returned = self.best.specimen, self.best.outcome.point
        point = specimen.witness
        has_returned = returned is not None and np.isfinite(returned).all()
        if has_returned and (point is None or not needs_reference(self.best.run)):
            point = returned
        if point is None:
            point = np.zeros(specimen.program.variable_count)
        return Candidate(specimen.program, point, specimen.ray)

    def _is_new(self, program: ConicProgram) -> bool:
        """No program is tried twice. Different reductions often give the same one, and so do later rounds."""
        identity = identity_of(program)
        is_new = identity not in self._seen
        self._seen.add(identity)
        return is_new

    def _try(self, candidate: Candidate) -> None:
        program = candidate.program
        if not program.variable_count or not self._is_new(program):
            return
        self.programs_tried += 1
        if not needs_reference(self.best.run):
            self._keep_if_it_fails(Specimen(program))
            return
        # Once the prover has settled a small program, no step may fall back on less.
        status = self.best.specimen.status if is_small(self.best.specimen.program) else ""
        if is_small(program):
            specimen = self._proved(candidate)
            is_as_settled = specimen and (specimen.status == status or not status)
            if specimen and is_as_settled and self._keep_if_it_fails(specimen):
                return
        if not status:
            self._try_unsettled(candidate)

    def _try_unsettled(self, candidate: Candidate) -> None:
        """Certifying a large program is slow, so the solver is asked first whether it still makes its claim."""
        if self.best.run.fault in REFUTED_BY_A_POINT:
            witnessed = _witnessed(candidate)
            if witnessed is None or self.runner.run(witnessed).failure != self._failure:
                return
            specimen = with_exact_witness(witnessed)
            if specimen is None:
                self.programs_unproved += 1
        elif is_small(candidate.program):
            return
        elif self.runner.run(Specimen(candidate.program)).run.status == self.best.run.status:
            specimen = self._proved(candidate)
        else:
            return
        if specimen:
            self._keep_if_it_fails(specimen)

    def _proved(self, candidate: Candidate) -> Specimen | None:
        seconds = min(_PROOF_SECONDS, self.runner.seconds_left())
        specimen = proved(candidate.program, seconds, candidate.point)
        if specimen is None:
            self.programs_unproved += 1
        return specimen

    def _keep_if_it_fails(self, specimen: Specimen, runner: Runner | None = None) -> bool:
        """It must fail twice, so that shrinking does not drift to a failure that comes and goes."""
        runner = runner or self.runner
        trial = runner.run(specimen)
        if trial.failure != self._failure or is_less_clear(trial, self.best):
            return False
        if runner.run(specimen).failure != self._failure:
            return False
        self.best = trial
        return True


def _witnessed(candidate: Candidate) -> Specimen | None:
    """What the candidate's point and ray seem to show, before they are certified. None if it is infeasible."""
    program, point, ray = candidate.program, candidate.point, candidate.ray
    if not is_witness(program, point):
        return None
    sign = 1 if program.sense == "max" else -1
    best = sign * math.inf
    if ray is not None:
        gains = sign * program.objective @ ray > LEAST_STEEPNESS * np.abs(ray).sum()
        if gains and is_witness(directions(program), ray):
            return Specimen(program, (best, best), Evidence.PROVED, point, ray)
    value = program.value(point)
    return Specimen(program, (min(value, best), max(value, best)), Evidence.WITNESS, point)
