"""data/ holds what the solvers wrote for tiny.cbf, and for linear.cbf, its twin without the cone."""

import contextlib
import json
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from misocp_bench import InputError, check, read_cbf
from misocp_bench.formats.solutions import read_solution, write_cblib_solution, write_solution
from misocp_bench.harness.answer_reading import read_answer

DATA = Path(__file__).with_name("data")
TINY, LINEAR = read_cbf(DATA / "tiny.cbf"), read_cbf(DATA / "linear.cbf")
OPTIMUM = [5, 3, 4, 2, 0.5]
FILES = {  # the instance, and the status, objective and bound that the file states
    "scip.sol": ("tiny", "", -15.5, None),
    "gurobi.sol": ("tiny", "", -15.5, None),
    "gurobi.json": ("tiny", "optimal", -15.5, -15.5),
    "copt-mps.sol": ("tiny", "", -15.5, None),
    "copt-cbf.sol": ("tiny", "", -15.5, None),
    "copt-cbf.json": ("tiny", "optimal", -15.5, -15.5),
    "mosek-cbf.jsol": ("tiny", "", -15.5, None),
    "mosek-cbf.int": ("tiny", "", -15.5, None),
    "mosek-mps.int": ("tiny", "", -15.5, None),
    "cplex.sol": ("tiny", "optimal", -15.5, None),
    "xpress.slx": ("tiny", "", None, None),
    "one-based.sol": ("tiny", "", None, None),
    "highs.sol": ("linear", "optimal", -15.5, -15.5),
    "highs-sparse.sol": ("linear", "optimal", -15.5, -15.5),
    "highs-pretty.sol": ("linear", "optimal", -15.5, -15.5),
    "cbc.sol": ("linear", "optimal", -15.5, None),
    "cbc-all.sol": ("linear", "optimal", -15.5, None),
}


@pytest.fixture
def read(tmp_path):
    def read(text, program=TINY):
        (tmp_path / "answer").write_text(text)
        return read_solution(tmp_path / "answer", program)

    return read


def edited(name, old, new):
    text = (DATA / name).read_text()
    assert old in text
    return text.replace(old, new)


def program_of(name):
    return TINY if FILES[name][0] == "tiny" else LINEAR


@pytest.mark.parametrize("name", FILES)
def test_each_solvers_file_in_check_and_as_an_answer(name, tmp_path):
    instance, status, objective, bound = FILES[name]
    checked = check(DATA / f"{instance}.cbf", DATA / name)
    assert checked.failures == [] and checked.point.objective == pytest.approx(-15.5)
    # Its ending says nothing, and it may have passed through a Windows editor.
    (tmp_path / "a.json").write_text("\n" + (DATA / name).read_text(), "utf-16", newline="\r\n")
    answer = read_answer(tmp_path / "a.json", program_of(name))
    assert answer.x == pytest.approx(OPTIMUM)
    assert answer.status == (status or "other_limit")
    assert [answer.objective, answer.bound] == pytest.approx([objective, bound])


@pytest.mark.parametrize("name", FILES)
def test_a_false_objective_fails_the_check(name, tmp_path):
    text = re.sub(r"-15\.[45]\d*", "-17", (DATA / name).read_text())
    (tmp_path / name).write_text(text)
    failures = check(DATA / f"{FILES[name][0]}.cbf", tmp_path / name).failures
    assert len(failures) == (FILES[name][2] is not None)
    assert all("states the objective -17" in failure for failure in failures)


@pytest.mark.parametrize("solver", ["gurobi", "copt"])
def test_a_false_objective_in_a_comment(solver, cli):
    printed = cli("check", DATA / "tiny.cbf", DATA / f"{solver}-false-objective.sol", code=1)
    assert "states the objective -17" in printed


