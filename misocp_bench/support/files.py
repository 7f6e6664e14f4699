"""Reading with a size limit, writing atomically, hashing and locking."""

import bz2
import codecs
import gzip
import hashlib
import io
import json
import lzma
import os
import re
import secrets
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import resources
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from misocp_bench.support.errors import InputError

PathLike = str | os.PathLike[str]
MAX_TEXT_BYTES = 16 * 2**20
_PARTIAL_SUFFIX = ".partial"
_CHUNK_BYTES = 2**24
_WORKBOOK_MAGICS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive such as .xlsx, and the older .xls


class _Compression(NamedTuple):
    name: str
    ending: str
    magic: re.Pattern[bytes]  # how its files start
    unpack: Callable[[BinaryIO], io.BufferedIOBase]


_GZIP = _Compression("gzip", ".gz", re.compile(rb"\x1f\x8b"), lambda file: gzip.GzipFile(fileobj=file))
_COMPRESSIONS = (
    _GZIP,
    _Compression("bzip2", ".bz2", re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"), bz2.BZ2File),
    _Compression("xz", ".xz", re.compile(rb"\xfd7zXZ\0"), lzma.LZMAFile),
)
COMPRESSED_ENDINGS = tuple(compression.ending for compression in _COMPRESSIONS)
_MAGIC_BYTES = 10
_MAX_GZIP_RATIO = 1032  # gzip cannot shrink data by a larger factor
_TRUSTED_BYTES = (
    2**26
)  # we keep this much of an unpacked file before we know that the whole is within the limit


def unpacked_name(name: str) -> str:
    """Return a file's name without an ending such as `.gz`, in any case."""
    return name.rpartition(".")[0] if name.lower().endswith(COMPRESSED_ENDINGS) else name


def shipped(folder: str) -> Path:
    """Return the path of a data folder that is installed with the package: `instances` or `solvers`."""
    return Path(str(resources.files(f"misocp_bench.{folder}")))


def path_list(given: PathLike | Sequence[PathLike]) -> Sequence[PathLike]:
    """Return a sequence of paths, given either one path or a sequence of them."""
    return [given] if isinstance(given, str | os.PathLike) else given


def read_bytes(path: Path, limit: int) -> bytes:
    """Return a file's content, unpacked if it is gzip, bzip2 or xz.

    Raises InputError if the file cannot be read, or holds more than `limit` bytes once unpacked.
    """
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a regular file")
        with path.open("rb", buffering=0) as file:  # a buffer would cost a copy of the whole
            if os.fstat(file.fileno()).st_size > limit:
                raise _too_large(path, limit)
            start = file.read(_MAGIC_BYTES)
            file.seek(0)
            for compression in _COMPRESSIONS:
                if compression.magic.match(start):
                    return _unpacked(path, file, compression, limit)
            return file.read()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _too_large(path: Path, limit: int) -> InputError:
    return InputError(f"{path}: holds more than the limit of {limit:,} bytes")


def _unpacked(path: Path, file: BinaryIO, compression: _Compression, limit: int) -> bytes:
    try:
        if compression is _GZIP and _gzip_stated_size(file) > limit:
            raise _too_large(path, limit)
        file.seek(0)
        stream = compression.unpack(file)
        chunks = []
        total = 0
        while chunk := stream.read(_CHUNK_BYTES):
            total += len(chunk)
            if total > limit:
                raise _too_large(path, limit)
            if total <= _TRUSTED_BYTES:
                chunks.append(chunk)
        if total <= _TRUSTED_BYTES:
            return b"".join(chunks)
        chunks.clear()
        file.seek(0)
        return compression.unpack(file).read(total)
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{path}: damaged {compression.name} file ({error})") from None


def _gzip_stated_size(file: BinaryIO) -> int:
    """The unpacked size modulo 2³², from the trailer. It is 0 for a file too small to hold as much."""
    packed_size = file.seek(0, os.SEEK_END)
    file.seek(max(packed_size - 4, 0))
    stated_size = int.from_bytes(file.read(4), "little")
    return stated_size if stated_size <= _MAX_GZIP_RATIO * packed_size else 0


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """Return the text of a file of at most `limit` bytes, with every line end turned into a line feed.

    It accepts what editors and spreadsheets save: UTF-8, UTF-16 or UTF-32, and failing those Windows-1252.
    """
    return _decode_text(path, read_bytes(path, limit))


def read_utf8(path: Path, limit: int) -> bytes:
    """Return the text that `read_text` would, encoded as UTF-8. A plain ASCII file is not copied."""
    data = read_bytes(path, limit)
    # These mark UTF-16 or UTF-32, a Windows or Mac line end, and the end of a DOS file.
    needs_decoding = (b"\0", b"\r", b"\x1a")
    if data.isascii() and not any(byte in data for byte in needs_decoding):
        return data
    return _decode_text(path, data).encode()


def _decode_text(path: Path, data: bytes) -> str:
    if data.startswith(_WORKBOOK_MAGICS):
        raise InputError(f"{path}: a workbook or archive, not text; save it as CSV or plain text")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        if path.suffix == ".toml":  # in other kinds of file, only the ASCII characters carry meaning
            warnings.warn(f"{path}: not UTF-8, so it is read as Windows-1252", stacklevel=1)
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """Yield a binary file that appears at `path` when the block ends, and not at all if the block fails.

    If the name ends in `.gz`, the content is gzipped with no name or time stamp, so that equal content gives
    equal bytes. Raises InputError if the file cannot be written.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with _partial_path(path) as partial:
            try:
                with partial.open("wb") as file:
                    if path.suffix == ".gz":
                        with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as packed:
                            yield cast(BinaryIO, packed)
                    else:
                        yield file
                partial.replace(path)
            except BaseException:
                partial.unlink(missing_ok=True)
                raise
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror or error})") from None


@contextmanager
def _partial_path(path: Path) -> Iterator[Path]:
    """Yield the temporary path under which `path` is written.

    A target always has the same temporary path, so a writer overwrites what a killed writer left behind.
    While a live writer holds the lock on that path, others get a random one.
    """
    usual = path.with_name(f".{fingerprint(path.name)}{_PARTIAL_SUFFIX}")
    spare = path.with_name(f".{secrets.token_hex(8)}{_PARTIAL_SUFFIX}")
    if sys.platform == "win32":
        yield spare
        return
    import fcntl

    descriptor = os.open(usual, os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW, 0o666)
    with open(descriptor, "wb", buffering=0) as held:
        try:
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The previous holder may have renamed the file between our opening and our locking it.
            is_free = os.path.samestat(os.fstat(held.fileno()), usual.stat())
        except (BlockingIOError, FileNotFoundError):
            is_free = False
        except OSError:  # a file system without locks
            is_free = True
        yield usual if is_free else spare


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8, to `path` through `atomic_writer`."""
    with atomic_writer(path) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


def file_hash(path: Path) -> str:
    """Return the SHA-256 of a file's bytes, in hex."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(value: object) -> str:
    """Return sixteen hex digits that identify a JSON value, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def clear_partial_files(folder: Path) -> None:
    """Delete the temporary files that killed writers left in `folder`, and in its `proofs` and `runs`."""
    for pattern in (f".*{_PARTIAL_SUFFIX}", f"proofs/.*{_PARTIAL_SUFFIX}", f"runs/.*{_PARTIAL_SUFFIX}"):
        for partial in folder.glob(pattern):
            partial.unlink(missing_ok=True)


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Create `folder`, lock it for the length of the block, and delete what a killed writer left in it.

    Raises InputError if another process holds the lock. The system frees the lock if its process dies.
    """
    from filelock import FileLock, Timeout

    lock = FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"{folder}: another misocp-bench command is writing to this folder") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot write to this folder ({error.strerror})") from None
    try:
        clear_partial_files(folder)
        yield
    finally:
        lock.release()
