"""Reads the sections of an MPS file that are not linear: QCMATRIX and CSECTION."""

from typing import Any, NamedTuple

import numpy as np

from misocp_bench.formats.mps.sections import Section, Table, repeated
from misocp_bench.formats.quadratic.model import NO_ROW, Members, NonlinearPart, Terms
from misocp_bench.formats.words import NameIndex, Words
from misocp_bench.support.arrays import Floats, Ints, Mask

_NO_COLUMN = -1
_LINE_SHAPE = "a line of CSECTION has one column, and a line of QCMATRIX has two and a number"
_KEYWORDS = NameIndex(["QCMATRIX", "CSECTION"], "{} is not a section of MPS")
_CONE_TYPES = NameIndex(["QUAD", "RQUAD"], "the CSECTION type {} is not supported: only QUAD and RQUAD are")


class _Headers(NamedTuple):
    """The lines that open the sections."""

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


def read_nonlinear(section: Section, rows: NameIndex, columns: NameIndex) -> NonlinearPart:
    """An item for each QCMATRIX and each CSECTION. `rows` and `columns` are the names that the file declares."""

    def parse(table: Table) -> tuple[Any, ...]:
        is_header = table.unindented()
        return *_headers(table.where(is_header), rows), *_body(table.where(~is_header), columns)

    arrays = section.read(4, parse)
    headers = _Headers(*arrays[:4])
    body = _Body(*arrays[4:])
    item = np.searchsorted(headers.lines, body.lines) - 1
    is_listed = headers.head_counts > 0
    is_member = body.right == _NO_COLUMN
    section.refuse(is_listed[item] != is_member, body.lines, _LINE_SHAPE)
    second = repeated(headers.rows) & ~is_listed
    section.refuse(second, headers.lines, "the row {} has a second QCMATRIX", headers.names)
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


def _headers(table: Table, rows: NameIndex) -> _Headers:
    is_listed = table.look_up(0, _KEYWORDS, any_case=True) == 1
    table.refuse(~is_listed & (table.counts != 2), "QCMATRIX expects the name of a row")
    table.refuse(is_listed & (table.counts < 3), "CSECTION expects a name and a type")
    row_indices = np.full(len(table), NO_ROW)
    row_indices[~is_listed] = table.where(~is_listed).look_up(1, rows)
    listed = table.where(is_listed)
    head_counts = np.zeros(len(table), np.int64)
    head_counts[is_listed] = 1 + listed.look_up(listed.counts - 1, _CONE_TYPES, any_case=True)
    return _Headers(table.field(1), row_indices, head_counts, table.lines)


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
    """Checks that each QCMATRIX is symmetric, and keeps one triangle."""
    chosen = np.flatnonzero((body.right != _NO_COLUMN) & (body.values != 0))
    low = np.minimum(body.left, body.right)
    high = np.maximum(body.left, body.right)
    below = body.left > body.right
    # Sorted in this way, an entry below the diagonal comes right after its mirror image.
    chosen = chosen[np.lexsort([key[chosen] for key in (below, high, low, item)])]
    item, low, high, below = item[chosen], low[chosen], high[chosen], below[chosen]
    values = body.values[chosen]

    twice = _same_as_previous(item, low, high, below)
    section.refuse(twice, body.lines[chosen], "QCMATRIX has this entry twice")
    mirrors_previous = _same_as_previous(item, low, high, values)
    unmirrored = (low != high) & ~mirrors_previous & ~np.roll(mirrors_previous, -1)
    asymmetric = np.bincount(item[unmirrored], minlength=len(headers.lines)) > 0
    cause = "QCMATRIX {} is not symmetric: it must list both triangles"
    section.refuse(asymmetric, headers.lines, cause, headers.names)
    return Terms(item[~below], low[~below], high[~below], values[~below])


def _same_as_previous(*keys: Any) -> Mask:
    same = np.zeros(len(keys[0]), dtype=bool)
    same[1:] = np.all([key[1:] == key[:-1] for key in keys], axis=0)
    return same
