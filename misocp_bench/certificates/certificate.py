"""A certificate as exact data, and its file. `docs/certificates.md` gives the format."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from misocp_bench.certificates import check_certificate as checker
from misocp_bench.certificates.check_certificate import Case
from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import atomic_writer, write_atomically

Rationals = NDArray[np.object_]  # of Fraction and int. A float in a sum or product with them would round
Entries = Mapping[int, Fraction | int]  # a sparse vector: entries that are not listed are 0
SCRIPT = Path(checker.__file__)
_MOST_BITS = (checker.LONGEST_LINE - 20) * math.log2(10)  # of one value
_PARTS_PER_WRITE = 100


class NotCertified(Exception):
    """No certificate could be made, or the checker refuses one."""


@dataclass(frozen=True, slots=True)
class Split:
    """x[variable] ≤ at, or else x[variable] ≥ at + 1. An index past the variables stands for a form."""

    variable: int
    at: int


@dataclass(frozen=True, eq=False)
class Leaf:
    """Multipliers in the dual cones. They are for the objective to minimise, so do not depend on the sense."""

    rows: Rationals
    upper: Rationals  # one per variable, for the row x − upper ≤ 0: never positive, and 0 with no bound
    splits: tuple[Fraction, ...] = ()  # for the splits above the leaf, from the root down
    empty: bool = False  # they show that the leaf has no point, in place of a bound

    def of_file(self, program: ConicProgram) -> Rationals:
        """One multiplier for each row of the CBF file."""
        return np.concatenate([self.rows, self.upper[np.isfinite(program.upper)]])

    def sparse(self, program: ConicProgram) -> "SparseLeaf":
        return SparseLeaf(_nonzeros(self.of_file(program)), _nonzeros(self.splits), empty=self.empty)


@dataclass(frozen=True, slots=True)
class SparseLeaf:
    """A leaf that lists only the multipliers that it needs. It alone can use lemmas."""

    rows: Entries  # by row of the CBF file, which is `program.with_bounds_as_rows()`
    splits: Entries = field(default_factory=dict)  # by depth from 0; in a lemma, its assumptions come first
    lemmas: Entries = field(default_factory=dict)  # by place in `Certificate.lemmas`
    empty: bool = False

    def dense(self, program: ConicProgram, depth: int) -> Leaf:
        """The same leaf, which has `depth` splits above it and uses no lemma."""
        bounded = np.flatnonzero(np.isfinite(program.upper))
        of_file = _dense(self.rows, program.row_count + len(bounded))
        upper = zeros(program.variable_count)
        upper[bounded] = of_file[program.row_count :]
        return Leaf(of_file[: program.row_count], upper, tuple(_dense(self.splits, depth)), self.empty)


@dataclass(frozen=True, slots=True)
class Lemma:
    """The tree bounds the linear `function` from below, wherever the assumptions hold."""

    assumptions: tuple[Case, ...]
    function: Entries
    tree: tuple[Split | SparseLeaf, ...]


@dataclass(frozen=True, eq=False)
class Certificate:
    """Any part may be left out. With forms or lemmas it is of version 2, and else of version 1."""

    point: Rationals | None = None
    ray: Rationals | None = None  # it needs a point
    tree: tuple[Any, ...] = ()  # of Split, Leaf and SparseLeaf, in preorder, with the case ≤ first
    forms: tuple[Entries, ...] = ()  # form k has the index `program.variable_count + k`
    lemmas: tuple[Lemma, ...] = ()  # each may use those before it

    @property
    def version(self) -> int:
        return 2 if self.forms or self.lemmas else 1

    def with_dense_leaves(self, program: ConicProgram) -> "Certificate":
        """The same certificate with a Leaf for each SparseLeaf. One of version 2 is returned as it is."""
        if self.version == 2:
            return self
        tree = []
        depths = [0]  # of the trees still to come
        for step in self.tree:
            depth = depths.pop()
            if isinstance(step, Split):
                depths += [depth + 1, depth + 1]
            tree.append(step.dense(program, depth) if isinstance(step, SparseLeaf) else step)
        return replace(self, tree=tuple(tree))


@dataclass(frozen=True)
class Certified:
    """What the checker says. The ends are infinite where it gives none."""

    line: str
    status: str  # optimal, bounds, unbounded or infeasible
    lower: float = -math.inf
    upper: float = math.inf


def zeros(size: int) -> Rationals:
    """A vector of this many exact zeros."""
    return np.zeros(size, dtype=object)


def _nonzeros(values: Iterable[Any]) -> Entries:
    return {index: value for index, value in enumerate(values) if value}


def _dense(entries: Entries, size: int) -> Rationals:
    values = zeros(size)
    values[list(entries)] = list(entries.values())
    return values


def _file_height(program: ConicProgram) -> int:
    """The number of rows in the program's CBF file, where each upper bound is a row."""
    return program.row_count + int(np.isfinite(program.upper).sum())


