"""Turns how a solver ended, the file that it left and what it printed into an answer."""

import math
import signal
from dataclasses import replace
from pathlib import Path

import numpy as np

from misocp_bench.adapters.answer import LIMITS, NOT_STATED, Answer, Status, finite
from misocp_bench.adapters.infinity import has_far_sides, passes_a_far_side
from misocp_bench.adapters.patterns import Output, Printed, read_output
from misocp_bench.adapters.profile import Profile
from misocp_bench.adapters.trace import last_state
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.format import FileLayout
from misocp_bench.formats.own_variables import complete_point
from misocp_bench.formats.solutions import SolutionFile, Stated, read_solution
from misocp_bench.harness.integer_range import allowing_for_integer_range
from misocp_bench.harness.process.pool import Ending
from misocp_bench.support.errors import InputError
from misocp_bench.support.text import printable

_WITH_A_POINT = (Status.OPTIMAL, Status.INACCURATE, *LIMITS)
_TRUE_OF_A_RELAXATION = (Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED)
_INFINITE_BOUND = 1e20  # stands for an infinite one, so that reports can compute with it


def answer_after(ending: Ending, path: Path, program: ConicProgram, profile: Profile, best: float) -> Answer:
    """The answer of a solver that has ended, in the program's terms. `path` is where it was to write it.

    `best` is the best value that a point is known to reach, or infinite.
    """
    if profile.negates(program):
        answer = _negated(_as_given(ending, path, profile.as_given(program), profile, -best))
    else:
        answer = _as_given(ending, path, program, profile, best)
    answer = allowing_for_integer_range(answer, program, profile.largest_integer, best)
    return _allowing_for_infinity(answer, program, profile.infinity, best)


def _as_given(ending: Ending, path: Path, program: ConicProgram, profile: Profile, best: float) -> Answer:
    if ending.not_started:
        return Answer(status=Status.UNAVAILABLE, message=ending.not_started)
    if ending.code < 0 and not ending.stopped:
        name = _signal_name(-ending.code)
        return Answer(status=Status.CRASH, native_status=name, message="the solver died on a signal")
    layout = profile.layout(program)
    try:
        output = read_output(profile.table.patterns, ending.log)
        # An adapter or a function is told in which order to answer.
        needs_names = bool(profile.table.command) and not profile.file_format.has_variable_order
        answer = read_answer(path, program, output, best, layout, needs_names)
    except InputError as error:
        cause = str(error).replace(str(path), "its answer")
        answer = Answer(status=Status.CRASH, native_status=f"exit code {ending.code}", message=cause)
    if not ending.stopped:
        return answer
    if answer.status == Status.CRASH or ending.stopped == "memory" or _cut_short(path):
        kept = _kept_by_adapter(path.parent, program, layout) if profile.adapter else None
        answer = kept or Answer(status=Status.TIME_LIMIT, native_status="killed")
    if answer.status == Status.UNAVAILABLE:
        return answer
    if ending.stopped == "memory":
        used = f"killed at {ending.peak_bytes / 2**20:,.0f} MB, over the memory limit"
        return replace(answer, status=Status.MEMORY_LIMIT, message=used)
    return replace(answer, message=f"ran past its time limit, and was killed after {ending.seconds:.1f} s")


def _signal_name(number: int) -> str:
    return signal.Signals(number).name if number in set(signal.Signals) else str(number)


def _kept_by_adapter(folder: Path, program: ConicProgram, layout: FileLayout | None) -> Answer | None:
    kept = last_state(folder, layout.variable_count if layout else program.own_variable_count)
    if kept and kept.x is not None:
        values = np.asarray(kept.x)
        kept.x = (values[layout.places] if layout else complete_point(program, values)).tolist()
    return kept


def _allowing_for_infinity(answer: Answer, program: ConicProgram, infinity: float, best: float) -> Answer:
    """An answer is set aside if it may rest on a number that is infinite to the solver."""
    if infinity <= abs(best) < math.inf:
        cause = f"the objective reaches {best:g}"
    elif has_far_sides(program, infinity) and _may_rest_on_a_far_side(answer, program, infinity, best):
        cause = f"it said {answer.status} of the instance without its largest sides and bounds"
    else:
        return answer
    return Answer(
        status=Status.UNAVAILABLE,
        native_status=answer.native_status,
        message=f"{cause}: the solver takes {infinity:g} for infinite",
        version=answer.version,
    )


def _may_rest_on_a_far_side(answer: Answer, program: ConicProgram, infinity: float, best: float) -> bool:
    """Whether the answer could be true of the relaxation that the solver read, and false of the program."""
    if answer.status in _TRUE_OF_A_RELAXATION:
        is_unbounded = best == (math.inf if program.sense == "max" else -math.inf)
        return not is_unbounded
    if answer.x is None:
        return answer.objective is not None or answer.status == Status.READ_ERROR
    return passes_a_far_side(program, infinity, np.asarray(answer.x, dtype=float))


