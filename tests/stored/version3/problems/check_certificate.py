"""Usage: python check_certificate.py INSTANCE.cbf[.gz] CERTIFICATE

The instance is: min or max c.x + c0 with x in K_var, A x + b in K_con, and some x integer. Each of its
numbers means the double that it reads as. No arithmetic is done in floats, and a maximum is negated.
The last line printed is `optimal LOWER UPPER`, `bounds LOWER UPPER`, `unbounded` or `infeasible`.

A certificate is `certificate 1` or `certificate 2`, then these parts in order, each optional, then `end`:
  point N     a feasible x
  ray N       a direction that stays in the cones and gains
  form N      (version 2, any number) a whole combination of integer variables. It takes the next index
              after the variables and the earlier forms, and can be split on like an integer variable
  lemma A N   (version 2, any number) A lines `J <= K` or `J > K`, which it assumes; a linear function;
              and a tree, which bounds that function from below wherever the assumptions hold
  a tree      which bounds the objective from below
A tree is `split J K`, the tree for x[J] <= K, and the tree for x[J] >= K + 1. Or it is a leaf, `bound N`
or `empty N`: multipliers for the rows, the lemmas proved so far, the assumptions, and the splits above it.
Each N counts the lines `INDEX VALUE` that follow. A value is an integer or P/Q, and is 0 if not listed.
"""

import re
import sys
import zlib
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from math import floor, inf, isfinite, lcm
from typing import Any, NamedTuple

Vector = dict[int, Any]  # entries by index; for an affine function, its coefficients and its CONSTANT
Range = tuple[Fraction, Fraction]  # a number lies between these two
End = Any  # of an interval: a Fraction, inf or -inf

CONSTANT = -1  # the index of an affine function's constant term
ZERO = (Fraction(0), Fraction(0))  # the range that holds only 0
GRID = 2**8192  # a sum with a larger denominator is rounded outwards to multiples of 1 / GRID
LEMMA_GRID = 2**64  # a lemma's bound is rounded down to a multiple of 1 / LEMMA_GRID
LONGEST_LINE = 4000  # of a certificate, in bytes
LONGEST_CBF_LINE = 509  # the limit of the format. Some readers take the rest of a longer line for a new one
DEEPEST_TREE = 1000
DUAL = {"F": "L=", "L=": "F", "L+": "L+", "L-": "L-", "Q": "Q", "QR": "QR"}
HEADS = {"Q": 1, "QR": 2}  # x0 >= |rest|, and 2 x0 x1 >= |rest|^2 with x0, x1 >= 0
RATIONAL = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]")  # some readers end a line or a file there


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise ValueError(otherwise)


