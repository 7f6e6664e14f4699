"""Cuts an MPS file into sections, and these into tables of fields, in bulk. Faults name their line."""

import os
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from misocp_bench.formats.faults import FaultReporter, Remarks
from misocp_bench.formats.format import MAX_DIMENSION
from misocp_bench.formats.words import MAX_WORD_BYTES, NameIndex, Words, cut, text_of, to_floats
from misocp_bench.support.arrays import Floats, Ints, Mask
from misocp_bench.support.errors import InputError

NONLINEAR_KEYWORDS = ("QCMATRIX", "CSECTION", "QSECTION", "QUADOBJ", "QMATRIX")
NONLINEAR = "a quadratic section"  # a file has one per row or cone, so we read all of them as one section
_KEYWORDS = ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", NONLINEAR, "ENDATA")
_UNSUPPORTED = {
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("LAZYCONS", "USERCUTS"), "rows that a solver may set aside"),
    "INDICATORS": "indicator rows",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise linear objective",
}
SENSES = {f"{sense}{end}".upper(): sense for sense in ("min", "max") for end in ("", "imize", "imise")}
_BATCH_BYTES = 2**20
_THREADS = min(4, os.cpu_count() or 1)
_PADDING = b" " * (MAX_WORD_BYTES + 1)
NEWLINE = ord("\n")
BLANK = ord(" ")  # the bytes up to this one separate fields
_DOLLAR_COMMENT = re.compile(rb"[ \t]\$([ \t].*)?$", re.MULTILINE)


@dataclass
class Section(FaultReporter):
    """The parts of a file under one keyword. Its lines are counted from the keyword's, which is 0."""

    path: Path
    data: bytes  # the whole file
    remarks: Remarks
    keyword: str
    spans: list[range] = field(default_factory=list)  # of `data`; none if the file lacks the section

    def file_line(self, line: int) -> int:
        """The number that a line has in the whole file. A missing section lies on the file's last line."""
        start = self.spans[0].start if self.spans else -1
        return self.data.count(b"\n", 0, start) + line + 1

    def dispute(self, chosen: Mask, lines: Ints, words: str, *, warn: bool = False) -> None:
        """Notes that readers differ on the chosen entries, at the earliest of their `lines`."""
        if chosen.any():
            self.remarks.dispute(self.file_line(int(lines[chosen].min())), words, warn=warn)

    def arguments(self) -> list[str]:
        """The first two words after the keyword."""
        words: list[str] = []
        for table in self.tables():
            for first, count in zip(table.first[:3], table.counts[:3], strict=True):
                words += map(text_of, table.words_at(first + np.arange(min(count, 3))))
        return words[1:3]

    def read(self, max_fields: int, parse: Callable[["Table"], tuple[Any, ...]]) -> list[Any]:
        """Calls `parse` on batches of lines, in threads, and joins the arrays that it returns.

        For ROWS and COLUMNS, the first array must have an entry per name, since their number is limited.
        """

        def parse_batch(batch: tuple[range, int]) -> tuple[Any, ...]:
            table = self._table(*batch)
            if self.keyword != NONLINEAR:  # drop the keyword's line
                table = table.where(table.lines > 0)
            cause = f"{self.keyword} expects at most {max_fields} fields in a line"
            table.refuse(table.counts > max_fields, cause)
            return parse(table)

        batches = list(self._batches())
        parts = []
        name_count = 0
        pool = ThreadPoolExecutor(_THREADS)
        try:
            results = pool.map(parse_batch, batches) if len(batches) > 1 else map(parse_batch, batches)
            for part in results:
                parts.append(part)
                name_count += len(part[0])
                if self.keyword in ("ROWS", "COLUMNS") and name_count > MAX_DIMENSION:
                    raise self.error(f"{self.keyword} has more names than the limit of {MAX_DIMENSION:,}")
        finally:
            pool.shutdown(cancel_futures=True)
        return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]

    def tables(self) -> Iterator["Table"]:
        """A table for each batch of lines, the keyword's line included."""
        return (self._table(*batch) for batch in self._batches())

    def _batches(self) -> Iterator[tuple[range, int]]:
        """At least one part of the file, each with the number of its first line."""
        spans = self.spans or [range(0)]
        characters = np.frombuffer(self.data, np.uint8)
        line = 0
        counted_to = spans[0].start
        for span in spans:
            for batch in batches_of_lines(self.data, span):
                line += int(np.count_nonzero(characters[counted_to : batch.start] == NEWLINE))
                counted_to = batch.start
                yield batch, line

    def _table(self, batch: range, first_line: int) -> "Table":
        """The batch's lines that are neither blank nor comments."""
        text = b"".join([b"\n", memoryview(self.data)[batch.start : batch.stop], b"\n", _PADDING])
        if b"$" in text:
            text = _DOLLAR_COMMENT.sub(b"", text)
        characters = np.frombuffer(text, np.uint8)
        filled = characters > BLANK
        # A line's end counts as a word, so that one pass finds both.
        opens_word = characters == NEWLINE
        opens_word[1:] |= filled[1:] > filled[:-1]
        starts = np.flatnonzero(opens_word)
        line_ends = np.flatnonzero(characters.take(starts) == NEWLINE)
        counts = np.diff(line_ends) - 1
        if b"*" in text:
            is_comment = characters[starts[line_ends[:-1]] + 1] == ord("*")
            counts[is_comment] = 0
        lines = np.arange(first_line, first_line + len(counts))
        table = Table(self, characters * filled.view(np.uint8), starts, line_ends[:-1] + 1, counts, lines)
        return table.where(counts > 0)


