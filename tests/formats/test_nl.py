"""Our .nl files, read by SCIP and by a small interpreter, and AMPL's .sol files."""

import math
import operator
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from misocp_bench import InputError, read_cbf, write_cbf
from misocp_bench.conic.checker import TOLERANCES, check_point
from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.formats.nl import FORMAT, write_nl
from misocp_bench.formats.solutions import read_solution
from tests.support import cbf
from tests.support.tiny_programs import scips_optimum_of_nl, tiny_program

FORMS = list(FORMAT.cone_forms)
BINARY = {
    "o0": operator.add,
    "o1": operator.sub,
    "o2": operator.mul,
    "o3": operator.truediv,
    "o5": operator.pow,
}
UNARY = {"o16": operator.neg, "o39": math.sqrt}


def evaluate(tokens, x):
    token = next(tokens)
    if token in BINARY:
        return BINARY[token](evaluate(tokens, x), evaluate(tokens, x))
    if token in UNARY:
        return UNARY[token](evaluate(tokens, x))
    if token == "o54":
        count = int(next(tokens))
        assert count >= 3
        return sum([evaluate(tokens, x) for _ in range(count)])
    return x[int(token[1:])] if token[0] == "v" else float(token[1:])


def row_excesses(text, x):
    """By how much each row of a file with only `≤` rows is over its side, at a point in the file's order."""
    lines = text.splitlines()
    excesses = []
    for row in range(int(lines[1].split()[1])):
        value = evaluate(iter(lines[lines.index(f"C{row}") + 1 :]), x)
        (start,) = (at for at, line in enumerate(lines) if line.startswith(f"J{row} "))
        for line in lines[start + 1 : start + 1 + int(lines[start].split()[1])]:
            value += x[int(line.split()[0])] * float(line.split()[1])
        code, side = lines[lines.index("r") + 1 + row].split()
        assert code == "1"
        excesses.append(value - float(side))
    return excesses


def one_cone(kind, size):
    return ConicProgram(
        "min",
        np.zeros(size),
        sparse.csr_array((0, size)),
        np.zeros(0),
        Cones([(kind, size)]),
        Cones(),
        np.arange(size) % 2 == 0,  # so that the file's order is not the program's
        np.full(size, np.inf),
    )


def form_holds(text, layout, point):
    """Whether some values of the form's own variables meet all its rows."""
    x = np.zeros(layout.variable_count)
    x[layout.places] = point
    added = layout.variable_count - len(point)
    if not added:
        return max(row_excesses(text, x)) <= 0
    x[len(point) :] = row_excesses(text, x)[:added]  # the least z that each quotient allows
    return row_excesses(text, x)[-1] <= 0


heads = st.sampled_from([0.0, 1e-9, 1e-6, 2e-5, 1e-3, 0.3, 1.0, 7.0, 1e3])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", ["Q", "QR"])
@settings(max_examples=20)
@given(u=heads, v=heads, direction=st.lists(st.integers(-9, 9), min_size=1, max_size=4).filter(any))
def test_each_form_is_a_relaxation_within_the_checkers_tolerance(form, kind, u, v, direction, tmp_path):
    head, radius = ([u], u) if kind == "Q" else ([u, v], math.sqrt(2 * u * v))
    program = one_cone(kind, len(head) + len(direction))
    write_nl(program, tmp_path / "a.nl", form=form)
    text, cone_form = (tmp_path / "a.nl").read_text(), FORMAT.cone_forms[form]
    layout = cone_form.layout(program)

    def point(length):
        return np.append(head, length * np.array(direction) / np.linalg.norm(direction))

    def holds(length):
        return form_holds(text, layout, point(length))

    inside, outside = radius * (1 - 1e-3 if min(head) < 1e-4 * max(head) else 1 - 1e-9), 2 * radius + 1
    assert holds(0) and holds(inside) and not holds(outside)
    for _ in range(45):  # to the longest tail that the form allows
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    violation = check_point(program, point(inside)).cone.amount
    assert violation <= cone_form.slack(program, 1e-12) < TOLERANCES["cblib"].cone


