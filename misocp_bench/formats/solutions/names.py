"""From values by name to a point. All names of a file are read in one way: the first that fits them all."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from misocp_bench.formats.own_variables import complete_point
from misocp_bench.formats.solutions.source import Source
from misocp_bench.support.arrays import Floats, Ints, Mask

_UNKNOWN = -1
_OURS = re.compile(r"x(0|[1-9]\d{0,17})", re.ASCII)
_NUMBERED = re.compile(r"[xXcC](\d{1,18})(\(1\))?", re.ASCII)  # as solvers call variables that have no name
_SPACE_STAND_INS = (" ", "_", "")  # SCIP and HiGHS write an underscore for a space, and CBC nothing
_SCIP_OBJECTIVE_NAMES = ("qmatrixvar", "quadobjvar")  # SCIP adds one for a quadratic objective, as we do
_SAME_VALUE = 1e-4  # relative, between a row in a cone and the variable that MPS adds for it


class NamedValues:
    """The (name, value) pairs of a solution file, as they are read."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.names: list[str] = []
        self.values, self.lines = array("d"), array("q")

    def add(self, name: str, value: float) -> None:
        """Notes a value, with the line that it stands on."""
        program = self.source.program
        has_quadratic_objective = program.own_variable_count < program.variable_count
        if name in _SCIP_OBJECTIVE_NAMES and has_quadratic_objective and name not in program.variable_names:
            return
        self.names.append(name)
        self.values.append(value)
        self.lines.append(self.source.line)

    def point(self, zeros_left_out: bool) -> Floats | None:
        """The point, or None if there are no values. Unless zeros may be left out, every variable needs one."""
        if not self.names:
            return None
        source = self.source
        if source.layouts:
            raise source.fault(
                "has values by name, but the solver's file has no names; write AMPL's .sol or JSON"
            )
        places = self._places()
        counts = np.bincount(places, minlength=source.padded_width)
        if counts.max() > 1:
            second = np.flatnonzero(places == counts.argmax())[1]
            source.line = self.lines[second]
            raise source.fault(f"{self.names[second][:60]} is there twice")
        source.line = 0
        return self._completed(self._spread(places), counts > 0, zeros_left_out)

    def _completed(self, point: Floats, is_listed: Mask, zeros_left_out: bool) -> Floats:
        """Works out the variables that a writer or we added to the user's model, where the file lacks them."""
        program = self.source.program
        for carrier in program.origin.constant_carriers if program.origin else ():
            if not is_listed[carrier]:
                point[carrier] = 1.0
                is_listed[carrier] = True
        own_width, width = program.own_variable_count, program.variable_count
        listed = is_listed[:own_width].sum()
        if not zeros_left_out and listed < own_width:
            raise self.source.fault(f"holds {listed:,} values for {own_width:,} variables")
        if is_listed[own_width:width].all():
            return point[:width]
        return complete_point(program, point[:own_width])

    def _spread(self, places: Ints) -> Floats:
        point = np.zeros(self.source.padded_width)
        point[places] = self.values
        return point

    def _places(self) -> Ints:
        source = self.source
        first_misfits = []
        for places in self._readings():
            if places.min() != _UNKNOWN:
                return places
            first_misfits.append(int(places.argmin()))
        stray = max(first_misfits)  # where the reading that got furthest failed
        source.line = self.lines[stray]
        known = f"from x0 to x{source.padded_width - 1}"
        if source.program.variable_names:
            known = f"of the instance, such as {source.program.variable_names[0][:40]!r}, or one {known},"
        raise source.unexpected(f"a name {known} and a value", self.names[stray])

    def _readings(self) -> Iterator[Ints]:
        source, width = self.source, self.source.program.variable_count
        if declared := source.program.variable_names:
            written = [" ".join(name.split()) for name in self.names]
            for space in _SPACE_STAND_INS:
                spelt = (" ".join(name.replace(" ", space).split()) for name in declared)
                place = {name: j for j, name in enumerate(spelt)}
                if len(place) == width:
                    yield np.array([place.get(name, _UNKNOWN) for name in written])
        ours = self._numbers(_OURS)
        ours[ours >= source.padded_width] = _UNKNOWN
        # A file that counts from 0 and leaves zeros out can hold just x1 to xn too, if MPS added xn.
        if ours.min() != _UNKNOWN and (ours.min() == 0 or self._cone_variables_fit(ours)):
            yield ours
        if len(self.names) in (width, source.padded_width):
            numbers = self._numbers(_NUMBERED)
            for first in (0, 1):
                if np.array_equal(np.sort(numbers), np.arange(len(numbers)) + first):
                    yield numbers - first
        yield ours

    def _numbers(self, pattern: re.Pattern[str]) -> Ints:
        matches = map(pattern.fullmatch, self.names)
        return np.array([int(match[1]) if match else _UNKNOWN for match in matches], dtype=np.int64)

    def _cone_variables_fit(self, places: Ints) -> bool:
        program = self.source.program
        point, added = np.split(self._spread(places), [program.variable_count])
        with np.errstate(all="ignore"):
            rows = (program.matrix @ point + program.offset)[self.source.cone_rows]
            return np.allclose(rows, added, rtol=_SAME_VALUE, atol=_SAME_VALUE)
