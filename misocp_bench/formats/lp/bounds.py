"""Reads the Bounds section of an LP file."""

import re
from typing import NamedTuple

import numpy as np

from misocp_bench.formats.lp.tokens import AT_LEAST, AT_MOST, Kind, Tokens
from misocp_bench.formats.quadratic.model import with_infinities
from misocp_bench.support.arrays import Floats, Ints, Mask

# We spell each token with one letter, and match the section against a pattern of these.
_LETTERS = {
    Kind.NAME: "x",
    Kind.NUMBER: "1",
    Kind.INFINITY: "1",
    Kind.SIGN: "-",
    Kind.RELATION: "=",
    Kind.END: ".",
}
_FREE = "f"
_BOUNDS = re.compile(rb"(?:-?1=x(?:=-?1)?|x=-?1|xf)*+")
_SHAPES = "a bound looks like 'x <= 5', 'x >= -inf', '1 <= x <= 5', 'x = 2' or 'x free'"


class Bounds(NamedTuple):
    """Statements `variable relation value`, in the file's order. A variable is its index in the vocabulary."""

    variables: Ints
    relations: Floats
    values: Floats
    lines: Ints


def read_bounds(tokens: Tokens) -> Bounds:
    """The section's statements. Raises InputError at the first that is none."""
    is_free = _is_free(tokens)
    letters = np.array([ord(_LETTERS.get(kind, "?")) for kind in Kind], np.uint8)[tokens.kinds]
    letters[is_free] = ord(_FREE)
    matched = _BOUNDS.match(letters.tobytes())
    end = matched.end() if matched else 0
    if tokens.kinds[end] != Kind.END:
        tokens.refuse(end, f"{_SHAPES}, unlike the one from {tokens.quoted(end)} on")

    names = np.flatnonzero(letters == ord("x"))
    after_number = names[tokens.kinds[names - 1] == Kind.RELATION]
    before_number = names[tokens.kinds[names + 1] == Kind.RELATION]
    free = names[is_free[names + 1]]
    right_numbers = before_number + 2 + (tokens.kinds[before_number + 2] == Kind.SIGN)
    statements = [
        (after_number, -tokens.values[after_number - 1], _signed(tokens, after_number - 2)),
        (before_number, tokens.values[before_number + 1], _signed(tokens, right_numbers)),
        (free, np.full(len(free), AT_LEAST), np.full(len(free), -np.inf)),
        (free, np.full(len(free), AT_MOST), np.full(len(free), np.inf)),
    ]
    positions, relations, values = map(np.concatenate, zip(*statements, strict=True))
    order = np.argsort(positions, kind="stable")
    positions = positions[order]
    return Bounds(tokens.indices[positions], relations[order], values[order], tokens.lines[positions])


def _is_free(tokens: Tokens) -> Mask:
    """The word `free` after a name on the same line. Anywhere else it is a name itself."""
    is_name = tokens.kinds == Kind.NAME
    chosen: Mask = is_name & np.roll(is_name, 1) & (tokens.lines == np.roll(tokens.lines, 1))
    chosen[chosen] = np.strings.lower(tokens.vocabulary.words(tokens.indices[chosen])) == b"free"
    return chosen


def _signed(tokens: Tokens, numbers: Ints) -> Floats:
    signs = np.where(tokens.kinds[numbers - 1] == Kind.SIGN, tokens.values[numbers - 1], 1.0)
    return with_infinities(signs * tokens.values[numbers])
