"""MPS files as other people write them."""

import bz2
import gzip
import lzma
import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import misocp_bench
from misocp_bench import InputError, write_mps
from misocp_bench.conic.checker import check_point
from misocp_bench.formats import words
from misocp_bench.formats.mps import read_mps, sections
from misocp_bench.formats.own_variables import complete_point
from tests.support import clarabel_value, near, programs

HEAD = "NAME a;ROWS; N cost; L r;COLUMNS; x cost 1 r 2; y r 3"
QUADRATIC = "ROWS; N cost; L q;COLUMNS; x cost -1; u cost 0; v cost 0"
FIXED = """\
* every section
NAME          TWO WORDS
OBJSENSE
    MAX
ROWS
 N  PROFIT
 G  ROW 1
 E  ROW 2
 L  BALL 1
COLUMNS
    M         'MARKER'                 'INTORG'
    COL 1     PROFIT             1.5   ROW 1              -1.
    M         'MARKER'                 'INTEND'
    COL 2     PROFIT           2.D-1   ROW 2               1.
    T         ROW 2               1.
RHS
              ROW 1              -4.   ROW 2               6.
              BALL 1             25.   PROFIT             -1.
RANGES
    RNG       ROW 2              -1.
BOUNDS
 UP BND 1     COL 1               9.
 FR BND 1     COL 2
QCMATRIX   BALL 1
    COL 1     COL 1               1.
    COL 2     COL 2               1.
CSECTION      K         0.0            QUAD
    T
    COL 2
ENDATA
"""
FREE = re.sub(" +", " ", re.sub(r"(ROW|COL|BND|BALL) (\d)", r"\1\2", FIXED))


@pytest.fixture
def read(tmp_path):
    """Reads sections whose lines are split by `;`."""

    def run(*parts):
        (tmp_path / "a.mps").write_text(";".join([*parts, "ENDATA"]).replace(";", "\n"))
        return read_mps(tmp_path / "a.mps")

    return run


def feasible(program, *point):
    return not check_point(program, np.array(point, dtype=float)).failures("strict")


def test_the_fixed_layout_with_blanks_in_names(tmp_path):
    (tmp_path / "a.mps").write_text(FIXED)
    program = read_mps(tmp_path / "a.mps")
    assert list(program.variable_names) == ["COL 1", "COL 2", "T"]
    assert list(program.row_names[:4]) == ["ROW 1", "ROW 2", "ROW 2 (range)", "BALL 1"]
    assert len(program.row_names) == program.row_count and program.integer.tolist() == [True, False, False]
    assert near(clarabel_value(program), 1.5 * 4 + 0.2 * 3 + 1)


