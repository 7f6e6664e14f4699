"""A sparse conic program:  optimise c·x + c₀  subject to  A x + b ∈ K_rows,  x ∈ K_variables,  x ≤ upper."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from misocp_bench.support.arrays import Floats, Ints, Mask

Sense = Literal["min", "max"]
LINEAR_CONES = ("F", "L+", "L-", "L=")
QUADRATIC_CONES = {"Q": 1, "QR": 2}  # the number of heads: x0 ≥ ‖rest‖, and 2 x0 x1 ≥ ‖rest‖²


class Cones:
    """A vector cut into consecutive (kind, size) pieces, with CBF's names for the kinds."""

    def __init__(self, pieces: Sequence[tuple[str, int]] = ()) -> None:
        self.kinds = np.array([kind for kind, _ in pieces], dtype="U2")
        self.sizes: Ints = np.array([size for _, size in pieces], dtype=np.int64)

    @classmethod
    def from_arrays(cls, kinds: ArrayLike, sizes: ArrayLike) -> "Cones":
        """Return the cones with these kinds and sizes. Either may be a single value, which all pieces share."""
        cones = cls()
        cones.kinds, cones.sizes = np.broadcast_arrays(
            np.array(kinds, "U2", ndmin=1), np.array(sizes, np.int64, ndmin=1)
        )
        return cones

    def __add__(self, other: "Cones") -> "Cones":
        return Cones.from_arrays(np.append(self.kinds, other.kinds), np.append(self.sizes, other.sizes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cones) and self.pieces == other.pieces

    def __hash__(self) -> int:
        return hash(self.pieces)

    def __repr__(self) -> str:
        return f"Cones({self.pieces})"

    @cached_property
    def pieces(self) -> tuple[tuple[str, int], ...]:
        """The (kind, size) of each piece."""
        return tuple(zip(self.kinds.tolist(), self.sizes.tolist(), strict=True))

    @cached_property
    def starts(self) -> Ints:
        """The index of each piece's first entry."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def head_counts(self) -> Ints:
        """The number of heads of each piece: 1 for Q, 2 for QR, and 0 for a linear one."""
        return np.select([self.kinds == kind for kind in QUADRATIC_CONES], list(QUADRATIC_CONES.values()))

    @property
    def count(self) -> int:
        """The number of quadratic cones."""
        return int(np.count_nonzero(self.head_counts))

    def entries_in(self, *kinds: str) -> Mask:
        """Return a mask of the vector's entries that lie in a piece of one of these kinds."""
        return np.isin(self.kinds, kinds).repeat(self.sizes)

    def quadratic(self) -> Iterator[tuple[str, int, int]]:
        """Yield the (kind, start, stop) of each quadratic cone."""
        is_quadratic = self.head_counts > 0
        starts = self.starts[is_quadratic]
        stops = starts + self.sizes[is_quadratic]
        return zip(self.kinds[is_quadratic].tolist(), starts.tolist(), stops.tolist(), strict=True)

    def heads(self) -> Mask:
        """Return a mask of the heads: the first entry of each Q, and the first two of each QR."""
        mask = np.zeros(self.sizes.sum(), dtype=bool)
        mask[self.starts[self.head_counts > 0]] = True
        mask[self.starts[self.head_counts > 1] + 1] = True
        return mask

    def merged(self) -> "Cones":
        """Return the same cones, with empty pieces dropped and linear neighbours of one kind joined."""
        kept = self.sizes > 0
        kinds = self.kinds[kept]
        # A piece begins a new group if it is quadratic, is the first, or differs in kind from the one before.
        begins_group = self.head_counts[kept] > 0
        begins_group[:1] = True
        begins_group[1:] |= kinds[1:] != kinds[:-1]
        group_sizes = np.add.reduceat(self.sizes[kept], np.flatnonzero(begins_group))
        return Cones.from_arrays(kinds[begins_group], group_sizes)


class Lift(NamedTuple):
    """The squares of `matrix`·x + `offset`, which we added to tails to make rounded rows convex.

    `cones` has, for each square, the index of its cone among the pieces of the program's `row_cones`.
    """

    cones: Ints
    matrix: sparse.csr_array
    offset: Floats


@dataclass(frozen=True, eq=False)
class Origin:
    """How a program relates to the MPS or LP file that it was read from."""

    is_rounded: bool  # whether some cone is the file's row only up to rounding
    lift: Lift
    # The piece of `row_cones` that holds a quadratic objective. The last variable is then ours, not the file's.
    objective_cone: int | None
    # The variables, fixed at 1, that a writer made up to carry the objective's constant. A point may lack them.
    constant_carriers: tuple[int, ...]
    # The places in the file on which solvers' readers differ, each as "line N: what is there, and how".
    disputes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class ConicProgram:
    """A mixed-integer second-order cone program, as CBF sees it, with upper bounds and block names.

    It minimises or maximises `objective`·x + `constant`, subject to `matrix`·x + `offset` in `row_cones`, x
    in `variable_cones`, x ≤ `upper`, and x whole where the mask `integer` is set. `variable_blocks` and
    `row_blocks` map the name of each part of a formulation to its indices.
    """

    sense: Sense
    objective: Floats
    matrix: sparse.csr_array
    offset: Floats
    variable_cones: Cones
    row_cones: Cones
    integer: Mask
    upper: Floats
    constant: float = 0.0
    variable_blocks: Mapping[str, range] = field(default_factory=dict)
    row_blocks: Mapping[str, range] = field(default_factory=dict)
    variable_names: Sequence[str] = ()  # as the file that was read has them, then any that we added; or none
    row_names: Sequence[str] = ()
    origin: Origin | None = None

    @property
    def variable_count(self) -> int:
        """The number of variables."""
        return len(self.objective)

    @property
    def own_variable_count(self) -> int:
        """The number of variables that come from the file that was read. They are the first ones."""
        has_added_variable = self.origin is not None and self.origin.objective_cone is not None
        return self.variable_count - 1 if has_added_variable else self.variable_count

    @property
    def is_rounded(self) -> bool:
        """Whether some cone is a row of the file that was read only up to rounding."""
        return self.origin is not None and self.origin.is_rounded

    @property
    def is_tightened(self) -> bool:
        """Whether we made a row of the file convex. The optimum may then be worse than the file's, not better."""
        return self.origin is not None and len(self.origin.lift.cones) > 0

    @property
    def row_count(self) -> int:
        """The number of rows of the matrix."""
        return len(self.offset)

    @property
    def cone_count(self) -> int:
        """The number of quadratic cones, on variables and on rows."""
        return self.variable_cones.count + self.row_cones.count

    def value(self, point: Floats) -> float:
        """Return the objective at `point`, with its constant."""
        return float(self.objective @ point + self.constant)

    def relaxed(self) -> "ConicProgram":
        """Return the continuous relaxation: the same program with no integer variables."""
        return replace(self, integer=np.zeros_like(self.integer))

    def unnamed(self) -> "ConicProgram":
        """Return the program as our own files hold it: with no origin and no names. They call variable j `xj`."""
        return replace(self, variable_names=(), row_names=(), origin=None)

    def with_bounds_as_rows(self) -> "ConicProgram":
        """Return the program as CBF holds it: each upper bound becomes a row x − upper ≤ 0."""
        bounded = np.flatnonzero(np.isfinite(self.upper))
        if not len(bounded):
            return self
        rows = selector(bounded, self.variable_count)
        return replace(
            self.unnamed(),
            matrix=sparse.vstack([self.matrix, rows], format="csr"),
            offset=np.concatenate([self.offset, -self.upper[bounded]]),
            row_cones=self.row_cones + Cones((("L-", len(bounded)),)),
            upper=np.full(self.variable_count, np.inf),
            row_blocks={
                **self.row_blocks,
                "upper_bounds": range(self.row_count, self.row_count + len(bounded)),
            },
        )

    def point(self, blocks: Mapping[str, ArrayLike]) -> Floats:
        """Return a point in variable order, given the values of every block of variables by its name."""
        x = np.empty(self.variable_count)
        for name, indices in self.variable_blocks.items():
            x[indices.start : indices.stop] = blocks[name]
        return x

    def digest(self) -> str:
        """Return a SHA-256 of the program's numbers, in hex. It does not depend on how a file spells them."""
        flat = self.with_bounds_as_rows()
        cones = (flat.sense, flat.variable_cones.merged().pieces, flat.row_cones.merged().pieces)
        digest = hashlib.sha256(repr(cones).encode())
        for floats in (flat.objective, flat.matrix.data, flat.offset, np.array([flat.constant])):
            digest.update((floats + 0.0).astype("<f8").tobytes())  # adding 0 turns −0 into 0
        for integers in (flat.matrix.indptr, flat.matrix.indices, np.flatnonzero(flat.integer)):
            digest.update(integers.astype("<i8").tobytes())
        return digest.hexdigest()

    def block_lines(self) -> list[str]:
        """Return one line of text for each named block with its range of indices, for a file's header."""
        return [
            f"{what} {indices.start} to {indices.stop - 1}: {name}"
            for what, blocks in (("variables", self.variable_blocks), ("rows", self.row_blocks))
            for name, indices in blocks.items()
            if indices
        ]

    def summary(self) -> dict[str, str]:
        """Return the program's sizes and the ranges of its coefficients, as text by label."""

        def magnitude_range(values: Floats) -> str:
            sizes = np.abs(values[values != 0])
            return f"{sizes.min():.1e} to {sizes.max():.1e}" if len(sizes) else "none"

        cones = self.variable_cones + self.row_cones
        largest = ""
        if cones.count:
            largest = f", the largest of size {cones.sizes[cones.head_counts > 0].max():,}"
        return {
            "sense": self.sense,
            "variables": f"{self.variable_count:,}",
            "integers": f"{self.integer.sum():,}",
            "rows": f"{self.row_count:,}",
            "nonzeros": f"{self.matrix.nnz:,}",
            "quadratic cones": f"{cones.count:,}{largest}",
            "matrix entries": magnitude_range(self.matrix.data),
            "objective entries": magnitude_range(self.objective),
            "row constants": magnitude_range(self.offset),
            "objective constant": f"{self.constant:g}",
        }


def selector(indices: Ints, width: int) -> sparse.csr_array:
    """Return the matrix S with S·x = x[indices], for vectors x of length `width`."""
    count = len(indices)
    row_starts = np.arange(count + 1, dtype=np.int32)
    return sparse.csr_array((np.ones(count), indices.astype(np.int32), row_starts), shape=(count, width))
