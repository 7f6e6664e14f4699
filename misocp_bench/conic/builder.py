"""Builds a conic program from whole blocks of variables and rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from misocp_bench.conic.program import Cones, ConicProgram, Sense


@dataclass(frozen=True)
class Variables:
    indices: range

    def __getitem__(self, part: slice) -> "Variables":
        return Variables(self.indices[part])


# A block's coefficient is a matrix (sparse or dense), a vector for a diagonal, or a number for every entry.
Terms = Mapping[Variables, Any]


class ProgramBuilder:
    def __init__(self) -> None:
        self._variable_blocks: dict[str, range] = {}
        self._row_blocks: dict[str, range] = {}
        self._variable_cones: list[tuple[str, int]] = []
        self._row_cones: list[tuple[str, int]] = []
        self._unit: list[tuple[range, bool]] = []
        self._entries: list[tuple[int, int, sparse.coo_array]] = []  # first row, first column, block
        self._offsets: list[Any] = []

    def variables(self, name: str, size: int, *, nonnegative: bool = False) -> Variables:
        self._variable_cones.append(("L+" if nonnegative else "F", size))
        return Variables(_append(self._variable_blocks, name, size))

    def unit_variables(self, name: str, size: int, *, binary: bool) -> Variables:
        """Variables in [0, 1]."""
        block = self.variables(name, size, nonnegative=True)
        self._unit.append((block.indices, binary))
        return block

    def cone(self, head: str, tail: str, size: int) -> tuple[Variables, Variables]:
        """One variable and `size` more, with head ≥ ‖tail‖."""
        self._variable_cones.append(("Q", size + 1))
        blocks = self._variable_blocks
        return Variables(_append(blocks, head, 1)), Variables(_append(blocks, tail, size))

    def equal(self, name: str, terms: Terms, right: ArrayLike = 0.0) -> None:
        self._rows(name, "L=", terms, right)

    def at_most(self, name: str, terms: Terms, right: ArrayLike = 0.0) -> None:
        self._rows(name, "L-", terms, right)

    def at_least(self, name: str, terms: Terms, right: ArrayLike = 0.0) -> None:
        self._rows(name, "L+", terms, right)

    def _rows(self, name: str, kind: str, terms: Terms, right: ArrayLike) -> None:
        blocks = {variables: _block(value, len(variables.indices)) for variables, value in terms.items()}
        (height,) = {block.shape[0] for block in blocks.values()}
        rows = _append(self._row_blocks, name, height)
        self._entries += [(rows.start, variables.indices.start, block) for variables, block in blocks.items()]
        self._row_cones.append((kind, height))
        self._offsets.append(0.0 - np.broadcast_to(right, height))

    def finish(self, sense: Sense, terms: Mapping[Variables, ArrayLike]) -> ConicProgram:
        width, offset = _end(self._variable_blocks), np.concatenate(self._offsets)
        objective, upper, integer = np.zeros(width), np.full(width, np.inf), np.zeros(width, dtype=bool)
        for variables, costs in terms.items():
            objective[variables.indices.start : variables.indices.stop] = costs
        for indices, binary in self._unit:
            upper[indices.start : indices.stop], integer[indices.start : indices.stop] = 1.0, binary
        entries = sorted(self._entries, key=lambda entry: entry[1])  # so that rows come out in column order
        rows = np.concatenate([block.row + row for row, _, block in entries], dtype=np.int32)
        columns = np.concatenate([block.col + column for _, column, block in entries], dtype=np.int32)
        values = np.concatenate([block.data for _, _, block in entries], dtype=np.float64)
        matrix = sparse.csr_array((values, (rows, columns)), shape=(len(offset), width))
        matrix.eliminate_zeros()
        return ConicProgram(
            sense,
            objective,
            matrix,
            offset,
            Cones(tuple(self._variable_cones)).merged(),
            Cones(tuple(self._row_cones)).merged(),
            integer,
            upper,
            variable_blocks=self._variable_blocks,
            row_blocks=self._row_blocks,
        )


def _end(blocks: dict[str, range]) -> int:
    return max((indices.stop for indices in blocks.values()), default=0)


def _append(blocks: dict[str, range], name: str, size: int) -> range:
    blocks[name] = range(_end(blocks), _end(blocks) + size)
    return blocks[name]


def _block(value: Any, width: int) -> sparse.coo_array:
    if np.ndim(value) < 2 and not sparse.issparse(value):
        diagonal = np.arange(width, dtype=np.int32)
        return sparse.coo_array((np.broadcast_to(value, width), (diagonal, diagonal)), shape=(width, width))
    block = sparse.coo_array(value)
    if block.shape[1] != width:
        raise ValueError(f"a block of {block.shape[1]} columns is given for {width} variables")
    return block
