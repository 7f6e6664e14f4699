"""Writes the text form of .nl, as D. M. Gay describes it in "Writing .nl files" (2005)."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.bounds import Sides
from misocp_bench.formats.nl.cone_forms import FORMS, expressions
from misocp_bench.formats.nl.model import Group, NlModel, nl_model
from misocp_bench.formats.text import BATCH_LINES, comment, polars, strings, write_columns
from misocp_bench.support.arrays import Ints
from misocp_bench.support.files import PathLike, atomic_writer

_RANGE, _AT_MOST, _AT_LEAST, _FREE, _EQUAL = range(5)  # the codes of the segments `r` and `b`


def write_nl(
    program: ConicProgram, path: PathLike, comments: Iterable[str] = (), form: str = FORMS[0]
) -> None:
    """Write an .nl file with its cones in the given form, gzipped if the name ends in `.gz`."""
    model = nl_model(program, form)
    jacobian = _jacobian(model)
    row_count, width = jacobian.shape
    costs = np.append(model.program.objective, np.zeros(model.cone_rows.added_variables))[model.order]
    with_cost = np.flatnonzero(costs)
    with atomic_writer(Path(path)) as file:
        file.write(_header(model, jacobian.nnz, len(with_cost), [f"cone_form {form}", *comments]))
        if model.members.count:
            for batch in _batches(expressions(model.members, model.places, form)):
                file.write(batch.str.join("").item().encode())
        linear_rows = np.arange(model.cone_rows.nonlinear_count, row_count)
        write_columns(file, "C" + _texts(linear_rows) + "\nn0")
        file.write(f"O0 {int(program.sense == 'max')}\nn{float(program.constant)!r}\n".encode())
        _sides(file, "r", model.row_sides)
        _sides(file, "b", Sides(model.bounds.lower[model.order], model.bounds.upper[model.order]))
        if width:
            file.write(f"k{width - 1}\n".encode())
            write_columns(file, np.cumsum(np.bincount(jacobian.indices, minlength=width))[:-1])
        _linear_parts(file, jacobian)
        if len(with_cost):
            file.write(f"G0 {len(with_cost)}\n".encode())
            write_columns(file, with_cost, costs[with_cost])


def _jacobian(model: NlModel) -> sparse.csr_array:
    """The linear parts of all rows, with the variables in the file's order."""
    of_cones = model.cone_rows.linear.tocsr()
    linear = model.program.matrix[model.linear_rows]
    row_starts = np.append(of_cones.indptr, of_cones.nnz + linear.indptr[1:])
    columns = model.places[np.append(of_cones.indices, linear.indices)]
    shape = len(row_starts) - 1, len(model.places)
    jacobian = sparse.csr_array((np.append(of_cones.data, linear.data), columns, row_starts), shape=shape)
    jacobian.sort_indices()
    return jacobian


def _header(model: NlModel, matrix_entries: int, cost_entries: int, comments: list[str]) -> bytes:
    counts = np.bincount(model.groups, minlength=len(Group))
    nonlinear = counts[Group.NONLINEAR_CONTINUOUS] + counts[Group.NONLINEAR_INTEGER]
    row_kinds = np.bincount(_kinds(model.row_sides), minlength=_EQUAL + 1)
    lines = [
        (
            f"{len(model.groups)} {row_kinds.sum()} 1 {row_kinds[_RANGE]} {row_kinds[_EQUAL]}",
            "variables, rows, objectives, ranges, equations",
        ),
        (f"{model.cone_rows.nonlinear_count} 0", "nonlinear rows, objectives"),
        ("0 0", "network rows: nonlinear, linear"),
        (f"{nonlinear} 0 0", "nonlinear variables in rows, objectives, both"),
        ("0 0 0 1", "network variables, functions, arithmetic, flags"),
        (
            f"{counts[Group.BINARY]} {counts[Group.OTHER_INTEGER]} 0 {counts[Group.NONLINEAR_INTEGER]} 0",
            "binaries, other linear integers, nonlinear integers in both, rows, objectives",
        ),
        (f"{matrix_entries} {cost_entries}", "entries in rows, objectives"),
        ("0 0", "longest names of rows, variables"),
        ("0 0 0 0 0", "common expressions"),
    ]
    # A comment cannot have a line of its own, so what does not fit behind the first is left out.
    remark = comment("#", ["; ".join(comments)]).splitlines()[0].decode()
    text = f"g3 1 1 0\t{remark}\n" + "".join(f" {numbers}\t# {meaning}\n" for numbers, meaning in lines)
    return text.encode()


def _kinds(sides: Sides) -> Ints:
    has_lower, has_upper = np.isfinite(sides.lower), np.isfinite(sides.upper)
    conditions = [sides.lower == sides.upper, has_lower & has_upper, has_upper, has_lower]
    return np.select(conditions, [_EQUAL, _RANGE, _AT_MOST, _AT_LEAST], _FREE)


def _sides(file: BinaryIO, segment: str, sides: Sides) -> None:
    """A line for each row or variable: its code, and the sides that the code calls for."""
    if not len(sides.lower):
        return
    pl = polars()
    kinds = _kinds(sides)
    lower = np.where(np.isfinite(sides.lower), sides.lower, np.nan)
    upper = np.where(np.isfinite(sides.upper) & (kinds != _EQUAL), sides.upper, np.nan)
    columns = [pl.Series(kinds), pl.Series(lower, nan_to_null=True), pl.Series(upper, nan_to_null=True)]
    file.write(f"{segment}\n".encode())
    write_columns(file, pl.select(pl.concat_str(columns, separator=" ", ignore_nulls=True)).to_series())


def _linear_parts(file: BinaryIO, jacobian: sparse.csr_array) -> None:
    """The `J` segments. The line that opens one is an entry with a special name and no value."""
    pl = polars()
    width = jacobian.shape[1]
    lengths = np.diff(jacobian.indptr)
    rows = np.flatnonzero(lengths)
    openings = strings("J") + _texts(rows) + " " + _texts(lengths[rows])
    names = pl.concat([_texts(np.arange(width)), openings], rechunk=True)
    name_indices = np.insert(jacobian.indices, jacobian.indptr[rows], width + np.arange(len(rows)))
    values = np.insert(jacobian.data, jacobian.indptr[rows], np.nan)
    for indices, numbers in zip(_batches(name_indices), _batches(values), strict=True):
        write_columns(file, names[indices], pl.Series(numbers, nan_to_null=True))


def _batches(column: Any) -> Iterable[Any]:
    return (column[start : start + BATCH_LINES] for start in range(0, len(column), BATCH_LINES))


def _texts(numbers: Ints) -> Any:
    pl = polars()
    return pl.Series(numbers).cast(pl.String)
