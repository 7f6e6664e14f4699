"""Quadratic rows and objectives become cones that hold the same points, or are refused."""

import numpy as np
import pytest
from scipy import sparse

from misocp_bench import InputError
from misocp_bench.conic.checker import check_point
from misocp_bench.formats.lp import read_lp
from misocp_bench.formats.own_variables import as_stated, complete_point
from misocp_bench.formats.quadratic import factors
from tests.support import clarabel_value, near

pytestmark = pytest.mark.filterwarnings("ignore:.*convex only up to rounding")
SIZES_AND_RANKS = [(size, rank) for size in (1, 2, 3, 5, 9) for rank in range(size + 1)]


@pytest.fixture
def read(tmp_path):
    """Reads an LP file from its parts, in which `;` ends a line."""

    def run(rows, bounds="", objective="0 x"):
        sense = "" if objective.startswith("max") else "min "
        (tmp_path / "a.lp").write_text(f"{sense}{objective};st;{rows};bounds;{bounds};end".replace(";", "\n"))
        return read_lp(tmp_path / "a.lp")

    return run


def linear(vector):
    return " ".join(f"{value:+.17g} x{j}" for j, value in enumerate(vector))


def brackets(matrix, more=""):
    entries = sparse.coo_array(matrix)
    terms = (f"{value:+.17g} x{i} * x{j}" for i, j, value in zip(*entries.coords, entries.data, strict=True))
    return f" + [ {' '.join(terms)} {more} ]"


def free(size):
    return ";".join(f"x{j} free" for j in range(size))


def accepts(program, *own_values):
    point = complete_point(program, np.array(own_values, dtype=float))
    return not check_point(as_stated(program, point), point).failures("strict")


def squared_form(program, point):
    """‖tail‖² − heads of the program's last cone, which should be the file's row."""
    kind, size = program.row_cones.pieces[-1]
    values = (program.matrix @ point + program.offset)[-size:]
    if kind == "Q":
        return values[1:] @ values[1:] - values[0] ** 2
    return values[2:] @ values[2:] - 2 * values[0] * values[1]


@pytest.mark.parametrize(("size", "rank"), SIZES_AND_RANKS)
def test_a_convex_quadratic_of_any_rank_keeps_its_points(size, rank, read):
    random = np.random.default_rng([size, rank])
    for in_range in (True, False):
        scales = 10.0 ** random.integers(-3, 4, size)
        root = random.normal(size=(rank, size)) * (random.random((rank, size)) < 0.8) * scales
        matrix = root.T @ root
        vector = root.T @ random.normal(size=rank) if in_range else random.normal(size=size) * scales
        points = random.normal(size=(6, size)) / scales
        values = np.einsum("ki,ij,kj->k", points, matrix, points) + points @ vector
        side, zeros = np.median(values), linear(np.zeros(size))
        at_most = read(f"{linear(vector)} {brackets(matrix)} <= {side}", free(size), zeros)
        at_least = read(f"{linear(-vector)} {brackets(-matrix)} >= {-side}", free(size), zeros)
        minimum = read("", free(size), f"{linear(vector)} + 3 {brackets(2 * matrix)} / 2")
        maximum = read("", free(size), f"max {linear(-vector)} {brackets(-2 * matrix)} / 2")
        assert not at_most.is_tightened
        for point, value in zip(points, values, strict=True):
            if abs(value - side) > 1e-2:
                assert accepts(at_most, *point) == accepts(at_least, *point) == (value < side)
            if matrix.any():
                assert near(squared_form(at_most, point), value - side, 1e-10)
            assert near(minimum.value(complete_point(minimum, point)), value + 3, 1e-10)
            assert near(maximum.value(complete_point(maximum, point)), -value, 1e-10)
            assert accepts(minimum, *point) and accepts(maximum, *point)


@pytest.mark.parametrize(("size", "rank"), [case for case in SIZES_AND_RANKS if case[1]])
def test_a_norm_of_any_rank_that_is_multiplied_out_keeps_its_points(size, rank, read):
    random = np.random.default_rng([size, rank, 1])
    root, target = random.normal(size=(rank, size)), random.normal(size=rank)
    row = f"{linear(-2 * target @ root)} {brackets(root.T @ root, '- t ^ 2')} <= {-target @ target}"
    program = read(row, free(size), linear(np.zeros(size)))
    for point in random.normal(size=(8, size)):
        norm = np.linalg.norm(root @ point - target)
        assert accepts(program, *point, norm) and not accepts(program, *point, norm - 1e-3)


