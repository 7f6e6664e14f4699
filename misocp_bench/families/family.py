"""What a family of problems offers. Code outside `families/` knows this file and the registry, no more."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Self

from numpy.random import Generator

from misocp_bench.certificates.certificate import Certificate, NotCertified
from misocp_bench.certificates.repair import exact_point
from misocp_bench.conic.optimum import Bounds, Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.keys import CaseKeys
from misocp_bench.support.arrays import Floats, Mask
from misocp_bench.support.files import fingerprint

LAYOUT_VERSION = 2  # of the programs' rows and numbers, which is the version of the manifest
DEFAULT_BUDGET = 60.0  # seconds that the search for one proof may branch


class InvalidProof(Exception):
    """The proof does not show what it claims."""


@dataclass(frozen=True, kw_only=True)
class Conclusion:
    """What a proof shows of one problem."""

    optimum: Bounds
    relaxation: Bounds
    evidence: Evidence = Evidence.PROVED
    note: str = ""  # for people: why there is no optimum, or why bounds are apart
    needs_budget: bool = False  # a longer search may give a better proof
    tree_size: int = 0
    sharpe: float | None = None
    critical_sharpe: Bounds | None = None


@dataclass(frozen=True)
class Case(ABC):
    """The parameters that a family's problems are made from. A subclass adds them as fields."""

    name: str

    def parameters(self) -> dict[str, object]:
        return asdict(replace(self, name=""))

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the parameters, whatever the name and the machine."""
        return fingerprint(self.parameters())

    @property
    @abstractmethod
    def tree_size(self) -> int: ...

    @property
    def peak_bytes(self) -> int:
        """About how much memory it takes to prove the case and write it."""
        return 1500 * self.tree_size

    def lacks(self, formulation: str) -> str:
        """Why the case cannot be written in a formulation of its family; empty if it can."""
        return ""

    def simpler(self) -> Iterator[Self]:
        """Cases that may show the same bug in a solver, the boldest step first."""
        return iter(())


class Proof(ABC):
    """It holds all that its programs are made from, so no method needs the case or a search."""

    @abstractmethod
    def to_bytes(self) -> bytes:
        """A zip archive. The same proof gives the same bytes."""

    @abstractmethod
    def is_of(self, case: Case, problem: str) -> bool:
        """Whether its numbers are those of this problem on this case. Several problems may share one."""

    @abstractmethod
    def conclusion(self, problem: str, formulation: str) -> Conclusion:
        """Checks the proof, and raises InvalidProof unless all of it holds."""

    @abstractmethod
    def program(self, problem: str, formulation: str, version: int = LAYOUT_VERSION) -> ConicProgram:
        """An earlier `version` must give what it always gave, or stored folders would fail `verify`."""

    @abstractmethod
    def header(self) -> list[str]:
        """Lines for the top of an instance file."""

    @abstractmethod
    def points(self, problem: str, formulation: str, program: ConicProgram) -> "Points":
        """For the problem's `program`, which may have had its integrality dropped."""

    def certificate(self, problem: str, formulation: str, program: ConicProgram) -> Certificate:
        """For `program`, as in `points`; by default of the best point alone. It may raise NotCertified."""
        if (best := self.points(problem, formulation, program).best) is None:
            raise NotCertified("its proof holds no point")
        return Certificate(exact_point(program, best))


@dataclass(frozen=True)
class Points:
    best: Floats | None = None  # the best feasible point that the proof holds
    ray: Floats | None = None  # added to `best` any number of times, it stays feasible and gains
    needless_bounds: Mask | None = None  # the variables whose bounds can go with no change in the optimum


@dataclass(frozen=True)
class Credit:
    """What a pack says of a family."""

    summary: str
    origin: str
    bibtex: str = ""


class Family(ABC):
    name: ClassVar[str]
    problems: ClassVar[tuple[str, ...]]  # the first is the default; no two families share a name
    formulations: ClassVar[tuple[str, ...]]  # the first is the default
    case: ClassVar[type[Case]]
    keys: ClassVar[type[CaseKeys]]
    credit: ClassVar[Credit]

    @abstractmethod
    def prove(self, case: Case, problem: str, budget: float) -> Proof: ...

    @abstractmethod
    def read_proof(self, path: Path) -> Proof: ...

    @abstractmethod
    def random_parts(self, random: Generator, name: str) -> Sequence[tuple[Case, str, str]]:
        """One or more small (case, problem, formulation) of one sense, which a hunt puts side by side."""