@pytest.mark.parametrize(
    ("name", "old", "new", "status", "has_point"),
    [
        ("cbc.sol", "Optimal", "Optimal (within gap tolerance)", "optimal", True),
        ("cbc.sol", "Optimal", "Stopped on time", "time_limit", True),
        ("cbc.sol", "Optimal", "Stopped on iterations", "other_limit", True),
        (
            "cbc.sol",
            "Optimal",
            "Stopped on time (no integer solution - continuous used)",
            "time_limit",
            False,
        ),
        ("cbc.sol", "Optimal", "Integer infeasible", "infeasible", False),
        ("cbc.sol", "Optimal", "Something new", "", True),
        ("highs.sol", "Optimal", "Time limit reached", "time_limit", True),
        ("highs.sol", "Optimal", "Unknown", "", True),
        ("highs-pretty.sol", "Optimal", "Interrupted by user", "", True),
        ("cplex.sol", '"101"', '"107"', "time_limit", True),
        ("cplex.sol", '"101"', '"115"', "inaccurate", True),  # "optimal with unscaled infeasibilities"
        ("cplex.sol", '"101"', '"121"', "", True),  # the optimum of a problem with relaxed rows
        ("gurobi.json", '"Status": 2', '"Status": 13', "inaccurate", True),
        ("gurobi.json", '"Status": 2', '"Status": 18', "", True),  # only locally optimal
        ("copt-cbf.json", '"MipStatus":\t1', '"MipStatus":\t8', "time_limit", True),
        ("mosek-cbf.jsol", '"solsta":"unknown"', '"solsta":"integer_optimal"', "optimal", True),
        ("mosek-cbf.jsol", '"prosta":"unknown"', '"prosta":"prim_infeas"', "infeasible", False),
        ("mosek-cbf.jsol", '"xx":[5,', '"xx":[0,', "inaccurate", True),
        ("mosek-mps.int", "N STATUS     : UNKNOWN", "N STATUS     : INTEGER_OPTIMAL", "optimal", True),
        ("mosek-mps.int", "UNKNOWN", "PRIMAL_FEASIBLE", "", True),
        ("mosek-mps.int", "UNKNOWN", "DUAL_INFEASIBLE_CER", "infeasible_or_unbounded", False),
        ("scip.sol", "objective value:", "solution status: node limit reached\nobjective value:", "", True),
    ],
)
def test_a_status_is_never_overstated(name, old, new, status, has_point, read):
    solution = read(edited(name, old, new), program_of(name))
    assert solution.stated.status == status
    assert (solution.point is not None) == has_point == (solution.stated.objective is not None)


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("INTEGER_OPTIMALITY", "optimal"),
        ("optimal", "optimal"),
        ("INTEGER_INFEASIBILITY", "infeasible"),
        ("UNSTABLE", "inaccurate"),
        ("FEASIBLE", ""),
        ("SUBOPTIMAL", ""),
        ("NOT\nOPTIMAL", ""),
        ("DUAL_INFEASIBILITY", ""),
        ("INFEASIBLE_OR_UNBOUNDED", ""),
    ],
)
def test_only_a_word_that_claims_it_is_optimal_or_infeasible(claim, status, read):
    assert read(f"CLAIM\n{claim}\n\nPRIMVAR\n5\n3\n4\n2\n0.5\n").stated.status == status


@pytest.mark.parametrize(
    "text",
    [
        "=status= optimal\n=obj= {}\n",
        "solution status: optimal solution found\nobjective value: {}\n",
        "# Objective value = {}\n",
        "Optimal - objective value {}\n",
        '{{"SolutionInfo": {{"Status": 2, "ObjVal": {}}}}}',
    ],
)
def test_an_objective_without_variables_is_no_point_unless_zero_fits(text, read):
    shifted = replace(LINEAR, constant=7.0)
    assert read(text.format(-15.5), shifted).point is None
    assert read(text.format(0), shifted).point is None
    assert read(text.format(7), shifted).point.tolist() == [0] * 5
    assert read(text.format(7), replace(shifted, offset=shifted.offset + 9)).point is None  # 0 is infeasible


def test_a_zero_point_survives_writing(tmp_path, read):
    infeasible = replace(LINEAR, offset=LINEAR.offset + 9)
    write_solution(tmp_path / "a.sol", np.zeros(5), 3.0)
    assert read_solution(tmp_path / "a.sol", infeasible).point.tolist() == [0] * 5
    assert read("=obj= 0.0\n", infeasible).point.tolist() == [0] * 5


