"""All that is known of one failure, and how it is read back from its folder."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from misocp_bench.adapters.profile import Profile
from misocp_bench.conic.builder import LOWER_BOUNDS
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.registry import read_instance
from misocp_bench.formats.solutions import read_solution
from misocp_bench.harness.settings import Settings
from misocp_bench.hunt.draws import Draw
from misocp_bench.hunt.editing import lower_bound_rows, with_lower_bound_rows, without_rows
from misocp_bench.hunt.evidence import certified_trials, needs_reference
from misocp_bench.hunt.fairness import is_plain
from misocp_bench.hunt.finding import FINDING_VERSION, INSTANCE, WITNESS, Finding, read_summary
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.hunt.trials import Runner, Trial
from misocp_bench.support.errors import InputError

CASE_FOLDER = "case"
_RUN_COLUMNS = (
    "solver",
    "solver_version",
    "bench_version",
    "status",
    "native_status",
    "time_limit",
    "gap_limit",
)
_DRAW_KEYS = ("cases", "disguises", "disguise_seed")
_ORIGIN_KEYS = ("seed", "draw", "problems", "extreme", "relax", "instance")
_PROOF_SECONDS = 5.0


@dataclass(frozen=True)
class Dossier:
    """A failure as far as it has been shrunk."""

    trial: Trial  # on the smallest program
    runner: Runner  # that gave the trial; its profile has only the parameters that the failure needs
    profile: Profile  # as the user gave it
    origin: Mapping[str, Any]  # how to find the failure again, under the `_ORIGIN_KEYS`
    variables_at_first: int
    sighting: str = ""  # the identity of the drawn program
    draw: Mapping[str, Any] = field(default_factory=dict)  # as `described` gives the smallest draw
    case_files: Mapping[str, bytes] = field(default_factory=dict)  # of the program before it was cut, by name
    repeats: tuple[int, int] = (1, 1)  # how many of how many runs failed
    unfinished: bool = True
    note: str = ""
    shows_on_file: bool = False  # whether `run` on the folder's instance file was seen to fail too

    @property
    def comes_and_goes(self) -> bool:
        """Whether some run on the smallest program did not fail."""
        failures, runs = self.repeats
        return failures < runs

    @property
    def needless_parameters(self) -> list[str]:
        """The profile's parameters that the failure shows without."""
        return [
            name for name in self.profile.table.parameters if name not in self.runner.profile.table.parameters
        ]

    def finding(self, folder: Path, count: int = 1) -> Finding:
        """What users are told of the failure."""
        run = self.trial.run
        return Finding(
            folder,
            failure=self.trial.failure,
            verdict=run.verdict,
            reason=run.reason,
            variables=run.variables,
            comes_and_goes=self.comes_and_goes,
            count=count,
            plain=is_plain(self.trial),
            certified=self.trial.specimen.certificate is not None,
            unfinished=self.unfinished,
            note=self.note,
        )

    def summary(self, finding: Finding) -> dict[str, Any]:
        """The content of `finding.json`."""
        run, program = self.trial.run, self.trial.specimen.program
        return {
            "format_version": FINDING_VERSION,
            **{name: value for name, value in asdict(finding).items() if name != "folder"},
            **{column: getattr(run, column) for column in _RUN_COLUMNS},
            "solver_seed": run.seed,
            "profile_digest": self.profile.digest,
            "needless_parameters": self.needless_parameters,
            "settings": asdict(self.runner.settings),
            "variables_at_first": self.variables_at_first,
            "repeats": self.repeats,
            # The instance file has rows for these, but the solver got them as bounds.
            "lower_bound_rows": np.flatnonzero(lower_bound_rows(program)).tolist(),
            "upper_bound_count": int(np.isfinite(program.upper).sum()),
            **self.origin,
            **described(None),
            **self.draw,
        }


def described(draw: Draw | None) -> dict[str, Any]:
    """A draw as `finding.json` holds it."""
    if draw is None:
        return {"cases": [], "disguises": [], "disguise_seed": None}
    cases = [
        {"problem": part.problem, "formulation": part.formulation, **asdict(part.case)} for part in draw.parts
    ]
    return {"cases": cases, "disguises": draw.disguises, "disguise_seed": draw.seed}


def reopened(folder: Path, runner: Runner) -> Dossier | None:
    """Run the solver again on a stored finding, with the finding's settings. None if it no longer shows."""
    summary = read_summary(folder)
    try:
        specimen = _stored_specimen(folder, summary)
    except InputError:
        return None
    if "settings" in summary:
        runner = replace(runner, settings=Settings(**summary["settings"]), seed=summary["solver_seed"])
    trial = runner.run(specimen)
    if trial.failure != summary["failure"] or needs_reference(trial.run):
        trials = certified_trials(trial, min(_PROOF_SECONDS, runner.seconds_left()))
        refuted = next((one for one in trials if one.failure == summary["failure"]), None)
        if refuted is None:
            return None
        trial = refuted
    return Dossier(
        trial,
        runner,
        runner.profile,
        origin={key: summary[key] for key in _ORIGIN_KEYS if key in summary},
        variables_at_first=summary["variables_at_first"],
        draw={key: summary[key] for key in _DRAW_KEYS},
        case_files={
            path.name: path.read_bytes() for path in folder.glob(f"{CASE_FOLDER}/*") if path.is_file()
        },
    )


def as_in_file(program: ConicProgram) -> ConicProgram:
    """The program as `run` reads it from a finding's instance file, where bounds are ordinary rows."""
    flat = program.with_bounds_as_rows()
    return replace(
        flat, row_blocks={name: rows for name, rows in flat.row_blocks.items() if name != LOWER_BOUNDS}
    )


def _stored_specimen(folder: Path, summary: Mapping[str, Any]) -> Specimen:
    program = read_instance(folder / INSTANCE)
    upper_rows = np.arange(program.row_count - summary.get("upper_bound_count", 0), program.row_count)
    upper = program.upper.copy()
    upper[program.matrix[upper_rows].indices] = 0.0 - program.offset[upper_rows]
    program = replace(without_rows(program, upper_rows), upper=upper)
    is_lower_bound = np.isin(np.arange(program.row_count), summary.get("lower_bound_rows", []))
    program = with_lower_bound_rows(program, is_lower_bound)
    witness = read_solution(folder / WITNESS, program).point if (folder / WITNESS).is_file() else None
    return Specimen(program, witness=witness)
