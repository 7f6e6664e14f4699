"""The open solvers, and SCIP's reader of .nl files, on 200 tiny programs with enumerated optima."""

import shutil
from collections import Counter

import pytest

from misocp_bench.adapters.profile import load_profile
from misocp_bench.harness.process.pool import Wardens
from tests.support.tiny_programs import run_on, scips_optimum_of_nl, tiny_program

SEEDS = range(200)


def test_scip_finds_each_optimum_in_our_nl_files(tmp_path):
    missed = []
    for seed in SEEDS:
        program, optimum = tiny_program(seed)
        found = scips_optimum_of_nl(program, tmp_path / "tiny.nl")
        if found != pytest.approx(optimum, rel=1e-4, abs=1e-4):
            missed.append((seed, found, optimum))
    assert not missed


@pytest.mark.parametrize("solver", ["ecos", "shot", "bonmin", "bonmin-bb"])
def test_an_open_solver_solves_95_of_100(solver):
    if solver.startswith("bonmin") and not shutil.which("bonmin"):
        pytest.skip("Bonmin is not on the PATH")
    profile = load_profile(solver)
    wardens = Wardens()
    verdicts = Counter()
    for seed in SEEDS:
        outcome = run_on(profile, *tiny_program(seed), wardens)
        run = outcome.run
        verdicts[str(run.verdict)] += 1
        if run.verdict not in ("solved", "inexact"):
            print(f"\n{solver}, seed {seed}: {run.verdict} ({run.native_status}): {run.reason}")
        if run.verdict == "wrong":  # so that a reader can confirm it
            print(*outcome.log.decode(errors="replace").strip().splitlines()[-12:], sep="\n")
    print(f"\n{solver}: {dict(verdicts)}")
    assert verdicts["solved"] + verdicts["inexact"] >= 0.95 * len(SEEDS)