@pytest.mark.parametrize("seed", range(8))
def test_scip_finds_the_optimum_in_our_file(seed, tmp_path):
    program, optimum = tiny_program(seed)
    found = scips_optimum_of_nl(program, tmp_path / "a.nl", FORMS[seed % 4])
    assert found == pytest.approx(optimum, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(
    ("rows", "integer", "row_count", "bounds"),
    [
        ("CON;2 2;L+ 1;L+ 1|ACOORD;2;0 0 1;1 0 -1|BCOORD;2;0 -1;1 3", False, 0, "0 1.0 3.0"),
        ("CON;2 2;L+ 1;L- 1|ACOORD;2;0 0 1;1 0 1|BCOORD;2;0 -2;1 -1", False, 2, "3"),  # they cross
        ("CON;1 1;L+ 1|ACOORD;1;0 0 1000", False, 1, "3"),
        ("CON;1 1;L+ 1|ACOORD;1;0 0 1|BCOORD;1;0 -0.5", True, 1, "3"),
        ("CON;2 2;L+ 1;L- 1|BCOORD;2;0 1;1 1", False, 1, "3"),  # no entries: one holds, and one cannot
    ],
)
def test_which_rows_become_bounds(rows, integer, row_count, bounds, tmp_path):
    sections = ["OBJSENSE;MIN", "VAR;1 1;F 1", *(["INT;1;0"] if integer else []), *rows.split("|")]
    (tmp_path / "a.cbf").write_text(cbf(*sections))
    write_nl(read_cbf(tmp_path / "a.cbf"), tmp_path / "a.nl")
    lines = (tmp_path / "a.nl").read_text().splitlines()
    assert (int(lines[1].split()[1]), lines[lines.index("b") + 1]) == (row_count, bounds)


def test_convert_writes_the_norm_form_and_nothing_reads_it(cli, tmp_path):
    name = "two\nlines é.cbf"
    write_cbf(tiny_program(0)[0], tmp_path / name)
    cli("convert", name, "a.nl")
    first, second, *rest = (tmp_path / "a.nl").read_text().splitlines()
    assert (
        first.startswith("g3 1 1 0\t# cone_form norm") and re.match(r" \d+ \d+ 1 ", second) and "o39" in rest
    )
    assert "a.nl: .nl files are only written" in cli("info", "a.nl", code=2)


# x0 is an integer, x1 is free, and (x2, x3, x4) is a cone with an integer in its tail.
# So the file's order is x2 x4 x3 x1 x0, and the split form puts its two z before x0.
SHUFFLED = cbf("OBJSENSE;MIN", "VAR;5 2;F 2;Q 3", "INT;2;0;3", "OBJACOORD;2;0 1;1 10")
POINT = [7, 0.5, 5, 3, 4]


def sol(values=(5, 4, 3, 0.5, 7), rows=1, code=0, message="MINE 1.0: done"):
    lines = [
        message,
        "",
        "Options",
        3,
        1,
        1,
        0,
        rows,
        rows,
        len(values),
        len(values),
        *[0.25] * rows,
        *values,
    ]
    return "".join(f"{line}\n" for line in [*lines, f"objno 0 {code}"])


@pytest.fixture
def shuffled(tmp_path):
    (tmp_path / "a.cbf").write_text(SHUFFLED)
    return read_cbf(tmp_path / "a.cbf")


@pytest.fixture
def read(shuffled, tmp_path):
    def read(text, layouts=None):
        (tmp_path / "a.sol").write_text(text)
        return read_solution(tmp_path / "a.sol", shuffled, layouts)

    return read


@pytest.mark.parametrize(
    "text",
    [
        sol(),
        sol((5, 4, 3, 0.5, 1.8, 3.2, 7), rows=3),
        sol().replace("\n", "\r\n"),
        sol(message="\b\b\bMINE\nwith two lines") + "suffix 4 1 8 0 0\nbestbnd\n0 12\n",
        sol().replace("objno 0 0\n", ""),
    ],
)
def test_a_point_is_permuted_back(text, read):
    assert read(text).point.tolist() == POINT


def test_check_takes_a_sol_file(cli, shuffled, tmp_path):
    (tmp_path / "a.sol").write_text(sol())
    assert "objective 12" in cli("check", "a.cbf", "a.sol")


@pytest.mark.parametrize(
    ("code", "status", "keeps_a_false_point"),
    [
        (3, "optimal", True),
        (100, "inaccurate", True),
        (220, "infeasible", False),
        (300, "unbounded", False),
        (421, "other_limit", False),
        (500, "numerical_error", False),
        (-1, "", False),
    ],
)
def test_a_code_claims_no_more_than_it_says(code, status, keeps_a_false_point, read):
    solution = read(sol((1, 4, 3, 0.5, 7), code=code))
    assert (solution.stated.status, solution.point is not None) == (status, keeps_a_false_point)
    assert read(sol(code=code)).point.tolist() == POINT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            sol((5, 4, 3, 0.5)),
            "with 4 variables and 1 rows, but ours for this instance has 5 and 1, or 7 and 3",
        ),
        (sol(rows=2), "with 5 variables and 2 rows"),
        (sol().partition("0.5\n7")[0], "ends after 3 of its 5 values"),
        (sol().partition("\nobjno")[0], "ends in the middle of a line"),
        (sol().replace("\n7\n", "\nseven\n"), "line 17: 'seven' is not a number"),
        (sol().replace("\n7\n", "\n7\n8\n"), "expected objno"),
    ],
)
def test_a_sol_file_that_does_not_fit_is_refused(text, cause, read):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_an_answer_is_read_in_the_order_of_the_file_that_the_solver_got(read, shuffled):
    layouts = [FORMAT.cone_forms["norm"].layout(shuffled)]
    assert read('{"x": [5, 4, 3, 0.5, 7]}', layouts).point.tolist() == POINT
    with pytest.raises(InputError, match="has values by name"):
        read("x0 5\nx1 4\n", layouts)
    with pytest.raises(InputError, match='needs format = "nl"'):
        read(sol(), [])


def test_the_order_does_not_depend_on_how_the_program_holds_its_bounds():
    program, _ = tiny_program(1)
    for form in FORMAT.cone_forms.values():
        assert (
            form.layout(program).places.tolist() == form.layout(program.with_bounds_as_rows()).places.tolist()
        )
    assert len({form.layout(program).places.tobytes() for form in FORMAT.cone_forms.values()}) <= 2
