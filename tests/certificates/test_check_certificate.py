"""The checker on small files written by hand, and that each of its checks is needed."""

import ast
import gzip
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from misocp_bench.certificates import check_certificate as checker
from tests.support import cbf

SOURCE = Path(checker.__file__).read_text()
PAGE = (Path(__file__).parents[2] / "docs/certificates.md").read_text()
EXAMPLE, PROOF = (re.search(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL)[1] for kind in ("cbf", "certificate"))
LEMMAS = re.search(r"```lemmas\n(.*?)```", PAGE, re.DOTALL)[1]


def certificate(*parts):
    return "\n".join(("certificate 1", *parts, "end\n")).replace(";", "\n")


def with_lemmas(*parts):
    return certificate(*parts).replace("certificate 1", "certificate 2")


def least(cone, *more):
    """Minimise x0 over one cone of variables."""
    return cbf("OBJSENSE;MIN", f"VAR;{cone.split()[1]} 1;{cone}", *more, "OBJACOORD;1;0 1")


def one_row(cone, constant, *more):
    """Minimise a free x0 with x0 + constant in the cone."""
    return least("F 1", *more, f"CON;1 1;{cone} 1") + f"ACOORD\n1\n0 0 1\nBCOORD\n1\n0 {constant}\n"


INTEGER = "INT;1;0"
HALF = one_row("L=", -0.5, INTEGER)
THIRD = cbf(
    "OBJSENSE;MAX",
    "VAR;1 1;F 1",
    "CON;1 1;L- 1",
    "OBJACOORD;1;0 1",
    "OBJBCOORD;1",
    "ACOORD;1;0 0 3",
    "BCOORD;1;0 -1",
)
ROTATED = least("QR 3", "CON;2 1;L= 2") + "ACOORD\n2\n0 1 1\n1 2 1\nBCOORD\n2\n0 -2\n1 -6\n"
BOTH_EMPTY = ("split 0 0", "empty 2;0 1;1 1", "empty 2;0 -1;1 1")
# Minimise x0 + x1 over integers with x0 + x1 ≥ 1/2. The continuous x2 is in no row, and the first form is x3.
SUM = cbf(
    "OBJSENSE;MIN",
    "VAR;3 1;F 3",
    "INT;2;0;1",
    "CON;1 1;L+ 1",
    "OBJACOORD;2;0 1;1 1",
    "ACOORD;2;0 0 1;0 1 1",
    "BCOORD;1;0 -0.5",
)
FORM = "form 2;0 1;1 1"
ABOVE = "lemma 1 2;3 > 0;0 1;1 1;bound 1;1 1"  # if x3 > 0, then x0 + x1 ≥ 1
BELOW = "lemma 1 1;0 <= 5;0 -1;bound 1;1 1"  # if x0 ≤ 5, then −x0 ≥ −5
ROW = "bound 1;0 1"
TWO_VARIABLES = "VER\n1\nOBJSENSE\nMIN\nVAR\n2 1\nL+ 2\n"
PACKED = gzip.compress(TWO_VARIABLES.encode())
# Sums that are exactly 0, but whose common denominator is too large, so that they are rounded outwards.
LONG = [3**2000, 5**1500, 7**1200]
ZERO_ROWS = least("F 1", "CON;3 1;L= 3") + "BCOORD\n3\n0 0\n1 0\n2 0\n"
LONG_MULTIPLIERS = ";".join(f"{i} 1/{q}" for i, q in enumerate(LONG))
PAIRS = cbf("OBJSENSE;MIN", "VAR;6 1;F 6", "OBJACOORD;6;0 1;1 1;2 1;3 -2;4 -2;5 -2")
LEVEL_RAY = ";".join(f"{j} 1/{q};{j + 3} 1/{2 * q}" for j, q in enumerate(LONG))

