"""Reads MPS into a quadratic model."""

import re
from pathlib import Path
from typing import Any, cast

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import ConicProgram, Sense
from misocp_bench.formats.faults import LineError, Remarks
from misocp_bench.formats.format import max_file_bytes
from misocp_bench.formats.mps.fixed_layout import with_fixed_names
from misocp_bench.formats.mps.nonlinear import read_nonlinear
from misocp_bench.formats.mps.sections import (
    NONLINEAR,
    SENSES,
    Section,
    Table,
    repeated,
    split_sections,
)
from misocp_bench.formats.quadratic.assembly import to_program
from misocp_bench.formats.quadratic.model import LinearPart, QuadraticModel, with_infinities
from misocp_bench.formats.words import NAME_BLANK, NameIndex, Words, opens_run
from misocp_bench.support.arrays import Floats, Ints, Mask
from misocp_bench.support.files import PathLike, read_utf8

_ROW_TYPES = NameIndex(["N", "E", "L", "G"], "the row type {} is none of N, E, L and G")
_FREE, _EQUAL, _AT_MOST, _AT_LEAST = range(len(_ROW_TYPES))
_MARKERS = NameIndex(
    ["'INTEND'", "'INTORG'"], "the marker {} is not supported: only 'INTORG' and 'INTEND' are"
)
_INTEND, _INTORG = range(len(_MARKERS))

# PuLP writes `*SENSE:Maximize` in place of an OBJSENSE section.
_SENSE_COMMENT = re.compile(
    rb"^\*[ \t]*(?:OBJ(?:ECTIVE)?[ \t]*)?SENSE[ \t:=]*(MAX|MIN)", re.IGNORECASE | re.MULTILINE
)

_GIVEN = None  # the bound becomes the number on the line
_KEPT = np.nan  # the bound stays as it is
# For each type of bound: the new lower bound, the new upper bound, and whether the column becomes an integer.
_BOUND_RULES = {
    "LO": (_GIVEN, _KEPT, False),
    "UP": (_KEPT, _GIVEN, False),
    "FX": (_GIVEN, _GIVEN, False),
    "LI": (_GIVEN, _KEPT, True),
    "UI": (_KEPT, _GIVEN, True),
    "MI": (-np.inf, _KEPT, False),
    "PL": (_KEPT, np.inf, False),
    "FR": (-np.inf, np.inf, False),
    "BV": (0.0, 1.0, True),
}
_BOUND_TYPES = NameIndex(
    list(_BOUND_RULES), f"the bound type {{}} is not supported: only {', '.join(_BOUND_RULES)} are"
)
# The same rules as arrays, with an entry for each type.
_GIVES_LOWER = np.array([lower is _GIVEN for lower, _, _ in _BOUND_RULES.values()])
_GIVES_UPPER = np.array([upper is _GIVEN for _, upper, _ in _BOUND_RULES.values()])
_NEW_LOWER, _NEW_UPPER, _MAKES_INTEGER = np.array(list(_BOUND_RULES.values()), dtype=float).T


def read_mps(path: PathLike) -> ConicProgram:
    """The program in an MPS file, fixed or free, plain or compressed. Raises InputError with the line of any fault."""
    path = Path(path)
    return to_program(_read_either_layout(path, read_utf8(path, max_file_bytes())))


def _read_either_layout(path: Path, data: bytes) -> QuadraticModel:
    """Tries the free layout, then the fixed one. If both fail, the one that got further names the fault."""
    try:
        return _Reader(path, data).model
    except LineError as free_error:
        fixed = with_fixed_names(data)
        if fixed == data:
            raise
        try:
            model = _Reader(path, fixed).model
        except LineError as fixed_error:
            raise max(free_error, fixed_error, key=lambda error: error.line) from None
    line = fixed.count(b"\n", 0, fixed.find(NAME_BLANK)) + 1
    model.remarks.dispute(line, "a name with a blank in it, which CPLEX and MOSEK refuse")
    return model


