"""Usage: python check_certificate.py INSTANCE.cbf[.gz] CERTIFICATE

The instance is: min or max c.x + c0 with x in K_var, A x + b in K_con, and some x integer. Each of its
numbers means the double that it reads as. No arithmetic is done in floats, and a maximum is negated.
The last line printed is `optimal LOWER UPPER`, `bounds LOWER UPPER`, `unbounded` or `infeasible`.

A certificate is the line `certificate 1`, then these parts in this order, each optional, then `end`:
  point N     a feasible x
  ray N       a direction that stays in the cones and gains
  a tree      `split J K`, the tree for x[J] <= K, and the tree for x[J] >= K + 1; or else a leaf,
              `bound N` or `empty N`: multipliers for the rows, and then for the splits above the leaf
N lines `INDEX VALUE` follow. A value is an integer or P/Q, and is 0 where it is not listed.
"""

import gzip
import re
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import islice
from math import inf, isfinite, lcm
from typing import Any

Vector = dict[int, Any]  # entries by index; for an affine function, its coefficients and its CONSTANT
Range = tuple[Fraction, Fraction]  # a number lies between these two
End = Any  # of an interval: a Fraction, inf or -inf
CONSTANT, GRID, LONGEST_LINE, DEEPEST_TREE = -1, 2**8192, 4000, 1000
DUAL = {"F": "L=", "L=": "F", "L+": "L+", "L-": "L-", "Q": "Q", "QR": "QR"}
HEADS = {"Q": 1, "QR": 2}  # x0 >= |rest|, and 2 x0 x1 >= |rest|^2 with x0, x1 >= 0


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)


