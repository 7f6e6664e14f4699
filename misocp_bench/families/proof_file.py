"""A proof's file: a zip of `proof.json` and vectors of floats. Members with other names are ignored."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from misocp_bench.support.arrays import Floats
from misocp_bench.support.errors import InputError
from misocp_bench.support.records import check_version

MAX_PROOF_BYTES = 4 * 2**30
_MAX_JSON_BYTES = 2**28
_MAX_HEADER_BYTES = 2**10  # of a `.npy` member
# What reading a damaged archive, or damaged JSON in it, can raise.
_DAMAGE = (OSError, ValueError, LookupError, TypeError, EOFError, ArithmeticError, RuntimeError)


def archive_bytes(contents: Mapping[str, Any], vectors: Mapping[str, Floats]) -> bytes:
    """Return a zip of `contents`, as JSON, and the named vectors. The same input gives the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("proof.json"), json.dumps(contents), zipfile.ZIP_DEFLATED)
        for name, values in vectors.items():
            member = io.BytesIO()
            np.save(member, values.astype("<f8"))
            archive.writestr(zipfile.ZipInfo(name), member.getvalue(), zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


@dataclass(frozen=True)
class ProofFile:
    """An open proof archive, whose members are read only up to a stated size."""

    archive: zipfile.ZipFile

    def member(self, name: str, limit: int) -> bytes:
        """Return a member's bytes. Raises ValueError if there are more than `limit`."""
        if self.archive.getinfo(name).file_size > limit:
            raise ValueError(f"{name} unpacks to more than {limit:,} bytes")
        return self.archive.read(name)

    def vector(self, name: str, longest: int) -> Floats:
        """Return a member as floats. Raises ValueError unless it is a vector of about `longest` at most."""
        member = io.BytesIO(self.member(name, _MAX_HEADER_BYTES + 8 * longest))
        np.lib.format.read_magic(member)
        shape, _, dtype = np.lib.format.read_array_header_1_0(member)
        values = np.frombuffer(member.read(), "<f8")
        if dtype != values.dtype or shape != values.shape:
            raise ValueError(f"{name} is not a vector of floats")
        return values


@contextmanager
def opened_proof(path: Path, newest_version: int) -> Iterator[tuple[dict[str, Any], ProofFile]]:
    """Open a proof's file, and yield the content of `proof.json` with the archive.

    An error that damage can cause becomes an InputError, also when the caller's block raises it.
    """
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
