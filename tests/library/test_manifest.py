import math

import pytest

from misocp_bench.formats.registry import STORED_FORMATS
from misocp_bench.library.file_kinds import FORMAT_COLUMNS
from misocp_bench.library.manifest import _root_gap


def test_the_manifest_has_a_column_for_each_stored_format():
    assert tuple(STORED_FORMATS) == FORMAT_COLUMNS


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