SAVED = {
    "free": FREE.encode(),
    "gzip": gzip.compress(FREE.encode()),
    "bzip2": bz2.compress(FREE.encode()),
    "xz": lzma.compress(FREE.encode()),
    "tabs": FREE.replace(" ", "\t").encode(),
    "windows": b"\xef\xbb\xbf" + FIXED.replace("\n", "\r\n").encode() + b"\x1a",
    "utf-16": FIXED.encode("utf-16"),
    "latin-1 names": FREE.replace("COL1", "année").encode("cp1252"),
    "long names": FREE.replace("ROW1", "r" * 255).replace("COL1", "c" * 8).encode(),
    "blank lines and comments": FREE.replace("\n", "  \n\n* $ note\n").replace("-1.", "-1. $ why").encode(),
    "lower case": re.sub(
        r"(?m)^( ?[A-Z]{2,8}| [NGEL]| MAX)\b(?= |$)", lambda m: m[0].lower(), FIXED
    ).encode(),
    "sense first, on one line": ("OBJSENSE MAXIMIZE\n" + FREE.replace("OBJSENSE\n MAX\n", "")).encode(),
    "sense not indented": FREE.replace(" MAX", "MAX").rstrip().encode(),
    "a coefficient repeated as 0": FREE.replace(" T ROW2 1.", " T ROW2 1. ROW2 0").encode(),
    "empty sections": FREE.replace("ENDATA", "SOS\nQUADOBJ\nENDATA\nthe end").encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_other_ways_to_save_it(way, tmp_path):
    (tmp_path / "a.mps").write_text(FIXED)
    (tmp_path / "b.mps").write_bytes(SAVED[way])
    assert read_mps(tmp_path / "b.mps").digest() == read_mps(tmp_path / "a.mps").digest()


BOUNDS = {
    "": (0, np.inf, False),
    "UP b x 4": (0, 4, False),
    "UP x 4": (0, 4, False),
    "UP b x 0": (0, 0, False),
    "LO b x -3; UP b x -1": (-3, -1, False),
    "LO b x 2": (2, np.inf, False),
    "FX b x -2": (-2, -2, False),
    "FR b x": (-np.inf, np.inf, False),
    "FR x": (-np.inf, np.inf, False),
    "UP b x 4; MI b x": (-np.inf, 4, False),
    "MI b x; UP b x 0": (-np.inf, 0, False),
    "UP b x 4; PL b x": (0, np.inf, False),
    "LO b x -1e30; UP b x Infinity": (-np.inf, np.inf, False),
    "BV b x": (0, 1, True),
    "BV b x 1": (0, 1, True),
    "BV x 1": (0, 1, True),
    "LI b x -2": (-2, np.inf, True),
    "UI b x 3": (0, 3, True),
}


@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize("lines", BOUNDS)
def test_bounds(lines, marked, read):
    lower, upper, integer = (0, 1, True) if marked and not lines else BOUNDS[lines]
    marker = " m 'MARKER' 'INTORG'" if marked else ""
    program = read("ROWS; N cost;COLUMNS", marker, " x cost 1", f"BOUNDS; {lines}")
    assert program.integer.tolist() == [integer or marked]
    assert [feasible(program, x) for x in range(-5, 6)] == [lower <= x <= upper for x in range(-5, 6)]


def test_a_negative_upper_bound_frees_the_lower_one_with_a_warning(read):
    with pytest.warns(UserWarning, match="line 9: a negative upper bound"):
        assert feasible(read(HEAD, "BOUNDS; UP b x -2"), -7, 0)


@pytest.mark.parametrize(
    ("kind", "width", "low", "high"),
    [
        ("L", 2, 3, 5),
        ("L", -2, 3, 5),
        ("G", 2, 5, 7),
        ("G", -2, 5, 7),
        ("E", 2, 5, 7),
        ("E", -2, 3, 5),
        ("L", 0, 5, 5),
        ("E", 1e30, 5, 9),
    ],
)
def test_ranges(kind, width, low, high, read):
    program = read(f"ROWS; {kind} r;COLUMNS; x r 1;RHS; s r 5;RANGES; s r {width}")
    assert [x for x in range(10) if feasible(program, x)] == list(range(low, high + 1))


def test_the_first_objective_and_the_first_sets_win(read):
    parts = ("ROWS; N a; N b; L r;COLUMNS; x a 1 b 2; x r 1", "RHS; s a 3 b 4; s r 5; t r 1")
    with pytest.warns(UserWarning, match="has more than one set") as caught:
        program, named = read(*parts, "BOUNDS; UP s x 9; UP t x 2"), read("OBJNAME; b", *parts)
    assert len(caught) == 3 and program.row_count == 1
    assert (program.value(np.ones(1)), named.value(np.ones(1))) == (1 - 3, 2 - 4)
    assert feasible(program, 5) and not feasible(program, 6)


LARGEST_X = {  # with u = 2 and v = 8
    "RHS; s q 36;QCMATRIX q; x x 4": 3,
    "QCMATRIX q; x x 4; v v -9": 12,
    "QCMATRIX q; x x 1; u u 15; v v -1": 2,
    "QCMATRIX q; x x 2; u v -1; v u -1": 4,
    "QCMATRIX q; v u -4.5; x x 1; u v -4.5; x u 0": 12,
    "QCMATRIX q; x x 2; x x 2; v v -4.5; v v -4.5": 12,
    "RHS; s q 12;QCMATRIX q; x x 1; x u 0.5; u x 0.5; u u 1": 2,
    "RHS; s q 12;QSECTION q; x x 2; u x 1; u u 2": 2,
    "CSECTION k 0 QUAD; v; x": 8,
    "CSECTION k RQUAD; v; u; x": 32**0.5,
    "CSECTION k 0 QUAD; u; x;CSECTION l 0 QUAD; v; x; u": 2,
}


@pytest.mark.parametrize("cone", LARGEST_X)
def test_cones(cone, read):
    program = read(QUADRATIC, cone, "BOUNDS; FX b u 2; FX b v 8")
    assert program.variable_count == 3
    assert feasible(program, LARGEST_X[cone], 2, 8) and not feasible(program, LARGEST_X[cone] + 1e-3, 2, 8)


def test_a_sum_of_squares_under_a_linear_term_in_a_row_of_type_g(read):
    program = read("ROWS; G q;COLUMNS; x q -2; t q 3;RHS; s q -1;QCMATRIX q; x x -4")  # 4x² ≤ 1 − 2x + 3t
    assert feasible(program, 1, 5 / 3) and not feasible(program, 1, 1.66)


def test_cones_on_consecutive_variables_that_overlap(read):
    program = read(QUADRATIC, "CSECTION k 0 QUAD; x; u;CSECTION l 0 QUAD; u; v")
    assert feasible(program, 3, 2, 1) and not feasible(program, 1, 2, 1) and not feasible(program, 3, 1, 2)


@pytest.mark.parametrize(
    "section",
    [
        "QUADOBJ; x x 2; x u -1; u u 4",
        "QUADOBJ; u x -1; u u 4; x x 1; x x 1;QMATRIX",
        "qmatrix; x x 2; x u -1; u x -1; u u 4",
        "QSECTION cost; x x 2; u x -1; u u 4",
    ],
)
def test_each_section_of_the_objective_has_the_factor_one_half(section, read):
    program = read(QUADRATIC, section, "RHS; s cost -10")
    assert list(program.variable_names[: program.own_variable_count]) == ["x", "u", "v"]
    point = complete_point(program, np.array([3.0, 5.0, 0.0]))
    assert near(program.value(point), 10 - 3 + 9 - 15 + 50) and feasible(program, *point)


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ("*SENSE:Maximize", "line 1: .* as MAX.* is minimised"),
        ("NAME a;* Objective sense: MINIMIZE;OBJSENSE; MAX", "line 2: .* as MIN.* is maximised"),
        ("*SENSE:Minimize", None),
        ("*SENSE:Maximize;OBJSENSE; MAX", None),
    ],
)
def test_a_comment_that_gives_another_sense_is_warned_of(start, words, read, recwarn):
    assert read(start, QUADRATIC).sense == ("max" if "; MAX" in start else "min")
    assert [bool(re.search(words, str(one.message))) for one in recwarn] == ([True] if words else [])