@pytest.mark.parametrize(("size", "rank"), [case for case in SIZES_AND_RANKS if case[1] < case[0]])
def test_an_indefinite_quadratic_of_any_rank_is_refused(size, rank, read):
    random = np.random.default_rng([size, rank, 2])
    for negative in (-1.0, -1e-2):
        eigenvalues = np.r_[negative, random.uniform(1, 2, rank), np.zeros(size - rank - 1)]
        basis = np.linalg.qr(random.normal(size=(size, size)))[0] * 10.0 ** random.integers(-3, 4, (size, 1))
        matrix = basis * eigenvalues @ basis.T
        with pytest.raises(InputError, match=r"line 3: the row 'q' is not convex: \w"):
            read(f"q: {brackets(matrix)} <= 1", free(size))
        with pytest.raises(InputError, match=r"line 1: the objective is not convex: \w"):
            read("", free(size), f"{brackets(matrix)} / 2")


CONES = {  # rows and bounds: a point (x, u, v) on the boundary, and one just outside
    ("[ u * v ] + 0 x >= 6", ""): ((0, 2, 3), (0, 2, 2.99)),
    ("[ u * v ] >= 6", "v free"): ((0, 2, 3), (0, -2, -3)),
    ("[ u * v ] >= 6", "-inf <= u <= 0; v free"): ((0, -2, -3), (0, -2, -2.99)),
    ("[ x ^ 2 + u * v ] <= 0", "-inf <= v <= 0"): ((4, 2, -8), (4.01, 2, -8)),
    ("[ x ^ 2 - u * v ] - 2 u - v <= 2", ""): ((4, 1, 6), (4.01, 1, 6)),  # x² ≤ (u + 1)(v + 2)
    ("[ x ^ 2 - u ^ 2 ] - 2 u <= 1", ""): ((3, 2, 0), (3.01, 2, 0)),  # x² ≤ (u + 1)²
    ("[ x ^ 2 - u ^ 2 ] <= -16", ""): ((3, 5, 0), (3.01, 5, 0)),
    ("[ x ^ 2 - u ^ 2 ] <= 0", "-inf <= u <= 0"): ((3, -3, 0), (3.01, -3, 0)),
    ("[ x ^ 2 - u ^ 2 ] <= 0; - 2 u <= 0", "u free"): ((3, 3, 0), (3.01, 3, 0)),
    ("[ x ^ 2 - u ^ 2 ] <= 0; u - v = -1000; v >= 1000", "-9 <= u <= 1e18; v free"): (
        (3, 3, 1003),
        (4, 3, 1003),
    ),
    ("[ x ^ 2 + 2 x * u + u ^ 2 ] - 0.2 x - 0.2 u <= -0.01", ""): ((0.04, 0.06, 0), (0.05, 0.06, 0)),
}


@pytest.mark.parametrize(("rows", "bounds"), CONES)
def test_other_rows_that_are_cones(rows, bounds, read):
    program, (inside, outside) = read(rows, bounds, "0 x + 0 u + 0 v"), CONES[rows, bounds]
    assert program.cone_count == 1 and program.variable_count == 3
    assert accepts(program, *inside) and not accepts(program, *outside)


