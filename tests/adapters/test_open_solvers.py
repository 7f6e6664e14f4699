"""SHOT, ECOS and Bonmin, and profiles with the format nl."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import misocp_bench
from misocp_bench.adapters.profile import load_profile
from misocp_bench.conic.builder import ProgramBuilder
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.solver_checks import market_split
from tests.support import needs_bonmin
from tests.support.tiny_programs import run_on, tiny_program

BONMINS = [pytest.param(name, marks=needs_bonmin) for name in ("bonmin", "bonmin-bb")]


@pytest.mark.parametrize("solver", ["shot", "ecos", *BONMINS])
def test_a_sample_of_tiny_programs(solver):
    profile, wardens = load_profile(solver), Wardens()
    for seed in range(2):
        run = run_on(profile, *tiny_program(seed), wardens).run
        assert run.verdict in ("solved", "inexact"), (seed, run.reason)
        assert run.cone_form == ("" if solver == "ecos" else "split")


@pytest.mark.parametrize("solver", ["shot", *BONMINS])
def test_a_limit_gives_a_bound(solver):
    # The short limit leaves room before the kill for Bonmin, which counts CPU time.
    run = run_on(load_profile(solver), market_split(), 0.0, time_limit=0.2).run
    assert (run.status, run.verdict, run.killed) == ("time_limit", "limit", False), run.reason
    assert run.nodes is not None and run.bound == pytest.approx(0, abs=1e-5)


def norm_of_3_and_4():
    builder = ProgramBuilder()
    head, tail = builder.cone("s", "y", 2)
    builder.equal("fixed", {tail: np.eye(2)}, [3, 4])
    return builder.finish("min", {head: 1})


@pytest.mark.parametrize(("form", "verdict"), [("smooth", "inexact"), ("norm", "wrong")])
def test_what_our_cone_form_allows_is_not_the_solvers_fault(form, verdict, tmp_path):
    (tmp_path / "edge.py").write_text(
        "def solve(request): return {'status': 'optimal', 'x': [4.99998, 3, 4]}"
    )
    (tmp_path / "edge.toml").write_text(f'function = "edge.py:solve"\nformat = "nl"\ncone_form = "{form}"')
    run = run_on(load_profile(tmp_path / "edge.toml"), norm_of_3_and_4(), 5.0, tolerance="strict").run
    assert run.verdict == verdict, run.reason


def one_integer(sense, least):
    builder = ProgramBuilder()
    amount = builder.variables("amount", 1, nonnegative=True)
    builder.at_least("least", {amount: 1}, least)
    return replace(builder.finish(sense, {amount: 1}), integer=np.array([True]))


def test_ecos_is_not_accused_of_its_own_bounds_on_integers():
    profile = load_profile("ecos")
    unbounded = run_on(profile, one_integer("max", 2), math.inf).run
    assert unbounded.verdict == "limit" and "within ±8,388,608" in unbounded.reason
    assert run_on(profile, one_integer("min", 1e7), 1e7).run.verdict == "unavailable"


def test_an_option_file_is_filled_in_and_lies_in_the_runs_own_folder(library, tmp_path):
    (tmp_path / "show.py").write_text(
        "import json, os, sys\n"
        "print(json.dumps([open('my.opt').read(), os.listdir(), os.path.basename(sys.argv[1])]))"
    )
    (tmp_path / "my.opt").write_text("a file of the user's, which stays as it is")
    (tmp_path / "mine.toml").write_text(
        'command = ["{python}", "show.py", "{answer}"]\nformat = "nl"\n'
        'option_file = {name = "my.opt", text = "sec {time_limit} gap {gap} seed {seed}"}'
    )
    (run,) = misocp_bench.run(
        library,
        tmp_path / "r",
        solvers=tmp_path / "mine.toml",
        only="*P",
        time_limit=9,
        gap=0.01,
        first_seed=4,
    )
    text, files, answer = json.loads((tmp_path / "r" / run.log).read_text())
    assert (text, sorted(files), answer) == (
        "sec 9 gap 0.01 seed 4",
        ["instance.nl", "my.opt"],
        "instance.sol",
    )
    assert (tmp_path / "my.opt").read_text().startswith("a file of the user's")


def test_a_solver_that_leaves_no_sol_file_is_told_of_ampls_flag(cli, tmp_path):
    (tmp_path / "draft.toml").write_text('command = ["true", "{instance}"]\nformat = "nl"')
    assert "the argument -AMPL" in cli("solvers", "draft.toml", code=1)
