"""Checks that every instance of a release still has its bytes: python -m benchmarks.released_bytes FOLDER

FOLDER holds the source of that release. Both versions write their files here, since the last bits of a
scenario tree differ between processors. It takes a few minutes, and exits 1 if a file has changed.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def hash_lines_of(source):
    """The package is installed into a folder of its own, so that it finds no other version's suites."""
    with tempfile.TemporaryDirectory() as installed:
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", installed]
        subprocess.run([*pip, source.resolve()], check=True)
        command = [sys.executable, ROOT / "tests/stored/instance_hashes.py"]
        environment = os.environ | {"PYTHONPATH": installed}
        return subprocess.check_output(command, env=environment, text=True).splitlines()


def main(release):
    if not (release / "misocp_bench").is_dir():
        sys.exit(f"{release}: there is no folder misocp_bench in it")
    released = hash_lines_of(release)
    changed = sorted(line.split()[1] for line in set(released) - set(hash_lines_of(ROOT)))
    for file in changed:
        print(f"{file} is not as the release wrote it")
    print(f"{len(released) - len(changed)} of {len(released)} released files keep their bytes.")
    return 1 if changed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
