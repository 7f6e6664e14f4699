"""Every PF instance of `benchmark2`, and 100 random cases, must be certified `optimal`."""

import gzip
import time
from dataclasses import replace

import numpy as np
import pytest

from misocp_bench import load_suite, write_cbf
from misocp_bench.certificates.certificate import check_files, write_certificate
from misocp_bench.families.frictions.random_cases import random_case
from tests.support import near, proved

INSTANCES = [instance for instance in load_suite("benchmark2").instances if instance.problem == "PF"]


def certified(case, formulation, folder):
    """What the checker says, after its ends have been compared with the verifier's. Prints the cost."""
    one = proved(case, "PF", formulation)
    instance, path = folder / "a.cbf", folder / "a.cert.gz"
    write_cbf(one.program, instance)
    start = time.process_time()
    point = one.proof.certificate("PF", formulation, one.program).point
    bound = one.proof.costly_bound("PF", formulation, one.program)
    write_certificate(replace(bound, point=point), one.program, path)
    made = time.process_time()
    shown = check_files(instance, path)
    checked = time.process_time()
    lines = gzip.decompress(path.read_bytes()).count(b"\n")
    print(
        f"{case.name}, {formulation}: {len(bound.lemmas):,} lemmas, {lines:,} lines, {path.stat().st_size / 1e6:.2f} MB, "
        f"CPU seconds {made - start:.1f} to make and {checked - made:.1f} to check: {shown.line}"
    )
    assert near(shown.lower, one.entry.lower, 1e-9) and near(shown.upper, one.entry.upper, 1e-9)
    return shown


@pytest.mark.parametrize("instance", INSTANCES, ids=lambda instance: instance.name)
def test_benchmark2(instance, tmp_path):
    assert certified(instance.case, instance.formulation, tmp_path).status == "optimal"


def test_random_cases(figures, goal, tmp_path):
    statuses = []
    for seed in range(100):
        case = random_case(np.random.default_rng(seed), f"random-{seed}", (7, 21, 40)[seed % 3])
        formulation = "perspective" if case.frictions.impact and seed % 2 else "plain"
        statuses.append(certified(case, formulation, tmp_path).status)
    figures["PF certified"] = statuses.count("optimal")
    goal("PF, 100 random cases: certified optimal", "PF certified", None, least=100)
    assert set(statuses) == {"optimal"}
