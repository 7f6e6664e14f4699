"""Certifies small instances of CBLIB, and prints the table of docs/proving.md.

    python -m benchmarks.prove_cblib [SECONDS [FOLDER]]

SECONDS is the budget of each file, 120 by default. FOLDER holds the files, and a SOURCES.csv with the columns
`file` and `published_median`. The exit code is 1 if a published value lies outside the certified bounds.
"""

import sys
import tempfile
import time
from pathlib import Path

from misocp_bench.certificates.prover import prove_file
from tests.support.cblib import FOLDER, PUBLISHED_TOLERANCE, distance_to_published, sources

GOAL = 20


def main(budget=120.0, folder=FOLDER):
    rows = sources(Path(folder))
    if not rows:
        sys.exit(f"{folder}: there is no SOURCES.csv that lists files")
    print("| Instance | Status | Lower | Upper | Published | Nodes | Seconds | Certificate, kB |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    optimal, disagreeing = 0, []
    with tempfile.TemporaryDirectory() as scratch:
        for path, row in rows.items():
            name = path.name.removesuffix(".cbf.gz")
            certificate = Path(scratch, f"{name}.cert.gz")
            start = time.perf_counter()
            result = prove_file(path, certificate, budget=float(budget))
            seconds = time.perf_counter() - start
            kilobytes = certificate.stat().st_size / 1000 if certificate.exists() else 0
            cells = [f"`{name}`", result.status, f"{result.lower:.10g}", f"{result.upper:.10g}"]
            cells += [row["published_median"], f"{result.nodes:,}", f"{seconds:.1f}", f"{kilobytes:,.0f}"]
            print(f"| {' | '.join(cells)} |", flush=True)
            optimal += result.status == "optimal"
            is_finite = result.status not in ("infeasible", "unbounded")
            if not is_finite or distance_to_published(result, row) > PUBLISHED_TOLERANCE:
                disagreeing.append(name)
    print(f"\n{optimal} of {len(rows)} are optimal. The goal is {GOAL}.")
    print(
        f"Published values further than {PUBLISHED_TOLERANCE:g} from the bounds: {', '.join(disagreeing) or 'none'}."
    )
    return 1 if disagreeing else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
