"""What a proof of PF holds, and its file."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from misocp_bench.families.frictions.model import FORMULATIONS, Frictions, Model, stage_limits
from misocp_bench.families.market.stored import market_of, market_record
from misocp_bench.families.market.tree import MAX_BRANCHES, Tree
from misocp_bench.families.market.tree_case import MAX_STAGES
from misocp_bench.families.proof_file import archive_bytes, opened_proof
from misocp_bench.support.arrays import Floats

PROOF_VERSION = 1
_LAST_DIGITS = 1e-12  # relative: what rounding can do to a power or to a sum of probabilities
_MULTIPLIERS_PER_NODE = 32  # a limit for reading: every program has fewer variables and rows per node


@dataclass(frozen=True, eq=False)
class Plan:
    """What the trader does. The rest of a point follows from it."""

    exercise: Floats  # e, at every node
    lots: Floats  # h, at each inner node
    trading: Floats  # z, likewise; it is there even if the program has no z
    level: Floats  # c, likewise


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A point and multipliers of one formulation's relaxation, which bound its optimum from both sides."""

    plan: Plan
    multipliers: Floats  # of the program's variables, then of its rows


@dataclass(frozen=True, eq=False)
class PlanProof:
    """A plan, which bounds the optimum from below. The verifier finds the upper bound by induction, with no data."""

    model: Model
    plan: Plan
    relaxations: Mapping[str, Relaxation] = field(default_factory=dict)  # by formulation


def proof_bytes(proof: PlanProof) -> bytes:
    """Return the proof's file. The same proof gives the same bytes."""
    model = proof.model
    plans = {"integer": proof.plan} | {name: found.plan for name, found in proof.relaxations.items()}
    contents = {
        "format_version": PROOF_VERSION,
        **market_record(model.market),
        "frictions": asdict(model.frictions),
        "limits": model.limits,
        "relaxations": list(proof.relaxations),
    }
    vectors = {
        f"{name}.{part}.npy": values for name, plan in plans.items() for part, values in vars(plan).items()
    }
    vectors |= {f"{name}.multipliers.npy": found.multipliers for name, found in proof.relaxations.items()}
    return archive_bytes(contents, vectors)


def read_proof(path: Path) -> PlanProof:
    """Return the proof in a file, without checking it. Raises InputError if the file is damaged."""
    with opened_proof(path, PROOF_VERSION) as (contents, file):
        model = _model(contents)
        size = model.tree.size

        def plan(name: str) -> Plan:
            return Plan(*(file.vector(f"{name}.{part.name}.npy", size) for part in fields(Plan)))

        relaxations = {
            name: Relaxation(plan(name), file.vector(f"{name}.multipliers.npy", _MULTIPLIERS_PER_NODE * size))
            for name in FORMULATIONS
            if name in contents["relaxations"]
        }
        return PlanProof(model, plan("integer"), relaxations)


def _model(contents: dict[str, Any]) -> Model:
    market = market_of(contents)
    limits = tuple(map(float, contents["limits"]))
    try:
        frictions = TypeAdapter(Frictions).validate_python(contents["frictions"])
    except ValidationError as failure:
        error = failure.errors()[0]
        raise ValueError(f"frictions {' '.join(map(str, error['loc']))}: {error['msg']}") from None
    _check_tree(market.tree)
    frictions.check_size(market.tree.branching)
    if market.quotes or market.sharpe is None:
        raise ValueError("PF has a Sharpe limit, and no quotes")
    expected = stage_limits(market.sharpe, market.tree.days)
    if len(limits) != len(expected) or not np.allclose(limits, expected, rtol=_LAST_DIGITS, atol=0):
        raise ValueError("the limits of its stages do not follow from its Sharpe limit")
    return Model(market, frictions, limits)


def _check_tree(tree: Tree) -> None:
    if tree.stages > MAX_STAGES or max(tree.branching) > MAX_BRANCHES:
        raise ValueError(f"its tree has over {MAX_STAGES} stages or over {MAX_BRANCHES} branches")
    if not all(np.all((growth > 0) & (growth < np.inf)) for growth in tree.growth):
        raise ValueError("its prices are not all positive")
    if not all(p.min() > 0 and abs(p.sum() - 1) <= _LAST_DIGITS for p in tree.branch_probability):
        raise ValueError("the probabilities of a stage are not positive with a sum of 1")