class _Reader:
    """Reads a file into `model`."""

    def __init__(self, path: Path, data: bytes) -> None:
        remarks = Remarks(path)
        sections = split_sections(path, data, remarks)
        self.rows, types = _rows(sections["ROWS"])
        self.columns, matrix, marked = _columns(sections["COLUMNS"], self.rows)
        free = types == _FREE
        objective_row = self._objective_row(sections["OBJNAME"], free)
        right = self._row_values(sections["RHS"], objective_row)
        right[np.isnan(right)] = 0.0
        ranges = self._row_values(sections["RANGES"], objective_row)
        low, high = _sides(sections["RHS"], self.rows, types, right, ranges)
        lower, upper, integer = self._bounds(sections["BOUNDS"], marked)
        linear = LinearPart(
            sense=_sense(sections["OBJSENSE"]),
            objective=matrix[objective_row].sum(axis=0),
            constant=float(0.0 - right[objective_row].sum()),
            matrix=matrix,
            row_names=self.rows.words,
            constraints=~free,
            low=low,
            high=high,
            column_names=self.columns.words,
            lower=lower,
            upper=upper,
            integer=integer,
        )
        _remark_on_sense(sections, linear.sense)
        nonlinear = read_nonlinear(sections[NONLINEAR], self.rows, self.columns, objective_row)
        self.model = QuadraticModel(linear, nonlinear, remarks)

    def _objective_row(self, section: Section, free: Mask) -> Ints:
        """The row that OBJNAME names, else the first of type N. The array is empty if there is none."""
        words = section.arguments()
        if not words:
            return np.flatnonzero(free)[:1]
        row = self.rows.find(np.array([words[0].encode()]))
        if row[0] < 0 or not free[row[0]]:
            raise section.error(f"OBJNAME names {words[0][:40]!r}, which is not a row of type N")
        return row

    def _in_first_set(self, section: Section, sets: Words, lines: Ints) -> Mask:
        """RHS, RANGES and BOUNDS may hold several named sets of values. Solvers read only the first."""
        section.dispute(sets == b"", lines, "a set with no name, which CPLEX and MOSEK refuse")
        first: Mask = sets == sets[:1]
        if not first.all():
            cause = f"{section.keyword} has more than one set; only the first is read"
            section.remarks.warn(section.file_line(int(lines[first.argmin()])), cause)
        return first

    def _row_values(self, section: Section, objective_row: Ints) -> Floats:
        """The value of each row in RHS or RANGES, with NaN for a row that has none."""

        def parse(table: Table) -> tuple[Any, ...]:
            has_set = table.counts % 2 == 1  # the set's name may be blank
            pairs, origin = table.skip(has_set).pairs()
            sets = np.where(has_set, table.field(0), b"")[origin]
            return sets, pairs.look_up(0, self.rows), pairs.numbers(1, finite=False), pairs.lines

        result = np.full(len(self.rows), np.nan)
        if not section.spans:
            return result
        sets, rows, values, lines = section.read(5, parse)
        first = self._in_first_set(section, sets, lines)
        rows, values, lines = rows[first], values[first], lines[first]
        cause = f"{section.keyword} has the row {{}} twice"
        section.refuse(repeated(rows), lines, cause, self.rows.words[rows])
        is_constant = np.isin(rows, objective_row)
        section.refuse(is_constant & np.isinf(values), lines, "the objective's constant is infinite")
        result[rows] = np.where(is_constant, values, with_infinities(values))
        return result

    def _parse_bounds(self, table: Table) -> tuple[Any, ...]:
        """The set, type, column, number and line of each bound."""
        types = table.look_up(0, _BOUND_TYPES, any_case=True)
        needs_number = _GIVES_LOWER[types] | _GIVES_UPPER[types]
        table.require(2 + needs_number, "a type, a set's name, a column and, for this type, a number")
        has_set = table.counts > 2 + needs_number
        second_words = table.field(1)
        # The set's name may be blank, and a type that needs no number may have one. So `BV x 1` has no set
        # if x is a column and 1 is none.
        ambiguous = np.flatnonzero(has_set & (table.counts == 3))
        ambiguous = ambiguous[self.columns.find(second_words[ambiguous]) >= 0]
        third_words = table.words_at(table.first[ambiguous] + 2)
        has_set[ambiguous] = self.columns.find(third_words) >= 0

        table = table.skip(1 + has_set)
        values = np.zeros(len(table))
        values[needs_number] = with_infinities(table.where(needs_number).numbers(1, finite=False))
        sets = np.where(has_set, second_words, b"")
        return sets, types, table.look_up(0, self.columns), values, table.lines

    def _bounds(self, section: Section, marked: Mask) -> tuple[Floats, Floats, Mask]:
        """The lower bounds, the upper bounds and the integers. `marked` are those between integer markers."""
        sets, types, columns, values, lines = section.read(4, self._parse_bounds)
        first = self._in_first_set(section, sets, lines)
        types, columns, values, lines = types[first], columns[first], values[first], lines[first]
        new_lower = np.where(_GIVES_LOWER[types], values, _NEW_LOWER[types])
        new_upper = np.where(_GIVES_UPPER[types], values, _NEW_UPPER[types])
        impossible = (new_lower == np.inf) | (new_upper == -np.inf)
        section.refuse(impossible, lines, "no value of {} can meet this bound", self.columns.words[columns])

        lower = np.full(len(marked), np.nan)
        upper = np.where(marked, 1.0, np.inf)
        upper[columns] = np.inf  # a marked integer is a binary only if it has no bound at all
        for bounds, new in ((lower, new_lower), (upper, new_upper)):
            changed = ~np.isnan(new)
            bounds[columns[changed]] = new[changed]  # of several bounds on one side, the last holds
        integer = marked.copy()
        integer[columns[_MAKES_INTEGER[types] == 1]] = True

        negative = np.isnan(lower) & (upper < 0)
        cause = "a negative upper bound with no lower bound makes the lower bound −∞; some solvers keep 0"
        section.dispute(negative[columns], lines, cause, warn=True)
        lower[negative] = -np.inf
        lower[np.isnan(lower)] = 0.0
        return lower, upper, integer


