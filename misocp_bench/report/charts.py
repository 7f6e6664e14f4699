"""The charts, as SVG text."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import median
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from misocp_bench.report.statistics import LEAST_SECONDS, attempted, by_solver, grouped, performance_ratios
from misocp_bench.report.terms import DIAL_MEANINGS
from misocp_bench.support.text import printable
from misocp_bench.verdicts.run_record import Run

LEAST_ERROR = 1e-10
_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#333333",
    "#e69f00",
    "#56b4e9",
    "#8c564b",
)  # colour-blind safe
_DASHES = ("-", (0, (5, 1.5)), (0, (1.5, 1.2)), (0, (5, 1.5, 1.5, 1.5)))
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "misocp-bench",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.titlesize": 10,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.linewidth": 1.8,
}
_PLAIN = FuncFormatter(lambda value, _: re.sub(r"e([+-])0", r"e\1", f"{value:g}"))


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    caption: str
    svg: str


@contextmanager
def chart_style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.simplefilter("ignore")  # of glyphs that the browser will supply
        yield


def _logarithmic(axes: Any, which: str) -> None:
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(_PLAIN)
    axis.set_minor_formatter(NullFormatter())
    axes.minorticks_off()


def _short(text: str) -> str:
    return printable(text if len(text) <= 26 else f"{text[:12]}…{text[-13:]}")


class Painter:
    """Each solver keeps one colour and dash through all charts. Use it under `chart_style`."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._styles: dict[str, dict[str, Any]] = {
            label: {"color": _COLOURS[i % len(_COLOURS)], "linestyle": _DASHES[(i + i // 8) % len(_DASHES)]}
            for i, label in enumerate(labels)
        }

    def _svg(self, figure: Figure, labels: Sequence[str], columns: int = 2) -> str:
        """Puts the legend under the axes, in room of its own."""
        rows = math.ceil(len(labels) / columns)
        width, height = figure.get_size_inches()
        figure.set_size_inches(width, total := height + 0.22 * rows + 0.1)
        figure.subplots_adjust(
            left=0.82 / width, right=0.97, top=1 - 0.3 / total, bottom=(total - height + 0.5) / total
        )
        handles = [Line2D([], [], **self._styles[label]) for label in labels]
        legend = figure.legend(handles, ["-"] * len(labels), loc="lower center", ncols=columns)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(_short(label))  # a label that starts with _ would be left out
        figure.savefig(
            buffer := io.StringIO(),
            format="svg",
            metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")),
        )
        return buffer.getvalue()[buffer.getvalue().index("<svg") :]

    def _counts(
        self, series: dict[str, list[float]], ends: tuple[float, float], names: tuple[str, str], per: int = 0
    ) -> str:
        """For each solver, how many of its values are at most x; as a share if `per` is given."""
        axes = (figure := Figure(figsize=(4.9, 3.0))).subplots()
        for label, values in series.items():
            steps = sorted(min(max(value, ends[0]), ends[1]) for value in values if value < math.inf)
            heights = [100 * count / per if per else count for count in (*range(len(steps) + 1), len(steps))]
            axes.step([ends[0], *steps, ends[1]], heights, where="post", **self._styles[label])
        _logarithmic(axes, "x")
        top = 100 if per else max(axes.get_ylim()[1], 1)
        axes.set(xlabel=names[0], ylabel=names[1], ylim=(-0.02 * top, 1.03 * top))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        return self._svg(figure, list(series))

    def overview(self, runs: Sequence[Run], suffix: str) -> Iterator[Chart]:
        solvers, ratios = by_solver(attempted(runs)), performance_ratios(runs)
        compared = max(map(len, ratios.values()), default=0)
        if compared and (len(ratios) > 1 or not suffix):
            widest = max([10.0, *(1.5 * r for group in ratios.values() for r in group if r < math.inf)])
            yield Chart(
                f"profile{suffix}",
                "Performance profile",
                f"The share solved within a factor of the fastest solver's time, of the {compared:,} runs "
                "that every solver could attempt. Higher is better.",
                self._counts(ratios, (1, widest), ("time over the fastest solver's", "% solved"), compared),
            )
        if not solvers:
            return
        times = {
            s: [r.solve_seconds or 0.0 for r in group if r.verdict == "solved"]
            for s, group in solvers.items()
        }
        limit = max([1.0, *(r.time_limit for r in runs if r.time_limit < math.inf)])
        yield Chart(
            f"solved{suffix}",
            "Solved against time",
            "On all that each solver could attempt; a licence may keep one from some.",
            self._counts(times, (LEAST_SECONDS, limit), ("seconds", "runs solved")),
        )
        errors = {
            s: [r.reference_error for r in group if r.reference_error is not None]
            for s, group in solvers.items()
        }
        if any(errors.values()):
            yield Chart(
                f"error{suffix}",
                "Distance from the optimum",
                "How many runs ended with an objective this close to it, at a limit too. Further left is better.",
                self._counts(
                    errors, (LEAST_ERROR, 1), ("relative error of the objective", "runs at most this far off")
                ),
            )

    def bounds_over_time(self, runs: Sequence[Run]) -> str:
        """For export. The page draws its own, for any instance."""
        axes, optimum = (figure := Figure(figsize=(4.9, 3.0))).subplots(), runs[0].reference or 0.0
        values = [optimum]
        for run in runs:
            events = run.events()
            for position, width in ((1, 2.2), (2, 1.0)):
                known = [(max(e[0], 1e-3), value) for e in events if (value := e[position]) is not None]
                if known:
                    style = {**self._styles[run.label], "linewidth": width, "markevery": [0]}
                    axes.step(*zip(*known, strict=True), where="post", marker=".", **style)
                    values += [value for _, value in known]
        axes.axhline(optimum, color="black", linewidth=0.8, zorder=1)
        reach = max(1.0, abs(optimum))  # early bounds can be far larger than the optimum
        low, high = max(min(values), optimum - reach), min(max(values), optimum + reach)
        margin = 0.08 * (high - low) + 1e-4 * reach
        _logarithmic(axes, "x")
        axes.set(xlabel="seconds", ylabel="objective", ylim=(low - margin, high + margin))
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.set_title(f"{_short(runs[0].instance)}: incumbent thick, bound thin", fontsize=9)
        return self._svg(figure, [run.label for run in runs])

    def dial(self, runs: Sequence[Run], name: str) -> Chart:
        first, values = runs[0], sorted({run.dial_value or 0.0 for run in runs})
        formulations = sorted({run.formulation for run in runs})
        figure = Figure(figsize=(4.9 * len(formulations), 5.0))
        grid = figure.subplots(2, len(formulations), sharex=True, sharey="row", squeeze=False)
        for (above, below), formulation in zip(grid.T, formulations, strict=True):
            for label, group in by_solver(run for run in runs if run.formulation == formulation).items():
                self._along(
                    above, label, values, [(r, max(r.solve_seconds or 0.0, LEAST_SECONDS)) for r in group]
                )
                errors = [
                    (r, max(r.reference_error, LEAST_ERROR)) for r in group if r.reference_error is not None
                ]
                self._along(below, label, values, errors)
            above.set_title(formulation)
            ticks = range(0, len(values), math.ceil(len(values) / 8))
            below.set_xticks(ticks, [_PLAIN(values[tick]) for tick in ticks], fontsize=8)
            below.set(xlabel=first.dial, ylim=(LEAST_ERROR / 4, 4))
        for axes, quantity in zip(grid[:, 0], ("seconds", "relative error"), strict=True):
            _logarithmic(axes, "y")
            axes.set_ylabel(quantity)
        figure.subplots_adjust(wspace=0.06, hspace=0.1)
        title = f"{first.suite}: {first.series}, problem {first.problem}"
        caption = "A dot is a solved run, and a cross any other. Each column is a formulation."
        if first.dial in DIAL_MEANINGS:
            caption += f" The dial {first.dial} is {DIAL_MEANINGS[first.dial]}."
        return Chart(name, title, caption, self._svg(figure, list(by_solver(runs)), 2 * len(formulations)))

    def _along(self, axes: Any, label: str, values: list[float], points: list[tuple[Run, float]]) -> None:
        places, style = {value: place for place, value in enumerate(values)}, self._styles[label]
        heights = {id(run): height for run, height in points}
        columns = sorted(
            grouped((run for run, _ in points), lambda run: places[run.dial_value or 0.0]).items()
        )
        middles = [median(heights[id(run)] for run in group) for _, group in columns]
        axes.plot([place for place, _ in columns], middles, **style, linewidth=1.2)
        for marker, solved in (("o", True), ("x", False)):
            marks = [(places[r.dial_value or 0.0], h) for r, h in points if (r.verdict == "solved") == solved]
            if marks:
                axes.plot(*zip(*marks, strict=True), marker, color=style["color"], markersize=5)
