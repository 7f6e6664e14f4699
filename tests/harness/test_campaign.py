import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import misocp_bench
from misocp_bench import InputError, read_results
from tests.support import PUT_VALUE, outside_solver

# Logs its process, and hangs on its third run while the file `block` exists
BLOCKING = """
    with open(%r, "a") as file:
        print(os.getpid(), file=file)
    if len(open(file.name).readlines()) == 3 and os.path.exists(file.name + ".block"):
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        time.sleep(600)
    say()
"""


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def blocked(library, tmp_path):
    """Starts a campaign of five runs, and returns once its third solver hangs."""
    started, processes = tmp_path / "started", []
    started.touch()
    started.with_suffix(".block").touch()
    profile = outside_solver(tmp_path, "s", BLOCKING % str(started))
    words = [
        "run",
        library,
        "-o",
        tmp_path / "r",
        "--solver",
        profile,
        "--only",
        "*P",
        "--time-limit",
        "100",
        "--seeds",
        "5",
    ]

    def start(*more):
        command = [sys.executable, "-m", "misocp_bench", *words, *more]
        processes.append(subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True))
        wait_for(lambda: len(started.read_text().split()) >= 3)
        return processes[0], int(started.read_text().split()[2]), words

    yield start
    for process in processes:
        process.kill()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_killed_campaign_leaves_no_process_and_goes_on(number, blocked, cli, tmp_path):
    campaign, solver, words = blocked()
    wait_for(lambda: len(read_results(tmp_path / "r")) == 2)
    assert "another misocp-bench command" in cli(*words, code=2)
    os.killpg(campaign.pid, number)
    assert b"Traceback" not in campaign.communicate(timeout=60)[1]
    wait_for(lambda: is_gone(solver))
    with (tmp_path / "r" / "results.csv").open("a") as file:
        file.write("put_P,s,4,fal")  # a row cut short
    assert "Over the seeds" in cli(*words)
    assert [(run.seed, run.verdict) for run in read_results(tmp_path / "r")] == [
        (n, "solved") for n in range(5)
    ]
    assert len((tmp_path / "started").read_text().split()) == 6


def test_the_next_run_removes_the_temporary_folders_of_a_killed_one(blocked, cli, tmp_path, monkeypatch):
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr("tempfile.tempdir", str(temporary))
    campaign, solver, words = blocked("--jobs", "2")
    campaign.kill()
    wait_for(lambda: is_gone(solver) and any(not (left / "scratch").exists() for left in temporary.iterdir()))
    cli(*words, "--seeds", 1)  # this run is stored already
    assert not list(temporary.iterdir())


def test_only_an_unchanged_run_counts_as_finished(library, tmp_path):
    profile = outside_solver(tmp_path, "s", "print(time.time()); say()")

    def log(**changes):
        settings = {"solvers": profile, "only": "*P", "time_limit": 9} | changes
        (run,) = misocp_bench.run(library, tmp_path / "r", **settings)
        return (tmp_path / "r" / run.log).read_text()

    logs = [log()]
    assert log() == log(tolerance="strict") == logs[0]
    logs += [log(time_limit=8), log(gap=0.01), log(threads=2), log(memory_limit=1), log()]
    outside_solver(tmp_path, "s", "print(time.time(), 'a new build'); say()")
    logs.append(log())
    (tmp_path / "other.toml").write_text((library.parent / "s.toml").read_text() + "environment.A = '1'")
    logs.append(log(solvers=tmp_path / "other.toml"))
    assert len(set(logs)) == len(logs) and len(read_results(tmp_path / "r")) == 1
    assert len(read_results(tmp_path / "r" / "replaced.csv")) == len(logs) - 1


def test_a_changed_file_is_run_again_and_a_solu_file_judges(library, tmp_path):
    (folder := tmp_path / "files").mkdir()
    (folder / "a.cbf").write_bytes((library / "put_P.cbf").read_bytes())
    (folder / "exp.cbf").write_text("VER\n2\nOBJSENSE\nMIN\nVAR\n3 1\nEXP 3\n")

    def verdict(**more):
        with pytest.warns(UserWarning, match="left out .*exp.cbf, line 7"):
            return misocp_bench.run(folder, tmp_path / "r", solvers="scip", time_limit=20, **more)[0].verdict

    assert verdict() == "unverified"
    (folder / "known.solu").write_text(f"=opt= a {PUT_VALUE}\n")
    assert (verdict(), verdict(relax=True)) == ("solved", "unverified")
    (folder / "a.cbf").write_text(
        (folder / "a.cbf").read_text().replace("OBJACOORD\n1\n0 1.0", "OBJACOORD\n1\n0 0.5")
    )
    assert verdict() == "wrong"
    with pytest.raises(InputError, match="EXP"):
        misocp_bench.run(folder / "exp.cbf", tmp_path / "r", solvers="scip", time_limit=1)


def test_jobs_run_side_by_side(library, tmp_path):
    body = "open(str(os.getpid()) + '.here', 'w')\nwhile sum('.here' in n for n in os.listdir()) < 2: pass\nsay()"
    profile = outside_solver(tmp_path, "s", body)
    runs = misocp_bench.run(
        library, tmp_path / "r", solvers=profile, only="*P", time_limit=30, seeds=2, jobs=2
    )
    assert [run.verdict for run in runs] == ["solved", "solved"]


@pytest.fixture
def cluster():
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        yield local


def test_a_worker_that_dies_costs_only_a_retry(blocked, cluster, tmp_path):
    campaign, solver, _ = blocked("--scheduler", cluster.scheduler_address)
    assert psutil.Process(solver).cwd() != str(tmp_path)  # the worker has its own copy of the profile's files
    psutil.Process(solver).parent().parent().kill()
    assert campaign.wait(90) == 0 and is_gone(solver)
    assert [(run.seed, run.verdict) for run in read_results(tmp_path / "r")] == [
        (n, "solved") for n in range(5)
    ]


def test_a_killed_campaign_leaves_no_solver_on_the_cluster(blocked, cluster, cli, tmp_path):
    campaign, solver, words = blocked("--scheduler", cluster.scheduler_address)
    campaign.kill()
    wait_for(lambda: is_gone(solver))
    cli(*words, "--solver", "scip", "--seeds", 2, "--scheduler", cluster.scheduler_address)
    assert {run.verdict for run in read_results(tmp_path / "r")} == {"solved"}
