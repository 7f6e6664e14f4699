"""Times the four file steps at one size, and prints JSON: python -m benchmarks.file_steps NODES FOLDER"""

import json
import sys
import time
import timeit
from pathlib import Path

from misocp_bench import read_cbf, write_cbf, write_mps
from misocp_bench.families.frictionless.assembly import PROBLEMS
from tests.support import FIVE_DATES, SIX_DATES, peak_megabytes, sp500

TREES = {5_551: {}, 55_551: FIVE_DATES, 555_551: SIX_DATES}
REPEATS = 3


def measure(nodes, folder, clock=time.perf_counter):
    """The best seconds of each step, and the peak memory of the process."""
    case = sp500(20, **TREES[nodes])

    def assemble():
        return PROBLEMS["P"].assemble(case.market(), "paper")

    def best_seconds(step, output=None):
        def remove_output():  # or the step would pay for deleting the last one's file
            if output:
                output.unlink(missing_ok=True)

        return min(timeit.repeat(step, remove_output, clock, number=1, repeat=REPEATS))

    program = assemble()
    cbf, mps = folder / "a.cbf", folder / "a.mps"
    seconds = {
        "assemble": best_seconds(assemble),
        "write CBF": best_seconds(lambda: write_cbf(program, cbf), cbf),
        "write MPS": best_seconds(lambda: write_mps(program, mps), mps),
        "read CBF": best_seconds(lambda: read_cbf(cbf)),
    }
    assert read_cbf(cbf).integer.sum() == nodes
    return {"seconds": seconds, "peak MB": peak_megabytes()}


if __name__ == "__main__":
    print(json.dumps(measure(int(sys.argv[1]), Path(sys.argv[2]))))
