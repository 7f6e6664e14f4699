import pytest

import misocp_bench
from misocp_bench.adapters.profile import adapter_names
from tests.support import outside_solver


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('comand = ["x"]', "did you mean 'command'"),
        ('command = "x {instance}"', "command = "),
        ('command = ["x", "{instanse}"]', "{instanse}"),
        ('command = ["x"]\nadapter = "scip"', "exactly one of"),
        ('adapter = "answer"', "'answer' is not one of"),
        ('command = ["x"]\nformat = "lp"', "format = 'lp'"),
        ('command = ["x"]\ncone_form = "norm"', "cone_form is for the format nl"),
        ('command = ["x"]\nformat = "nl"\ncone_form = "round"', "not one of norm, squared, smooth, split"),
        ('command = ["x"]\noption_file = {name = "../x.opt", text = ""}', "option_file = "),
        ('command = ["x"]\noption_file = {name = "instance.nl", text = ""}', "is taken"),
        ('command = ["x"]\noption_file = {name = "x.opt"}', "exactly the keys name and text"),
        ('command = ["x"]\noption_file = {name = "x.opt", text = "sec {timelimit}"}', "{timelimit}"),
        ('adapter = "scip"\noption_file = {name = "x.opt", text = ""}', "option_file is for a command"),
        *((f'adapter = "{name}"\nparameters.no_such = 1', "no_such") for name in adapter_names()),
        ('adapter = "copt"\nparameters.Presolve = 99', "Presolve = 99: it would use 4"),
        ('adapter = "copt"\nparameters.RelGap = -1', "RelGap = -1: it would use 0"),
        ('adapter = "gurobi"\nparameters.Presolve = 1.5', "Presolve = 1.5: it would use 1"),
        ('adapter = "cplex"\nparameters.threads = 1.5', "threads = 1.5: it would use 1"),
        ('adapter = "clarabel"\nparameters.direct_solve_method = "foo"', "direct_solve_method = 'foo'"),
        ('adapter = "clarabel"\nparameters.direct_kkt_solver = false', "direct_kkt_solver = False"),
        ('adapter = "scip"\nparameters."cones/normsize" = 1', "a whole number from 2"),
        ('adapter = "scip"\npatterns.bound = "(.)"', "patterns are for the output of a command"),
        ('command = ["x"]\npatterns.bounds = "(.)"', "'bounds' is none of objective, bound"),
        ('command = ["x"]\npatterns.bound = "(."', "no regular expression"),
        ('command = ["x"]\npatterns.bound = "Bound"', "exactly one group"),
        ('command = ["x"]\npatterns.optimal = "Done|"', "matches an empty output"),
    ],
)
def test_a_bad_profile_exits_2_and_writes_nothing(text, message, library, cli, tmp_path):
    (tmp_path / "bad.toml").write_text(text)
    output = cli("run", library, "-o", "r", "--solver", "bad.toml", "--time-limit", 1, code=2)
    assert "bad.toml" in output and message in output and not (tmp_path / "r").exists()


def run_one(library, profile, **more):
    return misocp_bench.run(library, profile.parent / "r", solvers=profile, only="*P", time_limit=9, **more)[
        0
    ]


def test_native_parameters_reach_the_solver(library, tmp_path):
    (tmp_path / "one.toml").write_text('adapter = "scip"\nparameters."limits/solutions" = 1')
    run = run_one(library, tmp_path / "one.toml")
    assert (run.native_status, run.verdict, run.parameters) == (
        "sollimit",
        "limit",
        '{"limits/solutions": 1}',
    )


def test_a_python_function(library, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import numpy\ndef solve(request):\n"
        "    return {'status': request.parameters['say'], 'x': numpy.zeros(request.variables), 'nodes': numpy.int64(4)}"
    )
    (tmp_path / "mine.toml").write_text('function = "mine.py:solve"\nparameters.say = "time_limit"')
    run = run_one(library, tmp_path / "mine.toml")
    assert (run.verdict, run.objective, run.nodes) == ("limit", 0, 4)


def test_a_program_that_reads_mps_and_writes_scips_solution_file(library, tmp_path):
    body = """
        import pyscipopt
        model = pyscipopt.Model()
        model.setParam("presolving/donotmultaggr", True)
        model.readProblem(instance)
        model.optimize()
        model.writeBestSol(answer)
    """
    profile = outside_solver(tmp_path, "named", body, 'format = "mps"\nanswer_suffix = ".sol"')
    assert run_one(library, profile).verdict == "solved"


def test_arguments_meet_no_shell_and_threads_are_pinned(library, tmp_path):
    script = "import os, sys; print(sys.argv[1:], os.environ['OPENBLAS_NUM_THREADS'])"
    (tmp_path / "echo.toml").write_text(
        f'command = ["{{python}}", "-c", "{script}", "$HOME; {{threads}}", "{{seed}}"]'
    )
    run = run_one(library, tmp_path / "echo.toml", threads=3, first_seed=7)
    assert (tmp_path / "r" / run.log).read_text() == "['$HOME; 3', '7'] 3\n"


def test_a_missing_program_is_unavailable(library, tmp_path):
    (tmp_path / "gone.toml").write_text('command = ["./gone", "{instance}"]')
    run = run_one(library, tmp_path / "gone.toml")
    assert run.verdict == "unavailable" and "cannot start ./gone" in run.reason
