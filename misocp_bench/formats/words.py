"""Many short words at once: cutting them out of text, finding them among names, and reading numbers.

An array of words holds bytes, padded with zeros. We view each word as a few 64-bit integers, its cells,
which numpy can hash and compare in bulk.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from misocp_bench.formats.text import polars
from misocp_bench.support.arrays import Floats, Ints, Mask

Words = NDArray[np.bytes_]
MAX_WORD_BYTES = 255
NAME_BLANK = b"\x7f"  # stands for a blank inside a name
_BULK_FROM = 1000  # Python parses fewer numbers in less time than polars takes to start
_CELL = 8  # bytes
# Row k is a mask that keeps the first k bytes.
_FIRST_BYTES = np.tri(MAX_WORD_BYTES + 2, MAX_WORD_BYTES + 1, -1, np.uint8) * np.uint8(255)
_SCRAMBLE = 0x9E3779B97F4A7C15  # 2⁶⁴ over the golden ratio, as in Fibonacci hashing


def cut(text: NDArray[np.uint8], starts: Ints, lengths: Ints) -> Words:
    """The words at these places. The text must go on for more than MAX_WORD_BYTES after each start."""
    width = _whole_cells(int(lengths.max(initial=1)))
    kind = np.dtype(np.uint64 if width == _CELL else f"V{width}")
    # Window k is a view of the `width` bytes from position k on.
    windows: Any = np.ndarray(len(text) - width + 1, kind, text, strides=(1,))
    masks = np.ascontiguousarray(_FIRST_BYTES[: width + 1, :width]).view(kind).ravel()
    cells = windows[starts].view(np.uint64) & masks.take(lengths).view(np.uint64)
    words: Words = cells.view(f"S{width}")
    return words


def opens_run(words: Words) -> Mask:
    """Whether each word differs from the one before it. The first one does."""
    cells = _cells(words, _whole_cells(words.itemsize))
    differs = np.ones(len(words), dtype=bool)
    differs[1:] = (cells[:, 1:] != cells[:, :-1]).any(axis=0)
    return differs


def text_of(word: bytes) -> str:
    """The word as people read it."""
    return word.replace(NAME_BLANK, b" ").decode(errors="replace")


def quoted(word: bytes) -> str:
    """The word for a message: in quotes, and cut short if it is long."""
    return repr(text_of(word)[:40])


def to_floats(words: Words) -> Floats:
    """The number that each word spells, or NaN if it spells none. Fortran's exponent D counts as E."""
    sources = representatives(words)  # files repeat their numbers, and parsing is the slow step
    parsed = np.flatnonzero(sources == np.arange(len(words)))
    values = np.empty(len(words))
    if len(parsed) >= _BULK_FROM:
        values[parsed] = _floats_in_bulk(words.take(parsed))
    else:
        text = _with_e(b" ".join(words.take(parsed).tolist()))
        text = text.replace(b"_", b"?")  # Python would read 1_0 as 10
        values[parsed] = list(map(_float, text.split()))
    return values.take(sources)


def representatives(words: Words) -> Ints:
    """For each word, the index of an equal one. Most equal words get the same index, but not all.

    It is the word that holds the same slot in a hash table if that is equal, and otherwise the word itself.
    """
    cells = _cells(words, _whole_cells(words.itemsize))
    indices = np.arange(len(words))
    table = np.empty(2 << len(words).bit_length(), np.int64)
    slots = _slots(cells, 0, len(table))
    table[slots] = indices
    holders = table.take(slots)
    equals_holder = (cells.take(holders, axis=1) == cells).all(axis=0)
    return np.where(equals_holder, holders, indices)


def _float(word: bytes) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


def _with_e(text: bytes) -> bytes:
    return text.replace(b"D", b"e").replace(b"d", b"e")


