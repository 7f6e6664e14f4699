"""One HTML file that works offline, and the exports beside it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from misocp_bench.report.caveats import counted, report_limits
from misocp_bench.report.charts import Chart, Painter, chart_style
from misocp_bench.report.collection import SETTINGS, Collection, collect, mixed_settings
from misocp_bench.report.exports import latex_summary, markdown_summary
from misocp_bench.report.page_data import FAULTY, fault_of, page_data, shape_of
from misocp_bench.report.paver import paver_files
from misocp_bench.report.proprietary import proprietary_name_in
from misocp_bench.report.standings import MARKS_NOTE, answer_tables, time_tables
from misocp_bench.report.statistics import attempted, by_solver, grouped, instance_count, primal_progress
from misocp_bench.report.terms import FAULT_MEANINGS, TERMS
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, path_list, write_atomically
from misocp_bench.verdicts.run_record import VERDICTS, Run
from misocp_bench.version import __version__

MAX_DIALS = 8
MAX_TRACES = 6
# The files that one export may hold and another may lack
_OPTIONAL_FILE = re.compile(r"((profile|solved|error)(-relaxed)?|(dial|bounds)-\d+)\.svg|paver-relaxed\.trc")


def write_report(
    results: PathLike | Sequence[PathLike],
    page: PathLike,
    *,
    tolerance: str | None = None,
    export: PathLike | None = None,
    publishable: bool = False,
) -> list[str]:
    """Write the HTML file `page` from one or more results folders or files.

    `tolerance` judges the runs again. `export` is a folder for the tables, the charts and a PAVER trace.
    `publishable` leaves the runs of proprietary solvers out of the page and the exports.
    Returns the warnings that the page shows, and then any on what `publishable` did.
    """
    if Path(page).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{page}: the report's name must end in .html; --export writes the other formats")
    collection = collect(path_list(results), tolerance, publishable)
    runs = collection.runs
    warnings = mixed_settings(runs)
    if collection.proprietary:
        warnings.append(
            f"This report holds results of proprietary solvers: {_listed(collection.proprietary)}. "
            "Their licences may restrict publishing. The option --publishable leaves them out."
        )
    painter = Painter(sorted(by_solver(attempted(runs))))
    sweeps = _dial_sweeps(runs)
    with chart_style():
        charts = {
            "integer": list(painter.overview([run for run in runs if not run.relaxed], "")),
            "relaxed": list(painter.overview([run for run in runs if run.relaxed], "-relaxed")),
            "dials": [painter.dial(group, f"dial-{n}") for n, group in enumerate(sweeps[:MAX_DIALS], 1)],
        }
    html = _rendered(collection, warnings, charts, sweeps_left_out=len(sweeps[MAX_DIALS:]))
    write_atomically(Path(page), html)
    if export is not None:
        all_charts = [chart for section in charts.values() for chart in section]
        files = _export_files(runs, painter, all_charts, warnings)
        for name, text in files.items():
            write_atomically(Path(export, name), text)
        if publishable:
            _remove_earlier_files(Path(export), kept=set(files))
    if publishable:
        warnings += _publishing_notes(collection, html)
    return warnings


def _listed(products: dict[str, str]) -> str:
    """The solvers' names, each with its product unless the two are the same."""
    names = (
        name if name.lower() == product.lower() else f"{name} ({product})"
        for name, product in sorted(products.items())
    )
    return ", ".join(names)


def _publishing_notes(collection: Collection, html: str) -> list[str]:
    """For the terminal only: on the page they would be a trace of what was left out."""
    notes = []
    if collection.left_out:
        notes.append(
            f"Left out of the report: {_listed(collection.left_out)}. The results folder still holds those runs."
        )
    product = proprietary_name_in(html)
    if product:
        notes.append(f"The page still names {product}, in a path, a name or the log of another solver.")
    return notes


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("web")), autoescape=True, undefined=StrictUndefined
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    templates.filters["counted"] = counted
    return templates