TRUE = [
    (EXAMPLE, PROOF, "optimal 5 5"),
    ("\ufeff# é\r\n" + EXAMPLE.replace("\n", " \r\n\r\n"), PROOF.replace("\n", "\r\n# note\r\n"), "optimal 5 5"),
    (EXAMPLE, certificate("point 1;1 5"), "bounds -inf 5"),
    (EXAMPLE, certificate("point 1;1 5", "bound 2;0 1;2 -1"), "bounds 4 5"),
    (EXAMPLE, certificate("bound 2;0 1;2 -1"), "bounds 4 inf"),
    (THIRD, certificate("point 1;0 1/3", "bound 1;0 -1/3"), "optimal 1.3333333333333333 1.3333333333333334"),
    (THIRD, certificate("point 0"), "bounds 1 inf"),
    (ROTATED, certificate("point 3;0 9;1 2;2 6", "bound 2;0 -9/2;1 3"), "optimal 9 9"),
    (least("L+ 1"), certificate("point 1;0 1/10000000", "bound 0"), "optimal 0 1e-7"),
    (least("L+ 1"), certificate("point 1;0 1/8000000", "bound 0"), "bounds 0 1.25e-7"),
    (one_row("L+", -0.1), certificate("bound 1;0 1"), "bounds 0.10000000000000000 inf"),
    (one_row("L-", -1, INTEGER), certificate("point 1;0 1", "ray 1;0 -1/2"), "unbounded"),
    (HALF, certificate(*BOTH_EMPTY), "infeasible"),
    (HALF, certificate("split 0 5", "split 0 0", "empty 2;0 1;2 1", "empty 2;0 -1;2 1", "empty 2;0 -1;1 1"), "infeasible"),
    (cbf("OBJSENSE;MIN", "VAR;3 3;L+ 1;L= 0;F 2"), certificate("point 1;1 -1"), "bounds -inf 0"),
    (EXAMPLE + "#" * 509 + "\r\n", PROOF + "#" * 4000, "optimal 5 5"),
    # Forms and lemmas
    (EXAMPLE, LEMMAS, "optimal 5 5"),
    (EXAMPLE, PROOF.replace("certificate 1", "certificate 2"), "optimal 5 5"),
    (SUM, with_lemmas("point 1;0 1", FORM, "split 3 0", "empty 2;0 1;1 1", "bound 1;1 1"), "optimal 1 1"),
    (SUM, with_lemmas("form 1;0 1", "form 2;0 -2;1 -2", "split 4 -2", "bound 1;1 1/2", ROW), "bounds 0.5 inf"),
    (SUM, with_lemmas(FORM, ABOVE, "split 3 0", "empty 2;0 1;2 1", "bound 1;1 1"), "bounds 1 inf"),
    (SUM, with_lemmas(FORM, ABOVE, "split 3 7", ROW, "bound 1;1 1"), "bounds 0.5 inf"),
    (SUM, with_lemmas(FORM, ABOVE, "lemma 0 2;0 1;1 1;split 3 0;empty 2;0 1;2 1;bound 1;1 1", "bound 1;2 1"),
     "bounds 1 inf"),
    (SUM, with_lemmas(BELOW, "lemma 1 1;0 <= 4;0 -1;bound 1;1 1", ROW), "bounds 0.5 inf"),
    (THIRD, with_lemmas("lemma 0 1;0 -1/1000000000000;bound 1;0 -1/3000000000000", "bound 1;1 1000000000000"),
     "bounds -inf 1.3333333500714353"),
]  # fmt: skip

