"""`shrink`, on files of the user's own and on generated ones."""

import shutil
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import misocp_bench
from misocp_bench.adapters.profile import load_profile
from misocp_bench.certificates.certificate import holds_only_a_point
from misocp_bench.formats.registry import read_instance, write_instance
from misocp_bench.harness.settings import Settings
from misocp_bench.hunt import reductions
from misocp_bench.hunt.dossier import Dossier, _stored_specimen
from misocp_bench.hunt.editing import bounds_of
from misocp_bench.hunt.evidence import proved
from misocp_bench.hunt.finding import read_finding
from misocp_bench.hunt.finding_folder import write_finding
from misocp_bench.hunt.trials import OutOfTime, runner_until
from tests.hunt.support import (
    PLAN,
    certificate_says,
    results_of,
    script_output,
    shell_solver,
    summary,
    with_true_bounds,
)
from tests.support import near, outside_solver, put
from tests.support import proved as proved_instance
from tests.support.random_programs import program_of, random_program

LIES = "echo =infeas= > $1"
WITH_A_CONE = "grep -q '^Q ' $0 && {} > $1 || echo =status= other_limit > $1"
ALL_REDUCTIONS = (
    *reductions.TO_PLAIN_NUMBERS,
    *reductions.TO_FEWER_PARTS,
    *reductions.TO_SIMPLER_PARTS,
    *reductions.TO_SIMPLER_NUMBERS,
)


@pytest.mark.parametrize("number", range(len(ALL_REDUCTIONS)))
def test_a_reduction_makes_progress(number):
    reduction, tried = ALL_REDUCTIONS[number], 0
    for seed in range(25):
        program = with_true_bounds(random_program(seed))
        if seed % 2:
            program = replace(program, constant=3e7, objective=program.objective * 1.2345e-5)
        chosen = reduction.places(program)[-2:]
        if len(chosen):
            tried += 1
            result = reduction.apply(reductions.Candidate(program, np.ones(program.variable_count)), chosen)
            assert len(reduction.places(result.program)) < len(reduction.places(program))
            assert (
                len(result.point)
                == result.program.variable_count
                == result.program.variable_cones.sizes.sum()
            )
            assert result.program.row_count == result.program.row_cones.sizes.sum()
    assert tried


def test_eliminating_a_variable_keeps_the_optimum():
    rows = [("L=", [0, 1, 0, -2, 1], [0, 0, 1, 1, -3])]
    program = program_of([1, 0.5, 0, 0], rows, integers=[3], variables=[("Q", 3), ("F", 1)])
    smaller = reductions.eliminated(reductions.Candidate(program, np.zeros(4)), np.array([1, 2])).program
    assert smaller.variable_count == 2 and near(proved(smaller, 30).bounds[0], proved(program, 30).bounds[0])


@pytest.mark.parametrize(
    ("answer", "failure", "variables"),
    [
        ("echo =infeas=", "false infeasible", 1),
        ("echo =unbd=", "false unbounded", 1),
        ("echo =status= infeasible_or_unbounded", "false infeasible or unbounded", 1),
        ("""echo '{"status": "optimal", "objective": -5}'""", "false optimal", 1),
        ("""echo '{"status": "time_limit", "bound": -5}'""", "false bound", 1),
        ("""echo '{"status": "optimal", "objective": 99}'""", "impossible objective", 1),
    ],
)
def test_each_false_claim_shrinks_on_the_users_own_file_with_the_prover_alone(
    answer, failure, variables, tmp_path
):
    results = results_of(tmp_path, PLAN, shell_solver(tmp_path, WITH_A_CONE.format(answer)))
    assert not any(run.failed for run in misocp_bench.read_results(results))
    finding = misocp_bench.shrink(results, tmp_path / "bugs")
    assert (finding.failure, finding.variables) == (failure, variables)
    assert finding.certified and finding.plain and not finding.unfinished
    assert certificate_says(finding.folder) == "optimal"


def test_a_claim_that_another_runs_point_refutes_shrinks_and_run_finds_the_certificate(tmp_path):
    liar = shell_solver(tmp_path, LIES)
    finding = misocp_bench.shrink(results_of(tmp_path, PLAN, liar, "scip"), tmp_path / "bugs")
    assert (
        finding.variables == 1
        and "misocp-bench run instance.cbf" in (finding.folder / "REPORT.md").read_text()
    )
    runs = misocp_bench.run(
        finding.folder / "instance.cbf", tmp_path / "again", solvers=[liar, "scip"], time_limit=20
    )
    assert {run.solver: run.verdict for run in runs} == {"s": "wrong", "scip": "solved"}


