"""One HTML file that works offline, and the exports beside it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from misocp_bench.report.charts import Chart, Painter, chart_style
from misocp_bench.report.collection import SETTINGS, collect, mixed_settings
from misocp_bench.report.exports import divisions, latex_table, markdown_table, paver_trace
from misocp_bench.report.page_data import FAULTY, fault_of, page_data
from misocp_bench.report.statistics import attempted, by_solver, grouped, primal_progress, standings
from misocp_bench.report.terms import FAULT_MEANINGS, TERMS
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, path_list, write_atomically
from misocp_bench.verdicts.run_record import VERDICTS, Run
from misocp_bench.version import __version__

MAX_DIALS, MAX_TRACES = 8, 6


def write_report(
    results: PathLike | Sequence[PathLike],
    page: PathLike,
    *,
    tolerance: str | None = None,
    export: PathLike | None = None,
) -> list[str]:
    """Write the report, and into the folder `export` its tables, charts and PAVER trace.

    `tolerance` judges the runs again. Returns the warnings that the page shows.
    """
    if Path(page).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{page}: the report's name must end in .html; --export writes the other formats")
    collection = collect(path_list(results), tolerance)
    runs, warnings = collection.runs, mixed_settings(collection.runs)
    sweeps = _sweeps(runs)
    painter = Painter(sorted(by_solver(attempted(runs))))
    with chart_style():
        charts = {
            "integer": list(painter.overview([run for run in runs if not run.relaxed], "")),
            "relaxed": list(painter.overview([run for run in runs if run.relaxed], "-relaxed")),
            "dials": [painter.dial(group, f"dial-{n}") for n, group in enumerate(sweeps[:MAX_DIALS], 1)],
        }
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("web")), autoescape=True, undefined=StrictUndefined
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    html = templates.get_template("page.jinja").render(
        version=__version__,
        run_count=len(runs),
        instance_count=len({(run.instance, run.fingerprint) for run in runs}),
        verdict_counts=Counter(run.verdict for run in runs),
        warnings=warnings,
        verdicts=VERDICTS,
        terms=TERMS,
        faults=_fault_groups(runs),
        standings={relaxed: standings(group) for relaxed, group in divisions(runs).items()},
        primal=primal_progress([run for run in runs if not run.relaxed]),
        charts=charts,
        sweeps_left_out=len(sweeps[MAX_DIALS:]),
        data=page_data(collection),
        setups=_setups(runs),
        machines=sorted({run.machine for run in runs}),
    )
    write_atomically(Path(page), html)
    if export is not None:
        _export(Path(export), runs, painter, [chart for section in charts.values() for chart in section])
    return warnings


def _export(folder: Path, runs: Sequence[Run], painter: Painter, charts: list[Chart]) -> None:
    texts = {
        "summary.md": markdown_table(runs),
        "summary.tex": latex_table(runs),
        "paver.trc": paver_trace(runs),
        **{f"{chart.name}.svg": chart.svg for chart in charts},
    }
    with chart_style():
        for n, group in enumerate(_traces(runs)[:MAX_TRACES], 1):
            texts[f"bounds-{n}.svg"] = painter.bounds_over_time(group)
    for name, text in texts.items():
        write_atomically(folder / name, text)


@dataclass(frozen=True)
class _FaultGroup:
    verdict: str
    fault: str
    meaning: str
    counts: Counter[str]  # by solver


def _fault_groups(runs: Sequence[Run]) -> list[_FaultGroup]:
    """The gravest verdict first, and within it the commonest fault."""
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for run in runs:
        if run.verdict in FAULTY:
            counts[run.verdict, fault_of(run)][run.label] += 1
    groups = [_FaultGroup(*key, FAULT_MEANINGS[key[1]], count) for key, count in counts.items()]
    return sorted(groups, key=lambda group: (FAULTY.index(group.verdict), -group.counts.total()))


def _setups(runs: Sequence[Run]) -> list[Run]:
    """One run for each way in which a solver was set up. A crash may not have told its version."""
    found = grouped(runs, attrgetter("label", "parameters", *SETTINGS)).values()
    return [
        run
        for group in found
        for run in ({r.solver_version: r for r in group if r.solver_version}.values() or group[:1])
    ]


def _sweeps(runs: Sequence[Run]) -> list[list[Run]]:
    """The runs along each dial that has several values, the most runs first."""
    groups = grouped((r for r in attempted(runs) if r.dial), lambda r: (r.suite, r.series, r.problem, r.dial))
    return sorted((g for g in groups.values() if len({r.dial_value for r in g}) > 1), key=len, reverse=True)


def _traces(runs: Sequence[Run]) -> list[list[Run]]:
    """For each instance, every solver's first run with a trace. The longest traces come first."""
    traced = {
        (r.instance, r.label): r
        for r in reversed(attempted(runs))
        if r.trace and r.reference is not None and not r.relaxed
    }
    groups = grouped(traced.values(), lambda run: run.instance).values()
    return sorted(groups, key=lambda group: -sum(run.trace.count(" ") for run in group))
