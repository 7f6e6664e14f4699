"""Reads the one-line programs in `bugs.toml`, such as `max 3x + y; 0 <= x, y <= 4; int x; cone 5, x, y - 1`.

A variable is one letter. `bin` makes binaries, and `nonpositive` declares variables in the cone L-.
`cone` lists a head and then the tail, and `rotated` two heads and then the tail.
"""

import re

import numpy as np

from misocp_bench.conic.program import ConicProgram
from tests.support.random_programs import program_of

_KEYWORD = re.compile(r"\b(min|max|int|bin|nonpositive|cone|rotated) ")
_TERM = re.compile(r"([+-]?)([\d.]*)([a-z]?)")
_KINDS = {"<=": "L-", ">=": "L+", "=": "L=", "cone": "Q", "rotated": "QR"}


def program_from(text: str) -> ConicProgram:
    letters = sorted(set(re.findall("[a-z]", _KEYWORD.sub("", text))))

    def rows(expressions: str) -> list[np.ndarray]:
        return [_row(expression, letters) for expression in expressions.split(",")]

    goal, *statements = (statement.strip() for statement in text.split(";"))
    constraints = []
    declared = {"int": "", "bin": "", "nonpositive": ""}
    for statement in statements:
        keyword, _, rest = statement.partition(" ")
        if keyword in declared:
            declared[keyword] += rest
        elif keyword in _KINDS:
            constraints.append((_KINDS[keyword], *rows(rest)))
        else:
            parts = re.split("(<=|>=|=)", statement)
            for left, relation, right in zip(parts[:-1:2], parts[1::2], parts[2::2], strict=True):
                constraints += [(_KINDS[relation], a - b) for a in rows(left) for b in rows(right)]
    for letter in declared["bin"].split():
        constraints += [("L+", *rows(letter)), ("L-", *rows(f"{letter} - 1"))]

    sense, _, objective = goal.partition(" ")
    *costs, constant = _row(objective, letters)
    integers = [j for j, letter in enumerate(letters) if letter in declared["int"] + declared["bin"]]
    variables = [("L-" if letter in declared["nonpositive"] else "F", 1) for letter in letters]
    return program_of(costs, constraints, integers, variables, sense, float(constant))


def _row(expression: str, letters: list[str]) -> np.ndarray:
    """The coefficients of the letters, and then the constant."""
    row = np.zeros(len(letters) + 1)
    for sign, number, letter in _TERM.findall(expression.replace(" ", "")):
        if number or letter:
            row[letters.index(letter) if letter else -1] += float(sign + (number or "1"))
    return row
