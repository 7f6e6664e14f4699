"""The keys that every case of a suite file has. A family adds its own in a subclass."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from misocp_bench.families.case import Case
from misocp_bench.support.settings_file import Strict

SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._+-]{0,149}")  # it can be part of a file's name anywhere
MAX_WHOLE = 10**9
Content = TypeVar("Content")


def _safe_name(name: str) -> str:
    if not SAFE_NAME.fullmatch(name):
        raise ValueError("a name starts with a letter or digit, and has up to 150 of A-Z a-z 0-9 . _ + -")
    return name


def lower_case(value: Any) -> Any:
    """Return a text in lower case and without surrounding spaces, and any other value as it is."""
    return value.strip().lower() if isinstance(value, str) else value


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Positive = Annotated[float, Field(gt=0, lt=1e100)]
Whole = Annotated[int, BeforeValidator(_whole), Field(ge=0, le=MAX_WHOLE)]
Grade = Literal["", "easy", "hard", "unsolved", "open"]  # "open" is the older word for "unsolved"


@dataclass(frozen=True)
class SuiteFolder:
    """The folder of a suite file, where its cases find their data."""

    path: Path
    _contents: dict[Hashable, Any] = field(default_factory=dict)

    def read(self, reader: Callable[..., Content], *arguments: Hashable) -> Content:
        """Return `reader(*arguments)`, which is called only once however many cases ask for it."""
        if (reader, arguments) not in self._contents:
            self._contents[reader, arguments] = reader(*arguments)
        return self._contents[reader, arguments]


class CaseKeys(Strict):
    """One `[[case]]` table of a suite file, with its defaults and one value of its sweep filled in."""

    # Pairs of sets of keys that say the same thing in two ways.
    # A table that gives a key of one set does not inherit the keys of the other.
    alternatives: ClassVar[tuple[tuple[set[str], set[str]], ...]] = ()

    name: Annotated[str, AfterValidator(_safe_name)]
    family: str = ""
    formulation: Annotated[str, BeforeValidator(lower_case)] = ""
    problems: Annotated[list[str], Field(min_length=1)] | None = None
    grade: Grade = ""
    sweep: dict[str, list[Any]] = Field(default_factory=dict)

    def count(self, folder: SuiteFolder) -> int:
        """Return how many cases `cases` yields, without building them."""
        return 1

    def cases(self, folder: SuiteFolder) -> Iterator[Case]:
        """Yield the cases that the keys stand for, usually one. Raises ValueError if they make no sense."""
        raise NotImplementedError

    def dial(self, key: str) -> tuple[str, float] | None:
        """Return the name and value of the quantity that a sweep of `key` varies, or None if it is no number."""
        value = getattr(self, key)
        if isinstance(value, int | float):
            return key, float(value)
        return None
