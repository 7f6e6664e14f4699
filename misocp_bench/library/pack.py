"""Packs a verified folder as one archive in the CBLIB layout."""

import shutil
import tarfile
import tempfile
from dataclasses import replace
from pathlib import Path

from misocp_bench.conic.cbf_writer import write_cbf
from misocp_bench.conic.solution import read_solution, write_cblib_solution
from misocp_bench.errors import CheckFailed, InputError
from misocp_bench.files import PathLike, atomic_writer, file_hash, write_atomically
from misocp_bench.library.build import header
from misocp_bench.library.manifest import Entry, file_columns, read_manifest, write_manifest
from misocp_bench.library.parallel import Progress, no_progress
from misocp_bench.library.solu import solu_lines
from misocp_bench.library.suite_schema import NAME
from misocp_bench.library.verify import CHECKSUMS, verify
from misocp_bench.problems.kinds import PROBLEMS
from misocp_bench.records import csv_lines
from misocp_bench.reference.proof import read_proof

_SUMMARY = (
    "Lower hedging of American options under a Sharpe-ratio limit on scenario trees, "
    "with bounds on each optimum from duality. Written by misocp-bench."
)


def pack(folder: PathLike, archive: PathLike, *, contributor: str, progress: Progress = no_progress) -> None:
    """Write `NAME.tar.gz`. One folder always gives the same bytes, or CheckFailed if it fails `verify`."""
    folder, archive = Path(folder), Path(archive)
    name = archive.name.removesuffix(".tar.gz")
    if name == archive.name or not NAME.fullmatch(name):
        raise InputError(f"{archive}: a pack is named NAME.tar.gz, with letters, digits and . _ + - in NAME")
    if not contributor.strip() or not contributor.isprintable():
        raise InputError(f"the contributor must be a name on one line, not {contributor!r}")
    if failures := verify(folder, progress=progress):
        raise CheckFailed("\n".join([f"{folder} fails verification, so nothing was packed:", *failures]))
    sources = read_manifest(folder)
    with (
        atomic_writer(archive) as file,
        tempfile.TemporaryDirectory(dir=archive.parent, prefix=".pack") as scratch,
    ):
        stage, entries = Path(scratch), []
        for done, entry in enumerate(sources, 1):
            entries.append(_stage_instance(entry, folder, stage))
            progress(done, len(sources), entry.name)
        _stage_descriptions(name, contributor, entries, stage)
        with tarfile.open(fileobj=file, mode="w|", format=tarfile.PAX_FORMAT) as tar:
            for path in _files(stage):
                member = tarfile.TarInfo(f"{name}/{path.relative_to(stage).as_posix()}")  # no time, no owner
                member.size = path.stat().st_size
                with path.open("rb") as content:
                    tar.addfile(member, content)


def _files(stage: Path) -> list[Path]:
    return sorted(path for path in stage.rglob("*") if path.is_file())


def _stage_instance(entry: Entry, folder: Path, stage: Path) -> Entry:
    proof, cbf = read_proof(folder / entry.proof), f"{entry.name}.cbf.gz"
    program = PROBLEMS[entry.problem].assemble(proof.market, entry.formulation)
    write_cbf(program, stage / cbf, header(entry, proof, program))
    (stage / entry.proof).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(folder / entry.proof, stage / entry.proof)
    columns = file_columns(stage, "cbf", cbf)
    if entry.solution:
        claim = "INTEGER_OPTIMALITY" if entry.status == "optimal" else None
        write_cblib_solution(
            stage / f"{cbf}.sol", claim, read_solution(folder / entry.solution, program).point
        )
        columns |= file_columns(stage, "solution", f"{cbf}.sol")
    return replace(entry, mps="", mps_sha256="", **columns)


def _stage_descriptions(name: str, contributor: str, entries: list[Entry], stage: Path) -> None:
    from jinja2 import Environment, FileSystemLoader

    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), keep_trailing_newline=True)
    reference = [name, ", ".join(entry.name for entry in entries), contributor, "pinar2011", _SUMMARY]
    texts = {
        "ref.csv": csv_lines(
            [["PACK", "INSTANCES", "CONTRIBUTOR", "CITATIONS", "DESCRIPTION"], reference], ";"
        ),
        f"{name}.solu": "".join(f"{line}\n" for entry in entries for line in solu_lines(entry)),
        f"{name}.test": "".join(f"{entry.cbf}\n" for entry in entries),
    }
    for target, template in (("ref.bib", "bib"), ("LICENSE", "licence"), ("README.txt", "readme")):
        texts[target] = templates.get_template(f"pack_{template}.jinja").render(
            name=name, contributor=contributor, entries=entries, summary=_SUMMARY
        )
    for target, text in texts.items():
        write_atomically(stage / target, text)
    write_manifest(stage, entries)
    sums = (f"{file_hash(path)}  {path.relative_to(stage).as_posix()}\n" for path in _files(stage))
    write_atomically(stage / CHECKSUMS, "".join(sums))