FALSE = [
    # Points
    (EXAMPLE, certificate("point 2;0 3/7;1 4"), "an integer has a fraction"),
    (EXAMPLE, certificate("point 1;1 4999999999999999999999/1000000000000000000000"), "rows are outside cone 0, Q"),
    (EXAMPLE, certificate("point 1;1 -5"), "rows are outside cone 0, Q"),
    (least("QR 3"), certificate("point 3;0 -1;1 -1;2 1"), "variables are outside cone 0, QR"),
    (least("QR 2"), certificate("point 1;1 -1"), "variables are outside cone 0, QR"),
    (least("QR 3"), certificate("point 3;0 1;1 1;2 -3/2"), "variables are outside cone 0, QR"),
    (least("L+ 1"), certificate("point 1;0 -1"), "variables are outside cone 0, L+"),
    (least("L- 1"), certificate("point 1;0 1"), "variables are outside cone 0, L-"),
    (one_row("L=", -0.1), certificate("point 1;0 1/10"), "rows are outside cone 0, L="),
    (one_row("L=", -1), certificate("point 1;0 2"), "rows are outside cone 0, L="),
    (least("F 1"), certificate("point 1;1 1"), "an index is not below 1"),
    # Rays
    (least("F 1") + "OBJBCOORD\n-1\n", certificate("point 0", "ray 0"), "the ray does not gain"),
    (one_row("L+", 1), certificate("point 0", "ray 1;0 -1"), "rows are outside cone 0, L+"),
    (HALF, certificate("ray 1;0 -1"), "expected `end`"),
    # Trees
    (one_row("L=", -0.5), certificate(*BOTH_EMPTY), "not that of an integer variable"),
    (HALF, certificate("split 0 1/2", *BOTH_EMPTY[1:]), "not a fraction"),
    (HALF, certificate(*BOTH_EMPTY[:2]), "expected a split or a leaf"),
    (HALF, certificate(*BOTH_EMPTY[:2], "leaf 2;0 -1;1 1"), "expected a split or a leaf"),
    (HALF, certificate(*BOTH_EMPTY[:2], "empty"), "expected a split or a leaf"),
    (HALF, certificate(*BOTH_EMPTY, "bound 0"), "expected `end`"),
    (HALF, certificate(*["split 0 0"] * 1001), "more than 1,000 splits deep"),
    (HALF, certificate("empty 0"), "not shown to be empty"),
    (one_row("L+", -1), certificate("empty 1;0 1"), "reduced costs are outside cone 0, L="),
    (one_row("L-", -1), certificate("bound 1;0 1"), "multipliers are outside cone 0, L-"),
    (one_row("F", -1), certificate("bound 1;0 1"), "multipliers are outside cone 0, L="),
    (least("F 1", INTEGER), certificate("split 0 0", "bound 1;0 -1", "bound 1;0 1"), "a split is negative"),
    (least("Q 3"), certificate("point 1;2 1"), "variables are outside cone 0, Q"),
    (EXAMPLE, certificate("bound 1;3 1"), "an index is not below 3"),
    (least("F 1"), certificate("bound 0"), "reduced costs are outside cone 0, L="),
    (least("L- 1"), certificate("bound 0"), "reduced costs are outside cone 0, L-"),
    # Rounded sums
    (ZERO_ROWS, certificate("empty 3", LONG_MULTIPLIERS), "not shown to be empty"),
    (PAIRS, certificate("point 0", "ray 6", LEVEL_RAY), "the ray does not gain"),
    # Forms
    (SUM, with_lemmas("form 2;0 1;2 1", ROW), "a form has a variable that is not integer"),
    (SUM, with_lemmas("form 2;0 1/2;1 1/2", ROW), "not a fraction"),
    (SUM, with_lemmas(FORM, "form 1;3 1", ROW), "an index is not below 3"),
    (SUM, with_lemmas(FORM, "split 4 0", ROW, ROW), "not that of an integer variable or a form"),
    (SUM, certificate(FORM, ROW), "expected `end`"),
    (SUM, with_lemmas(BELOW, FORM, ROW), "expected `end`"),
    # Lemmas
    (SUM, certificate(BELOW, ROW), "expected `end`"),
    (SUM, with_lemmas(FORM, ABOVE, "bound 1;1 1"), "outside its assumptions"),
    (SUM, with_lemmas(FORM, ABOVE, "split 3 -1", ROW, "bound 1;1 1"), "outside its assumptions"),
    (SUM, with_lemmas(FORM, ABOVE, "split 3 0", "bound 1;1 1", ROW), "outside its assumptions"),
    (SUM, with_lemmas(FORM, ABOVE, "split 0 0", ROW, "bound 1;1 1"), "outside its assumptions"),
    (SUM, with_lemmas(BELOW, "lemma 1 1;0 <= 6;0 -1;bound 1;1 1", ROW), "outside its assumptions"),
    (SUM, with_lemmas(FORM, "lemma 2 2;3 > 0;0 > 0;0 1;1 1;bound 1;1 1", "split 3 0", ROW, "bound 1;1 1"),
     "outside its assumptions"),
    (SUM, with_lemmas("lemma 0 1;2 1;bound 1;1 1", ROW), "an index is not below 1"),
    (SUM, with_lemmas("lemma 0 2;0 1;1 1;bound 1;2 1", "lemma 0 2;0 1;1 1", ROW, ROW), "an index is not below 1"),
    (SUM, with_lemmas("lemma 0 2;0 -1;1 -1;bound 0", ROW), "reduced costs are outside"),
    (SUM, with_lemmas("lemma 0 2;0 1;1 1", ROW, "lemma 0 2;0 -1;1 -1;bound 1;1 -1", ROW), "is negative"),
    (SUM, with_lemmas("lemma 1 1;0 <= 5;0 1;bound 1;1 -1", ROW), "is negative"),
    (SUM, with_lemmas("lemma 1 1;2 > 0;2 1;bound 1;1 1", ROW), "not that of an integer variable or a form"),
    (SUM, with_lemmas("lemma 1 1;0 > 1/2;0 1;bound 1;1 1", ROW), "not a fraction"),
    (SUM, with_lemmas(BELOW.replace("<=", ">="), ROW), "expected `J <= K` or `J > K`"),
    (SUM, with_lemmas("lemma 0 1;3 1;bound 0", ROW), "an index is not below 3"),
    (SUM, with_lemmas(FORM, "lemma 1 0;3 <= 0;empty 2;0 1;1 1", ROW), "leaves are all empty"),
    (SUM, with_lemmas(BELOW.replace("5", "9" * 3000), ROW), "its bound is huge"),
    (SUM, with_lemmas("lemma 1001 0"), "more than 1,000 assumptions"),
    # The certificate's text
    (EXAMPLE, certificate(), "shows nothing"),
    (EXAMPLE, PROOF.replace("certificate 1", "certificate 3"), "not a certificate of version 1 or 2"),
    (EXAMPLE, PROOF.removesuffix("end\n"), "expected `end`"),
    (EXAMPLE, PROOF + "end\n", "nothing after it"),
    (EXAMPLE, "certificate 1\npoint 1\n", "ends too soon"),
    (EXAMPLE, certificate("point 1;1 5 6"), "wrong number of words"),
    (EXAMPLE, certificate("point 2;1 6;1 5"), "an index is there twice"),
    (EXAMPLE, certificate("point 2;1 5;-1 0"), "expected a whole number"),
    (EXAMPLE, certificate("point 1;١ 5"), "outside ASCII"),
    (EXAMPLE, certificate("point 100000000"), "expected a whole number"),
    (EXAMPLE, certificate("point 1;1 5/0"), "expected an integer or P/Q"),
    (EXAMPLE, certificate("point 1;1 1e999999999"), "expected an integer or P/Q"),
    (EXAMPLE, certificate("point 1;1 " + "9" * 4000), "line 3: the line is too long"),
    (EXAMPLE, certificate("point 1;1 " + "9" * 20_000), "line 2: the next line is far too long"),
    (EXAMPLE, "\n" * 100_000 + PROOF, "say nothing"),
    # The instance's text
    (EXAMPLE.replace("VER\n1", "VER\n5"), PROOF, "not CBF of version 1 to 4"),
    (EXAMPLE.replace("VER", "NAME"), PROOF, "not CBF of version 1 to 4"),
    (EXAMPLE + "OBJSENSE\nMIN\n", PROOF, "OBJSENSE is there twice"),
    (EXAMPLE.replace("OBJSENSE\nMIN\n", ""), PROOF, "OBJSENSE or VAR is missing"),
    (cbf("OBJSENSE;MIN"), certificate("point 0"), "OBJSENSE or VAR is missing"),
    (EXAMPLE.replace("MIN", "LEAST"), PROOF, "expected MIN or MAX"),
    (EXAMPLE.replace("Q 3", "EXP 3"), PROOF, "a cone is not understood"),
    (least("QR 1"), certificate("point 0"), "a cone is not understood"),
    (EXAMPLE.replace("Q 3", "Q 2"), PROOF, "do not add up"),
    (EXAMPLE + "CHANGE\n", PROOF, "'CHANGE' is not understood"),
    (EXAMPLE.replace("2\n1 -3", "3\n1 0\n1 -3"), PROOF, "an index is there twice"),
    (EXAMPLE.replace("2\n0 1 1", "3\n0 1 0\n0 1 1"), PROOF, "a coordinate is there twice"),
    (EXAMPLE.replace("0 1 1", "0 2 1"), PROOF, "an index is not below 2"),
    (EXAMPLE.replace("2\n1 -3", "3\n3 1\n1 -3"), PROOF, "an index is not below 3"),
    (EXAMPLE.replace("2 4", "2 1e999"), PROOF, "expected a finite number"),
    (EXAMPLE.replace("2 4", "2 0_4"), PROOF, "expected a finite number"),
    (EXAMPLE.replace("2 4", "2 ٤"), PROOF, "outside ASCII"),
    # What readers take in two ways
    (EXAMPLE.replace("2 4", "2\u00a04"), PROOF, "outside ASCII"),
    (EXAMPLE + "\u00a0\n", PROOF, "outside ASCII"),
    (TWO_VARIABLES + "# note\rINT\r1\r0\n", certificate("point 0"), "line 8: the line holds a control character"),
    *[(TWO_VARIABLES + f"# a{end}b\n", certificate("point 0"), "control character") for end in "\0\v\f\x1a\x1c\x85\u2028"],
    (TWO_VARIABLES + "#" * 510 + "\n", certificate("point 0"), "line 8: the line is too long"),
    (TWO_VARIABLES + "#" + "é" * 255 + "\n", certificate("point 0"), "line 8: the line is too long"),
    (TWO_VARIABLES + "\ufeff# note\n", certificate("point 0"), "outside ASCII"),
    (TWO_VARIABLES + "OBJBCOORD\n1\nINT\n1\n0\n", certificate("point 0"), "INT must come before OBJBCOORD"),
    (PACKED + gzip.compress(b"OBJBCOORD\n5\n"), certificate("point 0"), "follows the first gzip member"),
    (PACKED + b"\0", certificate("point 0"), "follows the first gzip member"),
    (PACKED[:-1], certificate("point 0"), "ended before its gzip data"),
]  # fmt: skip


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """The two paths of each case, and what the checker must say."""
    folder, written = tmp_path_factory.mktemp("cases"), []
    for number, (*texts, expected) in enumerate(TRUE + FALSE):
        paths = [folder / f"{number}.{ending}" for ending in ("cbf", "cert")]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        written.append((list(map(str, paths)), expected))
    return written


