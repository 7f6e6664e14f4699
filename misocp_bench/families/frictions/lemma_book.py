"""Collects the forms, lemmas and trees of a certificate. It knows the program's bounds, and no finance."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from misocp_bench.certificates.certificate import Certificate, Entries, Lemma, SparseLeaf, Split
from misocp_bench.certificates.check_certificate import Case
from misocp_bench.conic.builder import LOWER_BOUNDS
from misocp_bench.conic.program import ConicProgram

_NO_ENTRIES: Entries = {}


@dataclass(frozen=True, slots=True)
class Proved:
    """A lemma which shows that minus its function is at most about `value`. The float only guides choices."""

    number: int
    value: float


class LemmaBook:
    """The forms and lemmas of one certificate, numbered as they are added."""

    def __init__(self, program: ConicProgram) -> None:
        self.width = program.variable_count
        self.forms: list[Entries] = []
        self.lemmas: list[Lemma] = []
        # The rows of the CBF file that bound each variable.
        lower_rows = program.row_blocks[LOWER_BOUNDS]
        bounded_below = program.matrix[lower_rows.start : lower_rows.stop].indices.tolist()
        bounded_above = np.flatnonzero(np.isfinite(program.upper)).tolist()
        self.lower_row = dict(zip(bounded_below, lower_rows, strict=True))
        self.upper_row = {variable: row for row, variable in enumerate(bounded_above, program.row_count)}

    def add_form(self, variables: Sequence[int]) -> int:
        """The index of the sum of these integer variables."""
        self.forms.append(dict.fromkeys(variables, 1))
        return self.width + len(self.forms) - 1

    def add_lemma(self, function: Entries, tree: "TreeWriter", value: float) -> Proved:
        self.lemmas.append(Lemma(tree.assumptions, function, tuple(tree.steps)))
        return Proved(len(self.lemmas) - 1, value)

    def certificate(self, objective: Proved) -> Certificate:
        """It has no point. The function of the lemma `objective` is the objective to minimise."""
        leaf = SparseLeaf(_NO_ENTRIES, lemmas={objective.number: 1})
        return Certificate(tree=(leaf,), forms=tuple(self.forms), lemmas=tuple(self.lemmas))


class TreeWriter:
    """The tree of one lemma, written in preorder. `cases` are those that hold where the writing stands."""

    def __init__(self, book: LemmaBook, assumptions: Sequence[Case]) -> None:
        self.book = book
        self.assumptions = tuple(assumptions)
        self.cases = list(assumptions)
        self.steps: list[Split | SparseLeaf] = []

    def split(self, variable: int, at: int) -> Iterator[bool]:
        """Yields False for the side x ≤ at, and then True for x > at. The loop's body writes each side."""
        self.steps.append(Split(variable, at))
        depth = len(self.cases)
        for above in (False, True):
            self.cases[depth:] = [Case(variable, at, above)]
            yield above

    def rule_out_below(self, variable: int, least: int, rows: Entries, bounds: Entries) -> None:
        """Goes on where x ≥ least. The multipliers show that x < least is empty."""
        for above in self.split(variable, least - 1):
            if not above:
                self.leaf(rows, bounds, empty=True)

    def leaf(
        self, rows: Entries, bounds: Entries, lemmas: Entries = _NO_ENTRIES, empty: bool = False
    ) -> None:
        """`bounds` has the terms a·x that the rows and lemmas leave over, for variables and forms x.

        Each is taken at the tightest known bound on x: the lower one if a > 0, and else the upper one.
        With no lower bound in a case or a row, the term stays, and the cone of x must keep it from being negative.
        """
        of_rows = dict(rows)
        of_cases: dict[int, Fraction | int] = {}
        for variable, factor in bounds.items():
            if not factor:
                continue
            from_below = factor.numerator > 0
            depth = self._last_case(variable, above=from_below)
            if depth is not None:
                of_cases[depth] = factor if from_below else -factor
            elif not from_below:
                of_rows[self.book.upper_row[variable]] = factor
            elif variable in self.book.lower_row:
                of_rows[self.book.lower_row[variable]] = factor
        self.steps.append(SparseLeaf(of_rows or _NO_ENTRIES, of_cases or _NO_ENTRIES, lemmas, empty))

    def _last_case(self, variable: int, above: bool) -> int | None:
        """Splits only ever narrow a range, so the last case on one side is the tightest."""
        for depth in reversed(range(len(self.cases))):
            case = self.cases[depth]
            if case.variable == variable and case.above == above:
                return depth
        return None
