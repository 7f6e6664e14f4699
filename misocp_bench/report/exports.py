"""The standings in Markdown and in LaTeX, with the cautions and limits that the page states."""

import html
import re
import textwrap
from collections.abc import Sequence

from misocp_bench.report.standings import Table

_LIMITS_TITLE = "Limits of these results"
_HEADING_WIDTH = 12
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


def markdown_summary(tables: Sequence[Table], limits: Sequence[str]) -> str:
    """Each table under its title, and then the limits as a list."""
    blocks = []
    for table in tables:
        blocks.append(f"### {table.title}")
        if table.caution:
            blocks.append(f"**{_markdown_text(table.caution)}**")
        if table.rows:
            ruler = ["---"] + ["--:"] * (len(table.header) - 1)
            body = [[_markdown_text(cell) for cell in row] for row in table.rows]
            blocks.append("\n".join(f"| {' | '.join(row)} |" for row in [table.header, ruler, *body]))
        if table.notes:
            blocks.append(_markdown_text(" ".join(table.notes)))
    if limits:
        blocks.append(f"### {_LIMITS_TITLE}")
        blocks.append("\n".join(f"- {_markdown_text(limit)}" for limit in limits))
    return "\n\n".join(blocks) + "\n"


def latex_summary(tables: Sequence[Table], limits: Sequence[str]) -> str:
    """A `tabular` for each table, between paragraphs. It needs no package, and may stand inside a `table`."""
    blocks = []
    for table in tables:
        blocks.append(rf"\medskip\noindent\textbf{{{table.title}}}")
        if table.caution:
            blocks.append(rf"\noindent\emph{{{_latex_text(table.caution)}}}")
        if table.rows:
            blocks.append(_tabular(table))
        if table.notes:
            blocks.append(_latex_note(table.notes))
    if limits:
        blocks += [rf"\medskip\noindent\textbf{{{_LIMITS_TITLE}}}", _latex_note(limits)]
    return "\n\n".join(blocks) + "\n"


def _tabular(table: Table) -> str:
    alignment = "l" + "r" * (len(table.header) - 1)
    header = " & ".join(map(_latex_heading, table.header)) + r" \\"
    rows = [" & ".join(map(_latex_text, row)) + r" \\" for row in table.rows]
    lines = [rf"\noindent\begin{{tabular}}{{{alignment}}}", r"\hline", header, r"\hline", *rows, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}"])


def _latex_heading(heading: str) -> str:
    """A long heading is stacked, so that the table fits a page."""
    lines = textwrap.wrap(heading, _HEADING_WIDTH)
    if len(lines) == 1:
        return heading
    return r"\shortstack[r]{" + r"\\".join(lines) + "}"


def _latex_note(sentences: Sequence[str]) -> str:
    text = re.sub(
        r"(?<!\w)'(\w+)'", r"`\1'", _latex_text(" ".join(sentences))
    )  # LaTeX's opening quotation mark
    return rf"\noindent{{\footnotesize {text}\par}}"


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _markdown_text(cell: str) -> str:
    without_tags = html.escape(_on_one_line(cell), quote=False)
    return re.sub(r"([\\`*_\[\]|$~!@#]|:(?! ))", r"\\\1", without_tags)


def _latex_text(text: str) -> str:
    return _on_one_line(text).translate(str.maketrans(_LATEX))
