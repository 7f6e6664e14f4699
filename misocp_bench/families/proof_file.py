"""A proof's file: a zip of `proof.json` and vectors of floats. Other members are left alone."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from misocp_bench.families.market.model import Market, Option, Quote
from misocp_bench.families.market.tree import MAX_NODES, Tree, count_nodes
from misocp_bench.support.arrays import Floats
from misocp_bench.support.errors import InputError
from misocp_bench.support.records import check_version

MAX_PROOF_BYTES = 4 * 2**30
_MAX_JSON_BYTES = 2**28
_MAX_HEADER_BYTES = 2**10  # of a `.npy` member
_DAMAGE = (OSError, ValueError, LookupError, TypeError, EOFError, ArithmeticError, RuntimeError)


def archive_bytes(contents: Mapping[str, Any], vectors: Mapping[str, Floats]) -> bytes:
    """The same contents give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("proof.json"), json.dumps(contents), zipfile.ZIP_DEFLATED)
        for name, values in vectors.items():
            np.save(member := io.BytesIO(), values.astype("<f8"))
            archive.writestr(zipfile.ZipInfo(name), member.getvalue(), zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


@dataclass(frozen=True)
class ProofFile:
    archive: zipfile.ZipFile

    def member(self, name: str, limit: int) -> bytes:
        if self.archive.getinfo(name).file_size > limit:
            raise ValueError(f"{name} unpacks to more than {limit:,} bytes")
        return self.archive.read(name)

    def vector(self, name: str, longest: int) -> Floats:
        member = io.BytesIO(self.member(name, _MAX_HEADER_BYTES + 8 * longest))
        np.lib.format.read_magic(member)
        shape, _, dtype = np.lib.format.read_array_header_1_0(member)
        values = np.frombuffer(member.read(), "<f8")
        if dtype != values.dtype or shape != values.shape:
            raise ValueError(f"{name} is not a vector of floats")
        return values


@contextmanager
def opened_proof(path: Path, newest_version: int) -> Iterator[tuple[dict[str, Any], ProofFile]]:
    """The content of `proof.json`, and the file. What goes wrong inside the block is an InputError."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_PROOF_BYTES:
                raise ValueError(f"it unpacks to more than {MAX_PROOF_BYTES:,} bytes")
            file = ProofFile(archive)
            contents = json.loads(file.member("proof.json", _MAX_JSON_BYTES))
            check_version(contents["format_version"], newest_version, path)
            yield contents, file
    except InputError:
        raise
    except (*_DAMAGE, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{path}: not a readable proof ({error})") from None


def market_record(market: Market) -> dict[str, Any]:
    tree = market.tree
    return {
        "tree": {
            "spot": tree.spot,
            "days": tree.days,
            "discount": tree.discount,
            "growth": [stage.tolist() for stage in tree.growth],
            "branch_probability": [stage.tolist() for stage in tree.branch_probability],
        },
        "claim": asdict(market.claim),
        "quotes": [asdict(quote) for quote in market.quotes],
        "sharpe": market.sharpe,
    }


def market_of(contents: Mapping[str, Any]) -> Market:
    stored, sharpe = contents["tree"], contents["sharpe"]
    tree = Tree(
        float(stored["spot"]),
        tuple(stored["days"]),
        tuple(map(float, stored["discount"])),
        tuple(np.array(list(map(float, stage))) for stage in stored["growth"]),
        tuple(np.array(list(map(float, stage))) for stage in stored["branch_probability"]),
    )
    claim, quotes = Option(**contents["claim"]), tuple(Quote(**quote) for quote in contents["quotes"])
    if not (
        len(tree.days) == len(tree.discount) == tree.stages + 1
        and list(tree.days) == sorted(set(tree.days))
        and (tree.days[0], tree.discount[0]) == (0, 1)
        and tree.branching == tuple(map(len, tree.branch_probability))
        and min(tree.branching) > 0
        and count_nodes(tree.branching) <= MAX_NODES
        and all(o.type in ("call", "put") and o.maturity in tree.days[1:] for o in (claim, *quotes))
        and all(0 < option.strike < math.inf for option in (claim, *quotes))
        and all(0 <= quote.bid <= quote.ask < math.inf for quote in quotes)
        and all(0 < number < math.inf for number in (tree.spot, *tree.discount))
        and (sharpe is None or 0 < sharpe < math.inf)
    ):
        raise ValueError("its market is not well formed")
    return Market(tree, claim, quotes, sharpe)