@pytest.mark.parametrize("number", range(len(TRUE)))
def test_a_true_certificate_is_accepted(cases, number):
    paths, line = cases[number]
    assert checker.check(*paths) == line


@pytest.mark.parametrize("number", range(len(FALSE)))
def test_a_false_certificate_is_refused_with_its_cause(cases, number):
    paths, cause = cases[len(TRUE) + number]
    with pytest.raises(ValueError, match=re.escape(cause)):
        checker.check(*paths)


def passes_every_case(syntax, cases):
    script = {"__name__": "weakened"}
    exec(compile(syntax, "weakened", "exec"), script)
    shortest_first = sorted(enumerate(cases), key=lambda case: len((TRUE + FALSE)[case[0]][1]))
    for number, (paths, expected) in shortest_first:
        try:
            if script["check"](*paths) != expected:
                return False
        except Exception as error:
            if number < len(TRUE) or expected not in str(error):
                return False
    return True


def checks(syntax):
    """Every check, and each part of a condition that is joined by `and`, as a list and a place in it."""
    for node in ast.walk(syntax):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "require":
            yield node.args, 0
            conditions = node.args[0]
        elif isinstance(node, ast.Return):
            conditions = node.value
        elif isinstance(node, ast.While) and "version" in ast.unparse(node.test):
            conditions = node.test
        else:
            conditions = None
        if isinstance(conditions, ast.BoolOp):
            yield from ((conditions.values, place) for place in range(len(conditions.values)))
        if isinstance(node, ast.FunctionDef):
            for place, statement in enumerate(node.body):
                if isinstance(statement, ast.Expr) and ".require_in(" in ast.unparse(statement):
                    yield node.body, place


