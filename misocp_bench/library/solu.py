"""MIPLIB's `.solu` files of known values."""

import math
from pathlib import Path

from misocp_bench.conic.operations import instance_stem
from misocp_bench.errors import InputError
from misocp_bench.files import read_text
from misocp_bench.library.manifest import Entry

_WITH_VALUE = ("=opt=", "=best=", "=bestdual=")
_WITHOUT_VALUE = ("=inf=", "=unbd=", "=unkn=", "=feas=")


def solu_lines(entry: Entry) -> list[str]:
    if entry.status == "open":
        dual = entry.upper if entry.sense == "max" else entry.lower
        known = (("=best=", entry.value), ("=bestdual=", dual))
        return [f"{tag} {entry.name} {value!r}" for tag, value in known if math.isfinite(value)]
    if entry.status == "optimal":
        return [f"=opt= {entry.name} {entry.value!r}"]
    return [f"{'=inf=' if entry.status == 'infeasible' else '=unbd='} {entry.name}"]


def read_solu(paths: list[Path]) -> dict[str, dict[str, float]]:
    """For each instance, its tags with their values. A tag without a value has 0."""
    known: dict[str, dict[str, float]] = {}
    for path in paths:
        for number, line in enumerate(read_text(path).split("\n"), 1):
            if not (fields := line.split()) or fields[0].startswith("#"):
                continue
            try:
                tag, name, value = _parse(fields)
                tags = known.setdefault(instance_stem(name), {})
                claims = {*tags, tag} - {"=unkn="}
                clash = ("=inf=" in claims and len(claims) > 1) or claims >= {"=unbd=", "=opt="}
                if tags.setdefault(tag, value) != value or clash:
                    raise ValueError(f"this contradicts an earlier line on {name}")
            except ValueError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
    return known


def _parse(fields: list[str]) -> tuple[str, str, float]:
    if fields[0] in _WITHOUT_VALUE and len(fields) in (2, 3):
        return fields[0], fields[1], 0.0
    if fields[0] in _WITH_VALUE and len(fields) == 3 and math.isfinite(value := float(fields[2])):
        return fields[0], fields[1], value
    tags = ", ".join(_WITH_VALUE + _WITHOUT_VALUE)
    raise ValueError(f"expected one of {tags}, then a name, and for the first three a finite value")
