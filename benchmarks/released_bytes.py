"""Checks that every released instance still has its bytes: python -m benchmarks.released_bytes

It takes about three minutes, and exits 1 if a file has changed. The tests check a sample.
"""

import sys

from tests.stored.instance_hashes import RECORDS, recorded_hashes, suite_of_each_instance, written_hashes


def main():
    suites = suite_of_each_instance()
    checked = changed = 0
    for record in RECORDS:
        for name, recorded in recorded_hashes(record).items():
            checked += 1
            if name not in suites or written_hashes(suites[name], name) != recorded:
                changed += 1
                print(f"{name} is not as {record.parent.name} wrote it", flush=True)
    print(f"{checked - changed} of {checked} released instances keep their bytes.")
    return 1 if changed else 0


if __name__ == "__main__":
    sys.exit(main())