def test_no_check_can_be_removed_unnoticed(cases):
    syntax = ast.parse(SOURCE)
    assert passes_every_case(syntax, cases)
    removals = list(checks(syntax))
    unnoticed = []
    for nodes, place in removals:
        check = nodes[place]
        nothing = ast.Pass() if isinstance(check, ast.stmt) else ast.Constant(True)
        nodes[place] = ast.copy_location(nothing, check)
        if passes_every_case(syntax, cases):
            unnoticed.append(ast.unparse(check))
        nodes[place] = check
    assert len(removals) > 60
    assert unnoticed == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("floor(least * LEMMA_GRID)", "-floor(-least * LEMMA_GRID)"),
        ("self.at >= other.at if", "True if"),
        ("else self.at <= other.at", "else True"),
        ("{CONSTANT: -at - 1}", "{CONSTANT: -at - 2}"),
        ("{CONSTANT: at}", "{CONSTANT: at - 1}"),
        ("min(least, self.leaf_bound", "min(inf, self.leaf_bound"),
        ("dot(columns.pop(CONSTANT, []))[0]", "dot(columns.pop(CONSTANT, []))[1]"),
        ("self.objective.items())[1]", "self.objective.items())[0]"),
        ("entries[index] is not ZERO", "False"),
        (" + earlier_forms]", "]"),
    ],
)
def test_no_step_can_be_made_unsound_unnoticed(cases, right, wrong):
    assert SOURCE.count(right) == 1
    assert not passes_every_case(ast.parse(SOURCE.replace(right, wrong)), cases)


