"""Reads the objective or the rows of an LP file, all tokens at once.

Each token gets a role from its neighbours. The grammar is then a table of the roles that may follow each role.
"""

from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from misocp_bench.formats.faults import first_true
from misocp_bench.formats.lp.tokens import Kind, Tokens
from misocp_bench.support.arrays import Floats, Ints, Mask

NO_LABEL = -1


class _Role(IntEnum):
    """The roles in the row  `c: - 2 x + [ - 3 x * y + z ^ 2 ] <= - 4`, in that order, and some more."""

    STRAY = 0
    LABEL = auto()  # c:
    SIGN = auto()
    FACTOR = auto()  # or a constant
    VARIABLE = auto()
    OPEN = auto()
    INNER_SIGN = auto()
    INNER_FACTOR = auto()
    LEFT = auto()  # x, and z
    TIMES = auto()
    RIGHT = auto()  # y
    POWER = auto()
    EXPONENT = auto()
    CLOSE = auto()
    RELATION = auto()
    SIDE_SIGN = auto()
    SIDE = auto()
    BARE_LABEL = auto()  # c, if a colon follows as a token of its own
    COLON = auto()
    SLASH = auto()  # in the objective, the brackets end in `/ 2`
    DIVISOR = auto()
    END = auto()  # of the section. It also stands for the start


class _Next(NamedTuple):
    roles: set[_Role]
    words: str


def _grammar(is_objective: bool) -> dict[_Role, _Next]:
    role = _Role
    sum_end = role.END if is_objective else role.RELATION
    term = {role.SIGN, role.FACTOR, role.VARIABLE, role.OPEN}
    inner_term = {role.INNER_SIGN, role.INNER_FACTOR, role.LEFT}
    after_term = _Next({role.SIGN, sum_end}, "+ or -" if is_objective else "+, - or a relation such as <=")
    after_label = _Next(term | {sum_end}, "a term")
    after_product = _Next({role.INNER_SIGN, role.CLOSE}, "+, - or ]")
    start = _Next(term | {role.LABEL, role.BARE_LABEL, role.END}, "a name with a colon, or a term")
    halved = "'/ 2', without which solvers disagree on what the brackets in an objective mean"
    return {
        role.END: start,
        role.LABEL: after_label,
        role.BARE_LABEL: _Next({role.COLON}, "a colon"),
        role.COLON: after_label,
        role.SIGN: _Next(term, "a term"),
        role.FACTOR: _Next(after_term.roles | {role.VARIABLE}, "a variable"),
        role.VARIABLE: after_term,
        role.OPEN: _Next(inner_term | {role.CLOSE}, "a square or a product"),
        role.INNER_SIGN: _Next(inner_term, "a square or a product"),
        role.INNER_FACTOR: _Next({role.LEFT}, "a variable"),
        role.LEFT: _Next({role.TIMES, role.POWER}, "* or ^ 2, since brackets hold only quadratic terms"),
        role.TIMES: _Next({role.RIGHT}, "a variable"),
        role.RIGHT: after_product,
        role.POWER: _Next({role.EXPONENT}, "the exponent 2"),
        role.EXPONENT: after_product,
        role.CLOSE: _Next({role.SLASH}, halved) if is_objective else after_term,
        role.SLASH: _Next({role.DIVISOR}, "2"),
        role.DIVISOR: after_term,
        role.RELATION: _Next({role.SIDE_SIGN, role.SIDE}, "a number"),
        role.SIDE_SIGN: _Next({role.SIDE}, "a number"),
        role.SIDE: _Next(start.roles | {role.RELATION}, "the next row"),
    }


class LinearTerms(NamedTuple):
    """Terms value · variable. A variable is its index in the vocabulary."""

    row: Ints
    variable: Ints
    value: Floats


class QuadraticTerms(NamedTuple):
    """Terms value · left · right."""

    row: Ints
    left: Ints
    right: Ints
    value: Floats


@dataclass(frozen=True)
class Sums:
    """The rows of a section. The objective is one row, with no relation and no side."""

    labels: Ints  # in the vocabulary, or NO_LABEL
    lines: Ints
    linear: LinearTerms
    quadratic: QuadraticTerms
    constants: Floats
    relations: Floats
    sides: Floats
    variables: Ints  # all that occur, in the file's order and with repeats


def read_sums(tokens: Tokens, *, is_objective: bool) -> Sums:
    """The section's rows. Raises InputError at the first token that does not fit."""
    roles = _roles(tokens)
    _require_grammar(tokens, roles, is_objective)
    sides = np.flatnonzero(roles == _Role.SIDE)
    starts = np.array([0]) if is_objective else np.append(0, sides + 1)[:-1]
    _require_separate_rows(tokens, roles, starts)
    row = np.cumsum(roles == _Role.SIDE, dtype=np.int64)
    signs = _signs(tokens)

    def coefficients(positions: Ints) -> Floats:
        """Of the terms whose first variable is at these positions."""
        has_factor = tokens.kinds[positions - 1] == Kind.NUMBER
        has_factor &= roles[positions - 1] != _Role.SIDE
        return signs[positions - has_factor] * np.where(has_factor, tokens.values[positions - 1], 1.0)

    variables = np.flatnonzero(roles == _Role.VARIABLE)
    lefts = np.flatnonzero(roles == _Role.LEFT)
    rights = np.where(roles[lefts + 1] == _Role.TIMES, lefts + 2, lefts)
    brackets = np.flatnonzero(roles == _Role.OPEN)
    bracket_factors = signs[brackets] / 2 if is_objective else signs[brackets]
    products = coefficients(lefts) * bracket_factors[np.searchsorted(brackets, lefts) - 1]
    factors = np.flatnonzero(roles == _Role.FACTOR)
    constants = factors[roles[factors + 1] != _Role.VARIABLE]
    indices = tokens.indices.astype(np.int64)
    return Sums(
        labels=np.where(np.isin(roles[starts], (_Role.LABEL, _Role.BARE_LABEL)), indices[starts], NO_LABEL),
        lines=tokens.lines[starts].astype(np.int64),
        linear=LinearTerms(row[variables], indices[variables], coefficients(variables)),
        quadratic=QuadraticTerms(row[lefts], indices[lefts], indices[rights], products),
        constants=np.bincount(
            row[constants], signs[constants] * tokens.values[constants], len(starts)
        ).astype(float),
        relations=tokens.values[roles == _Role.RELATION],
        sides=signs[sides] * tokens.values[sides],
        variables=indices[(roles == _Role.VARIABLE) | (roles == _Role.LEFT) | (roles == _Role.RIGHT)],
    )


