"""The results as a Markdown table, a LaTeX table and a PAVER trace."""

import math
import re
from collections.abc import Sequence

from misocp_bench.report.statistics import Standing, grouped, standings
from misocp_bench.verdicts.judge import knowledge
from misocp_bench.verdicts.reference import explainable
from misocp_bench.verdicts.run_record import VERDICTS, Run, Verdict

HEADER = ("solver", *VERDICTS, "compared", "mean seconds", "scaled")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # or it would be an argument of the row break before it
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}
_PAVER_ABSOLUTE, _PAVER_RELATIVE = 1e-4, 1e-6  # its defaults: a contradiction must pass both
_PAVER_COLUMNS = (
    "InputFileName,SolverName,Direction,ModelStatus,SolverStatus,"
    "ObjectiveValue,ObjectiveValueEstimate,SolverTime,NumberOfNodes"
)


def divisions(runs: Sequence[Run]) -> dict[bool, list[Run]]:
    """The integer runs and the relaxed ones, which are never ranked together."""
    return {
        relaxed: group for relaxed in (False, True) if (group := [r for r in runs if r.relaxed == relaxed])
    }


def cells(row: Standing) -> list[str]:
    means = ("-" if value is None else f"{value:.2f}" for value in (row.mean_seconds, row.scaled_mean))
    return [row.label, *(str(row.counts[verdict]) for verdict in VERDICTS), str(row.compared), *means]


def markdown_table(runs: Sequence[Run]) -> str:
    def text(cell: str) -> str:
        entities = cell.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return re.sub(r"([\\`*_\[\]|$~!@#:])", r"\\\1", " ".join(entities.split()))

    tables = []
    for group in divisions(runs).values():
        ruler = ["---"] + ["--:"] * (len(HEADER) - 1)
        rows = [HEADER, ruler, *([*map(text, cells(row))] for row in standings(group))]
        tables.append("".join(f"| {' | '.join(row)} |\n" for row in rows))
    return "\n".join(tables)


def latex_table(runs: Sequence[Run]) -> str:
    def line(row: Sequence[str]) -> str:
        return " & ".join("".join(_LATEX.get(c, c) for c in " ".join(cell.split())) for cell in row) + r" \\"

    lines = [rf"\begin{{tabular}}{{l{'r' * (len(HEADER) - 1)}}}", r"\hline", line(HEADER), r"\hline"]
    for group in divisions(runs).values():
        lines += [*(line(cells(row)) for row in standings(group)), r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def paver_trace(runs: Sequence[Run]) -> str:
    """A wrong answer is passed on as a failure with no values, never as its claim."""

    def name(text: str) -> str:
        return re.sub(r"^[^A-Za-z0-9]|[^\w.+-]", "_", text, flags=re.ASCII)  # the format has no quoting

    def number(value: float | None) -> str:
        return repr(value) if value is not None and math.isfinite(value) else "NA"

    dividers = {instance: _divider(group) for instance, group in grouped(runs, _paver_instance).items()}
    lines = ["* Trace Record Definition", f"* {_PAVER_COLUMNS}", "*"]
    for run in runs:
        objective, bound = _paver_values(run, dividers[instance := _paver_instance(run)])
        names = instance, run.solver + "-relaxed" * run.relaxed
        codes = (int(run.sense == "max"), *_paver_statuses(run, objective, bound))
        numbers = (objective, bound, run.solve_seconds, run.nodes)
        lines.append(",".join([*map(name, names), *map(str, codes), *map(number, numbers)]))
    return "\n".join([*lines, ""])


def _paver_instance(run: Run) -> str:
    """PAVER holds all runs on one name to one optimum, and a relaxation has another."""
    relaxed = run.relaxed and run.integers > 0
    return run.instance + ".relaxed" * relaxed + (f"-seed{run.seed}" if run.seed else "")


def _signed_values(run: Run) -> tuple[float, float]:
    """The objective and the bound, larger being better, and infinite where there is none to believe."""
    sign, objective, bound = 1 if run.sense == "max" else -1, run.objective, run.bound
    if run.failed or run.verdict == Verdict.UNAVAILABLE:
        return -math.inf, math.inf
    if bound is None and run.verdict == Verdict.SOLVED and (run.relaxed or not run.integers):
        bound = objective  # a continuous solve has no gap to stop at
    return -math.inf if objective is None else sign * objective, math.inf if bound is None else sign * bound


def _divider(runs: Sequence[Run]) -> float:
    """A signed value, within the reference, that no objective should pass and no bound fall short of."""
    objectives, bounds = zip(*map(_signed_values, runs), strict=True)
    references = [knowledge(run) for run in runs]
    known = next((one for one in references if one.refuted_by), references[0])
    return float(min(max(min(max(objectives), min(bounds)), known.attained), known.unbeatable))


def _paver_values(run: Run, divider: float) -> tuple[float | None, float | None]:
    """PAVER's tolerance is tighter than a solver's, so a value that it would fail is weakened."""
    sign, (objective, bound) = 1 if run.sense == "max" else -1, _signed_values(run)
    # Under half of PAVER's, since one run's objective is also held against another's bound.
    slack = 0.49 * max(_PAVER_ABSOLUTE, _PAVER_RELATIVE * abs(divider)) if math.isfinite(divider) else 0.0

    def weakened(value: float, excess: float) -> float | None:
        if not math.isfinite(value) or excess > explainable(divider):
            return None
        return sign * (divider if excess > slack else value)

    return weakened(objective, objective - divider), weakened(bound, divider - bound)


def _paver_statuses(run: Run, objective: float | None, bound: float | None) -> tuple[int, int]:
    """GAMS's model status and solver status. With model status 1, PAVER takes the objective for the bound."""
    if run.verdict == Verdict.UNAVAILABLE:
        return 14, 7
    if run.failed:
        return 14, 6 if run.status == "read_error" else 10
    if run.verdict == Verdict.LIMIT:
        return 14 if objective is None else 8, 3
    if objective is not None:
        return 1 if objective == bound and run.verdict != Verdict.INEXACT else 8, 1
    return {"infeasible": 10, "unbounded": 18}.get(run.status, 14), 1