def test_an_iterate_at_a_limit_is_no_incumbent(read):
    text = "Stopped on iterations - objective value 9\n** 0 x0 {} 0\n"
    assert read(text.format(-9), LINEAR.relaxed()).point is None
    assert read(text.format(1), LINEAR.relaxed()).point[0] == 1
    assert read(text.format(-9), LINEAR).point[0] == -9


def test_few_digits_are_allowed_for_and_no_more(read):
    text = "Optimal - objective value {}\n0 x0 1000.3333 0\n"
    rounded = read(text.format("1000.33333333"), LINEAR).stated
    assert rounded.objective == 1000.3333 and rounded.printed_digits == 8
    assert read(text.format("1000.33400000"), LINEAR).stated.objective == 1000.334
    assert read("Optimal - objective value 1\n0 x0 1000.33333333 0\n", LINEAR).stated.printed_digits is None


@pytest.mark.parametrize("program", [TINY, LINEAR])
def test_exactly_x1_to_xn_counts_from_one(program, read):
    assert read((DATA / "one-based.sol").read_text(), program).point.tolist() == OPTIMUM
    assert read("x1 3\nx2 4\nx3 2\nx4 0.5\n", program).point.tolist() == [0, 3, 4, 2, 0.5]


def test_x1_to_xn_counts_from_zero_where_xn_is_the_cones_head(read):
    program = replace(TINY, matrix=TINY.matrix[:, [1, 0, 2, 3, 4]], offset=TINY.offset - np.eye(7)[6] * 4)
    assert read("x1 5\nx2 4\nx3 2\nx4 1\nx5 5\n", program).point.tolist() == [0, 5, 4, 2, 1]


@pytest.mark.parametrize(
    ("names", "text", "point"),
    [
        ("x4,x3,x2,x1,x0", "x4 1\nx3 2", [1, 2, 0, 0, 0]),
        ("x5,x4,x3,x2,x1", "x1 1\nx2 2\nx3 3\nx4 4\nx5 5", [5, 4, 3, 2, 1]),
        ("a b,x 0,c,#d,NAME", "NAME 5\na b 1\nx 0 2\n#d 4\n#c 3", [1, 2, 0, 4, 5]),
        ("a b,x 0,c,d,e", "a_b 1 (obj:1)\nx_0 2 (obj:3)", [1, 2, 0, 0, 0]),
        ("a b,x 0,c,d,e", "Optimal - objective value -6\n1 x0 2 0", [0, 2, 0, 0, 0]),
        ("a b,x 0,c,d,e", "C0(1) 1\nC1(1) 2\nC2(1) 3\nC3(1) 4\nC4(1) 5", [1, 2, 3, 4, 5]),
        ("a,b,c,d,e", "x0 1\nx4 5", [1, 0, 0, 0, 5]),
    ],
)
def test_the_names_of_an_mps_file_win(names, text, point, read):
    assert read(text, replace(LINEAR, variable_names=names.split(","))).point.tolist() == point


@pytest.mark.parametrize(
    ("text", "message"),
    [("a 1\nx1 2", "line 2: expected a name of the instance, such as 'a'.*'x1'"), ("bc 1", "found 'bc'")],
)
def test_mixed_or_ambiguous_names_are_refused(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text, replace(LINEAR, variable_names=["a", "b c", "b  c", "d", "e"]))


