"""Proves one case and writes its instances."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from misocp_bench.arrays import Floats
from misocp_bench.conic.checker import check_point
from misocp_bench.conic.operations import WRITERS
from misocp_bench.conic.program import ConicProgram
from misocp_bench.conic.solution import write_solution
from misocp_bench.files import write_atomically
from misocp_bench.library.case import Instance, arbitrage_message
from misocp_bench.library.manifest import Entry, file_columns, identity_lines, proved_columns, status_of
from misocp_bench.reference.points import optimal_point
from misocp_bench.reference.proof import Proof, proof_bytes, read_proof
from misocp_bench.reference.search.prover import DEFAULT_BUDGET, find_proof
from misocp_bench.reference.verifier import Verified, verify_proof

PAPER = "M. C. Pinar, Optimization Letters (2011), doi:10.1007/s11590-011-0394-z"


@dataclass(frozen=True)
class Proved:
    """An instance in memory, with its checked proof."""

    instance: Instance
    entry: Entry
    program: ConicProgram
    proof: Proof

    def point(self) -> Floats | None:
        """The best known point, if there is one that passes the checker."""
        scaled = self.instance.formulation == "scaled"
        point = optimal_point(self.proof, self.instance.kind, scaled, self.program)
        return None if point is None or check_point(self.program, point).failures() else point


@dataclass(frozen=True)
class Order:
    """What to write for one case."""

    instances: Sequence[Instance]
    folder: Path
    formats: Mapping[str, Sequence[str]]  # by instance name
    compress: bool
    budget: float
    stored_proofs: Mapping[str, Path] = field(default_factory=dict)  # by family


def prove_case(
    instances: Sequence[Instance], budget: float = DEFAULT_BUDGET, stored: Mapping[str, Path] | None = None
) -> Iterator[Proved]:
    """The instances of one case. Problems and formulations that share a market share its proof."""
    market = instances[0].case.market()
    proofs: dict[tuple[int, float | None], tuple[Proof, Verified]] = {}
    for instance in instances:
        problem, own = instance.kind, instance.kind.market(market)
        if (key := (len(own.quotes), own.sharpe)) not in proofs:
            path = (stored or {}).get(problem.family)
            proof = read_proof(path) if path else find_proof(own, budget)
            proofs[key] = proof, verify_proof(proof)
        proof, verified = proofs[key]
        program = problem.assemble(proof.market, instance.formulation)
        columns = proved_columns(proof.market, verified, problem, program) | instance.labels()
        entry = Entry(
            name=instance.name,
            problem=instance.problem,
            case=instance.case.name,
            formulation=instance.formulation,
            fingerprint=instance.fingerprint,
            case_fingerprint=instance.case.fingerprint,
            note=_note(proof, verified, columns["status"]),
            proof_budget=budget if status_of(*verified.integer, "max") == "open" else None,
            **columns,
        )
        yield Proved(instance, entry, program, proof)


def _note(proof: Proof, verified: Verified, status: str) -> str:
    if proof.ray and (verified.critical is None or math.isinf(verified.critical[0])):
        return arbitrage_message(proof.market)
    if proof.ray:
        return "sharpe is below the critical level"
    if not verified.exact:
        return "the quotes leave no room for rounding (as when bid = ask), so the upper bound is not proved"
    if status == "open" and not proof.measures:
        return "no measure was found: the market is on the edge of being unbounded"
    if status == "open":
        return "the bounds have not met; with early exercise, a larger --proof-budget may close them"
    return ""


def write_case(order: Order) -> list[Entry]:
    proved = prove_case(order.instances, order.budget, order.stored_proofs)
    return [
        write_instance(one, order.folder, order.formats[one.entry.name], order.compress) for one in proved
    ]


def write_instance(proved: Proved, folder: Path, formats: Sequence[str], compress: bool = False) -> Entry:
    entry, suffix = proved.entry, ".gz" if compress else ""
    content = proof_bytes(proved.proof)
    digest = hashlib.sha256(content).hexdigest()
    columns: dict[str, Any] = {"proof": f"proofs/{entry.case}-{digest[:10]}.zip", "proof_sha256": digest}
    write_atomically(folder / columns["proof"], content)
    comments = header(entry, proved.proof, proved.program)
    for kind in formats:
        WRITERS[kind](proved.program, folder / (name := f"{entry.name}.{kind}{suffix}"), comments)
        columns |= file_columns(folder, kind, name)
    if (point := proved.point()) is not None:
        write_solution(folder / (name := f"{entry.name}.sol{suffix}"), point, proved.program.value(point))
        columns |= file_columns(folder, "solution", name)
    return replace(entry, **columns)


def header(entry: Entry, proof: Proof, program: ConicProgram) -> list[str]:
    market, claim = proof.market, proof.market.claim
    limit = "no-arbitrage hedging" if market.sharpe is None else f"Sharpe limit {market.sharpe:.10g}"
    return [
        f"{entry.name}: problem {entry.problem}, {entry.formulation} formulation, written by misocp-bench",
        f"Model: {PAPER}",
        f"American {claim.type}, strike {claim.strike:g}, day {claim.maturity}",
        f"{len(market.quotes)} hedges, {limit}",
        f"Days {list(market.tree.days)}, branching {list(market.tree.branching)}",
        *identity_lines(entry.fingerprint, program),
    ]