def _floats_in_bulk(words: Words) -> Floats:
    """Has polars parse the words as a CSV file. Each word's last byte is overwritten by a line end."""
    if words.view(np.uint8)[words.itemsize - 1 :: words.itemsize].any():  # no room for the line's end
        words = words.astype(f"S{words.itemsize + 1}")
    characters = words.view(np.uint8)
    characters[words.itemsize - 1 :: words.itemsize] = ord("\n")
    text = _with_e(b"".join([b"number\n", characters.data]))
    pl = polars()
    frame = pl.read_csv(
        text,
        separator="\0",  # so the padding becomes empty fields, which are dropped
        quote_char=None,
        schema={"number": pl.Float64},
        truncate_ragged_lines=True,
        ignore_errors=True,
    )
    values: Floats = frame.to_series().to_numpy()
    return values


class NameIndex:
    """Finds words among names. `unknown` is the message for a word that is none of them.

    A name whose slot in a hash table is taken goes to the next table, which hashes in another way.
    """

    def __init__(self, names: Words | Sequence[str], unknown: str = "") -> None:
        self.words: Words = np.asarray(names, dtype=np.bytes_)
        self.unknown = unknown
        self.repeated: Mask = np.zeros(len(self), dtype=bool)  # the names that equal an earlier one
        self._cells = _cells(self.words, _whole_cells(self.words.itemsize))
        self._tables: list[NDArray[np.int32]] = []
        left = np.arange(len(self))
        while len(left):
            table = np.zeros(8 << len(left).bit_length(), np.int32)
            cells = self._cells.take(left, axis=1)
            slots = _slots(cells, len(self._tables), len(table))
            table[slots[::-1]] = left[::-1]  # so that the first name keeps a slot
            self._tables.append(table)
            holders = table.take(slots)
            settled = self._equal(holders, cells)
            self.repeated[left[settled & (holders != left)]] = True
            left = left[~settled]

    def __len__(self) -> int:
        return len(self.words)

    def find(self, words: Words) -> Ints:
        """The index of each word among the names, or −1."""
        width = len(self._cells) * _CELL
        cells = _cells(words, min(width, _whole_cells(words.itemsize)))
        found = np.full(len(words), -1)
        left: Any = slice(None)  # the words that are still to be found
        for level, table in enumerate(self._tables):
            holders = table.take(_slots(cells, level, len(table)))
            found[left] = holders
            missed = np.flatnonzero(~self._equal(holders, cells))
            left = left[missed] if level else missed
            cells = cells.take(missed, axis=1)
            if not len(left):
                break
        found[left] = -1
        if words.itemsize > width:
            longer_than_any_name = words.view(np.uint8)[width :: words.itemsize] != 0
            found[longer_than_any_name] = -1
        return found

    def _equal(self, indices: Any, cells: Any) -> Mask:
        equal: Mask = np.ones(len(indices), dtype=bool)
        for position, names in enumerate(self._cells):
            equal &= names.take(indices) == (cells[position] if position < len(cells) else 0)
        return equal


class NameList(Sequence[str]):
    """Names as text, decoded when one is first needed."""

    def __init__(self, words: Words) -> None:
        self._words = words

    @cached_property
    def _texts(self) -> list[str]:
        return text_of(b"\n".join(self._words.tolist())).split("\n")[: len(self)]

    def __len__(self) -> int:
        return len(self._words)

    def __getitem__(self, index: Any) -> Any:
        return self._texts[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)


def _whole_cells(width: int) -> int:
    """The width in bytes, rounded up to whole cells."""
    return math.ceil(width / _CELL) * _CELL


def _cells(words: Words, width: int) -> Any:
    """Row k holds the k-th cell of each word."""
    integers = words.astype(f"S{width}", copy=False).view(np.uint64)
    return np.ascontiguousarray(integers.reshape(len(words), width // _CELL).T)


def _slots(cells: Any, level: int, size: int) -> Any:
    """Each word's slot in a hash table, whose size is a power of two. Each level hashes in its own way.

    The cells are taken from last to first and zeros hash to zero, so padding does not change a word's slot.
    """
    factor = np.uint64(pow(_SCRAMBLE, level + 1, 2**64))
    hashed = cells[-1] * factor
    for cell in cells[-2::-1]:
        hashed = (hashed ^ (hashed >> np.uint64(32)) ^ cell) * factor
    return (hashed >> np.uint64(65 - size.bit_length())).view(np.int64)