DISPUTED = {
    f"{HEAD};BOUNDS; UP b x -2": "line 9: a negative upper bound",
    f"{HEAD};OBJSENSE MAX": "line 8: the sense on the line of OBJSENSE",
    f"{HEAD};OBJSENSE; max": "line 8: a sense in lower case",
    f"OBJSENSE; MAX;{HEAD}": "line 1: OBJSENSE before NAME",
    f"{HEAD};RHS; r 1": "line 9: a set with no name",
    f"{HEAD}; y r 0": "line 8: a coefficient that is repeated as 0",
    f"{HEAD}; z r 1D3": "line 8: an exponent with D",
    f"{HEAD};QCMATRIX r; x x 1; x x 1": "line 9: a quadratic entry that is there twice",
    f"{HEAD};CSECTION k QUAD; x; y": "line 8: CSECTION",
    f"{HEAD};QSECTION r; x x 1": "line 8: QSECTION",
    "ROWS; N  cost;COLUMNS;    a b       cost      1": "line 4: a name with a blank",
}


@pytest.mark.filterwarnings("ignore:.*negative upper bound")
@pytest.mark.parametrize("text", DISPUTED, ids=DISPUTED.values())
def test_the_places_on_which_readers_differ_are_recorded(text, read):
    (dispute,) = read(text).origin.disputes
    assert dispute.startswith(DISPUTED[text])
    assert read(HEAD, "OBJSENSE; MAX;QUADOBJ; x x -1").origin.disputes == ()


