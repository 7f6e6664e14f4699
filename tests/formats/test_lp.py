"""LP files as people and tools write them."""

import bz2
import gzip
import lzma
import random
import re
import warnings

import numpy as np
import pytest

from misocp_bench import InputError
from misocp_bench.conic.checker import check_point
from misocp_bench.formats import words
from misocp_bench.formats.lp import read_lp, splitting
from misocp_bench.formats.own_variables import complete_point
from tests.support import near

MODEL = """\
\\ every section
Maximize
 gain: 3 x[1,a] - 2.5e-1 y + z + 7 + [ - 2 y ^ 2 + 2 y * w - 4 w ^ 2 ] / 2
Subject To
 cap: x[1,a] + 2 y
   - z <= 10
 - y + w >= -4
 ball: w + [ y ^ 2 + z * z ] <= 25
 tie: x[1,a] - b = 1
Bounds
 -2 <= y <= 3
 w free
 z <= 4
 -inf <= x[1,a] <= +inf
Generals
 z
Binaries
 b
End
"""
GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail."


@pytest.fixture
def read(tmp_path):
    """Reads bytes, or text in which `;` ends a line."""

    def run(content):
        (tmp_path / "a.lp").write_bytes(
            content.replace(";", "\n").encode() if isinstance(content, str) else content
        )
        return read_lp(tmp_path / "a.lp")

    return run


def feasible(program, *point):
    return not check_point(program, complete_point(program, np.array(point, dtype=float))).failures("strict")


def test_every_section(read):
    program = read(MODEL)
    assert list(program.variable_names[: program.own_variable_count]) == ["x[1,a]", "y", "z", "w", "b"]
    assert list(program.row_names[:3]) == ["cap", "R1", "tie"] and program.origin.disputes == ()
    assert program.sense == "max" and np.flatnonzero(program.integer).tolist() == [2, 4]
    assert near(program.value(complete_point(program, np.array([2.0, 2, 4, -1, 1]))), 6 - 0.5 + 4 + 7 - 8)
    assert feasible(program, 2, 2, 4, -1, 1) and feasible(program, 1, 3, 4, 0, 0)
    for outside in (
        (1, 3, 4, 0.1, 0),
        (3, 0, 0, 0, 2),
        (1, 3, 0, -1.1, 0),
        (1, -2.1, 0, 0, 0),
        (1, 0, 5, 0, 0),
    ):
        assert not feasible(program, *outside)


def without_blanks(text):
    return re.sub(r" *([-+*/^<>=:\[]+|\](?! free)) *", r"\1", re.sub(r"(\d) ([a-z])", r"\1\2", text))


SAVED = {
    "gzip": gzip.compress(MODEL.encode()),
    "bzip2": bz2.compress(MODEL.encode()),
    "xz": lzma.compress(MODEL.encode()),
    "windows": b"\xef\xbb\xbf" + MODEL.replace("\n", "\r\n").encode() + b"\x1a",
    "old mac": MODEL.replace("\n", "\r"),
    "utf-16": MODEL.encode("utf-16"),
    "utf-32": MODEL.encode("utf-32"),
    "latin-1 names": MODEL.replace("x[1,a]", "année").encode("cp1252"),
    "upper case": MODEL.upper(),
    "lower case": MODEL.lower(),
    "tabs": MODEL.replace(" ", "\t"),
    "wide": MODEL.replace(" ", "   ").replace("\n", "  \n\n  "),
    "no-break spaces": MODEL.replace(" ", "\u00a0"),
    "not indented": MODEL.replace("\n ", "\n").rstrip(),
    "no blanks": without_blanks(MODEL),
    "no blanks in a file by Gurobi": f"{GUROBI};{without_blanks(MODEL)}",
    "a token on each line": re.sub(r"(?<!Subject)(?<!\\)(?<!every) (?!free)", "\n", MODEL),
    "comments": MODEL.replace("\n", " \\ end <= 3\n\\* st *\\\n"),
    "short keywords": MODEL.replace("Maximize\n", "max")
    .replace("Subject To\n", "s.t.")
    .replace("erals\n", ""),
    "other relations": MODEL.replace("<=", "=<").replace(">=", ">").replace(" = ", " == "),
    "two signs": MODEL.replace("- z", "+ -1 z").replace("+ 2 y\n", "- - 2 y\n"),
    "a sign before brackets": MODEL.replace("+ [ y ^ 2 + z * z ]", "- [ - y ^ 2 - z ^ 2 ]"),
    "terms twice": MODEL.replace("+ 2 y\n", "+ y + y\n").replace("2 y * w", "y * w + w * y"),
    "a constant on the left": MODEL.replace("- z <= 10", "- z + 2 <= 12"),
    "a blank before a colon": MODEL.replace("cap:", "cap :").replace("tie:", "4-b:"),
    "names like keywords": re.sub(r"\bw\b", "free", MODEL).replace(" y", " end").replace("x[1,a]", "st"),
    "empty sections": MODEL.replace("End", "Semi-Continuous\nSOS\nEnd\nthat is all"),
}


