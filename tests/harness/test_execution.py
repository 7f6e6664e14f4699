"""What a solver is given, and the faults of the machine that are not its own."""

import errno
import json
import math
import os
import tempfile
from pathlib import Path

import pytest

import misocp_bench
from misocp_bench import InputError, read_results
from misocp_bench.adapters.profile import load_profile
from misocp_bench.harness.answer_reading import answer_after
from misocp_bench.harness.process.pool import Ending
from tests.support import cbf, outside_solver, proved, put

PLAIN = cbf(
    "OBJSENSE;MIN",
    "VAR;3 1;Q 3",
    "CON;2 1;L= 2",
    "OBJACOORD;1;0 1",
    "ACOORD;2;0 1 1;1 2 1",
    "BCOORD;2;0 -3;1 -4",
)
SAVED = {
    "bom": PLAIN.encode("utf-8-sig"),
    "indented": PLAIN.replace("\n", "\n  ").encode(),
    "tabs": PLAIN.replace(" ", "\t").encode(),
    "crlf": PLAIN.replace("\n", "\r\n").encode(),
    "long_comment": f"# {'word ' * 200}\n{PLAIN}".encode(),
}
# Solvers disagree on a negative upper bound with no lower one, and on OBJSENSE in one line. Its names count from 1.
AMBIGUOUS_MPS = """NAME odd
OBJSENSE MAX
ROWS
 N cost
 L row
COLUMNS
 x1 cost 1 row 1
 x0 cost 2 row 1
RHS
 rhs row 4
BOUNDS
 UP bound x1 -2
 UP bound x0 5
ENDATA
"""


def run_one(library, profile, **more):
    return misocp_bench.run(library, profile.parent / "r", solvers=profile, only="*P", time_limit=30, **more)[
        0
    ]


def test_solvers_get_a_cbf_file_that_they_can_read(tmp_path):
    for name, content in SAVED.items():
        (tmp_path / f"{name}.cbf").write_bytes(content)
    runs = misocp_bench.run(tmp_path, tmp_path / "r", solvers=["copt", "mosek"], time_limit=30)
    assert len(runs) == 2 * len(SAVED)
    for run in runs:
        if run.solver == "copt":
            assert run.objective == pytest.approx(5), run.reason
        else:
            assert run.status in ("optimal", "unavailable"), run.reason


def test_all_solvers_get_our_reading_of_an_mps_file(tmp_path):
    (tmp_path / "odd.mps").write_text(AMBIGUOUS_MPS)
    (tmp_path / "odd.solu").write_text("=opt= odd 8")
    with pytest.warns(UserWarning, match="negative upper bound"):
        runs = misocp_bench.run(
            tmp_path / "odd.mps", tmp_path / "r", solvers=["scip", "cplex", "clarabel", "cbc"], time_limit=30
        )
    assert [run.verdict for run in runs] == ["solved"] * 4


@pytest.mark.parametrize(
    "removal", ["[os.remove(e) for e in os.scandir(place)]", "import shutil; shutil.rmtree(place)"]
)
def test_a_solver_may_clear_its_temporary_folder(removal, library, tmp_path):
    body = "say(); place = os.environ['TMPDIR']; assert not os.listdir(place); open(place + '/a', 'w')"
    body += f"; {removal}; print('done')"
    run = run_one(library, outside_solver(tmp_path, "s", body))
    assert run.verdict == "solved" and (tmp_path / "r" / run.log).read_text() == "done\n"


@pytest.mark.parametrize("name", ["instance.cbf", "room"])
def test_a_full_temporary_folder_gives_no_verdict(name, library, tmp_path, monkeypatch):
    """It is full when the instance is staged, or once a solver has left half an answer."""
    write = Path.write_bytes
    monkeypatch.setattr(
        Path, "write_bytes", lambda path, data: write(Path("/dev/full") if path.name == name else path, data)
    )
    with pytest.raises(InputError, match=f"temporary folder \\({os.strerror(errno.ENOSPC)}.*TMPDIR"):
        run_one(
            library, outside_solver(tmp_path, "s", "open(answer, 'w').write('=status= optimal\\nx0 9.1')")
        )
    assert not read_results(tmp_path / "r")


def test_a_solver_that_met_a_full_disk_gets_no_verdict(library, tmp_path):
    with pytest.raises(InputError, match="No space left on device"):
        run_one(library, outside_solver(tmp_path, "s", "os.write(os.open('/dev/full', os.O_WRONLY), b'x')"))
    assert not read_results(tmp_path / "r")


@pytest.mark.parametrize(("text", "kept"), [("x0 9.1\nx1 0.", False), ("x0 0\nx1 0\n", True)])
def test_a_kill_in_mid_line_leaves_no_false_point(text, kept, tmp_path):
    (tmp_path / "answer").write_text(text)
    ending = Ending(code=-15, stopped="time")
    answer = answer_after(
        ending, tmp_path / "answer", proved(put()).program, load_profile("example"), math.inf
    )
    assert (answer.x is not None) == kept and "was killed" in answer.message


def test_a_run_clears_the_scratch_of_an_interrupted_one(library, tmp_path, monkeypatch):
    (left := tmp_path / "tmp" / "misocp-bench-old" / "scratch" / "run").mkdir(parents=True)
    left.parent.with_name("lock").touch()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    assert run_one(library, Path(outside_solver(tmp_path, "s", "say()"))).verdict == "solved"
    assert not os.listdir(tmp_path / "tmp")


FUNCTION = """
import json, os, sys, tempfile
calls = []
def solve(request):
    calls.append(1)
    print(json.dumps([len(calls), os.getppid(), tempfile.gettempdir(), os.environ.get("MALLOC_TRIM_THRESHOLD_")]))
    {}
    return dict(status="other_limit")
"""


def function_runs(library, tmp_path, statement="", more="", **limits):
    (tmp_path / "mine.py").write_text(FUNCTION.format(statement))
    (tmp_path / "mine.toml").write_text(f'function = "mine.py:solve"\n{more}')
    return misocp_bench.run(
        library, tmp_path / "r", solvers=tmp_path / "mine.toml", only="*P", time_limit=30, seeds=2, **limits
    )


def test_runs_share_a_warden_and_nothing_else(library, tmp_path, monkeypatch):
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "65536")
    first, second = (
        json.loads((tmp_path / "r" / run.log).read_text()) for run in function_runs(library, tmp_path)
    )
    assert first[0] == second[0] == 1 and first[1] == second[1] and first[2] != second[2] and first[3] is None
    assert not os.path.exists(f"/proc/{first[1]}")


@pytest.mark.parametrize(
    ("statement", "native"),
    [
        ("os.abort()", "SIGABRT"),
        ("sys.exit(3)", "exit code 3"),
        ("[b'x' * 10**7 + bytes(1) for _ in range(99)]", "killed"),
    ],
)
def test_a_fork_ends_as_a_process_of_its_own_would(statement, native, library, tmp_path):
    runs = function_runs(library, tmp_path, statement, memory_limit=0.15)
    assert [run.native_status for run in runs] == [native] * 2


def test_a_package_that_dies_on_import_is_the_solvers_crash(library, tmp_path):
    (tmp_path / "gurobipy.py").write_text("import os; os.abort()")
    (tmp_path / "bad.toml").write_text(f'adapter = "gurobi"\nenvironment.PYTHONPATH = "{tmp_path}"')
    assert run_one(library, tmp_path / "bad.toml").native_status == "SIGABRT"
