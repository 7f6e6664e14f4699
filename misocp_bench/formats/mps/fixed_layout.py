"""In the fixed layout of MPS, each field has its own columns, so a name may hold blanks."""

import re

import numpy as np

from misocp_bench.formats.mps.sections import BLANK, NEWLINE, batches_of_lines
from misocp_bench.formats.words import NAME_BLANK

_NAME_WIDTH = 8
_ROW_IN_HEADER = re.compile(rb"(\n(?:QCMATRIX|QSECTION) +)(\S.{0,6}\S)", re.IGNORECASE)
# The first line of ROWS has its type in the second or third column, and a blank in the fourth.
_FIXED_ROWS = re.compile(rb"^ROWS.*\n(\*.*\n| *\n)* (\w | \w) ", re.IGNORECASE | re.MULTILINE)
# For each of the three name fields: its first column, and the columns that are blank if the line is fixed.
_NAME_FIELDS = ((4, (3, 12, 13)), (14, (3, 12, 13, 22, 23)), (39, (3, 12, 13, 22, 23, 38, 47, 48)))


def with_fixed_names(data: bytes) -> bytes:
    """The file with NAME_BLANK for each blank inside a name, on the lines that keep to the fixed layout."""
    if not _FIXED_ROWS.search(data):
        return data
    marked = bytearray(_ROW_IN_HEADER.sub(lambda found: found[1] + found[2].replace(b" ", NAME_BLANK), data))
    for batch in batches_of_lines(data, range(len(data))):
        characters = np.frombuffer(marked, np.uint8)[batch.start : batch.stop]
        ends = np.append(np.flatnonzero(characters == NEWLINE), len(characters))
        starts = np.append(0, ends[:-1] + 1)
        indented = characters.take(starts, mode="clip") == BLANK
        for first, gaps in _NAME_FIELDS:
            # A row for each line, with the positions of the name and then those of the gaps.
            positions = starts[indented, None] + np.append(np.arange(first, first + _NAME_WIDTH), gaps)
            filled = (characters.take(positions, mode="clip") > BLANK) & (positions < ends[indented, None])
            is_fixed = ~filled[:, _NAME_WIDTH:].any(axis=1, keepdims=True)
            letters = filled[:, :_NAME_WIDTH] & is_fixed
            from_first_letter = np.maximum.accumulate(letters, axis=1)
            up_to_last_letter = np.maximum.accumulate(letters[:, ::-1], axis=1)[:, ::-1]
            inner_blanks = from_first_letter & up_to_last_letter & ~letters
            characters[positions[:, :_NAME_WIDTH][inner_blanks]] = ord(NAME_BLANK)
    return bytes(marked)