def dot(pairs: Iterable[tuple[Any, Any]]) -> Range:
    """The sum of a * b: exact, unless its common denominator passes GRID. Then it is rounded outwards."""
    terms: dict[int, int] = defaultdict(int)  # numerators, by denominator
    for a, b in pairs:
        (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
        terms[q * s] += p * r
    common = 1
    for denominator in terms:
        if (common := lcm(common, denominator)) > GRID:
            floor = sum(n * GRID // d for d, n in terms.items())  # each term loses less than 1
            return Fraction(floor, GRID), Fraction(floor + len(terms), GRID)
    return (Fraction(sum(n * (common // d) for d, n in terms.items()), common),) * 2


def in_cone(kind: str, entries: list[Range]) -> bool:
    if kind in HEADS:
        heads = [low for low, _ in entries[: HEADS[kind]]]
        rest = [max(-low, high) for low, high in entries[HEADS[kind] :]]
        room = heads[0] * heads[0] if kind == "Q" else 2 * heads[0] * heads[1]
        return min(heads) >= 0 and dot((size, size) for size in rest)[1] <= room
    none_negative = kind in ("F", "L-") or all(low >= 0 for low, _ in entries)
    return none_negative and (kind in ("F", "L+") or all(high <= 0 for _, high in entries))


def require_in(cones: list[tuple[str, int]], entries: Iterator[Range], what: str) -> None:
    for number, (kind, size) in enumerate(cones):
        require(in_cone(kind, list(islice(entries, size))), f"{what} are outside cone {number}, {kind}")


def dense(vector: Vector, size: int) -> Iterator[Range]:
    require(max(vector, default=-1) < size, f"an index is not below {size}")
    return ((vector.get(index, 0),) * 2 for index in range(size))


def count(word: str) -> int:
    require(word.isascii() and word.isdigit() and len(word) < 9, "expected a whole number, 0 to 99,999,999")
    return int(word)


def double(word: str) -> float:
    require(word.isascii() and "_" not in word and isfinite(float(word)), "expected a finite number")
    return float(word)


def rational(word: str) -> Fraction:
    require(re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", word), "expected an integer or P/Q")
    return Fraction(*map(int, word.split("/")))


class Lines:
    def __init__(self, path: str) -> None:
        with open(path, "rb") as file:
            opener: Any = gzip.open if file.read(2) == b"\x1f\x8b" else open
        self.file = opener(path, "rt", encoding="utf-8-sig", errors="replace")
        self.path, self.number = path, 0

    def __enter__(self) -> "Lines":
        return self

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        self.file.close()
        if isinstance(error, (ValueError, OSError, EOFError, zlib.error)):
            raise ValueError(f"{self.path}, line {self.number}: {error}")

    def words(self) -> list[str]:
        for _ in range(100_000):
            line, self.number = self.file.readline(LONGEST_LINE + 1), self.number + 1
            require(len(line) <= LONGEST_LINE, "the line is too long: the limit is 4,000 characters")
            if not line or (line.strip() and line[0] != "#"):
                return line.split()  # no words at the end of the file
        raise ValueError("100,000 lines in a row say nothing")

    def read(self, *types: Any) -> list[Any]:
        words = self.words()
        require(len(words) == len(types), "wrong number of words" if words else "the file ends too soon")
        return [convert(words[place]) for place, convert in enumerate(types)]

    def vector(self, length: int, number: Any) -> Vector:
        entries: Vector = {}
        for index, value in (self.read(count, number) for _ in range(length)):
            require(index not in entries, "an index is there twice")
            entries[index] = value
        return entries


class Problem:
    def __init__(self, lines: Lines) -> None:
        self.cones: dict[str, list[tuple[str, int]]] = {"VAR": [], "CON": []}
        self.rows: dict[int, Vector] = defaultdict(dict)
        self.objective: Vector = {}
        self.size, self.integers, seen = {"VAR": 0, "CON": 0}, set[int](), ["VER"]
        require(lines.words() == ["VER"] and 1 <= lines.read(count)[0] <= 4, "not CBF of version 1 to 4")
        while keyword := " ".join(lines.words()):
            require(keyword not in seen, f"{keyword} is there twice")
            seen.append(keyword)
            self.read_section(keyword, lines)
        require("OBJSENSE" in seen and "VAR" in seen, "OBJSENSE or VAR is missing")

    def read_section(self, keyword: str, lines: Lines) -> None:
        row, column = (lambda word: self.index(word, "CON")), (lambda word: self.index(word, "VAR"))
        if keyword == "OBJSENSE":
            self.sign = {"MIN": 1, "MAX": -1}.get(lines.read(str)[0], 0)
            require(self.sign, "expected MIN or MAX")
        elif keyword in self.cones:
            self.size[keyword], length = lines.read(count, count)
            self.cones[keyword] = cones = [tuple(lines.read(str, count)) for _ in range(length)]
            require(all(k in DUAL and n >= HEADS.get(k, 0) for k, n in cones), "a cone is not understood")
            require(sum(n for _, n in cones) == self.size[keyword], "the cones' sizes do not add up")
        elif keyword == "INT":
            self.integers = {lines.read(column)[0] for _ in range(*lines.read(count))}
        elif keyword == "OBJBCOORD":
            self.objective[CONSTANT] = lines.read(double)[0]
        else:
            indices = {"OBJACOORD": [column], "ACOORD": [row, column], "BCOORD": [row]}
            require(keyword in indices, f"{keyword[:40]!r} is not understood")
            for *at, value in (lines.read(*indices[keyword], double) for _ in range(*lines.read(count))):
                function = self.objective if keyword == "OBJACOORD" else self.rows[at[0]]
                place = CONSTANT if keyword == "BCOORD" else at[-1]
                require(place not in function, "a coordinate is there twice")
                function[place] = value

    def index(self, word: str, section: str) -> int:
        require((index := count(word)) < self.size[section], "an index is out of range")
        return index

    def value(self, x: Vector, constants: int) -> End:
        """The objective at a point (constants = 1) or along a ray (0), which must lie in the cones."""
        require_in(self.cones["VAR"], dense(x, self.size["VAR"]), "the variables")
        x = {**x, CONSTANT: constants}
        rows = (dot((a, x[j]) for j, a in self.rows[i].items() if j in x) for i in range(self.size["CON"]))
        require_in(self.cones["CON"], rows, "the rows")
        return dot((c, self.sign * x.get(j, 0)) for j, c in self.objective.items())[1]

    def bound(self, y: Vector, splits: list[Vector], weight: int) -> End:
        """weight * objective = y.rows + r.x + r0, which is at least r0 if y and r are in the dual cones."""
        height, columns = self.size["CON"], defaultdict(list)
        cones = [(DUAL[kind], size) for kind, size in self.cones["CON"]] + [("L+", len(splits))]
        require_in(cones, dense(y, height + len(splits)), "the multipliers")
        functions = [(self.rows[i] if i < height else splits[i - height], -y[i]) for i in y]
        for function, factor in [(self.objective, weight * self.sign), *functions]:
            for j, a in function.items():
                columns[j].append((a, factor))
        reduced = (dot(columns[j]) for j in range(self.size["VAR"]))
        require_in([(DUAL[kind], size) for kind, size in self.cones["VAR"]], reduced, "the reduced costs")
        return dot(columns[CONSTANT])[0]


def tree_bound(problem: Problem, lines: Lines, words: list[str]) -> End:
    """The least bound of the leaves. `path` has (J, K, whether in the second case) for each split above."""
    least, path = inf, list[tuple[int, int, bool]]()
    while True:
        if len(words) == 3 and words[0] == "split":
            require(count(words[1]) in problem.integers, "the split is not on an integer variable")
            require(rational(words[2]).denominator == 1, "the split is not at a whole number")
            require(len(path) < DEEPEST_TREE, "the tree is more than 1,000 splits deep")
            path.append((count(words[1]), int(rational(words[2])), False))
        else:
            require(len(words) == 2 and words[0] in ("bound", "empty"), "expected a split or a leaf")
            y = lines.vector(count(words[1]), rational)
            splits = [{j: 1, CONSTANT: -k - 1} if second else {j: -1, CONSTANT: k} for j, k, second in path]
            if words[0] == "bound":
                least = min(least, problem.bound(y, splits, weight=1))
            else:
                require(problem.bound(y, splits, weight=0) > 0, "the leaf is not shown to be empty")
            while path and path[-1][2]:
                path.pop()
            if not path:
                return least
            path[-1] = (*path[-1][:2], True)
        words = lines.words()


def enclosure(problem: Problem, lines: Lines) -> tuple[End, End]:
    """The minimum lies between these two."""
    require(lines.words() == ["certificate", "1"], "not a certificate of version 1")
    lower, upper, words = -inf, inf, lines.words()
    if len(words) == 2 and words[0] == "point":
        x = lines.vector(count(words[1]), rational)
        require(all(x.get(j, 0).denominator == 1 for j in problem.integers), "an integer has a fraction")
        upper, words = problem.value(x, constants=1), lines.words()
        if len(words) == 2 and words[0] == "ray":  # some multiple of it is whole, as it is rational
            require(problem.value(lines.vector(count(words[1]), rational), 0) < 0, "the ray does not gain")
            upper, words = -inf, lines.words()
    if words[:1] in (["split"], ["bound"], ["empty"]):
        lower, words = tree_bound(problem, lines, words), lines.words()
    require(words == ["end"] and not lines.words(), "expected `end`, and nothing after it")
    require((lower, upper) != (-inf, inf), "the certificate shows nothing")
    return lower, upper


def decimal(end: End, rounding: str) -> str:
    return str(end) if abs(end) == inf else f"{Context(17, rounding).divide(*end.as_integer_ratio()):g}"


def check(instance: str, certificate: str) -> str:
    with Lines(instance) as lines:
        problem = Problem(lines)
    with Lines(certificate) as lines:
        lower, upper = enclosure(problem, lines)
    if lower == inf or upper == -inf:
        return "infeasible" if lower == inf else "unbounded"
    met = -inf < lower and upper < inf and (upper - lower) * 10**7 <= max(1, min(abs(lower), abs(upper)))
    lower, upper = (lower, upper) if problem.sign == 1 else (-upper, -lower)
    return f"{'optimal' if met else 'bounds'} {decimal(lower, ROUND_FLOOR)} {decimal(upper, ROUND_CEILING)}"


if __name__ == "__main__":
    try:
        print(check(*sys.argv[1:])) if len(sys.argv) == 3 else sys.exit(__doc__)
    except (ValueError, OSError) as error:
        sys.exit(f"refused: {error}")
