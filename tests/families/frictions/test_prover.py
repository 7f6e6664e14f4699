import csv
import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

from misocp_bench.conic.program import Cones, selector
from misocp_bench.families.frictions import induction
from misocp_bench.families.frictions.assembly import assemble
from misocp_bench.families.frictions.model import Frictions
from misocp_bench.families.frictions.random_cases import random_parts
from misocp_bench.families.frictions.search import prover
from misocp_bench.families.market.model import Option
from misocp_bench.hunt.specimen import specimen_of
from tests.families.frictions.cases import optimum, put
from tests.support import clarabel_value, near, proved

# Two other implementations agree on these.
KNOWN = list(csv.DictReader(Path(__file__).with_name("known_values.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["PF"])
def test_known_values(row):
    kinds = {"max_lots": int, "max_trades": int, "rights": int}
    given = {key: kinds.get(key, float)(row[key]) for key in Frictions.__annotations__ if row[key]}
    days, branching = (tuple(map(int, row[key].split())) for key in ("days", "branching"))
    case = put(branching, Frictions(**given), days=days, claim=Option("put", 100.0, int(row["maturity"])))
    assert optimum(case) == pytest.approx([float(row["PF"])] * 2, abs=1e-9)


def enumerated(model, formulation):
    """One continuous solve of the program for each choice of lots and of exercise at the inner nodes.

    Exercise at a leaf is then whole by itself, and z is best where there is a trade and nowhere else.
    """
    program, tree, frictions = assemble(model, formulation), model.tree, model.frictions
    blocks, inner = program.variable_blocks, tree.inner_count
    trading = blocks["impact"][1::3] if formulation == "perspective" else blocks.get("trading", [])
    fixed = np.array([*blocks["exercise"][:inner], *blocks["lots"], *trading])
    matrix = sparse.vstack([program.matrix, selector(fixed, program.variable_count)], format="csr")
    with_rows = replace(program, matrix=matrix, row_cones=program.row_cones + Cones((("L=", len(fixed)),)))

    def most_on_a_path(values):
        return tree.sum_down(np.append(values, np.zeros(tree.leaf_count))).max()

    for h in itertools.product(range(-frictions.max_lots, frictions.max_lots + 1), repeat=inner):
        z = [h[n] != (h[tree.parent[n]] if n else 0) for n in range(inner)]
        for e in itertools.product((0, 1), repeat=inner):
            if most_on_a_path(e) <= frictions.rights and most_on_a_path(z) <= (frictions.max_trades or inner):
                values = np.array([*e, *h, *z[: len(trading)]], dtype=float)
                yield clarabel_value(replace(with_rows, offset=np.append(program.offset, -values)))


@pytest.mark.parametrize(
    ("branching", "frictions", "formulation"),
    [
        ((2, 3), Frictions(0.4, 1, 0.1, 0.002, 0.01), "perspective"),
        ((2, 2), Frictions(0.6, 1, max_trades=1, rights=2), "plain"),
        ((1, 4), Frictions(0.2, 2, impact=0.02), "plain"),
    ],
)
def test_the_optimum_is_the_best_of_all_integer_choices(branching, frictions, formulation):
    case = put(branching, frictions, sharpe=0.6)
    assert near(max(enumerated(case.model(), formulation)), optimum(case)[0], 1e-7)


@pytest.mark.parametrize("seed", range(30))
def test_random_cases_are_proved_with_points_and_relaxations(seed):
    for case, problem, formulation in random_parts(np.random.default_rng(seed), "random"):
        found = proved(case, problem, formulation)
        entry = found.entry
        assert (entry.status, entry.evidence) == ("optimal", "proved")
        assert near(entry.lower, entry.upper, 1e-9) and near(entry.relaxed_lower, entry.relaxed_upper, 1e-5)
        assert near(clarabel_value(found.program), entry.relaxed_lower, 1e-5)
        for relaxed in (False, True):
            specimen = specimen_of(entry, found.proof, relaxed)
            assert near(specimen.program.value(specimen.witness), specimen.bounds[0], 1e-9)


@pytest.mark.parametrize("branching", [(300,), (50, 3), (1, 1, 1), (2,)], ids=str)
@pytest.mark.parametrize("sharpe", [1e-3, 1.0, 1e9])
def test_extreme_trees_and_limits(branching, sharpe):
    assert near(*optimum(put(branching, sharpe=sharpe)), 1e-9)


@pytest.mark.parametrize(
    "changes",
    [{"branching": (300,), "volatility": 0.04}, {"branching": (1,), "claim": Option("put", 1e20, 360)}],
    ids=["prices from 1e-9 to 1e13", "a payoff that dwarfs the rest"],
)
def test_numbers_of_very_different_sizes(changes):
    assert near(*optimum(put(frictions=Frictions(0.25, 4), **changes)), 1e-9)


def test_the_size_of_a_chunk_changes_nothing(monkeypatch):
    whole = optimum(case := put((3, 2, 2)))
    monkeypatch.setattr(induction, "_CHUNK_ENTRIES", 7)
    assert optimum(case) == whole


def test_a_relaxation_that_is_not_solved_leaves_the_optimum_proved(monkeypatch):
    solved = proved(put(), "PF", "plain").entry
    monkeypatch.setattr(prover, "LARGEST_RELAXED_TREE", 5)
    entry = proved(put(), "PF", "plain").entry
    assert (entry.status, entry.lower) == ("optimal", solved.lower) and "bounds are wide" in entry.note
    assert entry.relaxed_lower < solved.relaxed_lower <= solved.relaxed_upper < entry.relaxed_upper


def test_the_perspective_cone_tightens_the_relaxation_and_keeps_the_optimum():
    case = put(frictions=Frictions(0.1, 10, 0.15, impact=0.01))
    plain, perspective = (proved(case, "PF", name).entry for name in ("plain", "perspective"))
    assert plain.lower == perspective.lower and 0 < perspective.integrality_gap < plain.integrality_gap / 2


def test_every_simpler_case_is_proved():
    for case in put((3, 2, 2)).simpler():
        assert near(*optimum(case), 1e-9)
        assert bool(case.lacks("perspective")) == (case.frictions.impact == 0)
