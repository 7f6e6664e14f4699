"""MIPLIB's and SCIP's lists: `.solu` files of known values, and `.test` files of instances."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from misocp_bench.formats.registry import instance_stem
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import read_text, unpacked_name

_TAGS_WITH_VALUE = ("=opt=", "=best=", "=bestdual=")
_TAGS_WITHOUT_VALUE = ("=inf=", "=unbd=", "=unkn=", "=feas=")
_CONTRADICTING_TAGS = {"=inf=": {"=opt=", "=best=", "=feas=", "=unbd="}, "=unbd=": {"=opt=", "=bestdual="}}
_SAME_VALUE = 1e-6  # relative: solvers' values of one optimum differ by this much


class Listed(NamedTuple):
    """A value from a `.solu` file, and how far rounding may have moved it."""

    value: float
    rounding: float = 0.0  # half a unit in its last digit


class Line(NamedTuple):
    """One line of a `.solu` file: its file and line number in words, its tag, and its value if it has one."""

    place: str
    tag: str
    listed: Listed | None


class Known(NamedTuple):
    """What the `.solu` files say of one instance.

    Some point reaches the objective `attained`, and no point does better than `unbeatable`. Either is
    infinite if no line gives it. `feasible` says that a line has the tag `=feas=`.
    """

    attained: Listed
    unbeatable: Listed
    feasible: bool


def _content_lines(path: Path) -> Iterator[tuple[str, str]]:
    """The place and the text of each line that is more than a comment."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        text = re.sub(r"(^|\s)#.*", "", line).strip()
        if text:
            yield f"{path}, line {number}", text


def read_test_list(path: Path) -> list[Path]:
    """Return the files that a `.test` list names.

    Each is sought beside the list, and then in the working folder. Raises InputError if one is missing.
    """
    found = []
    for place, text in _content_lines(path):
        if text == "DONE":  # SCIP's scripts end a list with it
            continue
        names = (text, text.strip('"').replace("\\", "/"))
        tried = [folder / name for folder in (path.parent, Path()) for name in names]
        file = next(filter(os.path.isfile, tried), None)
        if file is None:
            raise InputError(f"{place}: no file {text[:200]!r} beside the list or in the working folder")
        found.append(file)
    return found


def solu_files(folder: Path) -> list[Path]:
    """Return the `.solu` files in `folder`, plain or compressed, sorted, without hidden ones."""
    found = []
    for path in folder.iterdir():
        is_solu = unpacked_name(path.name).lower().endswith(".solu")
        if is_solu and not path.name.startswith(".") and path.is_file():
            found.append(path)
    return sorted(found)


def read_solu(path: Path) -> dict[str, list[Line]]:
    """Return the lines of a `.solu` file, grouped by the instance's name without its folder and ending."""
    lines = defaultdict(list)
    for place, text in _content_lines(path):
        tag, *fields = text.split()
        tag = tag.lower().replace("=unbnd=", "=unbd=")
        is_known_tag = tag in _TAGS_WITH_VALUE + _TAGS_WITHOUT_VALUE
        field_counts = (2,) if tag in _TAGS_WITH_VALUE else (1, 2)
        if not is_known_tag or len(fields) not in field_counts:
            tags = ", ".join(_TAGS_WITH_VALUE + _TAGS_WITHOUT_VALUE)
            raise InputError(f"{place}: expected one of {tags}, then a name, and for the first three a value")
        name = instance_stem(PureWindowsPath(fields[0]).name)  # it splits at both kinds of slash
        has_value = len(fields) == 2 and tag in (*_TAGS_WITH_VALUE, "=feas=")
        listed = _parse_value(fields[1], place) if has_value else None
        lines[name].append(Line(place, tag, listed))
    return dict(lines)


def _parse_value(text: str, place: str) -> Listed:
    try:
        number = Decimal(text)
        if number.is_finite() and math.isfinite(float(number)):
            last_digit_exponent = int(number.as_tuple().exponent)
            return Listed(float(number), rounding=float(f"5e{last_digit_exponent - 1}"))
    except InvalidOperation:
        pass
    raise InputError(f"{place}: expected a finite number with a decimal point, not {text[:40]!r}")


def known_from(lines: Sequence[Line], sense: str) -> Known:
    """Combine the `lines` on one instance, whose `sense` is `min` or `max`.

    Raises InputError if two lines contradict each other.
    """
    first_with_tag = {line.tag: line for line in reversed(lines)}
    for tag, excluded in _CONTRADICTING_TAGS.items():
        clashing = sorted(excluded & first_with_tag.keys())
        if tag in first_with_tag and clashing:
            raise _contradiction(first_with_tag[clashing[0]], first_with_tag[tag])

    sign = 1.0 if sense == "max" else -1.0  # sign · value is larger for a better value
    worst_possible = Listed(-sign * math.inf)
    best_possible = Listed(sign * math.inf)
    values = _value_by_tag(lines)
    # At each end, take the value that is tightest after allowing for its rounding.
    attained = max(
        (values[tag] for tag in ("=opt=", "=best=", "=feas=") if tag in values),
        key=lambda listed: sign * listed.value - listed.rounding,
        default=worst_possible,
    )
    unbeatable = min(
        (values[tag] for tag in ("=opt=", "=bestdual=") if tag in values),
        key=lambda listed: sign * listed.value + listed.rounding,
        default=best_possible,
    )
    if "=unbd=" in first_with_tag:
        attained = unbeatable = best_possible
    elif "=inf=" in first_with_tag:
        attained = unbeatable = worst_possible
    elif sign * attained.value > sign * unbeatable.value:
        common = _common_value(attained, unbeatable)
        if common is None:
            raise InputError(
                f"{lines[-1].place}: the lines on this instance put its best value past its bound"
            )
        # The ends cross only through rounding. Move both to one value, and add each move to its rounding.
        attained = Listed(common.value, attained.rounding + abs(attained.value - common.value))
        unbeatable = Listed(common.value, unbeatable.rounding + abs(unbeatable.value - common.value))
    return Known(attained, unbeatable, feasible="=feas=" in first_with_tag)


def _value_by_tag(lines: Sequence[Line]) -> dict[str, Listed]:
    """One value for each tag. Lines that share a tag must agree up to rounding."""
    values: dict[str, Listed] = {}
    for line in lines:
        if line.listed is None:
            continue
        common = _common_value(values.get(line.tag, line.listed), line.listed)
        if common is None:
            first_with_tag = next(other for other in lines if other.tag == line.tag)
            raise _contradiction(line, first_with_tag)
        values[line.tag] = common
    return values


def _common_value(first: Listed, second: Listed) -> Listed | None:
    """One value for two that differ only by rounding, or None."""
    apart = abs(first.value - second.value)
    finer = min(first, second, key=lambda listed: listed.rounding)
    if apart <= _SAME_VALUE * abs(first.value):
        return Listed(first.value, finer.rounding + apart)
    return finer if apart < max(first.rounding, second.rounding) else None


def _contradiction(line: Line, other: Line) -> InputError:
    return InputError(f"{line.place}: this contradicts {other.place}")
