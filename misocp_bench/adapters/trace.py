"""A solver's progress, kept on disk as it comes, so that a run that is killed keeps what it had."""

import json
from array import array
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from misocp_bench.adapters.answer import Answer, Event, finite

_JOURNAL, _INCUMBENT = "journal", "incumbent"


class Trace:
    """The journal holds the answer of a solver that has found nothing yet, and then one event a line."""

    def __init__(self, folder: Path, empty: Answer) -> None:
        self.events: list[Event] = []
        self.root_bound: float | None = None
        self._folder = folder
        self._journal = (folder / _JOURNAL).open("w", buffering=1)
        self._journal.write(json.dumps(vars(empty)) + "\n")

    def note(self, seconds: float, incumbent: float | None, bound: float | None, nodes: float = 1) -> None:
        """Records the best value and the bound, if either has changed. At 0 nodes the bound is the root's."""
        if self._journal.closed:  # SCIP still raises events while it is freed
            return
        values = finite(incumbent), finite(bound)
        if values != (self.events[-1][1:] if self.events else (None, None)):
            self.events.append((seconds, *values))
            self._journal.write(json.dumps(self.events[-1]) + "\n")
        if nodes == 0 and values[1] is not None:
            self.root_bound = values[1]

    def keep(self, objective: float, x: Iterable[float]) -> None:
        """Stores a new incumbent, whole or not at all."""
        partial = self._folder / f"{_INCUMBENT}.partial"
        partial.write_bytes(array("d", [objective, *x]))
        partial.replace(self._folder / _INCUMBENT)

    def close(self) -> None:
        """Ends the journal. Later events are ignored."""
        self._journal.close()


def last_state(folder: Path, variables: int) -> Answer | None:
    """What a killed adapter had by then, if it had begun to solve."""
    journal, incumbent = folder / _JOURNAL, folder / _INCUMBENT
    # The last piece is empty, or a line that the kill cut short.
    lines = list(map(json.loads, journal.read_text().split("\n")[:-1])) if journal.exists() else []
    if not lines:
        return None
    events = [(seconds, value, bound) for seconds, value, bound in lines[1:]]
    answer = replace(Answer(**lines[0]), trace=events, bound=events[-1][2] if events else None)
    if incumbent.exists():
        values = array("d", incumbent.read_bytes())
        answer.objective, answer.x = values[0], values[1 : 1 + variables]
    return answer