@given(st.integers(0, 2**32), st.integers(1, 40))
def test_a_sum_is_exact_or_else_enclosed(seed, length):
    random = Random(seed)
    pairs = [(random.uniform(-9, 9), Fraction(1, random.getrandbits(400) + 1)) for _ in range(length)]
    low, high = checker.dot(pairs)
    assert low <= sum(Fraction(a) * b for a, b in pairs) <= high <= low + Fraction(length, checker.GRID)
    assert (low == high) if length < 15 else (low < high or length < 25)


@pytest.mark.parametrize(
    ("kind", "entries"),
    [("L+", [(-1, 1)]), ("L-", [(-1, 1)]), ("Q", [(1, 3), (2, 2)]), ("Q", [(1, 1), (0, 2)]), ("Q", [(1, 1), (-2, 0)])],
)  # fmt: skip
def test_a_range_that_is_partly_outside_a_cone_is_outside(kind, entries):
    assert not checker.in_cone(kind, entries)


def run(tmp_path, content):
    (tmp_path / "a.cbf.gz").write_bytes(gzip.compress(EXAMPLE.encode()))
    (tmp_path / "a.cert").write_bytes(content)
    command = [sys.executable, "-I", "-S", checker.__file__, "a.cbf.gz", "a.cert"]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)


def test_the_script_is_short_and_stands_alone(tmp_path):
    done = run(tmp_path, gzip.compress(PROOF.encode()))
    assert (done.returncode, done.stdout) == (0, "optimal 5 5\n")
    assert len(SOURCE.splitlines()) <= 450


def test_the_script_has_no_syntax_or_annotation_that_python_3_9_refuses():
    nodes = list(ast.walk(ast.parse(SOURCE, feature_version=(3, 9))))
    annotations = [getattr(node, field, None) for node in nodes for field in ("annotation", "returns")]
    parts = [part for annotation in annotations if annotation for part in ast.walk(annotation)]
    assert parts and not any(isinstance(part, ast.BinOp) for part in parts)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(PROOF.encode())[:-6], "ended before"),
        (gzip.compress(b"certificate 1" + b"\n" * 10**6), "say nothing"),
        (b"", "not a certificate"),
    ],
    ids=["cut", "blank", "empty"],
)
def test_the_script_refuses_in_one_line(tmp_path, content, cause):
    done = run(tmp_path, content)
    assert (done.returncode, done.stdout) == (1, "")
    assert re.fullmatch(rf"refused: a.cert, line \d+: .*{cause}.*\n", done.stderr)


def test_a_certificate_that_is_cut_anywhere_is_refused(tmp_path):
    (tmp_path / "a.cbf").write_text(EXAMPLE)
    for length in range(len(PROOF) - 1):
        (tmp_path / "a.cert").write_text(PROOF[:length])
        with pytest.raises(ValueError, match=r"a\.cert, line \d+: (expected|not a cert|wrong|the )"):
            checker.check(str(tmp_path / "a.cbf"), str(tmp_path / "a.cert"))
