"""How much the prover settles, and its CPU time against that of SCIP's uncertified solve to the same gap.

The prover's time includes writing and checking the certificate. SCIP's leaves out reading the file.
"""

import contextlib
import math
import statistics
import time

import pytest

from misocp_bench import read_cbf, write_mps
from misocp_bench.adapters.answer import Request
from misocp_bench.adapters.profile import load_profile
from misocp_bench.certificates.prover import prove
from tests.support.cblib import PUBLISHED_TOLERANCE, distance_to_published, sources
from tests.support.random_programs import agrees, enumerated, random_program

GAP, SHIFT = 1e-7, 1.0
EASY_FILES = {path: row for path, row in sources().items() if row["trial_at_25_seconds"] == "optimal"}


def timed_proof(program, budget):
    start = time.process_time()
    result = prove(program, budget=budget)
    return result, time.process_time() - start


def scip_seconds(program, folder, time_limit):
    """With the settings of the built-in profile."""
    profile = load_profile("scip")
    write_mps(program, folder / "instance.mps")
    instance = str(folder / "instance.mps")
    request = Request(
        instance=instance,
        variables=program.variable_count,
        time_limit=time_limit,
        gap=GAP,
        parameters=profile.table.parameters,
    )
    adapter = profile.adapter
    model = adapter.read(adapter.configured(request), instance)
    model.hideOutput()
    start = time.process_time()
    with contextlib.suppress(Exception):  # SCIP raises one on numerical trouble; its time until then counts
        model.optimize()
    return time.process_time() - start


def shifted_mean(times):
    return statistics.geometric_mean(seconds + SHIFT for seconds in times) - SHIFT


@pytest.mark.skipif(not EASY_FILES, reason="the files of CBLIB are not there")
def test_time_on_cblib(tmp_path, figures, goal):
    goal("prover: time on 12 files of CBLIB, against SCIP", ("cblib", "prover"), ("cblib", "scip"), most=1)
    prove(random_program(0))  # loads what is imported on first use
    ours, scips = [], []
    for path, row in EASY_FILES.items():
        program = read_cbf(path)
        result, seconds = timed_proof(program, budget=120)
        assert result.status == "optimal", path.name
        assert distance_to_published(result, row) <= PUBLISHED_TOLERANCE, path.name
        ours.append(seconds)
        scips.append(scip_seconds(program, tmp_path, time_limit=120))
        print(f"{path.name:30} prover {ours[-1]:6.2f} s, SCIP {scips[-1]:6.2f} s")
    figures["cblib", "prover"] = shifted_mean(ours)
    figures["cblib", "scip"] = shifted_mean(scips)


def test_time_on_tiny_programs(tmp_path, figures, goal):
    goal("prover: median time on tiny programs, against SCIP", ("tiny", "prover"), ("tiny", "scip"), most=10)
    ours, scips = [], []
    for seed in range(300):  # by turns, so that a change in the machine's speed meets both
        program = random_program(seed)
        ours.append(timed_proof(program, budget=2)[1])
        scips.append(scip_seconds(program, tmp_path, time_limit=2))
    figures["tiny", "prover"] = statistics.median(ours)
    figures["tiny", "scip"] = statistics.median(scips)


def test_random_programs_are_settled(figures, goal):
    goal("prover: per cent of 2,000 random programs settled", ("random", "settled"), None, least=99)
    seeds = range(10_000, 12_000)
    settled = compared = 0
    for seed in seeds:
        program = random_program(seed)
        result = prove(program, budget=math.inf, max_nodes=2000)
        settled += result.settled
        least = enumerated(program) if result.settled else None
        if least is not None:
            assert agrees(result, least), seed
            compared += 1
    print(f"{settled} settled, of which {compared} were enumerated")
    assert compared > len(seeds) / 3
    figures["random", "settled"] = 100 * settled / len(seeds)
