import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from misocp_bench.families.frictionless.proof import proof_bytes, read_proof
from misocp_bench.families.frictionless.verifier import InvalidProof, verify_proof
from misocp_bench.families.market.model import Quote
from tests.support import proved, put


@pytest.fixture(scope="module")
def proof():
    proof = proved(put((10, 5, 5), rate=0.05, quotes=(Quote("call", 100, 360, 9.0, 15.0),))).proof.contents
    assert len(proof.branching) > 1
    return proof


def hedges(proof, field, change):
    return {"hedges": tuple(replace(h, **{field: change(getattr(h, field))}) for h in proof.hedges)}


def measures(proof, change):
    return {"measures": tuple(map(change, proof.measures))}


def market(proof, **changes):
    return {"market": replace(proof.market, **changes)}


REFUSED = {
    "a weight of zero": ("not all positive", lambda p: measures(p, lambda w: np.append(w[:-1], 0))),
    "a weight that is NaN": ("not all positive", lambda p: measures(p, lambda w: np.append(w[:-1], np.nan))),
    "other weights": ("outside", lambda p: measures(p, np.ones_like)),
    "a short measure": ("does not fit the tree", lambda p: measures(p, lambda w: w[1:])),
    "a missing leaf": ("leaves some stopping rules out", lambda p: {"branching": p.branching[:-1]}),
    "no branching": ("leaves some stopping rules out", lambda p: {"branching": ()}),
    "an extra leaf": ("entries left over", lambda p: {"branching": (*p.branching, -1)}),
    "a missing measure": ("out of range", lambda p: {"branching": (-99,)}),
    "exercising twice": ("exercise share is outside", lambda p: hedges(p, "exercise", lambda e: e + 2)),
    "infinite stock": ("not finite", lambda p: hedges(p, "stock", lambda s: s + np.inf)),
    "a lower Sharpe limit": ("outside the Sharpe limit", lambda p: market(p, sharpe=0.999)),
    "a narrower quote": (
        "outside its quote",
        lambda p: market(p, quotes=(Quote("call", 100, 360, 14.9, 15.0),)),
    ),
    "a false ray": ("makes no profit", lambda p: {"ray": p.hedges[0]}),
}
WEAKENED = {
    "stock": lambda p: hedges(p, "stock", lambda s: s * 1.01),
    "options": lambda p: hedges(p, "options", lambda o: o + 0.01),
    "level": lambda p: hedges(p, "level", lambda c: c + 0.1),
    "exercise": lambda p: hedges(p, "exercise", np.zeros_like),
    "branching": lambda p: {"branching": (-1,)},
}


@pytest.mark.parametrize("damage", REFUSED)
def test_a_damaged_proof_is_refused(proof, damage):
    cause, change = REFUSED[damage]
    with pytest.raises(InvalidProof, match=cause):
        verify_proof(replace(proof, **change(proof)))


@pytest.mark.parametrize("damage", WEAKENED)
def test_other_damage_only_widens_the_interval(proof, damage):
    (lower, upper), (low, high) = (
        verify_proof(p).integer for p in (proof, replace(proof, **WEAKENED[damage](proof)))
    )
    assert low <= upper and high >= lower and high - low > 1e-6 > upper - lower


def test_a_ray_holds_only_below_the_critical_level():
    proof = proved(put(sharpe=None, sharpe_over_critical=0.999)).proof.contents
    with pytest.raises(InvalidProof, match="no profit"):
        verify_proof(replace(proof, **market(proof, sharpe=proof.market.sharpe * 1.002)))


def test_the_file_keeps_the_proof(proof, tmp_path):
    (tmp_path / "p.zip").write_bytes(proof_bytes(proof))
    assert verify_proof(read_proof(tmp_path / "p.zip")) == verify_proof(proof)


def test_verify_imports_no_solver_and_no_search(library):
    script = "import sys; from misocp_bench.cli import main; main(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, "verify", library], text=True)
    assert "all checks passed" in output
    assert not {"clarabel", "pyscipopt", "gurobipy", "mosek", "coptpy", "cplex", "xpress"} & set(
        output.split()
    )
    assert ".search" not in output
