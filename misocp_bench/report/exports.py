"""The standings as a Markdown table and as a LaTeX table."""

import html
import re
from collections.abc import Sequence

from misocp_bench.report.statistics import Standing, grouped, standings
from misocp_bench.verdicts.run_record import VERDICTS, Run

HEADER = ("solver", *VERDICTS, "compared", "mean seconds", "scaled")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # a bare [ or * would be read as part of the row break before it
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}


def divisions(runs: Sequence[Run]) -> dict[bool, list[Run]]:
    """The runs by whether they are relaxed, the integer ones first. The two are never ranked together."""
    return dict(sorted(grouped(runs, lambda run: run.relaxed).items()))


def markdown_table(runs: Sequence[Run]) -> str:
    """The standings in Markdown: one table for the integer runs, and one for the relaxed."""
    ruler = ["---"] + ["--:"] * (len(HEADER) - 1)
    tables = []
    for group in divisions(runs).values():
        body = [[_markdown_text(cell) for cell in _cells(row)] for row in standings(group)]
        tables.append("".join(f"| {' | '.join(row)} |\n" for row in [list(HEADER), ruler, *body]))
    return "\n".join(tables)


def latex_table(runs: Sequence[Run]) -> str:
    """The standings as one LaTeX `tabular`, with a rule between the integer and the relaxed runs."""
    alignment = "l" + "r" * (len(HEADER) - 1)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", _latex_row(HEADER), r"\hline"]
    for group in divisions(runs).values():
        lines += [_latex_row(_cells(row)) for row in standings(group)]
        lines.append(r"\hline")
    return "\n".join([*lines, r"\end{tabular}", ""])


def _cells(row: Standing) -> list[str]:
    counts = [str(row.counts[verdict]) for verdict in VERDICTS]
    means = ["-" if value is None else f"{value:.2f}" for value in (row.mean_seconds, row.scaled_mean)]
    return [row.label, *counts, str(row.compared), *means]


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _markdown_text(cell: str) -> str:
    without_tags = html.escape(_on_one_line(cell), quote=False)
    return re.sub(r"([\\`*_\[\]|$~!@#:])", r"\\\1", without_tags)


def _latex_row(cells: Sequence[str]) -> str:
    escaped = (_on_one_line(cell).translate(str.maketrans(_LATEX)) for cell in cells)
    return " & ".join(escaped) + r" \\"