@dataclass(frozen=True)
class Table:
    """Lines of a section, cut into fields. Each method works on all of the lines at once."""

    section: Section
    text: NDArray[np.uint8]  # with zeros for blanks
    starts: Ints  # where each word starts in the text; a line's end counts as a word
    first: Ints  # for each line, the index in `starts` of its field 0
    counts: Ints  # for each line, how many fields it has
    lines: Ints  # for each line, its number in the section

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, chosen: Mask) -> "Table":
        """The chosen lines."""
        indices: Any = np.flatnonzero(chosen)
        if len(indices) and indices[-1] - indices[0] == len(indices) - 1:
            indices = slice(indices[0], indices[-1] + 1)  # a slice copies nothing
        return replace(
            self, first=self.first[indices], counts=self.counts[indices], lines=self.lines[indices]
        )

    def skip(self, fields: Any) -> "Table":
        """The lines without their first fields. `fields` is one count, or a count for each line."""
        return replace(self, first=self.first + fields, counts=self.counts - fields)

    def pairs(self) -> tuple["Table", Any]:
        """A line `a 1 b 2` becomes the lines `a 1` and `b 2`. Also gives the line that each came from."""
        double = self.counts == 4
        cause = f"{self.section.keyword} expects a number after each row's name"
        self.refuse(~double & (self.counts != 2), cause)
        if not double.any():
            return self, slice(None)
        origin = np.arange(len(self)).repeat(1 + double)
        is_second = np.diff(origin, prepend=-1) == 0
        first = self.first[origin] + 2 * is_second
        return replace(self, first=first, counts=np.full(len(first), 2), lines=self.lines[origin]), origin

    def refuse(self, faulty: Mask, cause: str, *words: Words) -> None:
        """Raises at the first faulty line. Its entry of each of `words` fills a `{}` in the cause."""
        self.section.refuse(faulty, self.lines, cause, *words)

    def require(self, count: Any, what: str) -> None:
        """Raises at the first line with fewer than `count` fields, which should have held `what`."""
        self.refuse(self.counts < count, f"{self.section.keyword} expects {what} here")

    def unindented(self) -> Mask:
        """The lines whose field 0 starts in the first column."""
        return np.equal(self.starts[self.first], self.starts[self.first - 1] + 1)

    def words_at(self, indices: Ints) -> Words:
        """The words with these indices in `starts`."""
        starts = self.starts.take(indices)
        lengths = np.minimum(self.starts[1:].take(indices) - starts, MAX_WORD_BYTES + 1)
        words = cut(self.text, starts, lengths)
        if words.itemsize > MAX_WORD_BYTES:
            too_long = np.strings.str_len(words) > MAX_WORD_BYTES
            if too_long.any():
                line = self.lines[np.searchsorted(self.first, indices[too_long.argmax()], side="right") - 1]
                raise self.section.error(f"a name or number is longer than {MAX_WORD_BYTES} bytes", int(line))
        return words

    def field(self, position: Any) -> Words:
        """The word at this position in each line. Every line must have one."""
        return self.words_at(self.first + position)

    def look_up(self, position: Any, names: NameIndex, *, any_case: bool = False) -> Ints:
        """The index among `names` of each line's word at this position. Raises if one is not there."""
        words = self.field(position)
        indices = names.find(words)
        if any_case and (indices < 0).any():
            indices = names.find(np.strings.upper(words))
        self.refuse(indices < 0, names.unknown, words)
        return indices

    def numbers(self, position: int, *, finite: bool = True) -> Floats:
        """The number at this position in each line. Raises if one is none."""
        words = self.field(position)
        values = to_floats(words)
        spelling = words.tobytes()
        if b"D" in spelling or b"d" in spelling:
            has_d = np.strings.find(np.strings.upper(words), b"D") >= 0
            self.section.dispute(has_d, self.lines, "an exponent with D, which Gurobi drops and SCIP refuses")
        if finite:
            self.refuse(
                ~np.isfinite(values), f"{self.section.keyword} expects a finite number, found {{}}", words
            )
        else:
            self.refuse(np.isnan(values), f"{self.section.keyword} expects a number, found {{}}", words)
        return values


