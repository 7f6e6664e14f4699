"""How the commands on a folder grow with the number of its cases.

The machine's speed drifts over minutes. So each round times a folder of 2,500 cases between two of 250, and
takes the mean of those two. Each size keeps its best round.
"""

import math
import shutil
import time

import misocp_bench
from tests.support import SUITE

FEW, MANY = 250, 2_500
ROUNDS = 2
STEPS = {
    "generate": lambda folder: misocp_bench.generate(folder / "suite.toml", folder / "library"),
    "verify": lambda folder: misocp_bench.verify(folder / "library"),
    "certify": lambda folder: misocp_bench.certify(folder / "library"),
    "pack": lambda folder: misocp_bench.pack(folder / "library", folder / "pack.tar.gz", contributor="Team"),
}


def step_seconds(count, folder):
    """Take a new folder of this many tiny cases through all the steps, and time each."""
    folder.mkdir()
    tiny = SUITE.replace('"P", "DL"', '"NALHP"').replace("180, ", "").replace("[3, 3]", "[2]")
    strikes = [100 + 10 * n / count for n in range(count)]
    (folder / "suite.toml").write_text(f"{tiny}sweep.strike = {strikes}")
    seconds = {}
    for name, step in STEPS.items():
        start = time.perf_counter()
        result = step(folder)
        seconds[name] = time.perf_counter() - start
        assert name != "verify" or result == []
    assert len(misocp_bench.read_manifest(folder / "library")) == count
    shutil.rmtree(folder)
    return seconds


def test_ten_times_the_cases(figures, goal, tmp_path):
    folder = tmp_path / "cases"
    step_seconds(2, folder)  # so that no figure pays for imports
    for _ in range(ROUNDS):
        before, many, after = (step_seconds(count, folder) for count in (FEW, MANY, FEW))
        for step in STEPS:
            for count, seconds in ((FEW, (before[step] + after[step]) / 2), (MANY, many[step])):
                figures[step, count] = min(seconds, figures.get((step, count), math.inf))
    for step in STEPS:
        goal(f"{step}: 2,500 cases over 250", (step, MANY), (step, FEW), most=11)
