"""Files that other people wrote. They are not part of the project, so these tests skip without them."""

import csv
import re
from pathlib import Path

import pytest

import misocp_bench
from misocp_bench.formats.registry import read_instance
from tests.support import near

LISTS = sorted((Path(__file__).parents[3] / "shared" / "data").glob("public_*/SOURCES.csv"))
ROWS = {
    listing.parent / row["file"]: row
    for listing in LISTS
    for row in csv.DictReader(listing.read_text().splitlines())
}
SLOW = ("10_0_5_w", "sssd-strong", "nql30", "uflquad-psc", "ck_n50", "chainsing")
CASES = [pytest.param(path, marks=pytest.mark.slow) if path.name.startswith(SLOW) else path for path in ROWS]


@pytest.mark.filterwarnings("ignore:.*(CHANGE|negative upper bound)")
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_the_listed_result(path, tmp_path):
    row, expected = ROWS[path], ROWS[path]["expected"].split(",")[0]
    if expected.startswith("refuse"):
        named = re.search(r"\[(\w+(?: or \w+)*)", expected) or re.search(r" (\S+)", expected)
        any_name = named[1].replace(" or ", "|")
        with pytest.raises(misocp_bench.InputError, match=rf"line \d+: .*({any_name})"):
            read_instance(path)
        return
    program = read_instance(path)
    if program.variable_names:
        listed = (int(row["variables"]), int(row["integers"]), row["sense"])
        assert (program.variable_count, program.integer.sum(), program.sense) == listed
    solver = "scip" if program.integer.any() else "clarabel"
    (run,) = misocp_bench.run(path, tmp_path, solvers=solver, time_limit=100)
    assert run.verdict == "unverified", run.reason
    if expected in ("infeasible", "unbounded"):
        assert expected in run.status
    else:
        assert run.status == "optimal" and near(run.objective, float(expected), 2e-4)