def dot(pairs: Iterable[tuple[Any, Any]]) -> Range:
    """The sum of a * b: exact, unless its common denominator passes GRID. Then it is rounded outwards."""
    terms: dict[int, int] = defaultdict(int)  # numerators, by denominator
    for a, b in pairs:
        p, q = a.as_integer_ratio()
        r, s = b.as_integer_ratio()
        terms[q * s] += p * r
    common = 1
    for denominator in terms:
        common = lcm(common, denominator)
        if common > GRID:
            rounded = sum(n * GRID // d for d, n in terms.items())  # each term loses less than 1
            return Fraction(rounded, GRID), Fraction(rounded + len(terms), GRID)
    numerator = sum([n * (common // d) for d, n in terms.items()])
    if numerator == 0:
        return ZERO
    total = Fraction(numerator, common)
    return total, total


def in_cone(kind: str, entries: list[Range]) -> bool:
    """Whether every vector within these ranges lies in the cone."""
    if kind in HEADS:
        heads = [low for low, _ in entries[: HEADS[kind]]]
        rest = [max(-low, high) for low, high in entries[HEADS[kind] :]]
        room = heads[0] * heads[0] if kind == "Q" else 2 * heads[0] * heads[1]
        return min(heads) >= 0 and dot((size, size) for size in rest)[1] <= room
    lows_fit = kind in ("F", "L-") or all(low.numerator >= 0 for low, _ in entries)
    highs_fit = kind in ("F", "L+") or all(high.numerator <= 0 for _, high in entries)
    return lows_fit and highs_fit


class Cones:
    """A product of cones. Cone k holds the entries from starts[k] up to, but without, starts[k + 1]."""

    def __init__(self) -> None:
        self.kinds: list[str] = []
        self.starts = [0]
        self.size = 0

    def add(self, kind: str, size: int) -> None:
        require(kind in DUAL and size >= HEADS.get(kind, 0), "a cone is not understood")
        self.size += size
        self.kinds.append(kind)
        self.starts.append(self.size)

    def index(self, word: str) -> int:
        index = count(word)
        require(index < self.size, f"an index is not below {self.size}")
        return index

    def require_in(self, entries: dict[int, Range], what: str, dual: bool = False) -> None:
        """Entries that are not listed are 0. Every cone holds 0, so only those with an entry need a test."""
        touched = defaultdict(list)
        for index in entries:
            if entries[index] is not ZERO:
                touched[bisect_right(self.starts, index) - 1].append(index)
        for number, indices in touched.items():
            kind = DUAL[self.kinds[number]] if dual else self.kinds[number]
            heads = range(self.starts[number], self.starts[number] + HEADS.get(kind, 0))
            values = [entries.get(index, ZERO) for index in heads]
            values += [entries[index] for index in indices if index not in heads]
            require(in_cone(kind, values), f"{what} are outside cone {number}, {kind}")


def count(word: str) -> int:
    require(word.isdigit() and len(word) < 9, "expected a whole number, 0 to 99,999,999")
    return int(word)


def double(word: str) -> float:
    require("_" not in word and isfinite(float(word)), "expected a finite number")
    return float(word)


def rational(word: str) -> "Fraction | int":
    require(RATIONAL.fullmatch(word), "expected an integer or P/Q")
    numerator, slash, denominator = word.partition("/")
    return Fraction(int(numerator), int(denominator)) if slash else int(numerator)


def whole(word: str) -> int:
    number = rational(word)
    require(number.denominator == 1, "expected a whole number, not a fraction")
    return number.numerator


def blocks_of(path: str) -> Iterator[bytes]:
    """The file's bytes, unpacked if it is gzip. Some readers stop after one gzip member, and some go on."""
    with open(path, "rb") as file:
        packed = file.peek(2).startswith(b"\x1f\x8b")
        unpacker = zlib.decompressobj(wbits=31)  # 31 stands for gzip
        for block in iter(lambda: file.read(4096), b""):
            yield unpacker.decompress(block) if packed else block
            require(not unpacker.unused_data, "more data follows the first gzip member")
        require(unpacker.eof or not packed, "the file ended before its gzip data did")


def lines_of(blocks: Iterable[bytes]) -> Generator[bytes, None, None]:
    unfinished = b""
    for block in blocks:
        *finished, unfinished = (unfinished + block).split(b"\n")
        yield from finished
        require(len(unfinished) <= 2 * LONGEST_LINE, "the next line is far too long")
    yield unfinished


class Lines:
    """The words of a file, or of `blocks` in its place. Used in `with`, it adds the line to any error."""

    def __init__(self, path: str, longest: int = LONGEST_LINE, blocks: Iterable[bytes] = ()) -> None:
        self.path = path
        self.longest = longest
        self.lines = lines_of(blocks or blocks_of(path))
        self.number = 0

    def __enter__(self) -> "Lines":
        return self

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        self.lines.close()
        if isinstance(error, (ValueError, zlib.error)):
            raise ValueError(f"{self.path}, line {self.number}: {error}")

    def words(self) -> list[str]:
        """Those of the next line that is not blank or a comment. There are none at the end of the file."""
        last_try = self.number + 100_000
        for raw in self.lines:
            self.number += 1
            raw = raw.removesuffix(b"\r")
            if self.number == 1:
                raw = raw.removeprefix(b"\xef\xbb\xbf")  # the byte order mark of UTF-8
            line = raw.decode(errors="replace")
            require(len(raw) <= self.longest, "the line is too long (509 bytes in CBF, else 4,000)")
            require(not CONTROL.search(line), "the line holds a control character, such as a lone CR")
            if line.strip(" \t") and line[0] != "#":
                require(line.isascii(), "only a comment may hold characters outside ASCII")
                return line.split()
            require(self.number < last_try, "100,000 lines in a row say nothing")
        return []

    def exactly(self, length: int) -> list[str]:
        words = self.words()
        require(len(words) == length, "wrong number of words" if words else "the file ends too soon")
        return words

    def word(self) -> str:
        return self.exactly(1)[0]

    def vector(self, length: int, number: Callable[[str], Any], size: int) -> Vector:
        """`length` lines `INDEX VALUE`, with each index below `size`."""
        entries: Vector = {}
        for _ in range(length):
            index, value = self.exactly(2)
            entries[count(index)] = number(value)
        require(len(entries) == length, "an index is there twice")
        require(max(entries, default=-1) < size, f"an index is not below {size}")
        return entries


class Problem:
    """What a CBF file holds. The function to minimise is `sign` * `objective`."""

    def __init__(self) -> None:
        self.sign = 0
        self.variable_cones = Cones()
        self.row_cones = Cones()
        self.integers: set[int] = set()
        self.objective: Vector = {}
        self.rows: dict[int, Vector] = defaultdict(dict)

    def read(self, lines: Lines) -> None:
        require(lines.words() == ["VER"] and 1 <= count(lines.word()) <= 4, "not CBF of version 1 to 4")
        seen = ["VER"]
        while keyword := " ".join(lines.words()):
            require(keyword not in seen, f"{keyword} is there twice")
            if keyword in ("OBJSENSE", "VAR", "INT", "CON"):
                require(not seen[-1].endswith("COORD"), f"{keyword} must come before {seen[-1]}")
                self.read_structure(keyword, lines)
            else:
                self.read_data(keyword, lines)
            seen.append(keyword)
        require("OBJSENSE" in seen and "VAR" in seen, "OBJSENSE or VAR is missing")

    def read_structure(self, keyword: str, lines: Lines) -> None:
        if keyword == "OBJSENSE":
            self.sign = {"MIN": 1, "MAX": -1}.get(lines.word(), 0)
            require(self.sign, "expected MIN or MAX")
        elif keyword == "INT":
            for _ in range(count(lines.word())):
                self.integers.add(self.variable_cones.index(lines.word()))
        else:
            cones = self.variable_cones if keyword == "VAR" else self.row_cones
            total, length = lines.exactly(2)
            for _ in range(count(length)):
                kind, size = lines.exactly(2)
                cones.add(kind, count(size))
            require(cones.size == count(total), "the cones' sizes do not add up")

    def read_data(self, keyword: str, lines: Lines) -> None:
        if keyword == "OBJBCOORD":
            self.objective[CONSTANT] = double(lines.word())
        elif keyword == "OBJACOORD":
            self.objective.update(lines.vector(count(lines.word()), double, self.variable_cones.size))
        elif keyword == "BCOORD":
            for i, value in lines.vector(count(lines.word()), double, self.row_cones.size).items():
                self.rows[i][CONSTANT] = value
        else:
            require(keyword == "ACOORD", f"{keyword[:40]!r} is not understood")
            for _ in range(count(lines.word())):
                row_word, column_word, value = lines.exactly(3)
                row = self.rows[self.row_cones.index(row_word)]
                j = self.variable_cones.index(column_word)
                require(j not in row, "a coordinate is there twice")
                row[j] = double(value)

    def value(self, x: Vector, constant: int) -> Fraction:
        """At least the objective at a point (constant = 1) or along a ray (0), which must be feasible."""
        self.variable_cones.require_in({j: (x[j], x[j]) for j in x}, "the variables")
        x = x | {CONSTANT: constant}
        rows = {i: dot((row[j], x[j]) for j in row if j in x) for i, row in self.rows.items()}
        self.row_cones.require_in(rows, "the rows")
        return dot((c, self.sign * x.get(j, 0)) for j, c in self.objective.items())[1]


class Case(NamedTuple):
    """One side of a split, or an assumption: x[variable] >= at + 1 if `above`, else x[variable] <= at."""

    variable: int
    at: int
    above: bool

    def implies(self, other: "Case") -> bool:
        as_tight = self.at >= other.at if self.above else self.at <= other.at
        return self.variable == other.variable and self.above == other.above and as_tight


class Proof:
    """Reads the forms, lemmas and trees of a certificate, and keeps what they have proved so far."""

    def __init__(self, problem: Problem, lines: Lines) -> None:
        self.problem = problem
        self.lines = lines
        self.forms = {j: {j: 1} for j in problem.integers}  # each is whole at every feasible point
        self.lemmas: list[tuple[list[Case], Vector]] = []  # where all the cases hold, the function is >= 0

    def read_form(self, length: int) -> None:
        form = self.lines.vector(length, whole, self.problem.variable_cones.size)
        require(form.keys() <= self.problem.integers, "a form has a variable that is not integer")
        earlier_forms = len(self.forms) - len(self.problem.integers)
        self.forms[self.problem.variable_cones.size + earlier_forms] = form

    def case(self, variable: str, at: str, above: bool) -> Case:
        require(count(variable) in self.forms, "the index is not that of an integer variable or a form")
        return Case(count(variable), whole(at), above)

    def read_lemma(self, assumption_count: int, length: int) -> None:
        require(assumption_count <= DEEPEST_TREE, "the lemma has more than 1,000 assumptions")
        assumptions = []
        for _ in range(assumption_count):
            variable, relation, at = self.lines.exactly(3)
            require(relation in ("<=", ">"), "expected `J <= K` or `J > K`")
            assumptions.append(self.case(variable, at, above=relation == ">"))
        function = self.lines.vector(length, rational, self.problem.variable_cones.size)
        least = self.tree_bound(self.lines.words(), function, assumptions)
        require(abs(least) < GRID, "the lemma's leaves are all empty, or its bound is huge")
        function[CONSTANT] = -Fraction(floor(least * LEMMA_GRID), LEMMA_GRID)
        self.lemmas.append((assumptions, function))

    def tree_bound(self, words: list[str], goal: Vector, assumptions: list[Case]) -> End:
        """Reads the tree that starts with `words`. The goal is at least the least bound of its leaves."""
        least: End = inf
        path: list[Case] = []  # the side taken at each split above
        while True:
            if is_heading(words, "split", 2):
                require(len(path) < DEEPEST_TREE, "the tree is more than 1,000 splits deep")
                path.append(self.case(words[1], words[2], above=False))
            else:
                if is_heading(words, "bound", 1):
                    least = min(least, self.leaf_bound(count(words[1]), goal, assumptions + path))
                else:
                    require(is_heading(words, "empty", 1), "expected a split or a leaf")
                    bound_on_zero = self.leaf_bound(count(words[1]), {}, assumptions + path)
                    require(bound_on_zero > 0, "the leaf is not shown to be empty")
                while path and path[-1].above:  # both sides of these splits are done
                    path.pop()
                if not path:
                    return least
                path[-1] = Case(path[-1].variable, path[-1].at, above=True)
            words = self.lines.words()

    def leaf_bound(self, length: int, goal: Vector, cases: list[Case]) -> Fraction:
        """goal = y.rows + y.facts + r.x + r0, which is at least r0 if y and r are in the dual cones."""
        height = self.problem.row_cones.size
        y = self.lines.vector(length, rational, height + len(self.lemmas) + len(cases))
        of_rows = {i: (y[i], y[i]) for i in y if i < height}
        self.problem.row_cones.require_in(of_rows, "the multipliers", dual=True)
        # For each entry of r, and for r0, the pairs whose products add up to it.
        columns = defaultdict(list, {j: [(coefficient, 1)] for j, coefficient in goal.items()})
        for i, multiplier in y.items():
            if i < height:
                function = self.problem.rows[i]
            else:
                require(multiplier.numerator >= 0, "the multiplier of a lemma or a split is negative")
                function = self.fact(i - height, cases)
            for j, coefficient in function.items():
                columns[j].append((-coefficient, multiplier))
        r0 = dot(columns.pop(CONSTANT, []))[0]
        r = {j: dot(products) for j, products in columns.items()}
        self.problem.variable_cones.require_in(r, "the reduced costs", dual=True)
        return r0

    def fact(self, number: int, cases: list[Case]) -> Vector:
        """A function that is >= 0 where the cases hold. The lemmas are numbered first, and then the cases."""
        if number < len(self.lemmas):
            assumptions, function = self.lemmas[number]
            for assumed in assumptions:
                require(any(c.implies(assumed) for c in cases), "a lemma is used outside its assumptions")
            return function
        variable, at, above = cases[number - len(self.lemmas)]
        if above:
            return self.forms[variable] | {CONSTANT: -at - 1}
        return {j: -a for j, a in self.forms[variable].items()} | {CONSTANT: at}


def is_heading(words: list[str], name: str, numbers: int) -> bool:
    return len(words) == 1 + numbers and words[0] == name


def read_version(lines: Lines) -> int:
    words = lines.words()
    require(words in (["certificate", "1"], ["certificate", "2"]), "not a certificate of version 1 or 2")
    return int(words[1])


def enclosure(problem: Problem, lines: Lines) -> tuple[End, End]:
    """Reads a certificate. The minimum lies between the two ends that it returns."""
    version = read_version(lines)
    lower: End = -inf
    upper: End = inf
    words = lines.words()
    if is_heading(words, "point", 1):
        point = lines.vector(count(words[1]), rational, problem.variable_cones.size)
        require(all(point.get(j, 0).denominator == 1 for j in problem.integers), "an integer has a fraction")
        upper = problem.value(point, constant=1)
        words = lines.words()
        if is_heading(words, "ray", 1):  # some multiple of it is whole, as it is rational
            ray = lines.vector(count(words[1]), rational, problem.variable_cones.size)
            require(problem.value(ray, constant=0) < 0, "the ray does not gain")
            upper = -inf
            words = lines.words()
    proof = Proof(problem, lines)
    while version == 2 and is_heading(words, "form", 1):
        proof.read_form(count(words[1]))
        words = lines.words()
    while version == 2 and is_heading(words, "lemma", 2):
        proof.read_lemma(count(words[1]), count(words[2]))
        words = lines.words()
    if words[:1] in (["split"], ["bound"], ["empty"]):
        goal = {j: problem.sign * c for j, c in problem.objective.items()}
        lower = proof.tree_bound(words, goal, [])
        words = lines.words()
    require(words == ["end"] and not lines.words(), "expected `end`, and nothing after it")
    require((lower, upper) != (-inf, inf), "the certificate shows nothing")
    return lower, upper


def decimal(end: End, rounding: str) -> str:
    return str(end) if abs(end) == inf else f"{Context(17, rounding).divide(*end.as_integer_ratio()):g}"


def last_line(problem: Problem, lower: End, upper: End) -> str:
    if lower == inf:
        return "infeasible"
    if upper == -inf:
        return "unbounded"
    met = -inf < lower and upper < inf and (upper - lower) * 10**7 <= max(1, min(abs(lower), abs(upper)))
    if problem.sign == -1:
        lower, upper = -upper, -lower
    return f"{'optimal' if met else 'bounds'} {decimal(lower, ROUND_FLOOR)} {decimal(upper, ROUND_CEILING)}"


def check(instance: str, certificate: str) -> str:
    """The line to print. Raises ValueError if either file is refused."""
    problem = Problem()
    with Lines(instance, LONGEST_CBF_LINE) as lines:
        problem.read(lines)
    with Lines(certificate) as lines:
        return last_line(problem, *enclosure(problem, lines))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        print(check(sys.argv[1], sys.argv[2]))
    except (ValueError, OSError) as error:
        sys.exit(f"refused: {error}")
