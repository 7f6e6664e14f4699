"""A case: the parameters that a family's problems are made from."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Self

from misocp_bench.support.files import fingerprint


@dataclass(frozen=True)
class Case:
    """A subclass adds its parameters as fields. Every method has a default."""

    name: str

    def parameters(self) -> dict[str, object]:
        """Return the fields as JSON values, with the name left empty."""
        return asdict(replace(self, name=""))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the parameters, which depends neither on the name nor on the machine."""
        return fingerprint(self.parameters())

    @property
    def series(self) -> str:
        """The label by which reports group the case. If it is empty, the name of its table in the suite serves."""
        return ""

    def sizes(self) -> dict[str, int]:
        """Return the family's own measures of the case's size, by the heading that `list` gives them."""
        return {}

    @property
    def estimated_seconds(self) -> float:
        """About how long it takes to prove the case and write it. By default, two cases are worth two cores."""
        return 1.0

    @property
    def peak_bytes(self) -> int:
        """About how much memory it takes to prove the case and write it, beyond that of an idle process."""
        return 0

    def lacks(self, formulation: str) -> str:
        """Return why the case cannot be written in this formulation of its family, or "" if it can."""
        return ""

    def simpler(self) -> Iterator[Self]:
        """Yield cases that may show the same bug in a solver, starting with the largest simplification."""
        return iter(())
