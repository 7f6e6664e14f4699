"""Tiny random programs of every kind that the prover takes, and their optima by enumeration."""

import itertools
import math
import random
from dataclasses import replace

import clarabel
import numpy as np
from scipy import sparse

from misocp_bench import clarabel_form
from misocp_bench.conic.program import Cones, ConicProgram, selector

MOST_ASSIGNMENTS = 300
_COEFFICIENTS = (-5, -3, -2, -2, -1, -1, -1, -0.5, 0.25, 1, 1, 1, 1.5, 2, 2, 3, 4, 7)


def program_of(objective, constraints, integers=(), variables=None, sense="min", constant=0.0):
    """Each constraint is a cone's kind and its rows. A row lists its coefficients, and then its constant."""
    width = len(objective)
    rows = np.array([row for _, *rows in constraints for row in rows], dtype=float).reshape(-1, width + 1)
    return ConicProgram(
        sense,
        np.array(objective, dtype=float),
        sparse.csr_array(rows[:, :width]),
        rows[:, width],
        Cones(variables or [("F", width)]),
        Cones([(kind, len(rows)) for kind, *rows in constraints]),
        np.isin(np.arange(width), integers),
        np.full(width, np.inf),
        constant,
    )


def random_program(seed):
    """Of up to 10 variables. Most of its constraints hold at a planted point, and many are tight there."""
    return _Draw(random.Random(seed)).program()


class _Draw:
    def __init__(self, chance):
        self.chance = chance
        self.width = chance.randint(1, 10)
        self.integers = [j for j in range(self.width) if chance.random() < 0.55]
        self.planted = np.array([chance.randint(-6, 6) / 2 for _ in range(self.width)])
        self.planted[self.integers] = np.round(self.planted[self.integers])
        self.binaries, self.constraints = [], []

    def program(self):
        chance = self.chance
        variables = self.variable_cones()
        open_share = chance.choice([0, 0, 0.3, 0.7])
        for variable, kind in enumerate(kind for kind, size in variables for _ in range(size)):
            self.add_bounds(variable, open_share, may_be_binary=kind == "F")
        kinds = [self.inequality] * 4 + [self.cone] * 3 + [self.equation, self.perspective, self.oddity]
        for _ in range(chance.randint(0, 6)):
            chance.choice(kinds)()
        objective = [chance.choice((0, 0, 0, *_COEFFICIENTS)) for _ in range(self.width)]
        sense, constant = chance.choice(["min", "max"]), chance.choice([0, 0, 2.5, -10])
        return program_of(objective, self.constraints, self.integers, variables, sense, constant)

    def variable_cones(self):
        pieces, start = [], 0
        while start < self.width:
            kind = self.chance.choice(["F"] * 10 + ["L+"] * 4 + ["L-", "Q", "QR"])
            size = self.chance.randint(1, 4) if kind[0] == "Q" else 1
            if start + size > self.width or (kind, size) == ("QR", 1):
                continue
            values = self.planted[start : start + size]
            if kind in ("L+", "L-"):
                values[:] = np.abs(values) if kind == "L+" else -np.abs(values)
            elif kind != "F":
                heads = len(kind)
                values[:heads] = math.ceil(np.linalg.norm(values[heads:])) + self.chance.randint(0, 1)
            pieces.append((kind, size))
            start += size
        return pieces

    def add_bounds(self, variable, open_share, may_be_binary):
        chance = self.chance
        below, above = (chance.choice([0, 0.5, 1, 1, 2, 2.25]) for _ in range(2))
        if may_be_binary and variable in self.integers and chance.random() < 0.4:
            self.planted[variable] = below = chance.randint(0, 1)
            above, open_share = 1 - below, 0
            self.binaries.append(variable)
        for kind, room in (("L+", below), ("L-", -above)):
            if chance.random() >= open_share:
                self.constraints.append((kind, self.row({variable: 1}, room)))

    def row(self, terms, value):
        """The row with these terms that has this value at the planted point."""
        coefficients = np.zeros(self.width)
        coefficients[list(terms)] = list(terms.values())
        return [*coefficients, value - coefficients @ self.planted]

    def terms(self, most=4, among=None):
        among = range(self.width) if among is None else among
        chosen = self.chance.sample(among, min(len(among), self.chance.randint(1, most)))
        return {variable: self.chance.choice(_COEFFICIENTS) for variable in chosen}

    def inequality(self):
        room = self.chance.choice([0, 0, 0.5, 1, 1, 2, 3, 5, -1])
        kind, sign = self.chance.choice([("L+", 1), ("L-", -1)])
        self.constraints.append((kind, self.row(self.terms(), sign * room)))

    def equation(self):
        self.constraints.append(("L=", self.row(self.terms(), self.chance.choice([0, 0, 0, 0, 1]))))

    def cone(self):
        chance = self.chance
        kind = chance.choice(["Q", "Q", "QR"])
        values = [chance.randint(-4, 4) / 2 for _ in range(chance.choice([0, 1, 2, 2, 3, 3]))]
        tail = [self.row(self.terms(2), value) for value in values]
        if tail and chance.random() < 0.1:
            tail.append(tail[0])
            values.append(values[0])
        height = max(0, math.ceil(2 * math.hypot(*values)) / 2 + chance.choice([0, 0.5, 1, 2, -0.5]))
        heads = [self.row(chance.choice([{}, self.terms(2)]), height) for _ in range(len(kind))]
        self.constraints.append((kind, *heads, *tail))

    def perspective(self):
        """2 z t ≥ x², where z is a binary."""
        if self.binaries:
            switch = self.chance.choice(self.binaries)
            is_on = self.planted[switch]
            heads = self.row({switch: 1}, is_on), self.row(self.terms(1), 2)
            self.constraints.append(("QR", *heads, self.row(self.terms(2), is_on)))

    def oddity(self):
        kind = self.chance.choice(["parity", "parity", "strip", "pinch", "empty", "free"])
        if kind in ("parity", "strip"):
            terms = {j: self.chance.choice([-6, -4, -2, 2, 4]) for j in self.terms(3, self.integers)}
            if kind == "parity":
                self.constraints.append(("L=", self.row(terms, self.chance.choice([0, 1]))))
            else:
                self.constraints.append(("Q", self.row({}, 0.5), self.row(terms, 1)))
        elif kind == "pinch":  # an equation, written as two inequalities
            row = self.row(self.terms(), 0)
            self.constraints += [("L+", row), ("L-", row)]
        elif kind == "empty":
            self.constraints.append(("L+", self.row({}, self.chance.choice([0, 1, 1, -1]))))
        else:
            self.constraints.append(("F", self.row(self.terms(), -1)))