def _sides(
    section: Section, rows: NameIndex, types: Ints, right: Floats, ranges: Floats
) -> tuple[Floats, Floats]:
    """The low and high side of each row. A range widens L downwards, G upwards, and E to the side of its sign."""
    equal = types == _EQUAL
    width = np.select([~np.isnan(ranges), equal], [np.abs(ranges), 0.0], np.inf)
    downwards = (types == _AT_MOST) | (equal & (ranges < 0))
    with np.errstate(invalid="ignore"):  # ∞ − ∞ is NaN, which fmax and fmin pass over
        low = np.where(downwards, np.fmax(right - width, -np.inf), right)
        high = np.where(downwards, right, np.fmin(right + width, np.inf))
    impossible = (types != _FREE) & ((low == np.inf) | (high == -np.inf))
    cause = "the row {} has an infinite side that no point can meet"
    section.refuse(impossible, np.zeros(len(low), np.int64), cause, rows.words)
    return low, high


def _sense(section: Section) -> Sense:
    word = " ".join(section.arguments()) or "MIN"
    if word.upper() not in SENSES:
        raise section.error(f"OBJSENSE must be MIN or MAX, not {word[:40]!r}")
    return cast(Sense, SENSES[word.upper()])


def _remark_on_sense(sections: dict[str, Section], sense: Sense) -> None:
    section, name, rows = sections["OBJSENSE"], sections["NAME"], sections["ROWS"]
    remarks = section.remarks
    comment = _SENSE_COMMENT.search(rows.data, 0, rows.spans[0].start)
    if comment and comment[1].decode().lower() != sense:
        line = rows.data.count(b"\n", 0, comment.start()) + 1
        wanted = comment[1].decode().upper()
        taken = "maximised" if sense == "max" else "minimised"
        words = (
            f"a comment gives the sense as {wanted}, but solvers do not read comments, so the objective is {taken}. "
            f"To change that, the file needs a section OBJSENSE with {wanted}"
        )
        remarks.warn(line, words)
    if not section.spans:
        return
    span = section.spans[0]
    first_line, _, _ = section.data[span.start : span.stop].partition(b"\n")
    line = section.file_line(0)
    if len(first_line.split()) > 1:
        remarks.dispute(
            line, "the sense on the line of OBJSENSE, where CPLEX always minimises and MOSEK stops"
        )
    if not all(word.isupper() for word in section.arguments()):
        remarks.dispute(line, "a sense in lower case, which SCIP and MOSEK refuse")
    if name.spans and span.start < name.spans[0].start:
        remarks.dispute(line, "OBJSENSE before NAME, which SCIP, CPLEX and MOSEK refuse")


