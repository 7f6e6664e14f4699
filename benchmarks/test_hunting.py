"""How many cases a hunt of SCIP tries in a minute: generic ones, beside those of the two financial families."""

import resource

import misocp_bench
from misocp_bench.families.registry import problem_names

SECONDS = 30


def cpu_seconds():
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def test_cases_a_minute(benchmark, figures, goal, show, tmp_path):
    def hunt(name, problems):
        # Without `extreme`, the financial cases that have a tiny number would be proved and then passed over.
        before = cpu_seconds()
        result = misocp_bench.find_bugs(
            "scip", tmp_path / name, budget=SECONDS, seed=1, problems=problems, extreme=name == "financial"
        )
        figures["cases a minute", name] = result.verdicts.total() * 60 / SECONDS
        show(
            f"{name} cases of a hunt, per CPU minute", result.verdicts.total() * 60 / (cpu_seconds() - before)
        )
        show(f"{name} failures, whose shrinking took time from it", len(result.findings))

    def both():
        hunt("generic", ["G"])
        hunt("financial", [name for name in problem_names() if name != "G"])

    misocp_bench.find_bugs("scip", tmp_path / "imports", budget=2)
    benchmark.pedantic(both, rounds=1)
    generic, financial = ("cases a minute", "generic"), ("cases a minute", "financial")
    goal("cases a minute of a hunt, generic / financial", generic, financial, least=3)
