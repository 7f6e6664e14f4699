import shlex
import subprocess
import sys

import pytest

import misocp_bench
from misocp_bench.report.collection import collect
from tests.harness.answers import saying, tiny
from tests.support import SUITE


def test_help_imports_nothing_heavy():
    script = "import sys; from misocp_bench.cli import main; main(['--help'], standalone_mode=False); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "generate" in words and not {"numpy", "scipy", "polars", "pydantic", "rich"} & set(words)


def test_every_public_name_resolves():
    assert all(getattr(misocp_bench, name) for name in misocp_bench.__all__)


def test_list(cli):
    assert set(misocp_bench.built_in_suites()) <= set(cli("list").split())
    assert "31,749" in (line := cli("list", "paper", "--only", "*-20_P")) and "10.059185" in line


def test_info_convert_and_check(library, cli, tmp_path):
    assert "variables           68" in cli("info", library)
    cli("convert", library / "put_P.cbf", "a.mps")
    assert "QCMATRIX" in (tmp_path / "a.mps").read_text()
    assert "feasible" in cli("check", library / "put_P.cbf", library / "put_P.sol")
    (tmp_path / "bad.json").write_text(f'{{"x": {[1] + [0] * 67}}}')
    assert "row 0 is violated by 1" in cli("check", library / "put_P.cbf", "bad.json", code=1)


def test_solvers_can_follow_one_flag(library, cli):
    output = cli("run", "--solver", "scip", "gurobi", library, "-o", "r", "--time-limit", 9)
    assert output.count(" solved ") == 5


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("list nothing", "no such file"),
        ("generate smoke -o out --only nothing", "no instance matches"),
        ("generate smoke -o out --format lp", "the formats are"),
        ("generate smoke -o file", "cannot write to this folder"),
        ("verify nothing", "no manifest.csv here"),
        ("run nothing -o out --solver scip --time-limit 1", "no such file, folder or built-in suite"),
        ("run smoke -o out --solver nothing --time-limit 1", "no such profile"),
        ("run smoke -o out --solver scip --time-limit nan", "time limit must be a positive number"),
        ("run smoke -o out --solver scip --time-limit 1 --seeds 0", "seeds from 1"),
        (
            "run smoke -o out --solver scip --time-limit 1 --scheduler nothing://",
            "cannot reach a Dask scheduler",
        ),
        ("info file", "starts with VER"),
        ("check file file", "starts with VER"),
        ("convert file out.lp", "starts with VER"),
        ("report file", "the column instance"),
        ("report nothing", "no results.csv here"),
        ("compare nothing nothing", "no results.csv here"),
        ("pack nothing -o out.zip --contributor Team", "named NAME.tar.gz"),
        ("hunt --solver scip -o out --budget 0", "budget must be a positive number"),
        ("shrink nothing -o out", "no results.csv here"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(command, cause, cli, tmp_path):
    (tmp_path / "file").write_text("some,text\n1,2\n")
    assert (output := cli(*command.split(), code=2)).startswith("Error: ") and cause in output
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_generate_counts_what_the_folder_held_before(library, cli):
    assert "2 instances in new: 2 optimal" in cli("generate", "smoke", "-o", "new", "--only", "put3x3*")
    output = cli("generate", "smoke", "-o", library, "--only", "put3x3_P")
    assert f"1 instances generated: 1 optimal. {library} now holds 3 in all." in output


def test_a_suite_whose_name_starts_with_a_dash_gets_a_hint_that_works(cli, tmp_path):
    (tmp_path / "-my suite.toml").write_text(SUITE)
    hint = cli("generate", "-o", "out", "--only", "nothing", "--", "-my suite.toml", code=2).split("`")[1]
    assert "put_P" in cli(*shlex.split(hint)[1:])


@pytest.mark.parametrize("folder", ["./-r", "./--my results"])
def test_the_pages_commands_work_for_a_folder_that_starts_with_a_dash(folder, cli, tmp_path):
    tiny(tmp_path / "-in" / "a.cbf")
    liar = saying(tmp_path, "liar", {"status": "optimal", "objective": 0, "x": [0]})
    cli("run", "./-in", "-o", folder, "--solver", liar, "--time-limit", 9)
    (failure,) = collect([folder]).failures
    assert " wrong " in cli(*shlex.split(failure.repeat_command)[1:])
    assert "wrong: " in cli(*shlex.split(failure.shrink_command)[1:], "--budget", 1)