def read_answer(
    path: Path,
    program: ConicProgram,
    output: Output | None = None,
    best: float = math.inf,
    layout: FileLayout | None = None,
    needs_names: bool = False,
) -> Answer:
    """The answer in a solver's file and in what the profile's patterns found in its `output`.

    `best` is as in `answer_after`. `layout` is that of the solver's instance file, if it reorders the variables.
    With `needs_names`, that file fixes no order, so a bare list of values is refused.
    """
    output = output or Output()
    if output.status and (output.status not in _WITH_A_POINT or not _has_content(path)):
        solution = SolutionFile(None, Stated())  # without a point, solvers write nothing, or anything
    elif path.exists():
        solution = read_solution(path, program, [layout] if layout else [])
    else:
        raise InputError("it wrote no answer")
    if needs_names and solution.is_by_position:
        raise InputError(
            f"{path}: has values without names, but readers number this file's variables differently"
        )
    stated = _with_output(solution, output, program, best)
    status = stated.status or Status.OTHER_LIMIT
    if status not in set(Status):
        raise InputError(f"{path}: the status {status[:40]!r} is not one of {', '.join(Status)}")
    if not (stated.status or stated.native_status or solution.point is not None):
        raise InputError(f"{path}: holds neither a status nor a point")
    nodes = _size(stated.nodes)
    native_status = _text(stated.native_status)
    if native_status == NOT_STATED:  # the judge takes these words to mean that there was no status
        native_status = ""

    def bound(value: float | None) -> float | None:
        return _stated_bound(value, program.sense)

    answer = Answer(
        status=status,
        native_status=native_status or stated.status or NOT_STATED,
        message=_text(stated.message),
        seconds=_size(stated.seconds),
        nodes=None if nodes is None else int(nodes),
        root_bound=bound(stated.root_bound),
        trace=[(seconds, finite(incumbent), bound(value)) for seconds, incumbent, value in stated.trace],
        version=_text(stated.version),
        drop_threshold=_size(stated.drop_threshold),
        own_residual=_size(stated.own_residual) or 0.0,
        own_integrality=_size(stated.own_integrality) or 0.0,
        own_relative=_size(stated.own_relative) or 0.0,
        scaled_residual=_size(stated.scaled_residual) or 0.0,
        printed_digits=stated.printed_digits,
    )
    if status in _WITH_A_POINT:  # beside another status, the numbers mean nothing
        answer.x = solution.point  # type: ignore[assignment]
        answer.bound = bound(stated.bound)
        if "bound" in output.numbers:  # it was rounded, and may then have been weakened by as much again
            answer.bound_rounding = 2 * output.numbers["bound"].rounding
        # A solver that was stopped before it had a point may give a huge objective for "none".
        found_nothing = status != Status.OPTIMAL and solution.point is None
        answer.objective = finite(stated.objective) if found_nothing else stated.objective
    return answer


def _stated_bound(value: float | None, sense: str) -> float | None:
    """A huge bound on the far side means that there is none. On the other side it says that no point exists."""
    if value is None or math.isnan(value) or finite(value) is not None:
        return finite(value)
    says_nothing = (value > 0) == (sense == "max")
    if says_nothing:
        return None
    return value if math.isfinite(value) else math.copysign(_INFINITE_BOUND, value)


def _with_output(solution: SolutionFile, output: Output, program: ConicProgram, best: float) -> Stated:
    """What the program printed wins over its file. No number is made false by the way it was rounded."""
    stated, numbers = solution.stated, output.numbers
    sign = 1 if program.sense == "min" else -1
    reached = best if solution.point is None else program.value(solution.point)

    def objective(printed: Printed) -> float:
        return reached if abs(printed.value - reached) <= printed.rounding else printed.value

    def bound(printed: Printed) -> float:
        """The printed bound, weakened to any attained value that rounds to it."""
        near = [value for value in (best, reached) if abs(printed.value - value) <= printed.rounding]
        if near or math.isfinite(best):
            return sign * min(sign * value for value in (printed.value, *near))
        return printed.value - sign * printed.rounding  # another run's point may yet come near it

    return replace(
        stated,
        status=output.status or stated.status,
        native_status=output.native_status or stated.native_status,
        version=output.version or stated.version,
        objective=objective(numbers["objective"]) if "objective" in numbers else stated.objective,
        bound=bound(numbers["bound"]) if "bound" in numbers else stated.bound,
        root_bound=bound(numbers["root_bound"]) if "root_bound" in numbers else stated.root_bound,
        nodes=numbers["nodes"].value if "nodes" in numbers else stated.nodes,
    )


def _negated(answer: Answer) -> Answer:
    """The answer of a solver that minimised minus the objective, in the instance's terms."""

    def minus(value: float | None) -> float | None:
        return None if value is None else 0.0 - value

    return replace(
        answer,
        objective=minus(answer.objective),
        bound=minus(answer.bound),
        root_bound=minus(answer.root_bound),
        trace=[(seconds, minus(incumbent), minus(bound)) for seconds, incumbent, bound in answer.trace],
    )


def _cut_short(path: Path) -> bool:
    """A list of values that a kill ended in mid-line would read as a point whose rest is 0."""
    return _has_content(path) and not path.read_bytes().endswith((b"\n", b"}", b">"))


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _text(words: str) -> str:
    return printable(words[:500]).strip()


def _size(value: float | None) -> float | None:
    """A count, a time or a tolerance: not negative, and None if it is not finite."""
    value = finite(value)
    return None if value is None else max(value, 0.0)
