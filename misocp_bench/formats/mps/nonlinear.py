"""Reads the sections of an MPS file that are not linear.

QCMATRIX row     adds xᵀQx to the row, and lists both triangles of Q
QSECTION row     adds ½ xᵀQx to the row, which may be the objective's, and lists one triangle
QMATRIX          adds ½ xᵀQx to the objective, and lists both triangles
QUADOBJ          adds ½ xᵀQx to the objective, and lists one triangle
CSECTION         lists the columns of a cone
"""

from typing import Any, NamedTuple

import numpy as np

from misocp_bench.formats.faults import first_true
from misocp_bench.formats.mps.sections import NONLINEAR_KEYWORDS, Section, Table, repeated
from misocp_bench.formats.quadratic.model import NO_ROW, OBJECTIVE, Members, NonlinearPart, Terms, group_terms
from misocp_bench.formats.words import NameIndex, Words
from misocp_bench.support.arrays import Floats, Ints

_NO_COLUMN = -1
_LINE_SHAPE = "a line of CSECTION has one column, and a line of a matrix has two and a number"
_KEYWORDS = NameIndex(NONLINEAR_KEYWORDS, "{} is not a section of MPS")
_QCMATRIX, _CSECTION, _QSECTION, _QUADOBJ, _QMATRIX = range(len(_KEYWORDS))
_SAME_ENTRY = 1e-9  # how far, relatively, an entry and its mirror image may differ
_CONE_TYPES = NameIndex(["QUAD", "RQUAD"], "the CSECTION type {} is not supported: only QUAD and RQUAD are")


class _Headers(NamedTuple):
    """The lines that open the sections."""

    keywords: Ints
    names: Words
    rows: Ints
    head_counts: Ints
    lines: Ints


class _Body(NamedTuple):
    """The other lines. One of a CSECTION has no right column."""

    left: Ints
    right: Ints
    values: Floats
    lines: Ints


def read_nonlinear(
    section: Section, rows: NameIndex, columns: NameIndex, objective_row: Ints
) -> NonlinearPart:
    """An item for each of these sections. `rows` and `columns` are the names that the file declares."""

    def parse(table: Table) -> tuple[Any, ...]:
        is_header = table.unindented()
        return *_headers(table.where(is_header), rows, objective_row), *_body(
            table.where(~is_header), columns
        )

    arrays = section.read(4, parse)
    headers = _Headers(*arrays[: len(_Headers._fields)])
    body = _Body(*arrays[len(_Headers._fields) :])
    item = np.searchsorted(headers.lines, body.lines) - 1
    is_listed = headers.head_counts > 0
    is_member = body.right == _NO_COLUMN
    section.refuse(is_listed[item] != is_member, body.lines, _LINE_SHAPE)
    filled = np.flatnonzero(np.bincount(item[~is_member], minlength=len(is_listed)))
    second = repeated(headers.rows[filled])
    of_objective = headers.rows[filled] == OBJECTIVE
    section.refuse(
        second & of_objective, headers.lines[filled], "the objective has a second quadratic section"
    )
    section.refuse(
        second, headers.lines[filled], "the row {} has a second quadratic section", headers.names[filled]
    )
    section.dispute(is_listed, headers.lines, "CSECTION, which few solvers but MOSEK and Xpress read")
    section.dispute(
        headers.keywords == _QSECTION, headers.lines, "QSECTION, which few solvers but MOSEK read"
    )
    nonlinear = NonlinearPart(
        names=headers.names,
        rows=headers.rows,
        head_counts=headers.head_counts,
        terms=_upper_triangles(section, headers, body, item),
        members=Members(item[is_member], body.left[is_member]),
        lines=headers.lines,
        reporter=section,
    )
    too_short = nonlinear.count(nonlinear.members.item) < headers.head_counts
    nonlinear.refuse(too_short, "CSECTION {} has too few columns for its type")
    return nonlinear


def _headers(table: Table, rows: NameIndex, objective_row: Ints) -> _Headers:
    keywords = table.look_up(0, _KEYWORDS, any_case=True)
    is_listed = keywords == _CSECTION
    names_row = (keywords == _QCMATRIX) | ((keywords == _QSECTION) & (table.counts > 1))
    table.refuse(names_row & (table.counts != 2), "{} expects the name of a row", _KEYWORDS.words[keywords])
    table.refuse(is_listed & (table.counts < 3), "CSECTION expects a name and a type")
    row_indices = np.where(is_listed, NO_ROW, OBJECTIVE)
    row_indices[names_row] = table.where(names_row).look_up(1, rows)
    row_indices[(keywords == _QSECTION) & np.isin(row_indices, objective_row)] = OBJECTIVE
    listed = table.where(is_listed)
    head_counts = np.zeros(len(table), np.int64)
    head_counts[is_listed] = 1 + listed.look_up(listed.counts - 1, _CONE_TYPES, any_case=True)
    names = table.field(np.minimum(table.counts - 1, 1))
    return _Headers(keywords, names, row_indices, head_counts, table.lines)


def _body(table: Table, columns: NameIndex) -> _Body:
    table.refuse(table.counts % 2 == 0, _LINE_SHAPE)
    is_term = table.counts == 3
    terms = table.where(is_term)
    right = np.full(len(table), _NO_COLUMN)
    right[is_term] = terms.look_up(1, columns)
    values = np.ones(len(table))
    values[is_term] = terms.numbers(2)
    return _Body(table.look_up(0, columns), right, values, table.lines)


def _upper_triangles(section: Section, headers: _Headers, body: _Body, item: Ints) -> Terms:
    """The terms of all matrices. An entry that is there twice is added up, as SCIP writes each square in halves."""
    chosen = (body.right != _NO_COLUMN) & (body.values != 0)
    left, right, values, lines = (
        body.left[chosen],
        body.right[chosen],
        body.values[chosen],
        body.lines[chosen],
    )
    terms, group = group_terms(item[chosen], left, right)
    # Each product has a sum for the entries above the diagonal or on it, and one for those below.
    slot = 2 * group + (left > right)
    above, below = np.bincount(slot, values, 2 * len(terms.item)).reshape(-1, 2).T
    twice = np.bincount(slot)[slot] > 1
    section.dispute(
        twice, lines, "a quadratic entry that is there twice, which SCIP adds up and others may refuse"
    )

    keywords = headers.keywords[terms.item]
    lists_both = (keywords == _QCMATRIX) | (keywords == _QMATRIX)
    is_mirrored = lists_both & (terms.left != terms.right)
    with np.errstate(all="ignore"):
        asymmetric = is_mirrored & (np.abs(above - below) > _SAME_ENTRY * np.abs(above))
        entries = np.where(is_mirrored, above + (below - above) / 2, above + below)
    doubled = ~lists_both & (above != 0) & (below != 0)
    for faulty, cause in (
        (asymmetric, "is not symmetric: it must list both triangles"),
        (
            doubled,
            "has an entry in both triangles, which solvers read in different ways: it must list only one",
        ),
    ):
        term = first_true(faulty)
        if term is not None:
            keyword = NONLINEAR_KEYWORDS[keywords[term]]
            raise section.error(f"{keyword} {cause}", int(lines[group == term].max()))
    terms = terms._replace(value=np.where(keywords == _QCMATRIX, entries, entries / 2))
    return terms.where(terms.value != 0)
