"""Reads an LP file into a quadratic model. The variables are numbered in the order in which they first occur."""

from pathlib import Path

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.faults import Remarks, first_true
from misocp_bench.formats.format import MAX_DIMENSION, max_file_bytes
from misocp_bench.formats.lp.bounds import Bounds, read_bounds
from misocp_bench.formats.lp.sections import LpFile, Section, Topic, split_sections
from misocp_bench.formats.lp.sums import NO_LABEL, Sums, read_sums
from misocp_bench.formats.lp.tokens import AT_LEAST, AT_MOST, Kind, Tokens, tokenise
from misocp_bench.formats.quadratic.assembly import to_program
from misocp_bench.formats.quadratic.model import (
    OBJECTIVE,
    LinearPart,
    Members,
    NonlinearPart,
    QuadraticModel,
    group_terms,
    with_infinities,
)
from misocp_bench.formats.words import Words, quoted
from misocp_bench.support.arrays import Floats, Ints, Mask
from misocp_bench.support.files import PathLike, read_utf8

_CONSTANT_CARRIERS = (b"Constant", b"ObjConstant")  # as Gurobi and COPT call them
_TOO_LARGE = "a coefficient or a constant is too large for a float"


def read_lp(path: PathLike) -> ConicProgram:
    """The program in an LP file, plain or compressed. Raises InputError with the line of any fault."""
    path = Path(path)
    with np.errstate(all="ignore"):  # what overflows is refused
        model = _Reader(LpFile(path), read_utf8(path, max_file_bytes())).model()
    return to_program(model)


