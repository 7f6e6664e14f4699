import gzip
import itertools
import math
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from misocp_bench import InputError, read_cbf, write_cbf
from misocp_bench.certificates.certificate import SCRIPT, SparseLeaf, check_files, check_in_memory
from misocp_bench.certificates.prover import clock, limits, prove, prove_file, proving
from misocp_bench.certificates.prover.attempt import Attempt
from tests.support import cblib
from tests.support.random_programs import agrees, enumerated, program_of, random_program


def proof(program, **options):
    return prove(program, budget=math.inf, **{"max_nodes": 1000, **options})


def box(width, *ranges):
    """Bounds (lower, upper) for the first variables."""
    rows = []
    for variable, (lower, upper) in enumerate(ranges):
        unit = np.eye(width)[variable]
        rows += [("L+", [*unit, -lower]), ("L-", [*unit, -upper])]
    return rows


def knapsack(size=12):
    """Its weights are even and its capacity is odd, so the relaxation is of little help."""
    weights = [2 * (50 + 7 * item % 31) for item in range(size)]
    rows = [*box(size, *[(0, 1)] * size), ("L-", [*weights, -(sum(weights) // 4 * 2 + 1)])]
    best = max(
        total
        for chosen in itertools.product((0, 1), repeat=size)
        if (total := np.dot(chosen, weights)) <= -rows[-1][1][-1]
    )
    return program_of(weights, rows, range(size), sense="max"), best


NORM = program_of([0, 1], [("Q", [0, 1, 0], [7, 0, -3], [0, 0, 4])], [0])
OPTIMA = {
    "a free integer": (NORM, 5),
    "a maximum with a constant": (replace(NORM, sense="max", objective=-NORM.objective, constant=2.5), -2.5),
    "fractional bounds": (program_of([1, -1], box(2, (-2.5, 0), (0, 3.75)), [0, 1]), -5),
    "an upper bound of the program": (
        replace(program_of([-1], [], [0], [("L+", 1)]), upper=np.array([3.5])),
        -3,
    ),
    "no rows and no costs": (program_of([0, 0], [], [0], constant=3.0), 3),
    "equations that fix everything": (program_of([1, 1], [("L=", [1, 2, -1], [2, 1, -1])]), 2 / 3),
    "an equation as two inequalities": (
        program_of([1, 0], [("L+", [3, 7, -1]), ("L-", [3, 7, -1]), ("L-", [0, 1, -1])]),
        -2,
    ),
    "a cycle of inequalities": (
        program_of([1, 0, 0], [("L+", [3, -1, 0, 0], [0, 1, -7, 0], [-3, 0, 7, 0], [0, 0, 1, -1])]),
        7 / 3,
    ),
    "cones of size 1 and 2": (
        program_of([1, 1], [("Q", [1, 0, -1]), ("Q", [0, 1, 0], [1, 0, -4]), ("QR", [1, 0, 0], [0, 1, -2])]),
        4,
    ),
    "a variable twice in a cone": (program_of([-1], [("Q", [0, 2], [1, 0], [1, 0])]), -math.sqrt(2)),
    "a head that is 0": (program_of([1, 1], [("Q", [0, 0, 0], [3, 0, -1], [1, 7, -2])]), 1 / 3 + 5 / 21),
    "a binary at 0 in a perspective cone": (  # 2 z t ≥ (x − 1/3)²
        program_of(
            [10, 0, 1], [*box(3, (0, 1), (0, 4)), ("QR", [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 3, -1])], [0]
        ),
        1 / 3,
    ),
    "a ball that touches a plane": (
        program_of([1, 0], [("Q", [0, 0, 5], [1, 0, 0], [0, 1, 0]), ("L+", [3, 4, -25])]),
        3,
    ),
    "a lopsided cone": (  # y ≥ x² and x ≥ 300
        program_of([0, 1], [("Q", [0, 1, 1], [0, 1, -1], [2, 0, 0]), ("L+", [1, 0, -300])]),
        90_000,
    ),
    "a far side that does not bind": (replace(NORM, upper=np.array([1e25, 1e12])), 5),
    "a flat line of integers": (program_of([0, 0, 1], [("Q", [0, 0, 1, 0], [2, -2, 0, -1])], [0, 1]), 1),
    "2x = 3y": (program_of([1, 0], [("L=", [2, -3, 0]), ("L+", [0, 1, -1])], [0, 1]), 3),
}
INFEASIBLE = {
    "an empty row": program_of([1], [("L+", [0, -1])]),
    "bounds with no integer between": program_of([1], box(1, (0.25, 0.75)), [0]),
    "a ball with no lattice point": program_of([1, 1], [("Q", [0, 0, 1], [2, 0, -1], [0, 2, -1])], [0, 1]),
    "parity": program_of([0, 0], [("L=", [2, 4, -1])], [0, 1]),
    "parity, with an objective that is bounded": program_of(
        [1, 0, 0], [("L=", [6, 4, -10, -1])], [0, 1, 2], [("L+", 1), ("F", 2)]
    ),
    "parity in a wide box": program_of(
        [1, 0], [("L=", [2, 4, -1]), *box(2, (-1e5, 1e5), (-1e5, 1e5))], [0, 1]
    ),
    "parity through a continuous variable": program_of(
        [0, 0, 0], [("L=", [2, 0, -1, 0], [0, 4, 1, -1])], [0, 1]
    ),
    "a strip, with a ray": program_of([1, 1], [("L+", [3, -3, -1]), ("L-", [3, -3, -2])], [0, 1]),
}
UNBOUNDED = {
    "an empty column": program_of([1], []),
    "along an equation of integers": program_of([1, 0], [("L=", [5, -7, -1])], [0, 1]),
    "along a cone's boundary": program_of(
        [0, 0, -1], [("Q", [0, 0, 5, 0], [1, 0, 0, 0], [0, 1, 0, 0]), ("L+", [3, 4, -25, 0])], [0]
    ),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_an_optimum_is_proved(name):
    program, optimum = OPTIMA[name]
    result = proof(program)
    assert (result.status, result.shortfall) == ("optimal", "")
    assert result.lower - 1e-14 <= optimum <= result.upper + 1e-14


@pytest.mark.parametrize("name", INFEASIBLE)
def test_infeasibility_is_proved(name):
    result = proof(INFEASIBLE[name])
    assert result.status == "infeasible"
    assert all(step.empty for step in result.certificate.tree if isinstance(step, SparseLeaf))


@pytest.mark.parametrize("name", UNBOUNDED)
def test_unboundedness_is_proved(name):
    assert proof(UNBOUNDED[name]).status == "unbounded"


def test_forms_are_used_only_where_plain_splits_do_not_end():
    assert proof(INFEASIBLE["parity"]).certificate.forms in [({0: 1, 1: 2},), ({0: -1, 1: -2},)]
    assert proof(INFEASIBLE["a ball with no lattice point"]).certificate.version == 1


def test_random_programs_are_settled_as_enumeration_has_them():
    statuses, compared = Counter(), 0
    for seed in range(100):
        program = random_program(seed)
        result = proof(program)
        statuses[result.status] += 1
        least = enumerated(program)
        if result.settled and least is not None:
            assert agrees(result, least), seed
            compared += 1
    assert statuses.keys() == {"optimal", "infeasible", "unbounded"}
    assert compared >= 40


@pytest.mark.parametrize("exponents", [(-300, 0), (0, 30), (0, 300)])
def test_numbers_of_any_size_give_a_result(exponents):
    for seed in range(12):
        program, chance = random_program(seed), np.random.default_rng(seed)
        matrix = program.matrix.copy()
        matrix.data *= 10.0 ** chance.choice(exponents, matrix.nnz)
        offset = program.offset * 10.0 ** chance.choice(exponents, program.row_count)
        result = proof(replace(program, matrix=matrix, offset=offset), max_nodes=10)
        assert result.settled != bool(result.shortfall)
        assert "checker refuses" not in result.shortfall


def test_what_no_certificate_can_show_ends_with_a_point_and_the_cause():
    parabola = program_of([1, 0], [("QR", [0, 0, 1], [0, 1, 0], [1, 0, 0])])  # unbounded, with no ray
    result = proof(parabola)
    assert (result.status, result.lower) == ("bounds", -math.inf)
    assert "exact ray" in result.shortfall


def test_at_the_limit_on_nodes_the_bounds_are_true_and_repeatable():
    program, best = knapsack()
    first, second = (proof(program, max_nodes=120) for _ in range(2))
    assert first.status == "bounds" and "120 nodes" in first.shortfall
    assert -math.inf < first.lower <= best <= first.upper < math.inf
    assert (first.lower, first.upper, first.nodes) == (second.lower, second.upper, second.nodes)
    assert check_in_memory(first.certificate, program).upper == first.upper


def test_a_start_is_the_first_point():
    program, _ = knapsack()
    assert proof(program, max_nodes=1).lower == -math.inf
    assert proof(program, max_nodes=1, start=np.eye(12)[0] + 1e-7).lower == 100
    assert proof(program, max_nodes=1, start=np.ones(12)).lower == -math.inf  # it is too heavy


def test_the_budget_ends_the_search_and_progress_is_told(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: next(ticks) / 100))
    program, best = knapsack()
    labels = []
    result = prove(program, budget=10, progress=lambda done, total, label: labels.append(label))
    assert result.status == "bounds" and "budget of 10 s" in result.shortfall
    assert result.lower <= best <= result.upper < math.inf
    assert next(ticks) / 100 <= 10.5
    assert labels and all(label.startswith("between") for label in labels)


def test_a_budget_of_nothing_gives_a_cause():
    result = prove(knapsack()[0], budget=0)
    assert not result.settled and "budget" in result.shortfall


def test_the_limit_on_memory_ends_the_search(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ENTRIES", 1000)
    result = proof(knapsack()[0])
    assert result.status == "bounds" and "memory" in result.shortfall
    assert len(result.certificate.tree) < 30


def test_a_program_that_is_too_large_is_refused_before_the_work(tmp_path):
    width = proving.MAX_SIZE + 1
    program = replace(program_of([0], []), objective=np.zeros(width), matrix=sparse.csr_array((0, width)))
    result = prove(program)
    assert (result.status, result.certificate, result.nodes) == ("unknown", None, 0)
    assert f"at most {proving.MAX_SIZE:,}" in result.shortfall
    with pytest.raises(InputError, match="no certificate to write"):
        result.write(tmp_path / "a.cbf", tmp_path / "a.cert")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "options",
    [{"budget": -1}, {"budget": math.nan}, {"max_nodes": -1}, {"start": [0]}, {"start": [0, math.nan]}],
)
def test_bad_arguments_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        prove(NORM, **options)


def test_nothing_counts_that_the_checker_refuses(monkeypatch, tmp_path):
    monkeypatch.setattr(Attempt, "point", lambda attempt: np.array([0, 4], dtype=object))
    write_cbf(NORM, tmp_path / "a.cbf")
    for result in (proof(NORM), prove_file(tmp_path / "a.cbf", tmp_path / "a.cert")):
        assert (result.status, result.upper, result.certificate) == ("unknown", math.inf, None)
        assert "checker refuses" in result.shortfall
    assert not (tmp_path / "a.cert").exists()


def test_the_written_files_pass_the_script(tmp_path):
    proof(INFEASIBLE["parity"]).write(tmp_path / "a.cbf", str(tmp_path / "a.cert.gz"))
    command = [sys.executable, SCRIPT, tmp_path / "a.cbf", tmp_path / "a.cert.gz"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.split()[-1] == "infeasible"


def test_a_file_is_proved_as_it_is(tmp_path):
    write_cbf(NORM, tmp_path / "a.cbf")
    result = prove_file(tmp_path / "a.cbf", tmp_path / "a.cert.gz")
    assert gzip.decompress((tmp_path / "a.cert.gz").read_bytes()).startswith(b"certificate 1")
    assert result.status == check_files(tmp_path / "a.cbf", tmp_path / "a.cert.gz").status == "optimal"


@pytest.mark.parametrize("name", ["estein4_A", "classical_20_0", "pp-n10-d10000", "clay0203h"])
def test_cblib_has_its_published_value(name):
    path = cblib.FOLDER / f"{name}.cbf.gz"
    if not path.exists():
        pytest.skip("the files of CBLIB are not there")
    result = proof(read_cbf(path))
    assert result.status == "optimal"
    assert cblib.distance_to_published(result, cblib.sources()[path]) <= cblib.PUBLISHED_TOLERANCE