FAULTS = {
    f"{HEAD}; y r 1": "line 8: the column 'y' has a second coefficient in the row 'r'",
    f"{HEAD}; x r 1": "line 8: the column 'x' resumes",
    f"{HEAD}; z s 1": "line 8: the row 's' is not declared",
    f"{HEAD}; z r 1,5": "line 8: COLUMNS expects a finite number, found '1,5'",
    f"{HEAD}; z r 1_0": "line 8: COLUMNS expects a finite number",
    f"{HEAD}; z r inf": "line 8: COLUMNS expects a finite number",
    f"{HEAD}; z r 1 cost": "line 8: COLUMNS expects a number after each row's name",
    f"{HEAD}; z r 1 cost 1 r": "line 8: COLUMNS expects at most 5 fields",
    f"{HEAD}; {'z' * 256} r 1": "line 8: a name or number is longer than 255 bytes",
    f"{HEAD};z r 1": "line 8: 'z' is not a section",
    f"{HEAD}; m 'MARKER' 'SOSORG'": "line 8: the marker .*SOSORG.* is not supported",
    f"{HEAD};ROWS": "line 8: ROWS is there twice",
    f"{HEAD};OBJSENSE UP": "line 8: OBJSENSE must be MIN or MAX, not 'UP'",
    f"{HEAD};OBJNAME r": "line 8: OBJNAME names 'r', which is not a row of type N",
    f"{HEAD};RHS; s r 1; s r 2": "line 10: RHS has the row 'r' twice",
    f"{HEAD};RHS; s r -1e30": "the row 'r' has an infinite side",
    f"{HEAD};RHS; s cost inf": "line 9: the objective's constant is infinite",
    f"{HEAD};BOUNDS; SC b x 4": "line 9: the bound type 'SC' is not supported",
    f"{HEAD};BOUNDS; UP b z 4": "line 9: the column 'z' is not declared",
    f"{HEAD};BOUNDS; UP b x": "line 9: BOUNDS expects a number, found 'x'",
    f"{HEAD};BOUNDS; LO b x 1e30": "line 9: no value of 'x' can meet this bound",
    f"{HEAD};QUADOBJ; x x 1; x y 1; y x 1": "line 11: QUADOBJ has an entry in both triangles",
    f"{HEAD};QMATRIX; x x 1; x y 1; y y 1": "line 10: QMATRIX is not symmetric",
    f"{HEAD};QUADOBJ; x x 1;QSECTION cost; y y 1": "line 10: the objective has a second quadratic section",
    f"{HEAD};QSECTION r; x x 1;QSECTION s": "line 10: the row 's' is not declared",
    f"{HEAD};SOS; S1 s; x 1": "line 8: SOS is not supported",
    f"{HEAD};INDICATORS; IF r x 1": "line 8: INDICATORS is not supported",
    f"{HEAD};ENDATA;QMATRIX; x x 1": "line 9: QMATRIX comes after ENDATA",
    "ROWS; L r; G r;COLUMNS": "line 3: the row 'r' is declared twice",
    "ROWS; X r;COLUMNS": "line 2: the row type 'X'",
    "ROWS; L r;COLUMNS": "line 3: COLUMNS has no column",
    " NAME a;ROWS": "line 1: expected a section",
    f"{QUADRATIC};QCMATRIX q; x x 1; u v -2": "line 10: QCMATRIX is not symmetric",
    f"{QUADRATIC};QCMATRIX q; x x 1; u v -2; v u -1": "line 11: QCMATRIX is not symmetric",
    f"{QUADRATIC};QCMATRIX q; x x 1;QCMATRIX q; u u 1": "line 10: the row 'q' has a second quadratic section",
    f"{QUADRATIC};QCMATRIX q; x x 1; u u -1;BOUNDS; FR b u": "line 8: the row 'q' is not convex.*keeps 'u'",
    f"{QUADRATIC};QCMATRIX q; u v -1; v u -1;BOUNDS; LO b v -1": "'q' is not convex.*keeps 'v' on one side of 0",
    f"{QUADRATIC};QCMATRIX q; x x 1;RANGES; s q 1": "'q' is not convex.*an equation or a range",
    f"{QUADRATIC};QCMATRIX cost; x x 1": "'cost' has quadratic terms, but no finite side",
    f"{QUADRATIC};QCMATRIX q; x": "line 9: a line of CSECTION has one column",
    f"{QUADRATIC};CSECTION k 0 PEXP; x; u; v": "line 8: the CSECTION type 'PEXP' is not supported",
    f"{QUADRATIC};CSECTION k 0 RQUAD; x": "line 8: CSECTION 'k' has too few columns",
    f"{QUADRATIC};CSECTION k 0 QUAD; x; w": "line 10: the column 'w' is not declared",
}


