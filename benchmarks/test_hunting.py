"""How many cases a hunt of SCIP tries in a minute: generic ones, beside those of the two financial families."""

import time

import misocp_bench
from misocp_bench.families.registry import problem_names

SECONDS = 30


def cases_a_minute(folder, problems, extreme):
    """The time that goes into shrinking is left out, since it depends on which bugs a seed happens to meet."""
    steps = []  # when each began, and whether it was one of shrinking

    def note(done, total, label):
        steps.append((time.monotonic(), "shrinking" in label))

    result = misocp_bench.find_bugs(
        "scip", folder, budget=SECONDS, seed=1, problems=problems, extreme=extreme, progress=note
    )
    ends = [start for start, _ in steps[1:]] + [steps[0][0] + SECONDS]
    searching = sum(end - start for (start, shrinks), end in zip(steps, ends, strict=True) if not shrinks)
    return 60 * result.verdicts.total() / searching


def test_cases_a_minute(benchmark, figures, goal, tmp_path):
    generic = "cases a minute", "generic"
    financial = "cases a minute", "financial"

    def both():
        figures[generic] = cases_a_minute(tmp_path / "generic", ["G"], extreme=False)
        # Without `extreme`, the financial cases that have a tiny number would be proved and then passed over.
        problems = [name for name in problem_names() if name != "G"]
        figures[financial] = cases_a_minute(tmp_path / "financial", problems, extreme=True)

    misocp_bench.find_bugs("scip", tmp_path / "imports", budget=2)
    benchmark.pedantic(both, rounds=1)
    goal("cases a minute of a hunt, generic / financial", generic, financial, least=3)