@pytest.mark.parametrize("way", SAVED)
def test_other_ways_to_save_it(way, read):
    assert read(SAVED[way]).digest() == read(MODEL).digest()


BOUNDS = {
    "": (0, 9),
    "x <= 4": (0, 4),
    "4 >= x": (0, 4),
    "x >= -2": (-2, 9),
    "-2 <= x": (-2, 9),
    "3 >= x >= -1": (-1, 3),
    "x = -2": (-2, -2),
    "x Free": (-9, 9),
    "x <= 1; x free; x <= 2": (-9, 2),
    "-Infinity <= x <= -1": (-9, -1),
    "-1e30 <= x <= 1e+100": (-9, 9),
    "x free; binary; x": (0, 1),
    "x >= 1; x <= 5; binary; x": (1, 1),
    "general; x": (0, 9),
}


@pytest.mark.parametrize("lines", BOUNDS)
def test_bounds(lines, read):
    program, (lower, upper) = read(f"min x;bounds;{lines};end"), BOUNDS[lines]
    assert [x for x in range(-9, 10) if feasible(program, x)] == list(range(lower, upper + 1))


def test_rows_with_no_terms_and_rows_with_no_side(read):
    program = read("min;obj:;st;a: <= 3; >= -2;b: x <= inf;c: x >= -1e30;end")
    assert program.row_count == 4 and feasible(program, 5)
    assert not feasible(read("min x;st;a: >= 1;end"), 0)


WARNED = {
    "min x;bounds;x <= -1;end": "line 3: a negative upper bound with no lower bound keeps the lower bound 0",
    "min x;integers;x;end": "line 2: a variable under Integers has no upper bound",
    "min x;generals;x;Binarys;end": "line 4: 'Binarys' occurs only in the section 'generals'",
    f"{GUROBI};min; a-b + 1st;end": "line 3: 'a-b' is read as one name",
}


@pytest.mark.parametrize("text", WARNED, ids=WARNED.values())
def test_what_readers_take_in_different_ways_is_warned_of_and_recorded(text, read):
    with pytest.warns(UserWarning, match=f"a.lp, {WARNED[text]}"):
        (dispute,) = read(text).origin.disputes
    assert dispute.startswith(WARNED[text])


@pytest.mark.filterwarnings("ignore:.*read as one name")
def test_a_sign_is_part_of_a_name_only_where_the_writer_puts_blanks_around_signs(read):
    text = "min; a-b + 2 c[-1];st; [ a-b^2 ] <= 1;end"
    assert list(read(f"{GUROBI};{text}").variable_names) == ["a-b", "c[-1]"]
    split = read("min; a-b + 2 c[-1];end")
    assert split.objective.tolist() == [1, -1, 2] and "'a-b' has no blanks" in split.origin.disputes[0]