def enumerated(program):
    """The least value of the objective to minimise, by Clarabel on every assignment of the integers.

    It is inf if there is no point. It is None if the assignments are too many, or Clarabel fails on one.
    """
    integers = np.flatnonzero(program.integer)
    ranges = [_range(program, variable) for variable in integers]
    if None in ranges or math.prod(map(len, ranges)) > MOST_ASSIGNMENTS:
        return None
    fixed = replace(
        program,
        matrix=sparse.vstack([program.matrix, selector(integers, program.variable_count)], format="csr"),
        offset=np.append(program.offset, np.zeros(len(integers))),
        row_cones=program.row_cones + Cones([("L=", len(integers))]),
    )
    form = clarabel_form(fixed)
    shift = form.row_map[:, program.row_count :].toarray()
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    least = math.inf
    for values in itertools.product(*ranges):
        solution = replace(form, right=form.right - shift @ np.array(values)).solver(settings).solve()
        status = str(solution.status)
        if status == "Solved":
            least = min(least, solution.obj_val)
        elif status == "DualInfeasible":  # there is a ray, so it only matters whether there is a point
            aimless = enumerated(replace(program, objective=np.zeros(program.variable_count)))
            return aimless if aimless in (None, math.inf) else -math.inf
        elif status != "PrimalInfeasible":
            return None
    return least + (program.constant if program.sense == "min" else -program.constant)


def _range(program, variable):
    """The values that the rows with this variable alone allow it, or None if they are not finitely many."""
    matrix, lower, upper = program.matrix.toarray(), -math.inf, math.inf
    for sign, kind in ((1, "L+"), (-1, "L-")):
        for row in np.flatnonzero(program.row_cones.entries_in(kind)):
            if np.flatnonzero(matrix[row]).tolist() == [variable]:
                side = -program.offset[row] / matrix[row, variable]
                if sign * matrix[row, variable] > 0:
                    lower = max(lower, side)
                else:
                    upper = min(upper, side)
    return range(math.ceil(lower), math.floor(upper) + 1) if math.isfinite(upper - lower) else None


def agrees(result, least):
    """Whether a settled result is the one that `enumerated` gave.

    Where a cone has no interior, Clarabel's value is only good to the root of its tolerance.
    """
    if math.isinf(least):
        return result.status == ("infeasible" if least > 0 else "unbounded")
    value = least if result.program.sense == "min" else -least
    return result.status == "optimal" and abs(result.upper - value) <= 1e-3 * max(1, abs(value))
