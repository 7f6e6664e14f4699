"""The charts, as SVG text."""

import io
import math
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import median
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from misocp_bench.report.caveats import weaknesses
from misocp_bench.report.statistics import (
    LEAST_SECONDS,
    attempted,
    by_solver,
    common_runs,
    performance_ratios,
)
from misocp_bench.report.terms import DIAL_MEANINGS
from misocp_bench.support.text import printable
from misocp_bench.verdicts.run_record import Run

LEAST_ERROR = 1e-10  # smaller errors are drawn as this
_LINEAR_PERCENT = 0.01  # a chart of bounds is linear this close to the optimum, and logarithmic beyond
_WIDTH = 4.9  # inches, of one column of axes
_HEIGHT = 3.0
_LONGEST_LABEL = 26
# These can be told apart by the colour-blind.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#333333", "#e69f00", "#56b4e9", "#8c564b")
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


@dataclass(frozen=True)
class Chart:
    """A chart for the page. `name` is the stem of its exported file."""

    name: str
    title: str
    caption: str
    svg: str


@contextmanager
def chart_style() -> Iterator[None]:
    """The settings under which a `Painter` must draw."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.simplefilter("ignore")  # matplotlib warns of missing glyphs, which the browser supplies
        yield


def _tick_text(value: float, _position: int | None = None) -> str:
    """As 1e-6, not 1e-06."""
    return re.sub(r"e([+-])0", r"e\1", f"{value:g}")


def _make_logarithmic(axes: Any, which: str) -> None:
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(FuncFormatter(_tick_text))
    axis.set_minor_formatter(NullFormatter())
    axes.minorticks_off()


def _percent_from(optimum: float, value: float) -> float:
    """The value's distance from the optimum, in percent of max(1, |optimum|), and at most 100 either way."""
    percent = 100 * (value - optimum) / max(1.0, abs(optimum))
    return min(max(percent, -100.0), 100.0)


def _shortened(text: str) -> str:
    return printable(text if len(text) <= _LONGEST_LABEL else f"{text[:12]}…{text[-13:]}")


def _line_style(place: int) -> dict[str, Any]:
    """Each time the colours start again the dashes shift by one, so that no pair repeats early."""
    colour_round, colour = divmod(place, len(_COLOURS))
    return {"color": _COLOURS[colour], "linestyle": _DASHES[(place + colour_round) % len(_DASHES)]}


