"""Finds the `.solu` lines on other people's instances."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from misocp_bench.formats.solu import Line, read_solu, solu_files


class Listings:
    """Reads each list once, and remembers which of them were of any use."""

    def __init__(self) -> None:
        self._used: dict[Path, bool] = {}
        self._in_folder = cache(self._read_folder)

    def _read_folder(self, folder: Path) -> dict[str, list[tuple[Path, list[Line]]]]:
        by_name = defaultdict(list)
        for path in solu_files(folder):
            self._used[path] = False
            for name, lines in read_solu(path).items():
                by_name[name].append((path, lines))
        return by_name

    def lines_on(self, name: str, folders: Sequence[Path]) -> list[Line]:
        """From every list in these folders."""
        found = []
        for folder in dict.fromkeys(folder.resolve() for folder in folders):
            for path, lines in self._in_folder(folder).get(name, ()):
                self._used[path] = True
                found += lines
        return found

    def warn_of_unused(self) -> None:
        if unused := [str(path) for path, used in self._used.items() if not used]:
            more = f" and {len(unused) - 3} more" if unused[3:] else ""
            warnings.warn(
                f"{', '.join(unused[:3])}{more}: no line names any of these instances", stacklevel=1
            )
