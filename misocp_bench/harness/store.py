"""A results folder: `results.csv`, and each run's log and point."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from misocp_bench.formats.registry import FORMATS, format_of
from misocp_bench.formats.solutions import write_solution
from misocp_bench.harness.job import Job, Outcome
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
    """Needs the folder's lock. A row is added by one write, after the files that it names."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.runs = {run.slot: run for run in read_results(folder)} if table_in(folder) else {}

    def still_to_do(self, jobs: Sequence[Job]) -> list[Job]:
        """Keeps the finished runs among `jobs`, judged afresh, and sets aside those that no longer match."""
        missing, outdated = [], []
        for job in jobs:
            old = self.runs.pop(job.slot, None)
            if old and old.key == job.key and old.verdict != Verdict.UNAVAILABLE:
                old = filled(old, job.target.reference(job.relaxed), job.target.labels)
                self.runs[job.slot] = judged(replace(old, target=job.target.source), job.settings.tolerance)
                continue
            missing.append(job)
            if old and old.verdict != Verdict.UNAVAILABLE:
                outdated.append(old)
        if outdated:
            earlier = read_results(self.folder / REPLACED) if (self.folder / REPLACED).exists() else []
            write_records(self.folder / REPLACED, Run, earlier + outdated)
        self.write()
        return missing

    def add(self, outcome: Outcome) -> Run:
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
        if format_of(run.target) is FORMATS["mps"]:  # its variables' names may be ours, in another order
            content = json.dumps({"objective": objective, "x": point.tolist()})
            write_atomically(self.folder / (name := f"{stem}.json.gz"), content)
        else:
            write_solution(self.folder / (name := f"{stem}.sol.gz"), point, objective)
        return name

    def write(self) -> None:
        """Lets the runs check one another, and writes the whole table."""
        self.runs = {run.slot: run for run in cross_checked(list(self.runs.values()))}
        write_records(self.folder / RESULTS, Run, [self.runs[slot] for slot in sorted(self.runs)])