@pytest.mark.parametrize("text", FAULTS, ids=FAULTS.values())
def test_faults_name_the_line_and_the_cause(text, read):
    with pytest.raises(InputError, match=f"a.mps, .*{FAULTS[text]}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "line 1: the file ends without ROWS"),
        (FREE.removesuffix("ENDATA\n"), "line 29: the file ends without ENDATA"),
        (FIXED.replace("  9.", "nine"), "line 22: BOUNDS expects a number, found 'nine'"),
        (FREE.replace("RHS", " " * 2**22), "line 16: the line is longer than"),
    ],
    ids=["empty", "cut short", "fixed layout", "endless line"],
)
def test_faults_of_a_whole_file(text, cause, tmp_path):
    (tmp_path / "a.mps").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_mps(tmp_path / "a.mps")


def test_the_limits_on_size(read, monkeypatch):
    monkeypatch.setattr(sections, "MAX_DIMENSION", 2)
    with pytest.raises(InputError, match="COLUMNS has more names than the limit of 2"):
        read(QUADRATIC)
    monkeypatch.setenv("MISOCP_BENCH_MAX_FILE_GB", "1e-8")
    with pytest.raises(InputError, match="more than the limit of 10 bytes"):
        read(HEAD)


@settings(max_examples=20)
@given(program=programs(integers=False))
def test_our_own_files_keep_their_optimum_and_then_their_numbers(program, tmp_path):
    write_mps(program, tmp_path / "a.mps")
    write_mps(back := read_mps(tmp_path / "a.mps"), tmp_path / "b.mps")
    assert near(clarabel_value(back), clarabel_value(program), 1e-5)
    assert read_mps(tmp_path / "b.mps").digest() == back.digest()


def test_generated_instances_come_back_the_same(put_library):
    for entry in misocp_bench.read_manifest(put_library):
        assert (
            read_mps(put_library / entry.mps).digest()
            == misocp_bench.read_cbf(put_library / entry.cbf).digest()
        )


def test_names_are_found_among_many_of_any_length():
    names = np.array([f"{'n' * (i % 30)}{i}" for i in range(5000)], dtype="S")
    known = words.NameIndex(np.append(names, names[7]))
    assert np.flatnonzero(known.repeated).tolist() == [5000]
    assert known.find(names[::-1].copy()).tolist() == list(range(4999, -1, -1))
    assert known.find(np.array([b"0", b"n", b"n1"])).tolist() == [0, -1, 1]
    assert words.NameIndex(["12345678"]).find(np.array([b"123456789", b"12345678"])).tolist() == [-1, 0]


def test_numbers_in_bulk_keep_every_bit():
    values = np.random.default_rng(0).integers(0, 0x7FF << 52, 3000).view(float).repeat(2) * np.tile(
        [1, -1], 3000
    )
    values = np.append(values, values[:500])
    assert np.array_equal(words.to_floats(np.array(list(map(repr, values.tolist())), dtype="S")), values)


WITH_MATRICES = (
    "ROWS; N c; L ROW1; G q;COLUMNS; x c 1 q 2; y ROW1 1; T c 1;RHS; s q 1;QUADOBJ; x x 2; x y 1; y y 3;"
    "QSECTION ROW1; x x 2; y x 2; y y 4;QCMATRIX q; x x -1; T T 1;ENDATA;"
).replace(";", "\n")
PIECES = [
    "e300",
    "\nQMATRIX\n",
    *'019-+.eD \t\n\r*$,_"\0é',
    "",
    "nan",
    "1e999",
    "0x1",
    "\nRHS\n",
    " T ",
    "\n T",
    "\nQCMATRIX ROW1\n",
]


@settings(max_examples=120)
@given(
    text=st.sampled_from([FIXED, FREE, WITH_MATRICES]),
    edits=st.lists(
        st.tuples(st.integers(0, 10**6), st.integers(0, 5), st.sampled_from(PIECES)), min_size=1, max_size=2
    ),
)
def test_fuzz_any_size_of_batch_gives_one_result_or_a_clear_error(text, edits, tmp_path, monkeypatch):
    for position, length, insert in edits:
        text = text[: position % len(text)] + insert + text[position % len(text) + length :]
    (tmp_path / "a.mps").write_bytes(text.encode())
    digests = []
    for batch_bytes, bulk_from in ((2**20, 1000), (140, 1)):
        monkeypatch.setattr(sections, "_BATCH_BYTES", batch_bytes)
        monkeypatch.setattr(words, "_BULK_FROM", bulk_from)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", UserWarning)
            try:
                digests.append(read_mps(tmp_path / "a.mps").digest())
            except InputError as error:
                assert re.search(r"a\.mps, line \d+: \S", str(error))
                digests.append(None)
    assert digests[0] == digests[1]
