"""A generic case, and its keys in a suite file."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from misocp_bench.families.case import Case
from misocp_bench.families.generic.shapes import SHAPES
from misocp_bench.families.keys import CaseKeys, SuiteFolder, Whole, lower_case

MAX_SIZE = 6
_DEFAULT_SIZE = 2


def _known_shape(name: str) -> str:
    if name in SHAPES:
        return name
    close = difflib.get_close_matches(name, SHAPES, n=1)
    advice = f"did you mean {close[0]!r}?" if close else f"the shapes are {', '.join(SHAPES)}"
    raise ValueError(f"no such shape; {advice}")


ShapeName = Annotated[str, BeforeValidator(lower_case), AfterValidator(_known_shape)]
Size = Annotated[Whole, Field(ge=1, le=MAX_SIZE)]


@dataclass(frozen=True)
class GenericCase(Case):
    """The program that a shape draws from a seed, at a size."""

    shape: ShapeName
    seed: Whole
    size: Size

    @property
    def series(self) -> str:
        return self.shape

    @property
    def estimated_seconds(self) -> float:
        return 0.05

    def simpler(self) -> Iterator[Self]:
        return (replace(self, size=size) for size in range(1, self.size))


class GenericKeys(CaseKeys):
    """The keys of generic cases in a suite file. `docs/generic.md` describes them."""

    alternatives = (({"seed", "size"}, {"draws"}),)

    shape: ShapeName
    seed: Whole = 0
    size: Size = _DEFAULT_SIZE
    # Pairs [seed, size], for the cases NAME-01, NAME-02 and so on.
    draws: (
        Annotated[list[Annotated[list[Whole], Field(min_length=2, max_length=2)]], Field(min_length=1)] | None
    ) = None

    @model_validator(mode="after")
    def _draws_fit(self) -> Self:
        if self.draws and self.model_fields_set & {"seed", "size"}:
            raise ValueError("give either draws, or seed and size")
        for seed, size in self.draws or ():
            if not 1 <= size <= MAX_SIZE:
                raise ValueError(f"draws has [{seed}, {size}], but a size is from 1 to {MAX_SIZE}")
        return self

    def count(self, folder: SuiteFolder) -> int:
        return len(self.draws) if self.draws else 1

    def cases(self, folder: SuiteFolder) -> Iterator[GenericCase]:
        if self.draws is None:
            yield GenericCase(self.name, self.shape, self.seed, self.size)
            return
        for number, (seed, size) in enumerate(self.draws, 1):
            yield GenericCase(f"{self.name}-{number:02}", self.shape, seed, size)
