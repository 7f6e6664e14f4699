"""Turns how a solver ended, the file that it left and what it printed into an answer."""

import math
import signal
from dataclasses import replace
from pathlib import Path

from misocp_bench.adapters.answer import LIMITS, NOT_STATED, Answer, Status, finite
from misocp_bench.adapters.patterns import Output, Printed, read_output
from misocp_bench.adapters.profile import Profile
from misocp_bench.adapters.trace import last_state
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.solutions import SolutionFile, Stated, read_solution
from misocp_bench.harness.process.pool import Ending
from misocp_bench.support.errors import InputError
from misocp_bench.support.text import printable

_WITH_A_POINT = (Status.OPTIMAL, Status.INACCURATE, *LIMITS)


def answer_after(ending: Ending, path: Path, program: ConicProgram, profile: Profile, best: float) -> Answer:
    """`best` is the best value that a point is known to reach, or infinite."""
    if not profile.negates(program):
        return _as_given(ending, path, program, profile, best)
    return _negated(_as_given(ending, path, profile.as_given(program), profile, -best))


def _as_given(ending: Ending, path: Path, program: ConicProgram, profile: Profile, best: float) -> Answer:
    if ending.not_started:
        return Answer(status=Status.UNAVAILABLE, message=ending.not_started)
    if ending.code < 0 and not ending.stopped:
        name = signal.Signals(-ending.code).name if -ending.code in set(signal.Signals) else str(-ending.code)
        return Answer(status=Status.CRASH, native_status=name, message="the solver died on a signal")
    try:
        answer = read_answer(path, program, read_output(profile.table.patterns, ending.log), best)
    except InputError as error:
        cause = str(error).replace(str(path), "its answer")
        answer = Answer(status=Status.CRASH, native_status=f"exit code {ending.code}", message=cause)
    if not ending.stopped:
        return answer
    if answer.status == Status.CRASH or ending.stopped == "memory" or _cut_short(path):
        kept = last_state(path.parent, program.variable_count) if profile.adapter else None
        answer = kept or Answer(status=Status.TIME_LIMIT, native_status="killed")
    if ending.stopped == "memory":
        used = f"killed at {ending.peak_bytes / 2**20:,.0f} MB, over the memory limit"
        return replace(answer, status=Status.MEMORY_LIMIT, message=used)
    return replace(answer, message=f"ran past its time limit, and was killed after {ending.seconds:.1f} s")


def read_answer(
    path: Path, program: ConicProgram, output: Output | None = None, best: float = math.inf
) -> Answer:
    output = output or Output()
    if output.status and (output.status not in _WITH_A_POINT or not _has_content(path)):
        solution = SolutionFile(None, Stated())  # without a point, solvers write nothing, or anything
    elif path.exists():
        solution = read_solution(path, program)
    else:
        raise InputError("it wrote no answer")
    stated = _with_output(solution, output, program, best)
    status = stated.status or Status.OTHER_LIMIT
    if status not in set(Status):
        raise InputError(f"{path}: the status {status[:40]!r} is not one of {', '.join(Status)}")
    if not (stated.status or stated.native_status or solution.point is not None):
        raise InputError(f"{path}: holds neither a status nor a point")
    answer = Answer(
        status=status,
        native_status=_text(stated.native_status) or stated.status or NOT_STATED,
        message=_text(stated.message),
        seconds=_size(stated.seconds),
        nodes=None if (nodes := _size(stated.nodes)) is None else int(nodes),
        root_bound=finite(stated.root_bound),
        trace=[(seconds, finite(incumbent), finite(bound)) for seconds, incumbent, bound in stated.trace],
        version=_text(stated.version),
        drop_threshold=_size(stated.drop_threshold),
        own_residual=_size(stated.own_residual) or 0.0,
        own_integrality=_size(stated.own_integrality) or 0.0,
    )
    if status in _WITH_A_POINT:  # beside another status, the numbers mean nothing
        has_none = status != Status.OPTIMAL and solution.point is None
        answer.x, answer.bound = solution.point, finite(stated.bound)  # type: ignore[assignment]
        answer.objective = finite(stated.objective) if has_none else stated.objective
    return answer


def _with_output(solution: SolutionFile, output: Output, program: ConicProgram, best: float) -> Stated:
    """What the program printed wins over its file. No number is made false by the way it was rounded."""
    stated, numbers, sign = solution.stated, output.numbers, 1 if program.sense == "min" else -1
    reached = best if solution.point is None else program.value(solution.point)

    def objective(printed: Printed) -> float:
        return reached if abs(printed.value - reached) <= printed.rounding else printed.value

    def bound(printed: Printed) -> float:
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
    return None if (value := finite(value)) is None else max(value, 0.0)
