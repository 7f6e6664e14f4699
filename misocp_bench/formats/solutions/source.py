"""A solution file being read: its lines or its JSON, its numbers, and errors that name the place."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from misocp_bench.conic.program import QUADRATIC_CONES, ConicProgram
from misocp_bench.formats.format import FileLayout
from misocp_bench.formats.own_variables import complete_point
from misocp_bench.formats.registry import WRITABLE_FORMATS
from misocp_bench.support.arrays import Floats
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import read_text

NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)", re.ASCII | re.IGNORECASE)
# The limit on a file's size is this much, and so much more for each variable and row.
_SPARE_BYTES = 2**26
_BYTES_PER_ENTRY = 200


class Source:
    """A solution file for a program. `layouts` is as in `read_solution`."""

    def __init__(
        self, path: Path, program: ConicProgram, layouts: Sequence[FileLayout] | None = None
    ) -> None:
        self.path = path
        self.program = program
        self.layouts = layouts
        # A format with no cones on rows has a further variable for each such row, after the program's.
        self.cone_rows = program.row_cones.entries_in(*QUADRATIC_CONES)
        self.padded_width = program.variable_count + int(self.cone_rows.sum())
        self.text = read_text(path, _SPARE_BYTES + _BYTES_PER_ENTRY * (self.padded_width + program.row_count))
        self.start = self.text.lstrip()[:400]
        self.is_json = self.start.startswith(("{", "["))
        self.is_by_position = False  # whether a point was read from values with no names
        self.line = 0  # the one being read, or 0
        if not self.start:
            raise self.fault("the file is empty")

    def fault(self, cause: str) -> InputError:
        """An error that names the file, and the line if one is being read."""
        place = f"{self.path}, line {self.line}" if self.line else self.path
        return InputError(f"{place}: {cause}")

    def unexpected(self, expected: str, found: str) -> InputError:
        """An error for text that is not what the format calls for."""
        return self.fault(f"expected {expected}, found {found[:60]!r}")

    def lines(self) -> Iterator[str]:
        """The lines that are not blank, stripped. `line` follows their numbers."""
        for number, text in enumerate(map(str.strip, self.text.split("\n")), 1):
            self.line = number
            if text:
                yield text
        self.line = 0

    def number(self, text: str) -> float:
        """The value of a number as solvers print it."""
        if not NUMBER.fullmatch(text):
            raise self.fault(f"{text[:40]!r} is not a number")
        return float(text)

    def possible_layouts(self) -> Sequence[FileLayout]:
        """The layouts of the files that reorder variables, and that the solver may have read."""
        if self.layouts is not None:
            return self.layouts
        forms = [form for one in WRITABLE_FORMATS.values() for form in one.cone_forms.values()]
        return [form.layout(self.program) for form in forms]

    @cached_property
    def json(self) -> dict[str, Any]:
        """The file's JSON object, or an empty one if it is not JSON. Every number is a float."""
        try:
            content = json.loads(self.text, parse_int=float) if self.is_json else {}
        except (ValueError, RecursionError) as error:
            raise self.fault(f"not valid JSON ({error})") from None
        if not isinstance(content, dict):
            raise self.fault("the JSON must be an object with keys such as status and x")
        return content

    def entry(self, kind: type, *keys: str) -> Any:
        """The JSON value under these keys, which must be of the type `kind`, or None."""
        value: Any = self.json
        for key in keys:
            if not isinstance(value, dict):
                raise self.fault(f"{key} must stand in an object")
            value = value.get(key)
            if value is None:
                return None
        if type(value) is not kind:
            wanted = {float: "a number", str: "text", list: "a list", dict: "an object"}[kind]
            raise self.fault(f"{keys[-1]} must be {wanted}")
        return value

    def vector(self, *keys: str) -> Floats | None:
        """The point in a JSON list, in which null stands for NaN."""
        values = self.entry(list, *keys) or []
        if not set(map(type, values)) <= {float, type(None)}:
            raise self.fault(f"{keys[-1]} must be a list of numbers")
        return self.in_order(values)

    def in_order(self, values: list[float]) -> Floats | None:
        """The point, from a value for each variable of the solver's file. None if there are no values."""
        if not values:
            return None
        self.is_by_position = True
        if self.layouts:
            (layout,) = self.layouts
            if len(values) != layout.variable_count:
                raise self.fault(
                    f"holds {len(values):,} values for a file of {layout.variable_count:,} variables"
                )
            return np.array(values, dtype=float)[layout.places]
        own_width, width = self.program.own_variable_count, self.program.variable_count
        if len(values) == own_width:
            return complete_point(self.program, np.array(values, dtype=float))
        if len(values) not in (width, self.padded_width):
            raise self.fault(f"holds {len(values):,} values for {own_width:,} variables")
        return np.array(values[:width], dtype=float)
