"""Writes a program as a System, and carries points and multipliers back to the program."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from misocp_bench.certificates.certificate import Rationals, SparseLeaf, zeros
from misocp_bench.certificates.prover.system import (
    CONSTANT,
    ONE,
    ZERO,
    Affine,
    Exact,
    System,
    Vector,
    affine,
    as_fraction,
    combination,
    without_constant,
)
from misocp_bench.conic.program import ConicProgram

FAR = 2**23  # a row whose side is this many times its coefficients defeats Clarabel, unless it is scaled down
_HALF = mpq(1, 2)


def size_of(program: ConicProgram) -> int:
    """What the memory of its exact form grows with."""
    return program.variable_count + program.row_count + program.matrix.nnz


class StandardForm:
    """The system's variables are the program's, and then one for each of `forms`, which equals that form.

    An entry is a variable of the program, a row, or an upper bound, in this order.
    Each row of the system is a combination of entries, which is its source.
    """

    def __init__(self, program: ConicProgram, forms: Sequence[dict[int, int]] = ()) -> None:
        self.program = program
        self._bounded = np.flatnonzero(np.isfinite(program.upper)).tolist()
        self._entries = self._exact_entries()
        self._equations: list[Affine] = []
        self._inequalities: list[Affine] = []
        self._cones: list[list[Affine]] = []
        start = 0
        for kind, size in (*program.variable_cones.pieces, *program.row_cones.pieces):
            self._add_sources(kind, range(start, start + size))
            start += size
        self._add_sources("L-", range(start, len(self._entries)))

        width = program.variable_count
        definitions = [affine({**form, width + number: -1}) for number, form in enumerate(forms)]
        sign = 1 if program.sense == "min" else -1
        costs = dict(enumerate((sign * program.objective).tolist()))
        self.system = System(
            width + len(forms),
            affine({**costs, CONSTANT: sign * float(program.constant)}),
            definitions + [self._row(source) for source in self._equations],
            [self._row(source) for source in self._inequalities],
            [[self._row(source) for source in cone] for cone in self._cones],
        )
        self._sources: list[Affine] = [{} for _ in forms] + self._equations + self._inequalities
        self._sources += [source for cone in self._cones for source in cone]
        self.integers: list[int] = [
            *np.flatnonzero(program.integer).tolist(),
            *range(width, self.system.width),
        ]

    def _exact_entries(self) -> list[Affine]:
        program, matrix = self.program, self.program.matrix
        if not matrix.has_canonical_format:
            matrix = matrix.tocoo().tocsr()
        starts, columns, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
        entries = [{variable: ONE} for variable in range(program.variable_count)]
        for start, stop, constant in zip(starts[:-1], starts[1:], program.offset.tolist(), strict=True):
            coefficients = dict(zip(columns[start:stop], values[start:stop], strict=True))
            entries.append(affine({**coefficients, CONSTANT: constant}))
        return entries + [affine({j: 1, CONSTANT: -float(program.upper[j])}) for j in self._bounded]

    def _add_sources(self, kind: str, entries: range) -> None:
        if kind == "L=":
            self._equations += [{entry: ONE} for entry in entries]
        elif kind == "L-":
            self._inequalities += [{entry: -self._scale(entry)} for entry in entries]
        elif kind == "L+" or (kind, len(entries)) in (("Q", 1), ("QR", 2)):
            self._inequalities += [{entry: self._scale(entry)} for entry in entries]
        elif kind == "Q" and len(entries) == 2:
            head, tail = entries
            self._inequalities += [{head: ONE, tail: ONE}, {head: ONE, tail: -ONE}]
        elif kind == "Q":
            self._cones.append([{entry: ONE} for entry in entries])
        elif kind == "QR":  # 2 a b = (a + b/2)² − (a − b/2)²
            a, b, *rest = entries
            self._cones.append([{a: ONE, b: _HALF}, {a: ONE, b: -_HALF}, *({entry: ONE} for entry in rest)])

    def _scale(self, entry: int) -> Exact:
        """A power of two, which brings a far side near 1."""
        side = abs(self._entries[entry].get(CONSTANT, ZERO))
        if side <= FAR or side <= FAR * max(
            map(abs, without_constant(self._entries[entry]).values()), default=0
        ):
            return ONE
        return mpq(1, 2 ** int(side).bit_length())

    def _row(self, source: Affine) -> Affine:
        return combination(*((factor, self._entries[entry]) for entry, factor in source.items()))

    def program_vector(self, vector: Vector) -> Rationals:
        """A point or a ray of the program, from one of the system."""
        values = zeros(self.program.variable_count)
        values[:] = [as_fraction(value) for value in vector[: len(values)]]
        return values

    def program_leaf(self, multipliers: list[Exact], splits: list[Exact], empty: bool) -> SparseLeaf:
        """From one multiplier for each row of the system. The checker works out those of the variables."""
        totals = [ZERO] * len(self._entries)
        for multiplier, source in zip(multipliers, self._sources, strict=True):
            if multiplier:
                for entry, factor in source.items():
                    totals[entry] += factor * multiplier
        rows = totals[self.program.variable_count :]
        return SparseLeaf(_nonzeros(rows), _nonzeros(splits), empty=empty)


def _nonzeros(values: list[Exact]) -> dict[int, Fraction | int]:
    return {index: as_fraction(value) for index, value in enumerate(values) if value}
