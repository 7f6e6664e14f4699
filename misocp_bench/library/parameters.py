"""The parameters behind a fingerprint. A proof's archive carries them as `case.json`."""

import io
import json
import zipfile
import zlib
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter

from misocp_bench.families.family import Case, Family, InvalidProof
from misocp_bench.families.registry import by_problem
from misocp_bench.library.manifest import Entry
from misocp_bench.library.suite import built_in_instances
from misocp_bench.support.files import MAX_TEXT_BYTES, fingerprint

_MEMBER = "case.json"


def with_parameters(proof: bytes, case: Case) -> bytes:
    """Return a proof's archive with the case's parameters added to it."""
    content = io.BytesIO(proof)
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr(zipfile.ZipInfo(_MEMBER), json.dumps(case.parameters()), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def case_of(entry: Entry, folder: Path) -> Case | None:
    """Return the case that has the row's fingerprint, from its proof's archive. Raises InvalidProof if it has none.

    Version 1 of the manifest stored no parameters. For such a row, return the built-in case or None.
    """
    if entry.format_version == 1:
        return _built_in_cases().get(entry.case_fingerprint)
    try:
        with zipfile.ZipFile(folder / entry.proof) as archive, archive.open(_MEMBER) as member:
            text = member.read(MAX_TEXT_BYTES)
        if fingerprint(json.loads(text)) != entry.case_fingerprint:
            raise InvalidProof(f"its parameters do not have the fingerprint {entry.case_fingerprint}")
        case: Case = _case_reader(by_problem()[entry.problem]).validate_json(text)
    except (KeyError, ValueError, RecursionError, zipfile.BadZipFile, zlib.error):
        raise InvalidProof(f"it has no readable {_MEMBER}") from None
    return case


@cache
def _case_reader(family: Family) -> TypeAdapter[Case]:
    return TypeAdapter(family.case)


@cache
def _built_in_cases() -> dict[str, Case]:
    return {instance.case.fingerprint: instance.case for instance in built_in_instances()}
