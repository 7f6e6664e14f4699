import numpy as np
import pytest

from misocp_bench import read_cbf
from misocp_bench.conic.checker import check_point
from tests.support import cbf


@pytest.fixture
def check(tmp_path):
    def run(point, *sections):
        (tmp_path / "a.cbf").write_text(cbf("OBJSENSE;MIN", *sections))
        return check_point(read_cbf(tmp_path / "a.cbf"), np.array(point, dtype=float))

    return run


@pytest.mark.parametrize(("cone", "point"), [("Q", [-5, 1, 1]), ("QR", [-1, -1, 1]), ("QR", [1, 1, 1.5])])
def test_a_point_outside_the_cone_fails_however_it_is_measured(check, cone, point):
    result = check(point, f"VAR;3 1;{cone} 3")
    assert f"the cone {cone} on variables 0 to 2" in result.failures(lenient=True)[0]


def test_the_squared_form_is_only_an_excuse(check):
    result = check([0, 9e-4, 0], "VAR;3 1;Q 3")
    assert result.failures() and not result.failures(lenient=True)


def test_a_large_right_hand_side_is_an_excuse_but_large_terms_are_not(check):
    rows = ("VAR;2 1;F 2", "CON;1 1;L= 1", "ACOORD;2;0 0 1;0 1 -1")
    assert check([1e6 + 0.01, 1e6], *rows).failures(lenient=True)
    assert not check([1e6 + 0.01, 0], *rows, "BCOORD;1;0 -1e6").failures(lenient=True)


def test_rows_bounds_and_integers_are_named(check):
    sections = ("VAR;2 1;L+ 2", "INT;1;1", "CON;2 2;F 1;L= 1", "ACOORD;2;0 0 9;1 0 1", "BCOORD;1;1 -1")
    assert check([1.25, 0.5], *sections).failures() == [
        "row 1 is violated by 0.25 (allowed: 0.0001)",
        "integrality of variable 1 is violated by 0.5 (allowed: 0.0001)",
    ]
    assert "the bound on variable 1" in check([1, -1], *sections).failures()[0]
    slightly_off = check([1 + 1e-5, 0], *sections)
    assert not slightly_off.failures("cblib") and slightly_off.failures("strict")


@pytest.mark.parametrize("point", [[np.nan, 0, 0], [np.inf, 0, 0], [1e200, 1e300, 1e300]])
def test_overflow_is_no_excuse(check, point):
    assert check(point, "VAR;3 1;Q 3").failures(lenient=True)


@pytest.mark.parametrize(
    ("point", "entries", "side"),
    [
        ([2**57, 2**57, 0], "0 0 4;0 1 -4;0 2 1", 1000),
        ([1, 1, 0], f"0 0 {2**57};0 1 {-(2**57)};0 2 1", 100),
        ([2**60, 100, 2**60], "0 0 1;0 1 1;0 2 -1", 0),  # in floats, this row's sum is 0
    ],
)
def test_entries_that_cancel_hide_no_violation(check, point, entries, side):
    result = check(point, "VAR;3 1;F 3", "CON;1 1;L= 1", f"ACOORD;3;{entries}", f"BCOORD;1;0 {-side}")
    assert result.failures() == [f"row 0 is violated by {side or 100} (allowed: 0.0001)"]


def test_entries_that_cancel_hide_no_objective(check):
    assert check([2**60, 100, 2**60], "VAR;3 1;F 3", "OBJACOORD;3;0 1;1 1;2 -1").objective == 100