def _roles(tokens: Tokens) -> NDArray[np.int8]:
    kinds = tokens.kinds
    before = np.roll(kinds, 1)
    inside = np.cumsum((kinds == Kind.OPEN).view(np.int8) - (kinds == Kind.CLOSE), dtype=np.int32) > 0
    in_side = (before == Kind.RELATION) | ((before == Kind.SIGN) & (np.roll(kinds, 2) == Kind.RELATION))
    is_name, is_number, is_sign = kinds == Kind.NAME, kinds == Kind.NUMBER, kinds == Kind.SIGN

    def is_two_after(kind: Kind) -> Mask:
        return np.asarray(is_number & (before == kind) & (tokens.values == 2))

    plain_roles = np.full(len(Kind), _Role.STRAY, np.int8)
    for name in ("LABEL", "COLON", "OPEN", "CLOSE", "TIMES", "POWER", "SLASH", "RELATION", "END", "SIGN"):
        plain_roles[Kind[name]] = _Role[name]
    plain_roles[Kind.NAME] = _Role.VARIABLE
    plain_roles[Kind.NUMBER] = _Role.FACTOR
    roles: NDArray[np.int8] = plain_roles[kinds]
    # A later rule overrides an earlier one.
    roles[is_sign & inside] = _Role.INNER_SIGN
    roles[is_number & inside] = _Role.INNER_FACTOR
    roles[is_name & inside] = _Role.LEFT
    roles[is_name & inside & (before == Kind.TIMES)] = _Role.RIGHT
    roles[is_two_after(Kind.POWER)] = _Role.EXPONENT
    roles[is_two_after(Kind.SLASH)] = _Role.DIVISOR
    roles[(is_name | is_number) & (np.roll(kinds, -1) == Kind.COLON)] = _Role.BARE_LABEL
    roles[is_sign & in_side] = _Role.SIDE_SIGN
    roles[(is_number | (kinds == Kind.INFINITY)) & in_side] = _Role.SIDE
    return roles


def _require_grammar(tokens: Tokens, roles: NDArray[np.int8], is_objective: bool) -> None:
    position = first_true(tokens.kinds == Kind.ARROW)
    if position is not None:
        tokens.refuse(position, "indicator rows are not supported")
    grammar = _grammar(is_objective)
    may_follow = np.zeros((len(_Role), len(_Role)), dtype=bool)
    for role, following in grammar.items():
        may_follow[role, list(following.roles)] = True
    position = first_true(~may_follow[np.roll(roles, 1), roles])
    if position is not None:
        previous = _Role(roles[position - 1])
        found = tokens.quoted(position)
        if previous == _Role.RELATION and found.upper() in ("'S1'", "'S2'"):
            tokens.refuse(position, "special ordered sets are not supported")
        if previous == _Role.VARIABLE and tokens.kinds[position] in (Kind.TIMES, Kind.POWER):
            tokens.refuse(position, "a square or a product must stand between [ and ]")
        place = f"after {tokens.quoted(position - 1)}" if position else "first"
        tokens.refuse(position, f"expected {grammar[previous].words} {place}, found {found}")


def _require_separate_rows(tokens: Tokens, roles: NDArray[np.int8], starts: Ints) -> None:
    """In `x <= 2 y` or `1 <= x <= 2`, the grammar alone would see a row end after its first number."""
    later = starts[1:]
    is_labelled = np.isin(roles[later], (_Role.LABEL, _Role.BARE_LABEL))
    runs_on = ~is_labelled & (tokens.lines[later] == tokens.lines[later - 1])
    # Xpress writes a range with no terms as two rows, of which the second is a bare relation.
    has_terms = np.logical_or.reduceat(tokens.kinds == Kind.NAME, starts)
    runs_on |= (roles[later] == _Role.RELATION) & has_terms[:-1]
    first = first_true(runs_on)
    if first is not None:
        position = int(later[first])
        cause = f"a row ends with one relation and one number, but {tokens.quoted(position)} follows"
        tokens.refuse(position, cause)


def _signs(tokens: Tokens) -> Floats:
    """For each token, the product of the signs right before it."""
    is_sign = tokens.kinds == Kind.SIGN
    signs = np.ones(len(is_sign))
    positions = np.flatnonzero(is_sign)
    if len(positions):
        opens_run = np.diff(positions, prepend=-2) > 1
        run_starts = np.flatnonzero(opens_run)
        after_runs = positions[np.roll(opens_run, -1)] + 1
        signs[after_runs] = np.multiply.reduceat(tokens.values[positions], run_starts)
    return signs