def test_a_right_answer_is_not_shrunk_even_if_a_list_contradicts_it(tmp_path):
    results = results_of(tmp_path, PLAN, "scip")
    with pytest.raises(misocp_bench.InputError, match="the prover refutes none"):
        misocp_bench.shrink(results, tmp_path / "bugs")
    (tmp_path / "known.solu").write_text("=opt= mine 50\n")
    with pytest.raises(misocp_bench.CheckFailed, match="a certificate clears scip"):
        misocp_bench.shrink(results_of(tmp_path, PLAN, "scip"), tmp_path / "bugs")


def planted(folder, fault):
    shutil.copy(Path(__file__).with_name("planted.py"), folder)
    parameters = f'parameters.fault = "{fault}"\nparameters.idle = 3'
    (folder / "planted.toml").write_text(f'function = "planted.py:solve"\nformat = "mps"\n{parameters}')
    return folder / "planted.toml"


def test_a_false_optimum_of_a_real_solver_shrinks_past_its_witness_and_its_needless_parameters(tmp_path):
    results = results_of(tmp_path, PLAN, planted(tmp_path, "takes integers for binaries"))
    finding = misocp_bench.shrink(results, tmp_path / "bugs")
    folder = finding.folder
    assert (finding.failure, finding.variables) == ("false optimal", 1)
    assert (
        summary(folder)["needless_parameters"] == ["idle"]
        and "idle" not in (folder / "reproduce.py").read_text()
    )
    witness, returned = (
        misocp_bench.check(folder / "instance.cbf", folder / f"{name}.sol")
        for name in ("witness", "returned")
    )
    assert witness.failures == [] and witness.point.objective - returned.point.objective > 0.5

    assert "the solver alone" not in (folder / "REPORT.md").read_text()
    (tmp_path / "moved").mkdir()
    (tmp_path / "planted.py").rename(tmp_path / "moved" / "planted.py")
    assert "needs the solver's file planted.py" in script_output(folder)
    assert "'status': 'optimal'" in script_output(folder, tmp_path / "moved")


def test_an_infeasible_point_shrinks(tmp_path):
    program = replace(PLAN, objective=np.array([-2.5, 0.5, -1]))
    finding = misocp_bench.shrink(
        results_of(tmp_path, program, planted(tmp_path, "ignores a bound")), tmp_path / "b"
    )
    assert (finding.failure, finding.variables) == ("infeasible point", 1)
    assert misocp_bench.check(finding.folder / "instance.cbf", finding.folder / "returned.sol").failures


def test_the_script_gives_the_very_file_that_the_solver_got_and_no_private_value(tmp_path):
    script = "grep -q OBJSENSE $0 && exit 3; cksum < $0; echo $0; echo =infeas= > $1"
    more = 'format = "mps"\nmaximises = false\nenvironment.MY_SETTING = "private-value"'
    finding = misocp_bench.shrink(
        results_of(tmp_path, PLAN, shell_solver(tmp_path, script, more)), tmp_path / "b"
    )
    output = script_output(finding.folder)
    checksum, path = (finding.folder / "log.txt").read_text().splitlines()
    assert path == "input/instance.mps"
    assert checksum in output and "=infeas=" in output and "MY_SETTING" in output
    assert not any(b"private-value" in path.read_bytes() for path in finding.folder.rglob("*.*"))


def test_an_extreme_failure_is_made_plain_if_it_can_be(tmp_path):
    program = program_of([1, 1], [("L+", [1, 0, 1e9], [0, 1, 0])])
    needs_a_side = shell_solver(tmp_path, "grep -q BCOORD $0 && echo =infeas= > $1", name="side")
    needs_huge = shell_solver(tmp_path, "grep -qE '000000000|e.?9' $0 && echo =infeas= > $1", name="huge")
    results = results_of(tmp_path, program, needs_a_side, needs_huge)
    plain, extreme = (misocp_bench.shrink(results, tmp_path / "b", solver=name) for name in ("side", "huge"))
    assert plain.plain and not extreme.plain and extreme.certified
    assert "**extreme**" in (extreme.folder / "REPORT.md").read_text()