def write_certificate(certificate: Certificate, program: ConicProgram, path: Path) -> None:
    """For the CBF file of `program`, in the lowest version that holds it. A name in `.gz` is compressed."""
    parts = _parts(certificate, program)
    with atomic_writer(path) as file:
        while text := "".join(islice(parts, _PARTS_PER_WRITE)):
            file.write(text.encode())


def certificate_text(certificate: Certificate, program: ConicProgram) -> str:
    """What `write_certificate` would write, for a certificate that is small enough to keep as one text."""
    return "".join(_parts(certificate, program))


def _parts(certificate: Certificate, program: ConicProgram) -> Iterator[str]:
    height = _file_height(program)
    yield f"certificate {certificate.version}\n"
    if certificate.point is not None:
        yield _listing("point", _nonzeros(certificate.point))
    if certificate.ray is not None:
        yield _listing("ray", _nonzeros(certificate.ray))
    for form in certificate.forms:
        yield _listing("form", form)
    for number, lemma in enumerate(certificate.lemmas):
        function = _entry_lines(lemma.function)
        yield f"lemma {len(lemma.assumptions)} {len(function)}\n"
        for case in lemma.assumptions:
            yield f"{case.variable} {'>' if case.above else '<='} {case.at}\n"
        yield from function
        for step in lemma.tree:
            yield _step_text(step, height, lemmas_before=number)
    for step in certificate.tree:
        sparse_step = step.sparse(program) if isinstance(step, Leaf) else step
        yield _step_text(sparse_step, height, lemmas_before=len(certificate.lemmas))
    yield "end\n"


def _step_text(step: Split | SparseLeaf, height: int, lemmas_before: int) -> str:
    if isinstance(step, Split):
        return f"split {step.variable} {step.at}\n"
    lines = _entry_lines(step.rows)
    lines += _entry_lines(step.lemmas, first=height)
    lines += _entry_lines(step.splits, first=height + lemmas_before)
    return f"{'empty' if step.empty else 'bound'} {len(lines)}\n{''.join(lines)}"


def _listing(heading: str, entries: Entries) -> str:
    lines = _entry_lines(entries)
    return f"{heading} {len(lines)}\n{''.join(lines)}"


def _entry_lines(entries: Entries, first: int = 0) -> list[str]:
    """A line `INDEX VALUE` for each entry but the zeros, with the indices counted from `first`."""
    lines = []
    for index, value in entries.items():
        if value.numerator.bit_length() + value.denominator.bit_length() > _MOST_BITS:
            raise NotCertified("its numbers are longer than the format allows")
        if value:
            lines.append(f"{first + index} {value!s}\n")
    return lines


def read_certificate(path: Path, program: ConicProgram) -> Certificate:
    """The contents of a file that the checker accepts for `program`. Version 1 gets dense leaves."""
    try:
        with checker.Lines(str(path)) as lines:
            return _Reader(lines, program).certificate().with_dense_leaves(program)
    except (ValueError, IndexError, OSError) as error:
        raise InputError(f"{path}: not a certificate of this instance ({error})") from None


def certificate_of_text(text: str, program: ConicProgram) -> Certificate:
    """The reverse of `certificate_text`. Raises ValueError or IndexError if the text is damaged."""
    with checker.Lines("its certificate", blocks=[text.encode()]) as lines:
        return _Reader(lines, program).certificate()


def stored_version(path: Path) -> int:
    """The version in a certificate file's first line. Raises NotCertified if there is none."""
    with _refusal_as_not_certified(), checker.Lines(str(path)) as lines:
        return checker.read_version(lines)


def holds_only_a_point(path: Path) -> bool:
    """Whether a certificate file has no ray and no tree. It reads no further than the line after the point."""
    with _refusal_as_not_certified(), checker.Lines(str(path)) as lines:
        checker.read_version(lines)
        words = lines.words()
        if not checker.is_heading(words, "point", 1):
            return False
        for _ in range(checker.count(words[1])):
            lines.exactly(2)
        return lines.words() == ["end"]


