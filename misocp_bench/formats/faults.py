"""How a reader that works on whole arrays reports the first faulty line of a file."""

from abc import ABC, abstractmethod

import numpy as np

from misocp_bench.formats.words import Words, quoted
from misocp_bench.support.arrays import Ints, Mask
from misocp_bench.support.errors import InputError


class FaultReporter(ABC):
    """A file, or a part of one, that can turn its own numbering of lines into an error."""

    @abstractmethod
    def error(self, cause: str, line: int = 0) -> InputError:
        """The error that names the file, the line and the cause."""

    def refuse(self, faulty: Mask, lines: Ints, cause: str, *words: Words) -> None:
        """Raises if any entry is faulty, at the earliest of their `lines`.

        Each `{}` in the cause is filled with that entry's word from the next array in `words`.
        """
        if not faulty.any():
            return
        first = np.flatnonzero(faulty)[lines[faulty].argmin()]
        fillings = [quoted(array[first]) for array in words]
        raise self.error(cause.format(*fillings), int(lines[first]))
