"""What differs on a Dask cluster. Workers that die are in test_campaign.py."""

import bz2
import json
import os
import pickle

import psutil
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin

import misocp_bench
from misocp_bench import InputError


class GraphSizes(SchedulerPlugin):
    name, largest = "graph sizes", 0

    def update_graph(self, scheduler, *, tasks, **more):
        self.largest = max(self.largest, *(len(pickle.dumps(scheduler.tasks[key].run_spec)) for key in tasks))


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        yield local


def run_there(cluster, targets, profile, **more):
    address = cluster.scheduler_address
    return misocp_bench.run(
        targets, profile.parent / "r", solvers=profile, time_limit=30, scheduler=address, **more
    )


def test_the_environment_the_memory_share_and_the_size_of_a_task(cluster, library, tmp_path):
    cluster.scheduler.add_plugin(sizes := GraphSizes())
    (tmp_path / "large.cbf").write_text((library / "put_P.cbf").read_text() + "# filling\n" * 10**5)
    command = ["sh", "-c", "echo ${MALLOC_TRIM_THRESHOLD_:-unset} $0", "{memory_limit}"]
    (tmp_path / "s.toml").write_text(f"command = {json.dumps(command)}")
    (run,) = run_there(cluster, tmp_path / "large.cbf", tmp_path / "s.toml")
    threshold, limit = (tmp_path / "r" / run.log).read_text().split()
    assert threshold == "unset" and 0 < sizes.largest < 10**4
    assert float(limit) == pytest.approx(0.8 * psutil.virtual_memory().total / 2**30 / 2, rel=1e-4)


def test_a_run_is_done_again_when_the_workers_solver_changes(cluster, library, tmp_path):
    (program := tmp_path / "bin" / "only-on-the-workers").parent.mkdir()
    with Client(cluster) as client:
        client.run(lambda path: os.environ.update(PATH=path), f"{program.parent}:{os.environ['PATH']}")
    (tmp_path / "s.toml").write_text(f'command = ["{program.name}"]')

    def log(build):
        program.write_text(f"#!/bin/sh\necho {build} $$")
        program.chmod(0o755)
        (run,) = run_there(cluster, library, tmp_path / "s.toml", only="*P")
        return (tmp_path / "r" / run.log).read_text()

    assert log("old") == log("old") and log("new").startswith("new")


def test_a_parameter_that_only_the_workers_can_refuse_stops_the_run(cluster, library, tmp_path, monkeypatch):
    monkeypatch.setattr("misocp_bench.harness.campaign.check_parameters", lambda profile: None)
    (tmp_path / "s.toml").write_text('adapter = "scip"\nparameters.no_such = 1')
    with pytest.raises(InputError, match="refuses the parameter no_such"):
        run_there(cluster, library, tmp_path / "s.toml", only="*P")


def test_a_worker_gives_the_solver_the_file_as_written(cluster, tmp_path):
    text = "Maximize\n obj: apples\nSubject To\n most: apples <= 4\nEnd\n"
    (tmp_path / "m.lp.bz2").write_bytes(bz2.compress(text.encode()))
    command = ["sh", "-c", 'cat "$0"; echo apples 4 > "$1"', "{instance}", "{answer}"]
    (tmp_path / "s.toml").write_text(f'command = {json.dumps(command)}\nreads = ["lp"]')
    (run,) = run_there(cluster, tmp_path / "m.lp.bz2", tmp_path / "s.toml", as_written=True)
    assert run.as_written and run.point_objective == 4
    assert (tmp_path / "r" / run.log).read_text() == text