class _Reader:
    def __init__(self, file: LpFile, data: bytes) -> None:
        self.file = file
        self.remarks = Remarks(file.path)
        sections = split_sections(file, data)
        if Topic.ROWS not in [section.topic for section in sections]:
            sections.insert(1, Section(Topic.ROWS, b"", sections[0].line, b""))
        objective, rows, *self.later = tokenise(file, data, sections, self.remarks)
        self.maximises = objective.section.topic == Topic.MAXIMUM
        self.vocabulary = objective.vocabulary
        self.objective = read_sums(objective, is_objective=True)
        self.rows = read_sums(rows, is_objective=False)
        self.bounds = [read_bounds(tokens) for tokens in self.later if tokens.section.topic == Topic.BOUNDS]
        self.lists = [tokens for tokens in self.later if tokens.section.topic != Topic.BOUNDS]
        self.column_of, self.column_names = self._columns()

    def model(self) -> QuadraticModel:
        objective, rows = self.objective, self.rows
        row_names = self._row_names()
        low, high = self._sides(row_names)
        lower, upper, integer = self._domains()
        linear = LinearPart(
            sense="max" if self.maximises else "min",
            objective=self._matrix(objective).toarray()[0],
            constant=float(objective.constants[0]),
            matrix=self._matrix(rows),
            row_names=row_names,
            constraints=np.ones(len(low), dtype=bool),
            low=low,
            high=high,
            column_names=self.column_names,
            lower=lower,
            upper=upper,
            integer=integer,
        )
        carriers = np.flatnonzero(
            np.isin(self.column_names, _CONSTANT_CARRIERS) & (lower == 1) & (upper == 1)
        )
        return QuadraticModel(linear, self._nonlinear(row_names), self.remarks, tuple(carriers.tolist()))

    def _columns(self) -> tuple[Ints, Words]:
        """The column of each token in the vocabulary that is a variable, and the columns' names."""
        declared = [
            self.objective.variables,
            self.rows.variables,
            *(bounds.variables for bounds in self.bounds),
        ]
        is_declared = np.zeros(len(self.vocabulary.texts), dtype=bool)
        is_declared[np.concatenate(declared)] = True
        listed = [self._listed(tokens, is_declared) for tokens in self.lists]
        occurrences = np.concatenate([*declared, *listed])
        first_position = np.full(len(is_declared), -1)
        first_position[occurrences[::-1]] = np.arange(len(occurrences))[::-1]
        variables = occurrences[np.sort(first_position[first_position >= 0])]
        if not len(variables):
            raise self.file.error("the file has no variable", int(self.objective.lines[0]))
        if max(len(variables), len(self.rows.sides)) > MAX_DIMENSION:
            raise self.file.error(
                f"the file has more variables or rows than the limit of {MAX_DIMENSION:,}", 1
            )
        column_of = np.zeros(len(is_declared), np.int64)
        column_of[variables] = np.arange(len(variables))
        names = self.vocabulary.words(variables)
        keywords = {tokens.section.keyword: tokens.section.line for tokens in self.later}
        column = first_true(np.isin(names, np.array(list(keywords), np.bytes_)))
        if column is not None:
            cause = f"{quoted(names[column])} may be the variable or start a section; rename the variable"
            raise self.file.error(cause, keywords[names[column]])
        return column_of, names

    def _listed(self, tokens: Tokens, is_declared: Mask) -> Ints:
        """The variables in a section such as Generals."""
        keyword = quoted(tokens.section.keyword)
        position = first_true(tokens.kinds[:-1] != Kind.NAME)
        if position is not None:
            tokens.refuse(
                position, f"the section {keyword} lists variables, but has {tokens.quoted(position)}"
            )
        variables = tokens.indices[:-1].astype(np.int64)
        position = first_true(~is_declared[variables])
        if position is not None:
            words = (
                f"{tokens.quoted(position)} occurs only in the section {keyword}; it is read as a variable"
            )
            self.remarks.dispute(int(tokens.lines[position]), words, warn=True)
        return variables

    def _row_names(self) -> Words:
        """A row with no label is called R0, R1 and so on, by its place."""
        labels = self.rows.labels
        given = np.strings.rstrip(self.vocabulary.words(np.maximum(labels, 0)), b":")
        if (labels != NO_LABEL).all():
            return given
        return np.where(
            labels == NO_LABEL, np.strings.add(b"R", np.arange(len(labels)).astype(np.bytes_)), given
        )

    def _matrix(self, sums: Sums) -> sparse.csr_array:
        """The linear terms. Those in one variable are added up, as all solvers do."""
        row, variable, value = sums.linear
        shape = (len(sums.lines), len(self.column_names))
        matrix = sparse.csr_array((value, (row, self.column_of[variable].astype(np.int32))), shape=shape)
        overflows = ~np.isfinite(sums.constants + matrix @ np.zeros(shape[1]))
        self.file.refuse(overflows, sums.lines, _TOO_LARGE)
        matrix.eliminate_zeros()
        return matrix

    def _sides(self, names: Words) -> tuple[Floats, Floats]:
        rows = self.rows
        first = first_true(rows.constants != 0)
        if first is not None:
            line = int(rows.lines[first])
            words = "a constant on the left of a row, which we move to the right; CPLEX and SCIP refuse it"
            self.remarks.dispute(line, words)
        sides = with_infinities(rows.sides) - rows.constants
        low = np.where(rows.relations == AT_MOST, -np.inf, sides)
        high = np.where(rows.relations == AT_LEAST, np.inf, sides)
        impossible = np.isfinite(rows.constants) & ((low == np.inf) | (high == -np.inf))
        self.file.refuse(
            impossible, rows.lines, "the row {} has an infinite side that no point can meet", names
        )
        return low, high

    def _domains(self) -> tuple[Floats, Floats, Mask]:
        """The lower bounds, the upper bounds and the integers."""
        width = len(self.column_names)
        lower = np.full(width, np.nan)
        upper = np.full(width, np.inf)
        for bounds in self.bounds:
            self._apply(bounds, lower, upper)
        is_negative = np.isnan(lower) & (upper < 0)
        for bounds in self.bounds:
            first = first_true(is_negative[self.column_of[bounds.variables]])
            if first is not None:
                line = int(bounds.lines[first])
                words = "a negative upper bound with no lower bound keeps the lower bound 0, so no point is feasible"
                self.remarks.dispute(line, words, warn=True)
        lower[np.isnan(lower)] = 0.0

        integer = np.zeros(width, dtype=bool)
        for tokens in self.lists:
            columns = self.column_of[tokens.indices[:-1]]
            integer[columns] = True
            if tokens.section.topic == Topic.BINARIES:
                lower[columns] = np.maximum(lower[columns], 0.0)
                upper[columns] = np.minimum(upper[columns], 1.0)
            if tokens.section.topic == Topic.INTEGERS and np.isinf(upper[columns]).any():
                words = "a variable under Integers has no upper bound; CPLEX and Xpress give it the bound 1"
                self.remarks.dispute(tokens.section.line, words, warn=True)
        return lower, upper, integer

    def _apply(self, bounds: Bounds, lower: Floats, upper: Floats) -> None:
        """Of several bounds on one side, the last holds."""
        columns = self.column_of[bounds.variables]
        sets_lower, sets_upper = bounds.relations != AT_MOST, bounds.relations != AT_LEAST
        impossible = (sets_lower & (bounds.values == np.inf)) | (sets_upper & (bounds.values == -np.inf))
        self.file.refuse(
            impossible, bounds.lines, "no value of {} can meet this bound", self.column_names[columns]
        )
        lower[columns[sets_lower]] = bounds.values[sets_lower]
        upper[columns[sets_upper]] = bounds.values[sets_upper]

    def _nonlinear(self, row_names: Words) -> NonlinearPart:
        """Item 0 is the objective, and the rows with brackets follow."""
        rows, item_of_term = np.unique(self.rows.quadratic.row, return_inverse=True)
        in_objective, in_rows = self.objective.quadratic, self.rows.quadratic
        terms, group = group_terms(
            np.append(in_objective.row, 1 + item_of_term),
            self.column_of[np.append(in_objective.left, in_rows.left)],
            self.column_of[np.append(in_objective.right, in_rows.right)],
        )
        coefficients = np.bincount(group, np.append(in_objective.value, in_rows.value), len(terms.item))
        # The matrix holds half of a product's coefficient on each side of its diagonal.
        terms = terms._replace(value=np.where(terms.left == terms.right, coefficients, coefficients / 2))
        lines = np.append(self.objective.lines, self.rows.lines[rows])
        self.file.refuse(~np.isfinite(terms.value), lines[terms.item], _TOO_LARGE)
        nothing = np.empty(0, np.int64)
        return NonlinearPart(
            names=np.append(b"objective", row_names[rows]),
            rows=np.append(OBJECTIVE, rows),
            head_counts=np.zeros(len(lines), np.int64),
            terms=terms.where(terms.value != 0),
            members=Members(nothing, nothing),
            lines=lines,
            reporter=self.file,
        )