START = "min x;st;"
FAULTS = {
    "": "line 1: the file is empty",
    "\\ a;max: 3x;end": "line 2: an LP file starts with Minimize or Maximize, not 'max:'",
    "NAME a;ROWS;min x;end": "line 1: an LP file starts with Minimize or Maximize, not 'NAME'",
    f"{START}x >= 1;": "line 3: the file ends without End",
    "min 3;end": "line 1: the file has no variable",
    f"{START}end;bounds": "line 4: 'bounds' comes after End",
    f"{START}st;end": "line 3: 'st' must come once",
    f"{START}max;end": "line 3: several objectives are not supported",
    "Minimize multi-objectives;a: x;end": "line 1: several objectives are not supported",
    f"{START}c: b = 1 -> x <= 3;end": "line 3: indicator rows are not supported",
    f"{START}c: x + 2 y = S1;end": "line 3: special ordered sets are not supported",
    f"{START}SOS; s: S1:: x:1;end": "line 3: the section 'SOS' is not supported, as it holds special ordered sets",
    f"{START}General Constraints; g: x = MAX ( y );end": "line 3: .* holds general constraints",
    f"{START}Semi-continuous; x;end": "line 3: .* holds semi.continuous variables",
    f"{START}Lazy Constraints; x <= 1;end": "line 3: .* holds rows that a solver may set aside",
    f"{START}PWLObj; x: (1, 1);end": "line 3: .* holds a piecewise linear objective",
    "min [ x ^ 2 ];end": "line 1: expected '/ 2', without which solvers disagree",
    "min [ x ^ 2 ] / 4;end": "line 1: expected 2 after '/', found '4'",
    "min x <= 3;end": "line 1: expected \\+ or - after 'x', found '<='",
    f"{START}[ x ^ 2 ] / 2 <= 1;end": "line 3: expected .* after ']', found '/'",
    f"{START}[ x ^ 3 ] <= 1;end": "line 3: expected the exponent 2",
    f"{START}[ x * y * z ] <= 1;end": "line 3: expected .* after 'y', found '\\*'",
    f"{START}[ x ] <= 1;end": "line 3: .*brackets hold only quadratic terms",
    f"{START}[ x ^ 2 <= 1;end": "line 3: expected \\+, - or ]",
    f"{START}x ^ 2 <= 1;end": "line 3: a square or a product must stand between",
    f"{START}x y <= 1;end": "line 3: expected .* after 'x', found 'y'",
    f"{START}x + 1,5 y <= 1;end": "line 3: expected a variable after '1', found ','",
    f"{START}x <= 1,5;end": "line 3: expected the next row after '1', found ','",
    f"{START}\u2212x <= 1;end": "line 3: expected .* first, found '\u2212'",
    f"{START}x <= y;end": "line 3: expected a number after '<=', found 'y'",
    f"{START}x <= 2 + y; - x >= 1;end": "line 3: a row ends with one relation and one number, but '\\+' follows",
    f"{START}1 <= x <= 2;end": "line 3: expected a number after '<=', found 'x'",
    f"{START}x >= 1; <= 2;end": "line 4: a row ends with one relation",
    f"{START}a: x;b: x <= 1;end": "line 4: expected .* after 'x', found 'b:'",
    f"{START}a: x +;end": "line 3: expected a term after '\\+', found the end of the section",
    f"{START}1e999 x <= 1;end": "line 3: a coefficient or a constant is too large",
    f"{START}[ 1e999 x ^ 2 ] <= 1;end": "line 3: a coefficient or a constant is too large",
    f"{START}c: x >= inf;end": "line 3: the row 'c' has an infinite side",
    f"{START}{'y' * 256} <= 1;end": "line 3: a name or number is longer than 255 bytes",
    f"{START}bounds;x <= 1;2 x <= 1;end": "line 5: a bound looks like",
    f"{START}bounds;x >= 1e20;end": "line 4: no value of 'x' can meet this bound",
    f"{START}generals;x 3;end": "line 4: the section 'generals' lists variables, but has '3'",
    "min x + bin;generals;bin;x;end": "line 3: 'bin' may be the variable or start a section",
    f"{GUROBI};min; a-b + a + b;end": "line 3: 'a-b' may be one name or a sum",
}


@pytest.mark.parametrize("text", FAULTS, ids=FAULTS.values())
def test_faults_name_the_line_and_the_cause(text, read):
    with pytest.raises(InputError, match=f"a.lp, {FAULTS[text]}"):
        read(text)


@pytest.mark.parametrize("filler", ["[", "x[", "1", "x", "1e", "-", " ", "\n ", "x[[]"])
def test_a_long_run_of_one_thing_ends_in_an_error(filler, read):
    with pytest.raises(InputError, match=r"line \d+"):
        read(f"min x;st;{filler * 20_000} ] x <= 1;end")


PIECES = [
    *"019+-.eE \t\n\r*/^<>=:[]\\,_\0é",
    "",
    " inf ",
    "e308",
    "\nst\n",
    "\nbin\n",
    " free",
    " y ",
    " [ y ^ 2 ] ",
]


def test_fuzz_any_size_of_batch_gives_one_result_or_a_clear_error(read, monkeypatch):
    draw, accepted = random.Random(0), 0
    for _ in range(80):
        text = draw.choice([MODEL, f"{GUROBI}\n{MODEL}", SAVED["no blanks"]])
        for _ in range(draw.randint(1, 2)):
            position = draw.randrange(len(text))
            text = text[:position] + draw.choice(PIECES) + text[position + draw.randint(0, 3) :]
        digests = set()
        for batch_bytes, bulk_from in ((2**21, 1000), (60, 1)):
            monkeypatch.setattr(splitting, "_BATCH_BYTES", batch_bytes)
            monkeypatch.setattr(words, "_BULK_FROM", bulk_from)
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", UserWarning)
                try:
                    digests.add(read(text.encode()).digest())
                    accepted += 1
                except InputError as error:
                    assert re.search(r"a\.lp, line \d+: \S", str(error))
                    digests.add(None)
        assert len(digests) == 1
    assert accepted > 10
