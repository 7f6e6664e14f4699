from dataclasses import fields, replace
from fractions import Fraction

import numpy as np
import pytest

from misocp_bench.certificates.certificate import (
    NotCertified,
    Split,
    check_in_memory,
    read_certificate,
    write_certificate,
)
from misocp_bench.families.frictionless import certificate as maker
from misocp_bench.families.frictionless.assembly import FORMULATIONS, PROBLEMS
from misocp_bench.families.frictionless.points import branch_probabilities
from misocp_bench.families.frictionless.random_cases import random_parts
from misocp_bench.families.frictionless.verifier import Verifier
from misocp_bench.families.market.model import Option, Quote
from misocp_bench.library.build import prove_case
from misocp_bench.library.instance import Instance
from tests.support import near, proved, put

HEDGES = (Quote("call", 100, 180, 7.0, 8.0), Quote("put", 95, 360, 4.0, 5.5))
FIRM = Quote("call", 100, 180, 7.5, 7.5)
SPLITTING = put((5, 5), rate=0.033, claim=Option("put", 80.0, 360), sharpe=0.63, volatility=0.019)


def made(one, program=None):
    return one.proof.certificate(one.entry.problem, one.entry.formulation, program or one.program)


def assert_certified(one):
    shown = check_in_memory(certificate := made(one), one.program)
    assert shown.status == one.entry.status
    if shown.status == "optimal":
        assert near(shown.lower, one.entry.value, 1e-7) and near(shown.upper, one.entry.value, 1e-7)
    return certificate


@pytest.mark.parametrize(
    "case",
    [
        put((5, 4), quotes=HEDGES),
        put((5, 4), quotes=HEDGES, rate=0.05),
        put((5, 4), quotes=(FIRM, HEDGES[1])),
        put((4, 3), sharpe=0.1),
        put((3, 3), quotes=(Quote("call", 100, 360, 60.0, 61.0),)),
        put((1, 3), drift=0.0),
        put((3, 3), claim=Option("put", 1.0, 180)),
    ],
    ids=["hedged", "early", "bid = ask", "below critical", "arbitrage", "no move", "worthless"],
)
def test_every_problem_is_certified(case):
    for one in prove_case([Instance(case, problem, form) for problem in PROBLEMS for form in FORMULATIONS]):
        assert_certified(one)


def test_random_cases_are_certified():
    for seed in range(8):
        for part in random_parts(np.random.default_rng(seed), "random"):
            assert_certified(proved(*part))


def test_random_cases_that_need_splits_are_certified():
    random, splits = np.random.default_rng(0), 0
    for formulation in FORMULATIONS * 3:
        claim = Option("put", random.uniform(78, 82), 360)
        case = replace(
            SPLITTING, claim=claim, sharpe=random.uniform(0.55, 0.7), rate=random.uniform(0.03, 0.04)
        )
        splits += sum(
            isinstance(step, Split) for step in assert_certified(proved(case, "P", formulation)).tree
        )
    assert splits >= 3


def test_an_open_instance_gets_its_bounds_and_a_relaxation_its_optimum():
    one = proved(SPLITTING, budget=0)
    shown = check_in_memory(made(one), one.program)
    assert (one.entry.status, shown.status) == ("open", "bounds")
    assert near(shown.lower, one.entry.lower, 1e-9) and near(shown.upper, one.entry.upper, 1e-9)
    shown = check_in_memory(made(one, relaxed := one.program.relaxed()), relaxed)
    assert shown.status == "optimal" and near(shown.upper, one.entry.relaxed_upper, 1e-9)


def test_a_measure_that_the_file_cuts_off_is_moved_inside():
    one = proved(SPLITTING, "DL")
    offset = one.program.offset.copy()
    proof = one.proof.contents
    tighter = replace(proof, market=replace(proof.market, sharpe=0.63 - 1e-9))
    offset[one.program.row_blocks["sharpe"].start] = -tighter.market.sharpe
    program = replace(one.program, offset=offset)
    steps = branch_probabilities(Verifier(proof.market), proof.measures[0])
    assert maker.measure_point(tighter.market, steps, False, program) is None
    certificate = maker.exact_certificate(tighter, PROBLEMS["DL"], False, program, branch=False)
    assert check_in_memory(certificate, program).status == "optimal"


@pytest.mark.parametrize(
    ("branching", "days", "volatility", "formulation"),
    [((2,), (0, 90), 0.01, "scaled"), ((2, 2), (0, 180, 360), 0.022, "paper")],
)
def test_du_is_feasible_as_written_since_version_2(branching, days, volatility, formulation):
    case = put(branching, days=days, drift=0.0, volatility=volatility, claim=Option("put", 120.0, days[-1]))
    assert_certified(one := proved(case, "DU", formulation))
    with pytest.raises(NotCertified, match=r"version 1 .* infeasible; delete the file"):
        made(one, one.proof.program("DU", formulation, 1))


def test_a_firm_quote_on_a_large_tree_is_refused_with_the_cause():
    one = proved(put((50, 10, 10), quotes=(Quote("put", 95, 360, 5.5, 5.5),), probability_floor=1e-3), "DL")
    with pytest.raises(NotCertified, match=r"bid = ask.*longer numbers"):
        made(one)


def test_a_certificate_reads_back(tmp_path):
    one = proved(SPLITTING)
    certificate = made(one)
    certificate.tree[-1].upper[1] = Fraction(-1, 3)
    write_certificate(certificate, one.program, tmp_path / "a.gz")
    again = read_certificate(tmp_path / "a.gz", one.program)
    assert list(again.point) == list(certificate.point) and len(again.tree) > 1
    for step, read in zip(certificate.tree, again.tree, strict=True):
        for field in fields(step):
            assert np.array_equal(getattr(step, field.name), getattr(read, field.name))