NO_CONES = {
    (
        "[ x ^ 2 + 4 x * y + y ^ 2 ] <= 1",
        "",
    ): "in 'x', 'y', scaled to a diagonal of ones, has the eigenvalue -1",
    ("[ x ^ 2 + 2.002 x * y + y ^ 2 ] <= 1", ""): "has the eigenvalue -0.001",
    ("[ 1e9 z ^ 2 + 1e-9 x ^ 2 + 3e-9 x * y + 1e-9 y ^ 2 ] <= 1", ""): "has the eigenvalue -0.5",
    ("[ 1e6 x ^ 2 + 1e-6 x * y ] <= 1", ""): "the product of 'x' and 'y', but no positive square of 'y'",
    ("[ x ^ 2 - u ^ 2 - v ^ 2 ] <= 0", ""): "the square of 'u' counts negatively",
    ("[ x ^ 2 ] >= 1", "x free"): "keeps 'x' on one side of 0",
    ("[ x ^ 2 ] = 1", ""): "is an equation or a range",
    ("[ u * v ] <= 0", ""): "counts with the wrong sign",
    ("[ x ^ 2 - u ^ 2 ] <= 1e-9", ""): "exceed the square of 'u' by 1e-09",
    ("[ x ^ 2 - u ^ 2 ] - 2000 x <= -999999", ""): "exceed the square of 'u' by 1$",
    ("[ x ^ 2 - u ^ 2 ] + y <= 0", ""): "its linear term in 'y'",
    ("[ x ^ 2 + 2 x * y + y ^ 2 - u ^ 2 ] + x <= -9", ""): "its linear term in 'x'",
    ("[ x ^ 2 - u ^ 2 ] + 2 u <= 1", ""): "keeps 'u' on one side of 1",
    ("[ x ^ 2 - u ^ 2 ] <= 0; u - v >= -1e-6", "u free"): "keeps 'u'",
    ("[ x ^ 2 - u ^ 2 ] <= 0; u + v >= 0", "u free"): "keeps 'u'",
    ("[ x ^ 2 - u ^ 2 ] <= 0; u + v + w >= 1", "u free; v <= 1"): "keeps 'u'",
    ("[ x ^ 2 - u ^ 2 ] <= 0; u - [ v ^ 2 ] >= -1", "u free"): "keeps 'u'",
}


@pytest.mark.parametrize(("rows", "bounds"), NO_CONES)
def test_a_row_that_is_no_cone_is_refused_with_the_evidence(rows, bounds, read):
    with pytest.raises(InputError, match=f"line 3: the row 'q' is not convex: .*{NO_CONES[rows, bounds]}"):
        read(f"q: {rows}", bounds)


def test_a_convex_objective_cannot_be_maximised(read):
    with pytest.raises(InputError, match="the objective, negated since it is maximised, is not convex"):
        read("", "x <= 1", "max [ x ^ 2 ] / 2")


def test_numbers_that_overflow_are_refused(read):
    with pytest.raises(InputError, match="too large to be written as a cone"):
        read("[ x ^ 2 - 1e-300 u ^ 2 ] - 1e300 u <= -1")


def test_a_tiny_positive_eigenvalue_still_bounds_its_direction(read):
    program = read("[ x ^ 2 - 2 x * y + 1.000000000001 y ^ 2 ] <= 1")
    assert accepts(program, 0.9e6, 0.9e6) and not accepts(program, 1.1e6, 1.1e6)


def test_a_singular_objective_has_no_slope_where_it_is_flat(read):
    """A slope of 1e-16 along the factor's null space would make this least-squares problem unbounded."""
    root, target = np.array([[3.0, 1, -2, 5], [1, 7, 4, -1]]), np.array([1.0, 2])
    program = read("", free(4), f"{linear(-2 * target @ root)} + 5 {brackets(2 * root.T @ root)} / 2")
    assert program.row_cones.pieces == (("QR", 4),)
    assert not program.objective[:4].any() and program.matrix[[0]].indices.tolist() == [4]
    assert abs(clarabel_value(program)) < 1e-6


def rounded_covariance(size=30, days=10):
    returns = np.random.default_rng(5).normal(0, 0.2, (days, size))
    matrix = np.cov(returns.T).round(6)
    eigenvalues, vectors = np.linalg.eigh(matrix)
    assert eigenvalues[0] < -1e-6
    return matrix, vectors[:, 0]


def test_a_rounded_covariance_is_only_ever_tightened(read):
    matrix, _ = rounded_covariance()
    with pytest.warns(UserWarning, match="line 3: the row 'risk' is convex only up to rounding"):
        program = read(f"risk: {brackets(matrix)} <= 1", free(30), linear(np.zeros(30)))
    assert program.is_tightened and program.is_rounded and len(program.origin.disputes) == 1
    tail = program.matrix.toarray()[1:]
    assert np.linalg.eigvalsh(tail.T @ tail - matrix)[0] > -1e-14
    assert (
        np.abs(tail.T @ tail - matrix).max() < 1e-3 * matrix.max()
        and np.linalg.eigvalsh(tail.T @ tail)[0] > 1e-7
    )