class Painter:
    """Draws the charts for these solvers, each in one colour and dash throughout. Use it under `chart_style`."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._styles = {label: _line_style(place) for place, label in enumerate(labels)}

    def overview(self, runs: Sequence[Run], suffix: str) -> Iterator[Chart]:
        """The charts of time and accuracy that these runs allow.

        The runs are all integer, with no `suffix`, or all relaxed, with a `suffix` for the charts' names.
        """
        ratios = performance_ratios(runs)
        compared = max(map(len, ratios.values()), default=0)
        is_lone_relaxed_solver = bool(suffix) and len(ratios) == 1
        if compared and not is_lone_relaxed_solver:
            doubts = weaknesses(next(iter(common_runs(runs).values())))
            yield self._performance_profile(ratios, compared, f"profile{suffix}", " ".join(doubts.values()))
        if attempted(runs):
            yield self._solved_against_time(runs, f"solved{suffix}")
        if any(run.reference_error is not None for run in attempted(runs)):
            yield self._distance_from_optimum(runs, f"error{suffix}")

    def _performance_profile(
        self, ratios: dict[str, list[float]], compared: int, name: str, doubts: str
    ) -> Chart:
        finite = [ratio for group in ratios.values() for ratio in group if ratio < math.inf]
        widest = max(10.0, 1.5 * max(finite, default=0.0))
        return Chart(
            name,
            "Performance profile",
            f"The share solved within a factor of the fastest solver's time, of the {compared:,} runs "
            "that every solver attempted. The left end shows who is fastest, and the right end who solves most. "
            + doubts,
            self._cumulative(ratios, (1, widest), "time over the fastest solver's", "% solved", compared),
        )

    def _solved_against_time(self, runs: Sequence[Run], name: str) -> Chart:
        times = {
            label: [run.solve_seconds or 0.0 for run in group if run.verdict == "solved"]
            for label, group in by_solver(attempted(runs)).items()
        }
        limit = max([1.0, *(run.time_limit for run in runs if run.time_limit < math.inf)])
        return Chart(
            name,
            "Solved against time",
            "Each line counts all that its solver attempted. Some solvers may have attempted fewer runs.",
            self._cumulative(times, (LEAST_SECONDS, limit), "seconds", "runs solved"),
        )

    def _distance_from_optimum(self, runs: Sequence[Run], name: str) -> Chart:
        errors = {
            label: [run.reference_error for run in group if run.reference_error is not None]
            for label, group in by_solver(attempted(runs)).items()
        }
        return Chart(
            name,
            "Distance from the optimum",
            "How many runs ended with an objective this close to it, at a limit too. Further left is better.",
            self._cumulative(
                errors, (LEAST_ERROR, 1), "relative error of the objective", "runs at most this far off"
            ),
        )

    def _cumulative(
        self,
        series: dict[str, list[float]],
        x_range: tuple[float, float],
        x_label: str,
        y_label: str,
        percent_of: int = 0,
    ) -> str:
        """For each solver, how many of its values are at most x: a count, or a percentage of `percent_of`."""
        figure = Figure(figsize=(_WIDTH, _HEIGHT))
        axes = figure.subplots()
        left, right = x_range
        for label, values in series.items():
            steps = sorted(min(max(value, left), right) for value in values if value < math.inf)
            counts = [*range(len(steps) + 1), len(steps)]
            heights = [100 * count / percent_of if percent_of else count for count in counts]
            axes.step([left, *steps, right], heights, where="post", **self._styles[label])
        _make_logarithmic(axes, "x")
        top = 100 if percent_of else max(axes.get_ylim()[1], 1)
        axes.set(xlabel=x_label, ylabel=y_label, ylim=(-0.02 * top, 1.03 * top))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        return self._svg_with_legend(figure, list(series))

    def bounds_over_time(self, runs: Sequence[Run]) -> str:
        """The incumbents and bounds of these runs on one instance, as SVG for export. The page draws its own."""
        figure = Figure(figsize=(_WIDTH, _HEIGHT))
        axes = figure.subplots()
        optimum = runs[0].reference or 0.0
        distances = [-_LINEAR_PERCENT, _LINEAR_PERCENT]
        for run in runs:
            events = run.events()
            incumbents = [(seconds, value) for seconds, value, _ in events if value is not None]
            bounds = [(seconds, value) for seconds, _, value in events if value is not None]
            for line, width in ((incumbents, 2.2), (bounds, 1.0)):
                if line:
                    times = [max(seconds, 1e-3) for seconds, _ in line]
                    values = [_percent_from(optimum, value) for _, value in line]
                    style = {**self._styles[run.label], "linewidth": width, "markevery": [0]}
                    axes.step(times, values, where="post", marker=".", **style)
                    distances += values
        axes.axhline(0, color="black", linewidth=0.8, zorder=1.9)
        _make_logarithmic(axes, "x")
        axes.set_yscale("symlog", linthresh=_LINEAR_PERCENT)
        axes.yaxis.set_major_formatter(FuncFormatter(_tick_text))
        limits = (1.5 * min(distances), 1.5 * max(distances))
        axes.set(xlabel="seconds", ylabel="% from the optimum", ylim=limits)
        axes.set_title(f"{_shortened(runs[0].instance)}: incumbent thick, bound thin", fontsize=9)
        return self._svg_with_legend(figure, [run.label for run in runs])

    def dial(self, runs: Sequence[Run], name: str) -> Chart:
        """Time and error along one dial, from the runs on its instances. Each formulation has a column."""
        first = runs[0]
        dial_values = sorted({run.dial_value or 0.0 for run in runs})
        formulations = sorted({run.formulation for run in runs})
        figure = Figure(figsize=(_WIDTH * len(formulations), 5.0))
        grid = figure.subplots(2, len(formulations), sharex=True, sharey="row", squeeze=False)
        for (above, below), formulation in zip(grid.T, formulations, strict=True):
            for label, group in by_solver(run for run in runs if run.formulation == formulation).items():
                times = [(run, max(run.solve_seconds or 0.0, LEAST_SECONDS)) for run in group]
                errors = [
                    (run, max(run.reference_error, LEAST_ERROR))
                    for run in group
                    if run.reference_error is not None
                ]
                self._draw_along_dial(above, label, dial_values, times)
                self._draw_along_dial(below, label, dial_values, errors)
            above.set_title(formulation)
            ticks = range(0, len(dial_values), math.ceil(len(dial_values) / 8))
            below.set_xticks(ticks, [_tick_text(dial_values[tick]) for tick in ticks], fontsize=8)
            below.set(xlabel=first.dial, ylim=(LEAST_ERROR / 4, 4))
        for axes, quantity in zip(grid[:, 0], ("seconds", "relative error"), strict=True):
            _make_logarithmic(axes, "y")
            axes.set_ylabel(quantity)
        figure.subplots_adjust(wspace=0.06, hspace=0.1)
        title = f"{first.suite}: {first.series}, problem {first.problem}"
        caption = (
            "A dot is a solved run, a cross a wrong answer or an error, and a triangle any other, such as a "
            "time-out. Lines join the medians of the solved runs. Each column is a formulation."
        )
        if first.dial in DIAL_MEANINGS:
            caption += f" The dial {first.dial} is {DIAL_MEANINGS[first.dial]}."
        svg = self._svg_with_legend(figure, list(by_solver(runs)), columns=2 * len(formulations))
        return Chart(name, title, caption, svg)

    def _draw_along_dial(
        self, axes: Any, label: str, dial_values: list[float], points: list[tuple[Run, float]]
    ) -> None:
        """A mark for each (run, height), and a line through the solved runs' median at each value of the dial."""
        style = self._styles[label]
        place_of = {value: place for place, value in enumerate(dial_values)}
        heights_at: dict[int, list[float]] = defaultdict(list)
        marks: dict[str, list[tuple[int, float]]] = {"o": [], "x": [], "^": []}
        for run, height in points:
            place = place_of[run.dial_value or 0.0]
            if run.verdict == "solved":
                heights_at[place].append(height)
                marks["o"].append((place, height))
            else:
                marks["x" if run.failed else "^"].append((place, height))
        places = sorted(heights_at)
        axes.plot(places, [median(heights_at[place]) for place in places], **style, linewidth=1.2)
        for marker, positions in marks.items():
            if positions:
                axes.plot(*zip(*positions, strict=True), marker, color=style["color"], markersize=5)

    def _svg_with_legend(self, figure: Figure, labels: Sequence[str], columns: int = 2) -> str:
        """Makes the figure taller, so that the legend fits under the axes. Lengths are in inches."""
        legend_rows = math.ceil(len(labels) / columns)
        width, axes_height = figure.get_size_inches()
        height = axes_height + 0.22 * legend_rows + 0.1
        figure.set_size_inches(width, height)
        figure.subplots_adjust(
            left=0.82 / width, right=0.97, top=1 - 0.3 / height, bottom=(height - axes_height + 0.5) / height
        )
        handles = [Line2D([], [], **self._styles[label]) for label in labels]
        # matplotlib drops a label that starts with _, so the real labels are set afterwards.
        legend = figure.legend(handles, ["-"] * len(labels), loc="lower center", ncols=columns)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(_shortened(label))
        buffer = io.StringIO()
        figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        document = buffer.getvalue()
        return document[document.index("<svg") :]