LAUGHS = '<!DOCTYPE a [<!ENTITY a "5"><!ENTITY b "&a;&a;">]>\n<CPLEXSolution'


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("gurobi.sol", "x3 2", "x8 2", "line 6: expected a name from x0 to x7 and a value, found 'x8'"),
        ("gurobi.sol", "x3 2", "x1 2", "line 6: x1 is there twice"),
        ("gurobi.sol", "x0 5", "NAME tiny", "line 3: expected a name and a value, or a solver's solution"),
        ("gurobi.sol", "0.5", "0,5", "line 7: '0,5' is not a number"),
        ("gurobi.json", '"VarName": "x1"', '"VTag": "x1"', "needs a VarName"),
        ("copt-cbf.sol", "C0000003  2.0000000184778344\n", "", "line 2: expected a name from x0"),
        ("copt-cbf.json", '"ColValue":\t[', '"ColValue":\t[1,', "holds 6 values for 5 variables"),
        ("cplex.sol", "<CPLEXSolution", LAUGHS, "has a DOCTYPE"),
        ("cplex.sol", 'value="0.5"', 'value="&b;"', r"not valid XML \(undefined entity"),
        ("cplex.sol", "</CPLEXSolution>", "", "not valid XML"),
        ("cplex.sol", 'writeLevel="1"', 'writeLevel="2"', "leaves out the continuous variables"),
        ("cplex.sol", '<variable name="x1"', '<other name="x1"', "holds 4 values for 5 variables"),
        ("xpress.slx", "ENDATA", "", "ends before ENDATA"),
        ("highs-sparse.sol", "x4 0.5 4", "", "expected 5 columns"),
        ("cbc.sol", "0.5                       0", "0.", "line 6: expected an index, a name"),
        ("mosek-cbf.jsol", '"xx":[5', '"xx":["5"', "xx must be a list of numbers"),
    ],
)
def test_a_damaged_file_is_refused_by_its_cause(name, old, new, message, read):
    with pytest.raises(InputError, match=f"answer.*{message}"):
        read(edited(name, old, new), program_of(name))


@pytest.mark.parametrize("name", ["mosek-cbf.int", "mosek-cbf.jsol"])
def test_moseks_unknown_is_no_status(name):
    stated = read_solution(DATA / name, TINY).stated
    assert stated.status == stated.native_status == ""


@pytest.mark.parametrize("key", ["LpObjVal", "LpObjval"])
def test_copts_objective_in_either_spelling(key, read):
    content = {
        "CoptVersion": "8",
        "SolutionInfo": {"LpStatus": 1, key: 2},
        "LPSolution": {"ColValue": OPTIMUM},
    }
    assert read(json.dumps(content)).stated.objective == 2


def test_moseks_unset_objective_is_no_claim(read):
    assert read(edited("mosek-cbf.jsol", "-15.5", "0")).stated.objective is None


def test_our_keys_win_in_a_solvers_json(read):
    text = json.dumps(json.loads((DATA / "gurobi.json").read_text()) | {"status": "time_limit", "x": [1] * 5})
    assert (read(text).stated.status, read(text).point.tolist()) == ("time_limit", [1] * 5)


def test_multipliers_go_under_dualvar(tmp_path):
    write_cblib_solution(tmp_path / "a.sol", None, np.array(OPTIMUM), np.array([0.25, -1]))
    assert (tmp_path / "a.sol").read_text().endswith("0.5\n\nDUALVAR\n0.25\n-1.0\n")
    assert read_solution(tmp_path / "a.sol", TINY).point.tolist() == OPTIMUM


ODD = [
    "",
    "\n",
    " ",
    "nan",
    "1e999",
    "-1",
    "9" * 5000,
    "x0",
    "null",
    "[]",
    "{}",
    '"',
    "<",
    "&",
    "\0",
    "²",
    "**",
    "(obj:",
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_fuzzed_files_give_a_result_or_a_clear_error(name, tmp_path):
    dice, program, readable = random.Random(name), program_of(name), 0
    text = re.sub(r'"(?!SOL_ITG_PRI|MIO_OBJ_B)[A-Z_]{12,}":[^,}]*,', "", (DATA / name).read_text())
    for _ in range(200):
        pieces = re.split(r"([\s,:=\"]+)", text)
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(pieces))
            pieces[at : at + dice.choice([0, 1, 1, 1, 9, 999])] = [dice.choice([*ODD, dice.choice(pieces)])]
        (tmp_path / "answer").write_text("".join(pieces))
        with contextlib.suppress(InputError):
            point = read_solution(tmp_path / "answer", program).point
            assert point is None or point.shape == (5,)
            readable += 1
    assert 0 < readable < 200
