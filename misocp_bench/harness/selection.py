"""Which of a target's instances a command keeps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from misocp_bench.families.keys import Grade
from misocp_bench.families.registry import problem_named
from misocp_bench.library.manifest import Entry
from misocp_bench.library.suite import matches
from misocp_bench.support.errors import InputError

_GRADES = tuple(grade for grade in get_args(Grade) if grade)


@dataclass(frozen=True)
class Selection:
    """Instances by name, problem and formulation. An empty choice keeps all."""

    only: str | Sequence[str] = ()
    problems: Sequence[str] = ()
    formulations: Sequence[str] = ()

    def keeps(self, entry: Entry) -> bool:
        """Whether a generated instance is among them."""
        problem = not self.problems or entry.problem in [problem_named(name) for name in self.problems]
        formulation = not self.formulations or entry.formulation in self.formulations
        return problem and formulation and matches(entry.name, self.only)


@dataclass(frozen=True)
class Difficulty:
    """Instances by size and grade."""

    max_variables: int | None = None
    grades: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.max_variables is not None and self.max_variables < 1:
            raise InputError(f"the most variables must be at least 1, not {self.max_variables}")
        for grade in self.grades:
            if grade not in _GRADES:
                raise InputError(f"a grade is one of {', '.join(_GRADES)}, not {grade!r}")

    def keeps(self, variables: int, grade: str) -> bool:
        """Whether an instance of this size and grade is among them."""
        if self.max_variables is not None and variables > self.max_variables:
            return False
        return not self.grades or _todays_word(grade) in map(_todays_word, self.grades)


def _todays_word(grade: str) -> str:
    return "unsolved" if grade == "open" else grade
