"""Prints the SHA-256 of the CBF and MPS files of built-in instances, in the format of `sha256sum`.

    python tests/stored/instance_hashes.py [SUITE...]

The default is all suites. Proofs and points are left out, since they hold a solver's floats.
"""

import hashlib
import sys
import tempfile
from pathlib import Path

import misocp_bench


def hash_lines(suite, name):
    """Generate one instance, and return a line for each of its two files."""
    with tempfile.TemporaryDirectory() as folder:
        (entry,) = misocp_bench.generate(suite, folder, only=name)
        return [
            f"{hashlib.sha256(Path(folder, file).read_bytes()).hexdigest()}  {file}"
            for file in (entry.cbf, entry.mps)
        ]


if __name__ == "__main__":
    suite_of_instance = {
        instance.name: suite
        for suite in sys.argv[1:] or misocp_bench.built_in_suites()
        for instance in misocp_bench.load_suite(suite).instances
    }
    for name, suite in sorted(suite_of_instance.items()):
        print(*hash_lines(suite, name), sep="\n", flush=True)