class _Reader:
    """Reads the parts of a certificate, and leaves it to the checker to judge them."""

    def __init__(self, lines: checker.Lines, program: ConicProgram) -> None:
        self.lines = lines
        self.width = program.variable_count
        self.height = _file_height(program)
        self.lemmas: list[Lemma] = []

    def certificate(self) -> Certificate:
        checker.read_version(self.lines)
        vectors: dict[str, Rationals] = {}
        forms = []
        tree: tuple[Split | SparseLeaf, ...] = ()
        while (words := self.lines.words()) != ["end"]:
            match words:
                case ["point" | "ray" as name, length]:
                    vectors[name] = _dense(self._entries(length, self.width), self.width)
                case ["form", length]:
                    forms.append(self._entries(length, self.width))
                case ["lemma", assumption_count, length]:
                    self.lemmas.append(self._lemma(checker.count(assumption_count), length))
                case _:
                    tree = self._tree(words, assumption_count=0)
        return Certificate(vectors.get("point"), vectors.get("ray"), tree, tuple(forms), tuple(self.lemmas))

    def _entries(self, length: str, size: int) -> Entries:
        entries = self.lines.vector(checker.count(length), checker.rational, size)
        return {index: Fraction(value) for index, value in entries.items()}

    def _lemma(self, assumption_count: int, length: str) -> Lemma:
        assumptions = []
        for _ in range(assumption_count):
            variable, relation, at = self.lines.exactly(3)
            assumptions.append(Case(checker.count(variable), checker.whole(at), above=relation == ">"))
        function = self._entries(length, self.width)
        return Lemma(tuple(assumptions), function, self._tree(self.lines.words(), assumption_count))

    def _tree(self, words: Sequence[str], assumption_count: int) -> tuple[Split | SparseLeaf, ...]:
        tree: list[Split | SparseLeaf] = []
        depths = [assumption_count]  # of the trees still to come
        while True:
            depth = depths.pop()
            match words:
                case ["split", variable, at]:
                    tree.append(Split(checker.count(variable), checker.whole(at)))
                    depths += [depth + 1, depth + 1]
                case ["bound" | "empty" as kind, length]:
                    tree.append(self._leaf(length, depth, empty=kind == "empty"))
                case _:
                    raise ValueError("expected a split or a leaf")
            if not depths:
                return tuple(tree)
            words = self.lines.words()

    def _leaf(self, length: str, depth: int, empty: bool) -> SparseLeaf:
        first_split = self.height + len(self.lemmas)
        entries = self._entries(length, first_split + depth).items()
        return SparseLeaf(
            rows={index: value for index, value in entries if index < self.height},
            splits={index - first_split: value for index, value in entries if index >= first_split},
            lemmas={
                index - self.height: value for index, value in entries if self.height <= index < first_split
            },
            empty=empty,
        )


@contextmanager
def _refusal_as_not_certified() -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError) as error:
        raise NotCertified(f"the checker refuses it: {error}") from None


def check_files(instance: Path, certificate: Path) -> Certified:
    """Runs the package's own copy of the checker, in this process. Raises NotCertified with its reason."""
    with _refusal_as_not_certified():
        return _certified(checker.check(str(instance), str(certificate)))


def _certified(line: str) -> Certified:
    status, *ends = line.split()
    return Certified(line, status, *map(float, ends))


def check_in_memory(certificate: Certificate, program: ConicProgram) -> Certified:
    """What the checker says of the files that these two would be written to. Raises NotCertified."""
    blocks = (part.encode() for part in _parts(certificate, program))
    with _refusal_as_not_certified():
        problem = _as_checker_reads(program)
        with checker.Lines("the certificate", blocks=blocks) as lines:
            return _certified(checker.last_line(problem, *checker.enclosure(problem, lines)))


def _as_checker_reads(program: ConicProgram) -> checker.Problem:
    """What the checker would read from the program's CBF file, without the time that the file takes."""
    flat = program.with_bounds_as_rows()
    matrix = flat.matrix.tocoo(copy=False)
    numbers = np.concatenate([flat.objective, [flat.constant], matrix.data, flat.offset])
    checker.require(np.isfinite(numbers).all(), "the program has a number that is not finite")
    problem = checker.Problem()
    problem.sign = 1 if flat.sense == "min" else -1
    for kind, size in flat.variable_cones.pieces:
        problem.variable_cones.add(kind, size)
    for kind, size in flat.row_cones.pieces:
        problem.row_cones.add(kind, size)
    problem.integers = set(np.flatnonzero(flat.integer).tolist())
    problem.objective = dict(_nonzeros(flat.objective.tolist()))
    if flat.constant:
        problem.objective[checker.CONSTANT] = float(flat.constant)
    for row, column, value in zip(
        matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True
    ):
        checker.require(column not in problem.rows[row], "a coordinate is there twice")
        problem.rows[row][column] = value
    for row, offset in _nonzeros(flat.offset.tolist()).items():
        problem.rows[row][checker.CONSTANT] = offset
    return problem


def why_checker_refuses(instance: Path) -> str:
    """Why the checker does not take this CBF file as it is, with the line. Empty if it takes the file."""
    try:
        with checker.Lines(str(instance), checker.LONGEST_CBF_LINE) as lines:
            checker.Problem().read(lines)
    except (ValueError, OSError) as error:
        return str(error)
    return ""


def write_script(folder: Path) -> None:
    """Puts the checker into a folder, so that its certificates can be checked without this package."""
    write_atomically(folder / SCRIPT.name, SCRIPT.read_bytes())
