"""A program as .nl holds it: bounded variables in AMPL's order, and rows with two sides."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.bounds import Sides, row_sides, variable_bounds
from misocp_bench.formats.cone_variables import with_cones_on_variables
from misocp_bench.formats.format import FileLayout
from misocp_bench.formats.nl.cone_forms import ConeMembers, ConeRows, cone_rows
from misocp_bench.support.arrays import Ints


class Group(IntEnum):
    """The kinds of variables, in the file's order. Only its position tells that a variable is an integer."""

    NONLINEAR_CONTINUOUS = 0
    NONLINEAR_INTEGER = 1
    LINEAR_CONTINUOUS = 2
    BINARY = 3
    OTHER_INTEGER = 4


@dataclass(frozen=True)
class NlModel:
    """Variables are numbered as in `program`, and those that the cone form adds come after them."""

    program: ConicProgram  # with its cones on variables, and its upper bounds as rows
    members: ConeMembers
    cone_rows: ConeRows
    linear_rows: Ints  # the program's rows that are written as rows, after those of the cones
    row_sides: Sides  # of all the rows that are written
    bounds: Sides
    groups: Ints

    @cached_property
    def order(self) -> Ints:
        """The variable at each place of the file."""
        return np.argsort(self.groups, kind="stable")

    @cached_property
    def places(self) -> Ints:
        """The place in the file of each variable."""
        places = np.empty_like(self.order)
        places[self.order] = np.arange(len(places))
        return places


def layout(program: ConicProgram, form: str) -> FileLayout:
    """The size of the program's .nl file in a cone form, and where it has the program's variables."""
    model = nl_model(program, form)
    return FileLayout(len(model.places), len(model.row_sides.lower), model.places[: program.variable_count])


def nl_model(program: ConicProgram, form: str) -> NlModel:
    """All that the program's .nl file holds in a cone form, but for the nonlinear expressions."""
    program = with_cones_on_variables(program.with_bounds_as_rows())
    members = ConeMembers.of(program.variable_cones)
    of_cones = cone_rows(members, program.variable_count, form)

    sides = row_sides(program)
    bounds, is_bound = variable_bounds(program)
    is_empty = np.diff(program.matrix.indptr) == 0
    always_holds = program.row_cones.entries_in("F") | (is_empty & (sides.lower <= 0) & (sides.upper >= 0))
    linear_rows = np.flatnonzero(~is_bound & ~always_holds)

    added = of_cones.added_variables
    return NlModel(
        program,
        members,
        of_cones,
        linear_rows,
        row_sides=Sides(
            np.append(np.full(len(of_cones.upper), -np.inf), sides.lower[linear_rows]),
            np.append(of_cones.upper, sides.upper[linear_rows]),
        ),
        bounds=Sides(
            np.append(bounds.lower, np.zeros(added)), np.append(bounds.upper, np.full(added, np.inf))
        ),
        groups=np.append(_groups(program, members, bounds), np.full(added, Group.LINEAR_CONTINUOUS)),
    )


def _groups(program: ConicProgram, members: ConeMembers, bounds: Sides) -> Ints:
    """A head counts as nonlinear even in a form that has it only linearly.

    So the forms with equally many variables have the same order, and a .sol file can be read without its form.
    """
    nonlinear = np.zeros(program.variable_count, dtype=bool)
    for variables in (members.first_heads, members.last_heads, members.tails):
        nonlinear[variables] = True
    groups = np.full(program.variable_count, Group.LINEAR_CONTINUOUS)
    groups[program.integer] = Group.OTHER_INTEGER
    groups[program.integer & (bounds.lower == 0) & (bounds.upper == 1)] = Group.BINARY
    groups[nonlinear] = Group.NONLINEAR_CONTINUOUS
    groups[nonlinear & program.integer] = Group.NONLINEAR_INTEGER
    return groups
