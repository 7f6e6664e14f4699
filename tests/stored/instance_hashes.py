"""The SHA-256 of the CBF and MPS files of the built-in instances.

`python tests/stored/instance_hashes.py > FILE.sha256` records them for a release, in the format of `sha256sum`.
Proofs and points are left out: they hold a solver's floats, which may differ between machines.
"""

import hashlib
import tempfile
from pathlib import Path

import misocp_bench

RECORDS = sorted(Path(__file__).parent.glob("version*/instances.sha256"))


def suite_of_each_instance():
    """By instance name, one built-in suite that holds it."""
    return {
        instance.name: suite
        for suite in misocp_bench.built_in_suites()
        for instance in misocp_bench.load_suite(suite).instances
    }


def written_hashes(suite, name):
    """Generate one instance, and return the hash of each of its two files, by file name."""
    with tempfile.TemporaryDirectory() as folder:
        (entry,) = misocp_bench.generate(suite, folder, only=name)
        return {
            file: hashlib.sha256(Path(folder, file).read_bytes()).hexdigest()
            for file in (entry.cbf, entry.mps)
        }


def recorded_hashes(record):
    """By instance name, what `written_hashes` returned in the release that made this record."""
    instances = {}
    for line in record.read_text().splitlines():
        digest, file = line.split("  ")
        instances.setdefault(Path(file).stem, {})[file] = digest
    return instances


if __name__ == "__main__":
    for name, suite in sorted(suite_of_each_instance().items()):
        for file, digest in written_hashes(suite, name).items():
            print(f"{digest}  {file}", flush=True)
