"""A results folder: `results.csv`, and each run's log and point."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.registry import format_of, read_instance
from misocp_bench.formats.solutions import read_solution, write_solution
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.recording import lacks_exact_evidence, with_exact_evidence
from misocp_bench.support.arrays import Floats
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import write_atomically
from misocp_bench.support.records import columns, csv_lines, write_records
from misocp_bench.verdicts.cross_check import cross_checked
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.results_table import RESULTS, read_results, table_in
from misocp_bench.verdicts.run_record import Run, Verdict, filled

REPLACED = "replaced.csv"


class Store:
    """Its user holds the folder's lock. A row is added in one write, after the files that it names."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.runs = {run.slot: run for run in read_results(folder)} if table_in(folder) else {}

    def still_to_do(self, jobs: Sequence[Job]) -> list[Job]:
        """The jobs with no stored run. Stored runs are judged again, or set aside if their job has changed."""
        missing, outdated = [], []
        for job in jobs:
            old = self.runs.pop(job.slot, None)
            if old is None or old.verdict == Verdict.UNAVAILABLE:
                missing.append(job)
            elif old.key != job.key:
                missing.append(job)
                outdated.append(old)
            else:
                self.runs[job.slot] = self._judged_again(old, job)
        if outdated:
            earlier = read_results(self.folder / REPLACED) if (self.folder / REPLACED).exists() else []
            write_records(self.folder / REPLACED, Run, earlier + outdated)
        self.write()
        return missing

    def _judged_again(self, old: Run, job: Job) -> Run:
        """Against today's reference, which may call for exact evidence that the stored run lacks."""
        run = filled(old, job.target.reference(job.relaxed), job.target.labels)
        run = replace(run, target=job.target.source)
        if lacks_exact_evidence(run):
            program = read_instance(job.target.file).unnamed()
            if job.relaxed:
                program = program.relaxed()
            run = with_exact_evidence(run, program, self._stored_point(run, program))
        return judged(run, job.settings.tolerance)

    def _stored_point(self, run: Run, program: ConicProgram) -> Floats | None:
        try:
            return read_solution(self.folder / run.solution, program).point
        except InputError:  # the run has no point, or only the table was kept
            return None

    def add(self, outcome: Outcome) -> Run:
        """Stores a finished run. Returns it with the names of its log and point."""
        run = outcome.run
        name = f"{run.instance[:100]}-{run.solver[:60]}-{run.key}"
        stem = "runs/" + re.sub(r"[^\w.+-]", "_", name, flags=re.ASCII)
        run = replace(run, log=f"{stem}.log")
        write_atomically(self.folder / run.log, outcome.log)
        if outcome.point is not None:
            run = replace(run, solution=self._write_point(stem, run, outcome.point))
        row = csv_lines([[getattr(run, name) for name in columns(Run)]]).encode(errors="replace")
        try:
            with (self.folder / RESULTS).open("ab", buffering=0) as file:
                file.write(row)
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self.folder / RESULTS}: cannot write it ({error.strerror})") from None
        self.runs[run.slot] = run
        return run

    def _write_point(self, stem: str, run: Run, point: Floats) -> str:
        objective = run.point_objective or 0.0
        target_format = format_of(run.target)
        # A file that names its variables may use our names in another order, so store the point by position.
        if target_format and target_format.names_variables:
            name = f"{stem}.json.gz"
            write_atomically(self.folder / name, json.dumps({"objective": objective, "x": point.tolist()}))
        else:
            name = f"{stem}.sol.gz"
            write_solution(self.folder / name, point, objective)
        return name

    def write(self) -> None:
        """Lets the runs check one another, and writes the whole table."""
        self.runs = {run.slot: run for run in cross_checked(list(self.runs.values()))}
        write_records(self.folder / RESULTS, Run, [self.runs[slot] for slot in sorted(self.runs)])