def repeated(keys: Ints) -> Mask:
    """Which keys are equal to an earlier one."""
    mask = np.ones(len(keys), dtype=bool)
    _, first_of_each = np.unique(keys, return_index=True)
    mask[first_of_each] = False
    return mask


def split_sections(path: Path, data: bytes, remarks: Remarks) -> dict[str, Section]:
    """Every section that we read, by its keyword. Raises if one is unknown, misplaced or missing."""
    sections = {keyword: Section(path, data, remarks, keyword) for keyword in _KEYWORDS}
    for word, span in _spans(path, data):
        keyword = NONLINEAR if word.upper() in NONLINEAR_KEYWORDS else word.upper()
        here = Section(path, data, remarks, keyword, [span])
        if not word:
            for table in here.tables():
                table.refuse(
                    table.counts > 0, "expected a section such as NAME, starting in the first column"
                )
        elif sections["ENDATA"].spans:
            if keyword in sections or keyword in _UNSUPPORTED:
                raise here.error(f"{word} comes after ENDATA")
        elif keyword in _UNSUPPORTED:
            if here.arguments():
                raise here.error(f"{keyword} is not supported, as it holds {_UNSUPPORTED[keyword]}")
        elif keyword not in sections:
            raise here.error(f"{word!r} is not a section of MPS, and a line of data must start with a blank")
        elif sections[keyword].spans and keyword != NONLINEAR:
            raise here.error(f"{keyword} is there twice")
        else:
            sections[keyword].spans.append(span)
    for keyword in ("ROWS", "COLUMNS", "ENDATA"):
        if not sections[keyword].spans:
            raise sections[keyword].error(f"the file ends without {keyword}")
    return sections


def _spans(path: Path, data: bytes) -> Iterator[tuple[str, range]]:
    """Each keyword with its part of the file. What comes before the first has the keyword ""."""
    keyword = ""
    start = 0
    for position in _keyword_positions(path, data):
        word = data[position : position + 40].split()[0].decode(errors="replace")
        is_unindented_sense = keyword.upper() == "OBJSENSE" and word.upper() in SENSES
        if not is_unindented_sense:
            yield keyword, range(start, position)
            keyword = word
            start = position
    yield keyword, range(start, len(data))


def batches_of_lines(data: bytes, span: range) -> Iterator[range]:
    """Cuts a span of the file at line ends, into one or more parts of about a batch's size."""
    start = span.start
    last = max(span.stop - 1, 0)
    while (line_end := data.find(b"\n", start + _BATCH_BYTES, last)) >= 0:
        yield range(start, line_end + 1)
        start = line_end + 1
    yield range(start, span.stop)


def _keyword_positions(path: Path, data: bytes) -> Iterator[int]:
    """Where a line starts with a word. Of a run of nonlinear sections, only the first is reported."""
    everything = np.frombuffer(data, np.uint8)
    after_nonlinear = False
    for batch in batches_of_lines(data, range(len(data))):
        if len(batch) > 2 * _BATCH_BYTES:
            last_line = Section(path, data, Remarks(path), "", [range(batch.stop - 1, batch.stop)])
            # Not a LineError, which would have the file read again in the fixed layout.
            raise InputError(str(last_line.error(f"the line is longer than {_BATCH_BYTES:,} bytes")))
        characters = everything[batch.start : batch.stop]
        opens_line = characters > BLANK
        opens_line[1:] &= characters[:-1] == NEWLINE
        starts = np.flatnonzero(opens_line)
        starts = starts[characters[starts] != ord("*")]
        words = characters.take(starts[:, None] + np.arange(8), mode="clip").view("S8").ravel()
        nonlinear = np.append(after_nonlinear, np.isin(words, (b"QCMATRIX", b"CSECTION", b"QSECTION")))
        continues_run = nonlinear[1:] & nonlinear[:-1]
        yield from (batch.start + starts[~continues_run]).tolist()
        after_nonlinear = bool(nonlinear[-1])