def _rendered(
    collection: Collection, warnings: list[str], charts: dict[str, list[Chart]], sweeps_left_out: int
) -> str:
    runs = collection.runs
    return (
        _templates()
        .get_template("page.jinja")
        .render(
            version=__version__,
            run_count=len(runs),
            instance_count=instance_count(runs),
            verdict_counts=Counter(run.verdict for run in runs),
            warnings=warnings,
            verdicts=VERDICTS,
            terms=TERMS,
            faults=_fault_groups(runs),
            answer_tables=answer_tables(runs),
            time_tables=time_tables(runs),
            marks_note=MARKS_NOTE,
            limits=report_limits(runs),
            has_relaxed_runs=any(run.relaxed for run in runs),
            has_shapes=any(map(shape_of, runs)),
            primal=primal_progress([run for run in runs if not run.relaxed]),
            charts=charts,
            sweeps_left_out=sweeps_left_out,
            data=page_data(collection),
            setups=_setups(runs),
            machines=sorted({run.machine for run in runs}),
        )
    )


def _export_files(
    runs: Sequence[Run], painter: Painter, charts: list[Chart], warnings: list[str]
) -> dict[str, str]:
    """The text of each exported file, by its name."""
    tables = [*answer_tables(runs), *time_tables(runs)]
    limits = [*warnings, *report_limits(runs)]
    texts = {
        "summary.md": markdown_summary(tables, limits),
        "summary.tex": latex_summary(tables, limits),
        **paver_files(runs),
        **{f"{chart.name}.svg": chart.svg for chart in charts},
    }
    with chart_style():
        for n, group in enumerate(_traced_instances(runs)[:MAX_TRACES], 1):
            texts[f"bounds-{n}.svg"] = painter.bounds_over_time(group)
    return texts


def _remove_earlier_files(folder: Path, kept: set[str]) -> None:
    """An earlier export into this folder may show the runs that are now left out."""
    for path in folder.iterdir():
        if _OPTIONAL_FILE.fullmatch(path.name) and path.name not in kept:
            path.unlink()


@dataclass(frozen=True)
class _FaultGroup:
    verdict: str
    fault: str
    meaning: str
    runs: list[Run]

    def solvers(self) -> list[tuple[str, int, int]]:
        """Each solver, with on how many instances and in how many runs it had the fault. The worst is first."""
        counts = [(label, instance_count(own), len(own)) for label, own in by_solver(self.runs).items()]
        return sorted(counts, key=lambda count: count[1:], reverse=True)


def _fault_groups(runs: Sequence[Run]) -> list[_FaultGroup]:
    """The gravest verdict first, and within it the commonest fault."""
    faulty = [run for run in runs if run.verdict in FAULTY]
    groups = [
        _FaultGroup(verdict, fault, FAULT_MEANINGS[fault], group)
        for (verdict, fault), group in grouped(faulty, lambda run: (run.verdict, fault_of(run))).items()
    ]
    return sorted(groups, key=lambda group: (FAULTY.index(group.verdict), -len(group.runs)))


def _setups(runs: Sequence[Run]) -> list[Run]:
    """One run for each combination of solver, version, parameters and settings."""
    examples: list[Run] = []
    for group in grouped(runs, attrgetter("label", "parameters", *SETTINGS)).values():
        # A run that crashed may have no version. It gets no row of its own unless all are like that.
        by_version = {run.solver_version: run for run in group if run.solver_version}
        examples += by_version.values() or group[:1]
    return examples


def _dial_sweeps(runs: Sequence[Run]) -> list[list[Run]]:
    """The runs along each dial that has several values. The dial with the most runs comes first."""
    dialled = [run for run in attempted(runs) if run.dial]
    groups = grouped(dialled, attrgetter("suite", "series", "problem", "dial")).values()
    sweeps = [group for group in groups if len({run.dial_value for run in group}) > 1]
    return sorted(sweeps, key=len, reverse=True)


def _traced_instances(runs: Sequence[Run]) -> list[list[Run]]:
    """For each instance, every solver's first run with a trace. The longest traces come first."""
    first_runs = {
        (run.instance, run.label): run
        for run in reversed(attempted(runs))  # so that an earlier run overwrites a later one
        if run.trace and run.reference is not None and not run.relaxed
    }
    groups = grouped(first_runs.values(), lambda run: run.instance).values()
    return sorted(groups, key=lambda group: -sum(run.trace.count(" ") for run in group))
