"""Builds a conic program from whole blocks of variables and rows."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from misocp_bench.conic.program import Cones, ConicProgram, Sense
from misocp_bench.support.arrays import Ints

LOWER_BOUNDS = "lower_bounds"  # the block of rows x − lower ≥ 0


@dataclass(frozen=True, eq=False)
class Variables:
    """Some of a program's variables, by their indices. Indexing it selects a part of them."""

    indices: NDArray[np.int32]

    def __getitem__(self, part: slice | Ints) -> "Variables":
        return Variables(self.indices[part])

    @cached_property
    def span(self) -> slice | None:
        """The indices as a slice, which is quicker to use, or None if they are not consecutive."""
        if len(self.indices) and (np.diff(self.indices) == 1).all():
            return slice(self.indices[0], self.indices[-1] + 1)
        return None

    def at(self, positions: NDArray[np.int32]) -> NDArray[np.int32]:
        """Return the program's indices of the variables at these positions of the block."""
        return positions + self.span.start if self.span else self.indices[positions]


# A block's coefficient is a matrix (sparse or dense), a vector for a diagonal, or a number for the whole diagonal.
Terms = Mapping[Variables, Any]


class ProgramBuilder:
    """Collects named blocks of variables and rows, in order, until `finish` makes the program.

    Rows are given as `Terms`. For example, `equal("budget", {x: A, y: -1.0}, b)` adds A x − y = b.
    """

    def __init__(self) -> None:
        self._variable_blocks: dict[str, range] = {}
        self._row_blocks: dict[str, range] = {}
        self._variable_cones = Cones()
        self._row_cones: list[tuple[str, int]] = []
        self._lower: list[tuple[Variables, ArrayLike]] = []
        self._upper: list[tuple[Variables, ArrayLike]] = []
        self._integer: list[tuple[Variables, ArrayLike]] = []
        self._entries: list[tuple[int, Variables, sparse.coo_array]] = []  # first row, columns, block
        self._offsets: list[Any] = []

    def variables(
        self,
        name: str,
        size: int,
        *,
        nonnegative: bool = False,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        integer: bool = False,
    ) -> Variables:
        """Add a block of `size` variables and return it.

        `nonnegative` puts them in the cone L+. The other options are those of `restrict`.
        """
        self._variable_cones += Cones.from_arrays("L+" if nonnegative else "F", size)
        return self.restrict(self._new_variables(name, size), lower=lower, upper=upper, integer=integer)

    def restrict(
        self,
        block: Variables,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        integer: bool = False,
    ) -> Variables:
        """Set the bounds and the integrality of `block`, in place of any earlier ones, and return it.

        A bound is one number or one per variable. A finite lower bound becomes a row of the program.
        """
        self._lower.append((block, lower))
        self._upper.append((block, upper))
        self._integer.append((block, integer))
        return block

    def _new_variables(self, name: str, size: int) -> Variables:
        indices = _append_block(self._variable_blocks, name, size)
        return Variables(np.arange(indices.start, indices.stop, dtype=np.int32))

    def unit_variables(self, name: str, size: int, *, binary: bool) -> Variables:
        """Add a block of `size` variables in [0, 1], integer if `binary`, and return it."""
        return self.variables(name, size, nonnegative=True, upper=1.0, integer=binary)

    def cone(self, head: str, tail: str, size: int) -> tuple[Variables, Variables]:
        """Add a cone head ≥ ‖tail‖. Return its two blocks: one variable named `head`, and `size` named `tail`."""
        self._variable_cones += Cones.from_arrays("Q", size + 1)
        return self._new_variables(head, 1), self._new_variables(tail, size)

    def cones(self, name: str, kind: str, sizes: Ints) -> Variables:
        """Add one cone of `kind` for each of `sizes`. Return their variables as one block, cone after cone."""
        self._variable_cones += Cones.from_arrays(kind, sizes)
        return self._new_variables(name, int(sizes.sum()))

    def equal(self, name: str, terms: Terms, right: ArrayLike = 0.0) -> None:
        """Add the block of rows Σ terms = right."""
        self._add_rows(name, "L=", terms, right)

    def at_most(self, name: str, terms: Terms, right: ArrayLike = 0.0) -> None:
        """Add the block of rows Σ terms ≤ right."""
        self._add_rows(name, "L-", terms, right)

    def at_least(self, name: str, terms: Terms, right: ArrayLike = 0.0) -> None:
        """Add the block of rows Σ terms ≥ right."""
        self._add_rows(name, "L+", terms, right)

    def _add_rows(self, name: str, kind: str, terms: Terms, right: ArrayLike) -> None:
        blocks = {
            variables: _as_sparse_block(value, len(variables.indices)) for variables, value in terms.items()
        }
        (height,) = {block.shape[0] for block in blocks.values()}
        rows = _append_block(self._row_blocks, name, height)
        self._entries += [(rows.start, variables, block) for variables, block in blocks.items()]
        self._row_cones.append((kind, height))
        self._offsets.append(0.0 - np.broadcast_to(right, height))  # a plain minus would turn 0 into −0

    def finish(self, sense: Sense, terms: Mapping[Variables, ArrayLike]) -> ConicProgram:
        """Return the program that minimises or maximises Σ terms, where each block has a vector of costs."""
        width = _total_size(self._variable_blocks)
        lower = _vector_from_blocks(width, -np.inf, self._lower)
        bounded = np.flatnonzero(np.isfinite(lower)).astype(np.int32)
        if len(bounded):
            self.at_least(LOWER_BOUNDS, {Variables(bounded): 1.0}, lower[bounded])
        offset = np.concatenate(self._offsets)
        # Sort the blocks by their first variable, so that most rows need no sorting of their columns.
        entries = sorted(self._entries, key=lambda entry: entry[1].indices[:1].tolist())
        rows = np.concatenate([block.row + first_row for first_row, _, block in entries], dtype=np.int32)
        columns = np.concatenate([variables.at(block.col) for _, variables, block in entries], dtype=np.int32)
        values = np.concatenate([block.data for _, _, block in entries], dtype=np.float64)
        matrix = sparse.csr_array((values, (rows, columns)), shape=(len(offset), width))
        matrix.eliminate_zeros()
        return ConicProgram(
            sense,
            _vector_from_blocks(width, 0.0, terms.items()),
            matrix,
            offset,
            self._variable_cones.merged(),
            Cones(tuple(self._row_cones)).merged(),
            _vector_from_blocks(width, False, self._integer),
            _vector_from_blocks(width, np.inf, self._upper),
            variable_blocks=self._variable_blocks,
            row_blocks=self._row_blocks,
        )


def _vector_from_blocks(
    width: int, default: float, parts: Iterable[tuple[Variables, ArrayLike]]
) -> NDArray[Any]:
    """One value per variable: that of the last part that names it, or else `default`."""
    values = np.full(width, default)
    for variables, part in parts:
        values[variables.span or variables.indices] = part
    return values


def _total_size(blocks: dict[str, range]) -> int:
    return max((indices.stop for indices in blocks.values()), default=0)


def _append_block(blocks: dict[str, range], name: str, size: int) -> range:
    """Give `name` the next `size` indices, and return them."""
    start = _total_size(blocks)
    blocks[name] = range(start, start + size)
    return blocks[name]


def _as_sparse_block(value: Any, width: int) -> sparse.coo_array:
    """A coefficient of `Terms` as a matrix with `width` columns. A number or a vector becomes a diagonal."""
    if np.ndim(value) < 2 and not sparse.issparse(value):
        diagonal = np.arange(width, dtype=np.int32)
        return sparse.coo_array((np.broadcast_to(value, width), (diagonal, diagonal)), shape=(width, width))
    block = sparse.coo_array(value)
    if block.shape[1] != width:
        raise ValueError(f"a block of {block.shape[1]} columns is given for {width} variables")
    return block
