"""Cuts an LP file into sections, at the keywords that start a line."""

import re
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from misocp_bench.formats.faults import FaultReporter
from misocp_bench.formats.words import quoted


class Topic(Enum):
    """What a section holds. The value is the pattern of its keywords."""

    MINIMUM = r"min(?:imi[sz]e|imum)?"
    MAXIMUM = r"max(?:imi[sz]e|imum)?"
    ROWS = r"subject\ +to|such\ +that|s\.t\.?|st\.?"
    # These come before GENERALS, which also matches the first word of "General Constraints".
    GENERAL_CONSTRAINTS = r"general\ +(?:constraints?|constrs?)|gencons|g\.c\.|pwl"
    SEMI_CONTINUOUS_VARIABLES = (
        r"semi[-\ ]*(?:continuous|integers?)|semis?|s\.[ci]\.|partial\ +integers?|p\.i\."
    )
    SPECIAL_ORDERED_SETS = r"sos[12]?"
    ROWS_THAT_A_SOLVER_MAY_SET_ASIDE = r"lazy\ +constraints|user\ +cuts|delayed\ +rows|model\ +cuts"
    A_PIECEWISE_LINEAR_OBJECTIVE = r"pwlobj"
    SCENARIOS = r"scenario"
    BOUNDS = r"bounds?"
    GENERALS = r"generals?|gens?"
    INTEGERS = r"integers?|ints?"
    BINARIES = r"binary|binaries|bins?"
    END = r"end"


OBJECTIVES = (Topic.MINIMUM, Topic.MAXIMUM)
_SUPPORTED = (
    *OBJECTIVES,
    Topic.ROWS,
    Topic.BOUNDS,
    Topic.GENERALS,
    Topic.INTEGERS,
    Topic.BINARIES,
    Topic.END,
)
_KEYWORDS = "|".join(f"(?P<{topic.name}>{topic.value})" for topic in Topic)
# A word that a colon, a relation, a power or `free` follows is a name. The first letters only save time.
_HEADER = re.compile(
    rf"\n\ *+(?=[bdegilmpsu])(?:{_KEYWORDS})(?=\s)(?!\ *+(?:[:<>=^*]|free\s))(?=\ *+(?P<next>\S?))".encode(),
    re.IGNORECASE,
)
_COMMENT = re.compile(rb"\\.*")
_MULTIPLE_OBJECTIVES = re.compile(rb" +multi-?objectives?\s", re.IGNORECASE)
_OTHER_BLANKS = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")
_TO_SPACES = bytes.maketrans(b"\t\v\f\0", b"    ")


@dataclass(frozen=True)
class LpFile(FaultReporter):
    """An LP file, whose lines are counted from 1."""

    path: Path

    def file_line(self, line: int) -> int:
        """The line itself."""
        return line


@dataclass(frozen=True)
class Section:
    """The text after a keyword, without comments and with spaces as its only blanks."""

    topic: Topic
    keyword: bytes  # as the file spells it
    line: int
    text: bytes


def split_sections(file: LpFile, data: bytes) -> list[Section]:
    """The sections before End, the objective's first.

    Raises InputError if one is misplaced, or is not supported and not empty.
    """
    if not data.isascii():
        data = _OTHER_BLANKS.sub(" ", data.decode()).encode()
    text = b"\n" + _COMMENT.sub(b"", data).translate(_TO_SPACES) + b"\n"
    headers = _headers(text)
    start = len(text) - len(text.lstrip())
    if not headers or headers[0][0] not in OBJECTIVES or headers[0][1].start != start:
        found = b"".join(text[start : start + 40].split()[:1])
        cause = (
            f"an LP file starts with Minimize or Maximize, not {quoted(found)}"
            if found
            else "the file is empty"
        )
        raise file.error(cause, text.count(b"\n", 0, start) if found else 1)

    sections: list[Section] = []
    line = text.count(b"\n", 0, start)
    stops = [keyword.start for _, keyword in headers[1:]] + [len(text)]
    for (topic, keyword), stop in zip(headers, stops, strict=True):
        section = Section(topic, text[keyword.start : keyword.stop], line, text[keyword.stop : stop])
        _require_supported(file, section, sections[-1].topic if sections else None)
        sections.append(section)
        line += section.text.count(b"\n")
    if sections[-1].topic != Topic.END:
        raise file.error("the file ends without End", text.rstrip().count(b"\n"))
    return sections[:-1]


def _headers(text: bytes) -> list[tuple[Topic, range]]:
    """Each keyword that opens a section, and where it stands."""
    headers: list[tuple[Topic, range]] = []
    for found in _HEADER.finditer(text):
        topic = next(topic for topic in Topic if found[topic.name])
        is_in_place = (topic in OBJECTIVES and not headers) or (topic == Topic.ROWS and len(headers) == 1)
        # Elsewhere, a word with more on its line can be a variable that starts a sum or a list.
        is_variable = found["next"] in (b"+", b"-", b"]") or (
            found["next"] and topic in (*OBJECTIVES, Topic.ROWS)
        )
        if is_in_place or not is_variable:
            headers.append((topic, range(*found.span(topic.name))))
    return headers


def _require_supported(file: LpFile, section: Section, previous: Topic | None) -> None:
    keyword, topic = quoted(section.keyword), section.topic
    if previous == Topic.END:
        raise file.error(f"{keyword} comes after End", section.line)
    if topic in OBJECTIVES and (previous or _MULTIPLE_OBJECTIVES.match(section.text)):
        raise file.error("several objectives are not supported", section.line)
    if topic == Topic.ROWS and previous not in OBJECTIVES:
        raise file.error(f"{keyword} must come once, right after the objective", section.line)
    if topic not in _SUPPORTED and section.text.strip():
        content = topic.name.lower().replace("_", " ")
        raise file.error(f"the section {keyword} is not supported, as it holds {content}", section.line)
