import math
from dataclasses import replace

import clarabel
import numpy as np
import pytest
from scipy import sparse

from misocp_bench import clarabel_form
from misocp_bench.certificates import general
from misocp_bench.certificates.certificate import Certificate, NotCertified, check_in_memory
from misocp_bench.certificates.general import bounding_leaf, feasible_point, improving_ray
from misocp_bench.certificates.prover import barrier, elimination
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.floats import FloatSystem
from misocp_bench.certificates.prover.standard_form import StandardForm
from misocp_bench.conic.program import Cones, ConicProgram
from tests.support.random_programs import program_of, random_program

ENTANGLED = program_of([1, 0], [("L=", [1, 2, -1], [2, 1, -1])])
BALL = program_of([3, 4], [("Q", [0, 0, 1], [1, 0, 0], [0, 1, 0])])


def exact_value(program, near):
    return check_in_memory(Certificate(feasible_point(program, np.array(near, dtype=float))), program).upper


def test_equations_that_cannot_be_mended_one_at_a_time_are_solved():
    assert exact_value(ENTANGLED, [0.333334, 0.333333]) == pytest.approx(1 / 3, abs=1e-15)


def test_a_point_outside_a_ball_is_pulled_in():
    assert -5 <= exact_value(BALL, [-0.600001, -0.800001]) <= -5 + 1e-6


def test_a_point_near_an_apex_is_put_on_it():
    """2 z t ≥ x² with z = 0 passes by tolerance at x = 1e-4, which is 0 in truth."""
    cone = ("QR", [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0])
    assert exact_value(program_of([0, 1, -1], [cone], [0]), [1e-9, 2, 1e-4]) == 2


def test_the_objective_stays_near_where_mending_a_head_would_move_it_far():
    cone = ("QR", [0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0])
    assert exact_value(program_of([1, 0, 0], [cone, ("L-", [0, 1, 0, -1])]), [1, 1e-12, 1e-4]) < 1.001


@pytest.mark.parametrize("near", [[1, 0.5], [0, math.nan], [math.inf, 0]])
def test_it_gives_up_on_integers_that_have_no_point(near):
    program = program_of([0, 1], [("Q", [0, 0, 1], [2, 0, 0], [0, 1, 0])], [0])
    with pytest.raises(NotCertified):
        feasible_point(program, np.array(near))


def test_noisy_solutions_of_random_programs_become_exact_and_stay_near():
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    tried = 0
    for seed in range(60):
        program = replace(random_program(seed).relaxed(), sense="min")
        solution = clarabel_form(program).solver(settings).solve()
        if str(solution.status) == "Solved":
            near = solution.x + np.random.default_rng(seed).uniform(-1e-6, 1e-6, program.variable_count)
            assert exact_value(program, near) == pytest.approx(program.value(near), abs=1e-3), seed
            tried += 1
    assert tried >= 30


def ring(size):
    """x[j] + x[j + 1] = 2/3 around a ring, and x ≥ 0."""
    matrix = sparse.csr_array(
        3 * (sparse.eye_array(size) + sparse.eye_array(size, k=1) + sparse.eye_array(size, k=1 - size))
    )
    cones = Cones([("L+", size)]), Cones([("L=", size)])
    return ConicProgram(
        "min", np.ones(size), matrix, np.full(size, -2.0), *cones, np.zeros(size, bool), np.full(size, np.inf)
    )


def test_a_large_sparse_program_is_taken():
    assert exact_value(ring(3000), np.full(3000, 0.333333)) == 1000


@pytest.mark.parametrize(("module", "limit"), [(general, "MAX_SIZE"), (elimination, "MOST_WORK")])
def test_the_effort_is_limited(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 50)
    with pytest.raises(NotCertified, match=r"more than 50|entangled"):
        feasible_point(ring(100), np.full(100, 0.333333))


def test_a_ray_is_made_exact():
    line = program_of([1, 0], [("L+", [3, -7, 0]), ("L-", [3, -7, 0])])
    certificate = Certificate(
        feasible_point(line, np.zeros(2)), improving_ray(line, np.array([-1, -0.428571]))
    )
    assert check_in_memory(certificate, line).status == "unbounded"


def test_a_bounding_leaf_rests_on_no_huge_side():
    assert -math.inf < check_in_memory(Certificate(tree=(bounding_leaf(BALL),)), BALL).lower <= -5
    with pytest.raises(NotCertified):
        bounding_leaf(program_of([1], [("L+", [1, 1e9])]))


def test_the_barrier_method_nears_the_minimum_from_inside():
    floats = FloatSystem(StandardForm(BALL).system)
    point = barrier.descend(floats, np.zeros(2), first_gap=5, last_gap=1e-9, clock=Clock())
    assert floats.has_room(point)
    assert floats.value(point) <= -5 + 1e-8
