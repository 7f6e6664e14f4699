"""How the commands on a folder grow with the number of its cases.

The machine's speed drifts by half within a minute. So the command on 2,500 cases pauses after each 250 of
them, and the same command on a folder of 250 is timed in the pause. We compare with the mean of those times.
"""

import shutil
import statistics
import time

import misocp_bench
from misocp_bench.support.progress import no_progress
from tests.support import SUITE

FEW, MANY = 250, 2_500
STEPS = {
    "generate": lambda folder, progress: misocp_bench.generate(
        folder / "suite.toml", folder / "library", progress=progress
    ),
    "verify": lambda folder, progress: misocp_bench.verify(folder / "library", progress=progress),
    "certify": lambda folder, progress: misocp_bench.certify(folder / "library", progress=progress),
    "pack": lambda folder, progress: misocp_bench.pack(
        folder / "library", folder / "pack.tar.gz", contributor="Team", progress=progress
    ),
}


def with_suite(folder, count):
    """A new folder with a suite of this many tiny cases."""
    folder.mkdir()
    tiny = SUITE.replace('"P", "DL"', '"NALHP"').replace("180, ", "").replace("[3, 3]", "[2]")
    strikes = [100 + 10 * n / count for n in range(count)]
    (folder / "suite.toml").write_text(f"{tiny}sweep.strike = {strikes}")
    return folder


def seconds_of(step, folder, progress=no_progress):
    start = time.perf_counter()
    result = STEPS[step](folder, progress)
    assert step != "verify" or result == []
    return time.perf_counter() - start


def seconds_by_turns(step, small, large):
    """The mean time on copies of the small folder, and the time on the large one without its pauses."""
    small_times, pauses = [], []

    def pause(done, total, label):
        if done % FEW == FEW // 2:
            start = time.perf_counter()
            copy = shutil.copytree(small, small.with_name("copy"))
            small_times.append(seconds_of(step, copy))
            shutil.rmtree(copy)
            pauses.append(time.perf_counter() - start)

    large_time = seconds_of(step, large, pause) - sum(pauses)
    return statistics.mean(small_times), large_time


def test_ten_times_the_cases(figures, goal, tmp_path):
    small, large = with_suite(tmp_path / "small", FEW), with_suite(tmp_path / "large", MANY)
    first = with_suite(tmp_path / "first", 2)
    for step in STEPS:
        seconds_of(step, first)  # so that no figure pays for imports
        figures[step, FEW], figures[step, MANY] = seconds_by_turns(step, small, large)
        seconds_of(step, small)  # ready for the next step
        goal(f"{step}: 2,500 cases over 250", (step, MANY), (step, FEW), most=11)
    assert len(misocp_bench.read_manifest(small / "library")) == FEW
    assert len(misocp_bench.read_manifest(large / "library")) == MANY
