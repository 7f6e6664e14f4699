"""What a proof holds, and its file: a zip of `proof.json` and NumPy arrays."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from misocp_bench.families.market.model import Market
from misocp_bench.families.market.stored import market_of, market_record
from misocp_bench.families.proof_file import ProofFile, archive_bytes, opened_proof
from misocp_bench.support.arrays import Floats

PROOF_VERSION = 1


@dataclass(frozen=True, eq=False)
class Hedge:
    """A trading strategy. Any values give a valid lower bound."""

    stock: Floats  # units held from each inner node to its children
    options: Floats  # ξ
    level: float  # c: wealth below it counts as shortfall
    exercise: Floats  # at each node before maturity, the share of what is left; the rest at maturity


@dataclass(frozen=True, eq=False)
class MarketProof:
    """Either a `ray`, which shows the market unbounded, or hedges, measures and a branching tree.

    A measure is a positive weight for each node. `branching` is in preorder: an entry n ≥ 0 splits
    into "exercise at node n" and then "do not", and an entry −1 − m is a leaf that measure m bounds.
    """

    market: Market
    hedges: tuple[Hedge, ...] = ()
    measures: tuple[Floats, ...] = ()
    branching: tuple[int, ...] = ()
    ray: Hedge | None = None
    critical_hedge: Hedge | None = None  # bounds the critical Sharpe level from below
    critical_measure: Floats | None = None  # bounds it from above
    quote_slack: float = (
        0.0  # how far the measures may miss the quotes; above 0, the evidence is only numerical
    )


def proof_bytes(proof: MarketProof) -> bytes:
    """Return the proof's file. The same proof gives the same bytes."""
    arrays: dict[str, Floats] = {}

    def store(values: Floats | None) -> str | None:
        if values is None:
            return None
        name = f"{len(arrays)}.npy"
        arrays[name] = values
        return name

    def store_hedge(hedge: Hedge | None) -> dict[str, Any] | None:
        if hedge is None:
            return None
        return {
            name: float(value) if name == "level" else store(value) for name, value in vars(hedge).items()
        }

    contents = {
        "format_version": PROOF_VERSION,
        **market_record(proof.market),
        "hedges": [store_hedge(hedge) for hedge in proof.hedges],
        "measures": [store(measure) for measure in proof.measures],
        "branching": proof.branching,
        "ray": store_hedge(proof.ray),
        "critical_hedge": store_hedge(proof.critical_hedge),
        "critical_measure": store(proof.critical_measure),
        "quote_slack": proof.quote_slack,
    }
    return archive_bytes(contents, arrays)


def read_proof(path: Path) -> MarketProof:
    """Return the proof in a file, without checking it. Raises InputError if the file is damaged."""
    with opened_proof(path, PROOF_VERSION) as (contents, file):
        return _proof(contents, file)


def _proof(contents: dict[str, Any], file: ProofFile) -> MarketProof:
    market = market_of(contents)

    def load(name: str) -> Floats:
        return file.vector(name, max(market.tree.size, len(market.quotes)))

    def hedge(stored: dict[str, Any]) -> Hedge:
        return Hedge(
            load(stored["stock"]), load(stored["options"]), float(stored["level"]), load(stored["exercise"])
        )

    return MarketProof(
        market,
        tuple(map(hedge, contents["hedges"])),
        tuple(map(load, contents["measures"])),
        tuple(map(int, contents["branching"])),
        hedge(contents["ray"]) if contents["ray"] else None,
        hedge(contents["critical_hedge"]) if contents["critical_hedge"] else None,
        load(contents["critical_measure"]) if contents["critical_measure"] else None,
        float(contents["quote_slack"]),
    )
