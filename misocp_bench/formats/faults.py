"""How a reader that works on whole arrays reports the faulty and the doubtful lines of a file."""

import warnings
from abc import ABC, abstractmethod
from pathlib import Path

import numpy as np

from misocp_bench.formats.words import Words, quoted
from misocp_bench.support.arrays import Ints, Mask
from misocp_bench.support.errors import InputError


class LineError(InputError):
    """A fault at the given `line` of a file, counted from 1."""

    line = 0


def first_true(mask: Mask) -> int | None:
    """The index of the first true entry, or None."""
    return int(mask.argmax()) if mask.any() else None


class FaultReporter(ABC):
    """A file, or a part of one, with its own numbering of lines."""

    path: Path

    @abstractmethod
    def file_line(self, line: int) -> int:
        """The number that a line has in the whole file, counted from 1."""

    def error(self, cause: str, line: int = 0) -> LineError:
        """The error that names the file, the line and the cause."""
        number = self.file_line(line)
        error = LineError(f"{self.path}, line {number}: {cause}")
        error.line = number
        return error

    def refuse(self, faulty: Mask, lines: Ints, cause: str, *words: Words) -> None:
        """Raises if any entry is faulty, at the earliest of their `lines`.

        Each `{}` in the cause is filled with that entry's word from the next array in `words`.
        """
        if not faulty.any():
            return
        first = np.flatnonzero(faulty)[lines[faulty].argmin()]
        fillings = [quoted(array[first]) for array in words]
        raise self.error(cause.format(*fillings), int(lines[first]))


class Remarks:
    """What a reader has to say about a file that it could read. Each remark keeps the first line that it fits."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._warnings: list[tuple[int, str]] = []
        self._disputes: list[tuple[int, str]] = []

    def warn(self, line: int, words: str) -> None:
        """Notes something that the user should hear of."""
        self._warnings.append((line, words))

    def dispute(self, line: int, words: str, *, warn: bool = False) -> None:
        """Notes a place on which solvers' readers differ."""
        self._disputes.append((line, words))
        if warn:
            self.warn(line, words)

    def disputes(self) -> tuple[str, ...]:
        """The disputed places, in the file's order."""
        return _first_of_each(self._disputes)

    def issue_warnings(self) -> None:
        """Hands the warnings to Python, once it is clear that the file is not refused."""
        for remark in _first_of_each(self._warnings):
            warnings.warn(f"{self._path}, {remark}", stacklevel=3)


def _first_of_each(remarks: list[tuple[int, str]]) -> tuple[str, ...]:
    first_lines: dict[str, int] = {}
    for line, words in sorted(remarks):
        first_lines.setdefault(words, line)
    return tuple(f"line {line}: {words}" for words, line in first_lines.items())