@pytest.mark.parametrize("head", ["", "+ x30"])
def test_an_honest_point_far_along_a_lifted_direction_passes(head, read):
    matrix, lowest = rounded_covariance()
    program = read(f"{brackets(matrix)} {head} <= 1", free(30), linear(np.zeros(31)))
    far, step = 1e4 * lowest, np.eye(30)[0]
    a, b, c = step @ matrix @ step, 2 * step @ matrix @ far, far @ matrix @ far - 1
    on_boundary = far + max(np.roots([a, b, c])) * step
    assert check_point(program, np.append(on_boundary, 0)).failures()
    assert accepts(program, *on_boundary, 0) and not accepts(program, *(on_boundary + 0.01 * step), 0)


def test_a_completed_point_has_the_objective_of_the_file(read):
    matrix, lowest = rounded_covariance()
    program = read("", free(30), f"{linear(np.zeros(30))} {brackets(2 * matrix)} / 2")
    far = 1e3 * lowest
    assert near(program.value(complete_point(program, far)), far @ matrix @ far) and accepts(program, *far)


def test_a_constant_that_rounding_left_short_is_raised(read):
    program = read("[ x ^ 2 - t ^ 2 ] - 0.666667 x <= -0.111111")  # (x − ⅓)² ≤ t², to six digits
    assert program.is_tightened and accepts(program, 0.3336, 0) and not accepts(program, 0.335, 0)


@pytest.mark.parametrize(
    ("row", "is_rounded"),
    [
        ("x <= 1", False),
        ("[ 0.25 x ^ 2 - 9 t ^ 2 ] <= 0", False),
        ("[ x ^ 2 - 3 u * v ] <= 0", False),
        ("[ 2 x ^ 2 ] <= 1", True),
        ("[ x ^ 2 ] <= 2", True),
        ("[ x ^ 2 - 0.01 t ^ 2 ] <= 0", True),
        ("[ x ^ 2 + x * y + y ^ 2 ] <= 1", True),
    ],
)
def test_a_program_knows_whether_its_cones_are_rounded(row, is_rounded, read):
    assert read(row).is_rounded == is_rounded and not read(row).unnamed().is_rounded


def test_a_tiny_objective_is_not_lost_in_the_tolerance_of_a_row(read):
    program = read("x + y = 1", "x <= 1; y <= 1", "[ 2e-6 x ^ 2 + 2e-6 y ^ 2 ] / 2")
    point = complete_point(program, np.array([0.5, 0.5]))
    assert near(program.value(point) * 1e6, 0.5)
    point[-1] *= 0.99
    assert check_point(program, point).failures()


def chain(size, diagonal):
    """The matrix of Σ (xᵢ − xᵢ₊₁)², which is singular, with more on its diagonal."""
    steps = sparse.diags_array([1.0, -1.0], offsets=[0, 1], shape=(size - 1, size))
    order = np.random.default_rng(0).permutation(size)
    return sparse.csr_array(steps.T @ steps + diagonal * sparse.eye_array(size))[order][:, order]


@pytest.mark.parametrize("diagonal", [1.0, 0.0, -1e-7])
def test_large_and_small_blocks_together_keep_a_sparse_factor(diagonal, read):
    matrix = sparse.block_diag([chain(3, 0), chain(400, diagonal), [[2.0]], chain(3, 1), chain(250, 2)])
    size, random = matrix.shape[0], np.random.default_rng(1)
    centre, point = random.normal(size=(2, size))
    row = f"{linear(-2 * matrix @ centre)} {brackets(matrix, '- t ^ 2')} <= {-centre @ matrix @ centre - 1}"
    program = read(row, free(size), linear(np.zeros(size)))
    assert program.matrix.nnz < 3 * size and program.is_tightened == (diagonal < 1)
    point = np.append(point, np.sqrt((point - centre) @ matrix @ (point - centre) + 1))
    assert abs(squared_form(as_stated(program, point), point)) < 1e-7


def test_a_large_sparse_block_is_refused_if_it_is_indefinite_or_would_fill_in(read, monkeypatch):
    with pytest.raises(
        InputError, match="and 297 more, scaled to a diagonal of ones, has an eigenvalue below"
    ):
        read(f"{brackets(chain(300, -0.01))} <= 1")
    monkeypatch.setattr(factors, "MAX_FILL", 100)
    with pytest.raises(InputError, match="whose factor could pass the limit"):
        read(f"{brackets(chain(300, 1))} <= 1")
