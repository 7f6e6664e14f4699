"""How long SCIP takes on the suite `conformance`, and which of its plugins act there."""

import json
import subprocess
import sys

import pyscipopt
import pytest

import misocp_bench
from misocp_bench.families.generic.assembly import assemble

CUTS = ("cuts_added_via_pool", "cuts_added_direct", "cuts_applied")
REDUCTIONS = ("fixed_vars", "aggregated_vars", "changed_bounds")
# For each plugin, the keys that lead to it in SCIP's statistics, and the counts there that show that it acted.
PLUGINS = {
    "knapsack cover cuts": (("separator", "plugins", "aggregation", "knapsackcover"), CUTS),
    "clique cuts": (("separator", "plugins", "clique"), CUTS),
    "mixing cuts": (("separator", "plugins", "mixing"), CUTS),
    "probing": (("presolver", "plugins", "probing"), REDUCTIONS),
    "components": (("presolver", "plugins", "components"), REDUCTIONS),
    "bound tightening by optimisation": (("propagator", "plugins", "obbt"), ("domreds_found",)),
}


def test_scip_runs_it_with_its_generation(tmp_path, measure, goal):
    def run():
        command = ["run", "conformance", "-o", tmp_path, "--solver", "scip", "--time-limit", "10"]
        subprocess.run([sys.executable, "-m", "misocp_bench", *command], check=True)
        return misocp_bench.read_results(tmp_path)

    goal("conformance with SCIP, seconds", ("conformance", "scip"), None, most=60)
    runs = measure("conformance", "scip", run, rounds=1)
    assert len(runs) == len(misocp_bench.load_suite("conformance").instances)


@pytest.fixture(scope="module")
def statistics(tmp_path_factory):
    """SCIP's own statistics for each instance, with its default settings."""
    folder = tmp_path_factory.mktemp("plugins")
    found = []
    for instance in misocp_bench.load_suite("conformance").instances:
        case = instance.case
        misocp_bench.write_mps(assemble(case.shape, case.seed, case.size), folder / "instance.mps")
        model = pyscipopt.Model()
        model.hideOutput()
        model.setParam("limits/time", 10)
        model.readProblem(str(folder / "instance.mps"))
        model.optimize()
        model.writeStatisticsJson(str(folder / "statistics.json"))
        found.append(json.loads((folder / "statistics.json").read_text()))
    return found


def has_acted(plugin, table):
    keys, counts = PLUGINS[plugin]
    for key in keys:
        table = table.get(key, {})  # a solve that ends in presolve has no tables of separators
    return any(table.get(count, 0) > 0 for count in counts)


@pytest.mark.parametrize("plugin", PLUGINS)
def test_scips_plugin_acts(plugin, statistics, figures, goal):
    goal(f"conformance: instances with SCIP's {plugin}", (plugin, "instances"), None, least=1)
    figures[plugin, "instances"] = sum(has_acted(plugin, table) for table in statistics)
    assert figures[plugin, "instances"] > 0