def test_no_program_is_tried_twice_and_a_shrink_that_cuts_nothing_says_why(cli, tmp_path):
    program = program_of([1, 1], [("L+", [1, 0, 1], [0, 1, 0])])
    script = (
        'cksum < $0 >> tried; [ $(sort -u tried | wc -l) = 1 -o "$(head -1 tried)" = "$(cksum < $0)" ] && '
        + LIES
    )
    results_of(tmp_path, program, shell_solver(tmp_path, script))
    assert "Nothing was cut, because none of" in cli("shrink", "results", "-o", "bugs")
    first, *tried = (tmp_path / "tried").read_text().splitlines()
    smaller = [line for line in tried if line != first]
    assert len(smaller) == len(set(smaller)) > 3


def test_shrink_shows_its_size_goes_on_after_a_stop_and_keeps_the_smaller_finding(tmp_path):
    program = with_true_bounds(
        program_of([1, 1, 1], [("L+", [1, 0, 0, 2], [0, 1, 0, 1], [0, 0, 1, 1]), ("L-", [1, 0, 0, -4])])
    )
    write_instance(program, tmp_path / "mine.mps")
    misocp_bench.run(
        tmp_path / "mine.mps", tmp_path / "r", solvers=[shell_solver(tmp_path, LIES)], time_limit=20
    )

    def stop_at(size, error):
        def progress(done, total, label):
            if f"now at {size} variables" in label:
                raise error

        return progress

    stopped = misocp_bench.shrink(tmp_path / "r", tmp_path / "b", progress=stop_at(3, OutOfTime))
    assert stopped.unfinished and stopped.variables == 3 and stopped.certified
    stored = _stored_specimen(stopped.folder, summary(stopped.folder)).program
    assert np.array_equal(bounds_of(stored), bounds_of(read_instance(tmp_path / "mine.mps")))
    finished = misocp_bench.shrink(tmp_path / "r", tmp_path / "b")
    assert not finished.unfinished and finished.variables == 1
    with pytest.raises(KeyboardInterrupt):
        misocp_bench.shrink(tmp_path / "r", tmp_path / "b", progress=stop_at(3, KeyboardInterrupt))
    assert read_finding(finished.folder) == finished


@pytest.mark.parametrize("target", ["suite", "folder"])
def test_a_crash_on_a_generated_instance_shrinks(target, put_library, cli, tmp_path):
    source = {"suite": put_library.parent / "suite.toml", "folder": put_library}[target]
    body = "assert '\\nQ ' not in open(instance).read(), 'a cone'\nsay(status='other_limit', x=None)"
    cli(
        "run",
        source,
        "-o",
        "r",
        "--solver",
        outside_solver(tmp_path, "s", body),
        "--time-limit",
        9,
        "--only",
        "*P",
    )
    output = cli("shrink", "r", "-o", "out")
    assert "2 variables" in output
    assert output.startswith("out/s-put-p-")  # never in the place of another instance's finding
    assert "AssertionError: a cone" in script_output(next(tmp_path.glob("out/*/")))


@pytest.mark.parametrize("answer", ["echo =unbd=", "echo =infeas="])
def test_a_false_claim_on_an_instance_too_large_to_prove_at_each_step_shrinks(answer, put_library, tmp_path):
    solver = shell_solver(tmp_path, WITH_A_CONE.format(answer))
    misocp_bench.run(put_library, tmp_path / "r", solvers=[solver], time_limit=20, only="*P")
    finding = misocp_bench.shrink(tmp_path / "r", tmp_path / "out")
    assert finding.variables <= 2 and certificate_says(finding.folder) == "optimal"
    assert (finding.folder / "case" / "proof.zip").is_file() and (
        finding.folder / "case" / "instance.cert"
    ).is_file()


def test_scips_script_accepts_the_witness_of_a_cone_on_rows(tmp_path):
    profile = load_profile("scip")
    with runner_until(time.monotonic() + 600, profile, Settings(time_limit=20)) as runner:
        specimen = proved(PLAN, 30)
        trial = runner.run(replace(specimen, bounds=(50.0, 50.0)))  # a false reference makes SCIP wrong
        write_finding(tmp_path / "finding", Dossier(trial, runner, profile, {}, 3))
    assert "SCIP accepts the witness: True at 4.90" in script_output(tmp_path / "finding")


def test_a_large_file_of_the_users_gets_only_the_point_that_refutes_its_claim(tmp_path):
    results = results_of(tmp_path, proved_instance(put()).program, shell_solver(tmp_path, LIES))

    def stop(done, total, label):
        if "now at" in label:
            raise OutOfTime

    finding = misocp_bench.shrink(results, tmp_path / "bugs", progress=stop)
    assert finding.variables > 50 and finding.failure == "false infeasible"
    assert holds_only_a_point(finding.folder / "instance.cert")
