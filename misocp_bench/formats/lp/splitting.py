"""Splits the sections of an LP file at blanks, and parses the words that are numbers, all in bulk."""

import itertools
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from misocp_bench.formats.lp.sections import Section
from misocp_bench.formats.words import MAX_WORD_BYTES, Words, cut, representatives, to_floats
from misocp_bench.support.arrays import Floats, Mask

# Classes of characters, as bits. A word's class is the union of those of its characters.
_NOT_IN_A_NUMBER, _NOT_IN_A_PLAIN_NAME = 1, 2
_CLASSES = np.full(256, _NOT_IN_A_NUMBER, np.uint8)
_CLASSES[list(b"0123456789.eE+- \n")] = 0
_CLASSES[[*range(10), *range(11, 32), *b"+-*/^<>=:,;[]", *range(127, 256)]] |= _NOT_IN_A_PLAIN_NAME
# Each number that is a word of its own counts as one of these, with a factor.
_UNITS = (b"1", b"+1", b"-1")
_BATCH_BYTES = 2**21
_SHORT_BYTES = 64  # words up to this length are compared in bulk


class Vocabulary:
    """The distinct words and tokens of a file, numbered as they come."""

    def __init__(self) -> None:
        self._indices: defaultdict[bytes, int] = defaultdict(itertools.count().__next__)
        self.texts: list[bytes] = []
        self.add(list(_UNITS))

    def add(self, texts: list[bytes]) -> NDArray[np.int32]:
        """The index of each text. New ones get new indices."""
        indices = np.fromiter(map(self._indices.__getitem__, texts), np.int32, len(texts))
        newest_first = itertools.islice(reversed(self._indices), len(self._indices) - len(self.texts))
        self.texts += reversed(list(newest_first))
        return indices

    def words(self, indices: Any) -> Words:
        """The texts with these indices."""
        return np.array(list(map(self.texts.__getitem__, indices.tolist())), dtype=np.bytes_)


class PlacedWords(NamedTuple):
    """The words of a section, in order."""

    indices: NDArray[np.int32]  # in the vocabulary
    factors: Floats  # the size of a number, and 1 for any other word
    lines: NDArray[np.int32]


def split_at_blanks(section: Section, vocabulary: Vocabulary) -> PlacedWords:
    """The words of a section. Those that are no numbers join the vocabulary."""
    text, line = section.text, section.line
    batches: list[PlacedWords] = []
    start = 0
    while start < len(text) or not batches:
        stop = text.find(b"\n", start + _BATCH_BYTES) + 1 or len(text)
        batches.append(_split_batch(text[start:stop], line, vocabulary))
        line += text.count(b"\n", start, stop)
        start = stop
    return PlacedWords(*map(np.concatenate, zip(*batches, strict=True)))


def _split_batch(text: bytes, first_line: int, vocabulary: Vocabulary) -> PlacedWords:
    text = b" " + text + b" " * (MAX_WORD_BYTES + 1)
    characters = np.frombuffer(text, np.uint8)
    is_line_end = characters == ord("\n")
    is_blank = is_line_end | (characters == ord(" "))
    edges = np.flatnonzero(is_blank[1:] != is_blank[:-1]) + 1
    starts, stops = edges[::2].copy(), edges[1::2]
    lengths = stops - starts
    is_long = lengths > _SHORT_BYTES
    line_ends_before = np.bincount(
        np.searchsorted(starts, np.flatnonzero(is_line_end)), minlength=len(starts)
    )
    lines = first_line + np.cumsum(line_ends_before[: len(starts)], dtype=np.int32)

    first = characters[starts]
    units = (first == ord("+")) + 2 * (first == ord("-"))  # the index in _UNITS
    classes = np.bitwise_or.reduceat(_CLASSES.take(characters), starts)
    after_sign = characters[starts + (units > 0)]
    starts_with_digit = (after_sign >= ord("0")) & (after_sign <= ord("9"))
    numbers = np.flatnonzero(starts_with_digit & (classes & _NOT_IN_A_NUMBER == 0) & ~is_long)
    sizes = np.abs(to_floats(cut(characters, starts[numbers], lengths[numbers])))
    numbers, sizes = numbers[~np.isnan(sizes)], sizes[~np.isnan(sizes)]
    factors = np.ones(len(starts))
    factors[numbers] = sizes

    indices = units.astype(np.int32)
    is_short_word = ~is_long
    is_short_word[numbers] = False
    short = np.flatnonzero(is_short_word)
    words = cut(characters, starts[short], lengths[short])
    sources = representatives(words)
    distinct = np.flatnonzero(sources == np.arange(len(short)))
    indices[short[distinct]] = vocabulary.add(words[distinct].tolist())
    indices[short] = indices[short[sources]]
    spans = zip(starts[is_long].tolist(), stops[is_long].tolist(), strict=True)
    indices[is_long] = vocabulary.add([text[start:stop] for start, stop in spans])
    return PlacedWords(indices, factors, lines)


def plain_names_and_labels(words: list[bytes]) -> tuple[Mask, Mask]:
    """Which words are plainly one name, and which are a name with a colon after it."""
    characters = np.frombuffer(b" ".join([*words, b""]), np.uint8)
    stops = np.flatnonzero(characters == ord(" "))
    starts = np.append(0, stops[:-1] + 1)
    ends_in_colon = (characters[stops - 1] == ord(":")) & (stops - starts > 1)
    classes = _CLASSES.take(characters)
    classes[stops[ends_in_colon] - 1] = 0
    is_plain = np.bitwise_or.reduceat(classes, starts) & _NOT_IN_A_PLAIN_NAME == 0
    may_be_number = np.isin(characters[starts], list(b"0123456789."))
    may_be_infinity = np.isin(characters[starts], list(b"iI")) & np.isin(stops - starts, (3, 8))
    return is_plain & ~ends_in_colon & ~may_be_number & ~may_be_infinity, is_plain & ends_in_colon