def _rows(section: Section) -> tuple[NameIndex, Ints]:
    """The names and the types."""

    def parse(table: Table) -> tuple[Any, ...]:
        table.require(2, "a type and a name")
        return table.look_up(0, _ROW_TYPES, any_case=True), table.field(1), table.lines

    types, words, lines = section.read(2, parse)
    rows = NameIndex(words, "the row {} is not declared in ROWS")
    section.refuse(rows.repeated, lines, "the row {} is declared twice", words)
    return rows, types


def _columns(section: Section, rows: NameIndex) -> tuple[NameIndex, sparse.csr_array, Mask]:
    """The names, the coefficients in all rows, and the columns between integer markers."""

    def parse(table: Table) -> tuple[Any, ...]:
        pairs, origin = table.skip(1).pairs()
        column_words = table.field(0)[origin]
        row_words = pairs.field(0)
        indices = rows.find(row_words)
        unknown = indices < 0
        is_marker = unknown.copy()
        is_marker[unknown] = row_words[unknown] == b"'MARKER'"
        pairs.refuse(unknown & ~is_marker, rows.unknown, row_words)
        markers = pairs.where(is_marker)
        if len(markers):
            pairs = pairs.where(~is_marker)
            column_words = column_words[~is_marker]
            indices = indices[~is_marker]
        opens = opens_run(column_words)
        entries = (opens, indices.astype(np.int32), pairs.numbers(1), pairs.lines.astype(np.int32))
        return column_words[opens], *entries, markers.look_up(1, _MARKERS), markers.lines

    words, opens, indices, values, lines, markers, marker_lines = section.read(5, parse)
    if not len(words):
        raise section.error("COLUMNS has no column")
    distinct = opens_run(words)  # a column may go on from one batch into the next
    words = words[distinct]
    starts = np.flatnonzero(opens)[distinct]
    columns = NameIndex(words, "the column {} is not declared in COLUMNS")
    section.refuse(columns.repeated, lines[starts], "the column {} resumes after another one", words)

    pointers = np.append(starts, len(values)).astype(np.int32)
    matrix = sparse.csc_array((values, indices, pointers), shape=(len(rows), len(words))).tocsr()
    if not matrix.has_canonical_format:
        column = np.arange(len(words)).repeat(np.diff(pointers))
        # SCIP repeats a coefficient as 0, which means the same whether a reader sums or takes the first.
        twice = repeated(column * len(rows) + indices)
        section.dispute(twice, lines, "a coefficient that is repeated as 0, which CPLEX refuses")
        cause = "the column {} has a second coefficient in the row {}"
        section.refuse(twice & (values != 0), lines, cause, words[column], rows.words[indices])
    matrix.eliminate_zeros()
    last_marker = np.append(_INTEND, markers)[np.searchsorted(marker_lines, lines[starts])]
    return columns, matrix, last_marker == _INTORG
