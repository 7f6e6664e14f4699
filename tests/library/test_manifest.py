import math

import pytest

from misocp_bench.library.manifest import _root_gap


@pytest.mark.parametrize(
    ("sense", "optimum", "relaxation", "gap"),
    [
        ("max", (4, 4), (5, 6), 0.25),
        ("max", (-4, -4), (-3, -2), 0.25),
        ("max", (-8, -4), (4, 4), 1.5),
        ("min", (4, 4), (2, 3), 0.25),
        ("min", (-4, -4), (-6, -5), 0.25),
        ("min", (4, 5), (3, 4.5), 0.0),
        ("min", (0, 0), (-1, -1), None),
        ("min", (-1e-12, 1e-12), (-1, -1), None),
        ("min", (math.inf, math.inf), (1, 1), None),
        ("min", (-math.inf, -math.inf), (-math.inf, -math.inf), None),
    ],
)
def test_the_root_gap_is_a_lower_bound_in_either_sense(sense, optimum, relaxation, gap):
    assert _root_gap(optimum, relaxation, sense) == gap
