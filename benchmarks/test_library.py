"""How the commands on a folder grow with the number of its cases."""

import pytest

import misocp_bench
from tests.support import SUITE

COUNTS = (250, 2_500)
STEPS = {
    "generate": lambda folder: misocp_bench.generate(folder / "suite.toml", folder / "library"),
    "verify": lambda folder: misocp_bench.verify(folder / "library"),
    "certify": lambda folder: misocp_bench.certify(folder / "library"),
    "pack": lambda folder: misocp_bench.pack(folder / "library", folder / "pack.tar.gz", contributor="Team"),
}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {count: tmp_path_factory.mktemp("cases") for count in (2, *COUNTS)}
    tiny = SUITE.replace('"P", "DL"', '"NALHP"').replace("180, ", "").replace("[3, 3]", "[2]")
    for count, folder in made.items():
        (folder / "suite.toml").write_text(
            f"{tiny}sweep.strike = {[100 + 10 * n / count for n in range(count)]}"
        )
    for step in STEPS.values():  # so that no figure pays for imports
        step(made[2])
    return made


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("step", STEPS)
def test_ten_times_the_cases(step, count, folders, measure, goal):
    few, many = ((step, f"{n:,} cases") for n in COUNTS)
    goal(f"{step}: 2,500 cases over 250", many, few, most=11)
    # Only `verify` leaves the folder as it is, so only it can be repeated to take out noise and cold reads.
    rounds = 3 if step == "verify" else 1
    measure(step, f"{count:,} cases", lambda: STEPS[step](folders[count]), rounds=rounds)
    assert len(misocp_bench.read_manifest(folders[count] / "library")) == count
