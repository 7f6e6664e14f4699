"""What a family of problems offers. Code outside `families/` never looks into a family's folder."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from numpy.random import Generator

from misocp_bench.certificates.certificate import Certificate, NotCertified
from misocp_bench.certificates.repair import exact_point
from misocp_bench.conic.optimum import Bounds, Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.case import Case
from misocp_bench.families.keys import CaseKeys
from misocp_bench.families.outline import Outline
from misocp_bench.support.arrays import Floats, Mask

LAYOUT_VERSION = 2  # of the order and the numbers of the programs' rows; it is also the manifest's version
DEFAULT_BUDGET = 60.0  # seconds that the search for one proof may branch


class InvalidProof(Exception):
    """The proof does not show what it claims."""


@dataclass(frozen=True, kw_only=True)
class Conclusion:
    """What a proof shows of one problem."""

    optimum: Bounds
    relaxation: Bounds  # on the optimum with integrality dropped
    evidence: Evidence = Evidence.PROVED
    note: str = ""  # for people: why there is no optimum, or why the bounds are apart
    needs_budget: bool = False  # a longer search may give a better proof
    # Values for those columns of the manifest that only some families fill, by the column's name.
    columns: Mapping[str, float | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Points:
    """What a proof knows of a program's feasible points."""

    best: Floats | None = None  # the best feasible point that the proof holds
    ray: Floats | None = None  # `best` plus any multiple of it is feasible, and improves without limit
    needless_bounds: Mask | None = None  # the variables whose bounds can go with no change in the optimum


class Proof(ABC):
    """Evidence of a case's optima. It holds all that its programs are made from, so it needs no case or search."""

    @abstractmethod
    def to_bytes(self) -> bytes:
        """Return the proof as a zip archive. The same proof always gives the same bytes."""

    @abstractmethod
    def is_of(self, case: Case, problem: str) -> bool:
        """Return whether this is a proof of the problem on the case. Several problems may share a proof."""

    @abstractmethod
    def conclusion(self, problem: str, formulation: str) -> Conclusion:
        """Check the proof, and return what it shows. Raises InvalidProof unless all of it holds."""

    @abstractmethod
    def program(self, problem: str, formulation: str, version: int = LAYOUT_VERSION) -> ConicProgram:
        """Return the instance's program.

        An earlier `version` must give what it always gave, or stored folders would fail `verify`.
        """

    @abstractmethod
    def header(self) -> list[str]:
        """Return lines for the top of an instance file, which tell a person what the case is."""

    @abstractmethod
    def points(self, problem: str, formulation: str, program: ConicProgram) -> Points:
        """Return the known points of `program`, which is the instance's program or its relaxation."""

    def certificate(self, problem: str, formulation: str, program: ConicProgram) -> Certificate:
        """Return an exact certificate of `program`, which is as in `points`, or raise NotCertified.

        By default it certifies the best point, and so only one end of the optimum.
        """
        best = self.points(problem, formulation, program).best
        if best is None:
            raise NotCertified("its proof holds no point")
        return Certificate(exact_point(program, best))

    def costly_bound(self, problem: str, formulation: str, program: ConicProgram) -> Certificate | None:
        """Return the bound that `certificate` leaves out to stay quick, as a certificate with no point.

        By default there is none. Raises NotCertified if the bound would be too large.
        """
        return None


@dataclass(frozen=True)
class Credit:
    """What a pack says of a family."""

    summary: str
    origin: str
    bibtex: str = ""


class Family(ABC):
    """A kind of model with its own way to prove optima. `registry.py` lists the families."""

    outline: ClassVar[Outline]
    case: ClassVar[type[Case]]
    keys: ClassVar[type[CaseKeys]]
    credit: ClassVar[Credit]
    hunt_weight: ClassVar[int] = 1  # a hunt draws from each family in proportion to this

    @property
    def name(self) -> str:
        """The family's name in suite files and results."""
        return self.outline.name

    @property
    def problems(self) -> tuple[str, ...]:
        """The names of its problems, with the default first."""
        return self.outline.problems

    @property
    def formulations(self) -> tuple[str, ...]:
        """The names of its formulations, with the default first."""
        return self.outline.formulations

    @abstractmethod
    def prove(self, case: Case, problem: str, budget: float) -> Proof:
        """Search for a proof of the problem on the case, branching for at most `budget` seconds."""

    def prove_for_hunt(self, case: Case, problem: str, budget: float, relaxed: bool) -> Proof:
        """Like `prove`, but the proof need settle only the relaxation if `relaxed`, and else only the problem."""
        return self.prove(case, problem, budget)

    @abstractmethod
    def read_proof(self, path: Path) -> Proof:
        """Read the file that `Proof.to_bytes` gave, without checking the proof. Raises InputError if damaged."""

    @abstractmethod
    def random_parts(
        self, random: Generator, name: str, *, cones: bool = True, integers: bool = True, turn: int = 0
    ) -> Sequence[tuple[Case, str, str]]:
        """Draw one or more small instances for a hunt, each as (case, problem, formulation).

        The cases get the given name. They all minimise or all maximise, since the hunt joins them into one program.
        If `cones` is false, they must be linear, and a family with no linear instance returns none.
        If `integers` is false, the solver will get their relaxations.
        `turn` rises by 1 with each call of a hunt, so that a family can take its kinds of case in order.
        """
