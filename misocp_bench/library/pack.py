"""Packs a verified folder as one archive in the CBLIB layout."""

import math
import re
import shutil
import tarfile
from contextlib import suppress
from pathlib import Path

from misocp_bench.certificates.certificate import (
    Certificate,
    Leaf,
    NotCertified,
    read_certificate,
    write_script,
)
from misocp_bench.families.family import Credit
from misocp_bench.families.keys import SAFE_NAME
from misocp_bench.families.registry import by_problem
from misocp_bench.formats.registry import PRIMARY_FORMAT, write_instance
from misocp_bench.formats.solutions import read_solution, write_cblib_solution
from misocp_bench.library.build import Proved
from misocp_bench.library.file_kinds import FORMAT_COLUMNS, stored_name
from misocp_bench.library.manifest import Entry, read_manifest, with_files, write_manifest
from misocp_bench.library.verify import CHECKSUMS, verify
from misocp_bench.support.arrays import Floats
from misocp_bench.support.errors import CheckFailed, InputError
from misocp_bench.support.files import PathLike, atomic_writer, file_hash, write_atomically
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.support.records import csv_lines
from misocp_bench.support.scratch import scratch_folder
from misocp_bench.version import __version__

# Every pack cites the project, so its ref.bib is never empty. CBLIB's intake script fails on an empty one.
_OWN_BIBTEX = f"""@misc{{misocpbench,
  author = {{{{The misocp-bench contributors}}}},
  title = {{misocp-bench: mixed-integer second-order cone instances with proved optima}},
  note = {{Version {__version__}}}
}}
"""


def pack(folder: PathLike, archive: PathLike, *, contributor: str, progress: Progress = no_progress) -> None:
    """Write a generated folder as the archive `NAME.tar.gz`, in the layout of CBLIB.

    `contributor` is named in its licence and description. One folder always gives the same bytes.
    Raises CheckFailed, and writes nothing, if the folder fails `verify`.
    """
    folder, archive = Path(folder), Path(archive)
    name = archive.name.removesuffix(".tar.gz")
    if name == archive.name or not SAFE_NAME.fullmatch(name):
        raise InputError(f"{archive}: a pack is named NAME.tar.gz, with letters, digits and . _ + - in NAME")
    if not contributor.strip() or not contributor.isprintable():
        raise InputError(f"the contributor must be a name on one line, not {contributor!r}")
    if failures := verify(folder, progress=progress):
        raise CheckFailed("\n".join([f"{folder} fails verification, so nothing was packed:", *failures]))
    sources = read_manifest(folder)
    archive.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(archive.parent) as scratch:
        stage = scratch / "pack"
        staged = []
        for done, entry in enumerate(sources, 1):
            staged.append(_stage_instance(entry, folder, stage))
            progress(done, len(sources), entry.name)
        _stage_descriptions(name, contributor, staged, stage)
        with (
            atomic_writer(scratch / archive.name) as file,
            tarfile.open(fileobj=file, mode="w|", format=tarfile.PAX_FORMAT) as tar,
        ):
            for path in _files(stage):
                member = tarfile.TarInfo(f"{name}/{path.relative_to(stage).as_posix()}")  # no time, no owner
                member.size = path.stat().st_size
                with path.open("rb") as content:
                    tar.addfile(member, content)
        (scratch / archive.name).replace(archive)


def _files(stage: Path) -> list[Path]:
    return sorted(path for path in stage.rglob("*") if path.is_file())


def _stage_instance(entry: Entry, folder: Path, stage: Path) -> tuple[Entry, str]:
    """Write an instance's files into `stage`. Return its row in the pack, and what its certificate shows."""
    proof = entry.read_proof(folder)
    program = entry.program(proof)
    proved = Proved(entry, program, proof)
    instance_file = stored_name(entry.name, PRIMARY_FORMAT.name, compress=True)
    names = dict.fromkeys(FORMAT_COLUMNS, "") | {PRIMARY_FORMAT.name: instance_file}
    write_instance(program, stage / instance_file, proved.header())
    for name in filter(None, (entry.proof, entry.certificate)):
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / name, stage / name)
    stored = read_certificate(folder / entry.certificate, program) if entry.certificate else None
    point, multipliers = _ray_and_multipliers(proved, stored)
    if entry.solution:  # the manifest's column is for points that attain a bound
        names["solution"] = f"{instance_file}.sol"
        point = read_solution(folder / entry.solution, program).point
    if point is not None or multipliers is not None:
        # CBLIB keeps a claim for what no multipliers can show.
        claim = "INTEGER_OPTIMALITY" if entry.status == "optimal" and entry.integers else None
        write_cblib_solution(stage / f"{instance_file}.sol", claim, point, multipliers)
    return with_files(entry, stage, names), _certified_part(entry, stored)


def _ray_and_multipliers(
    proved: Proved, certificate: Certificate | None
) -> tuple[Floats | None, Floats | None]:
    """What CBLIB's checker needs to confirm an unbounded or infeasible instance, or a continuous optimum."""
    entry = proved.entry
    program = proved.program
    if entry.status == "unbounded":
        return proved.proof.points(entry.problem, entry.formulation, program).ray, None
    if entry.integers and entry.status != "infeasible":
        return None, None
    with suppress(NotCertified):
        certificate = certificate or proved.proof.certificate(entry.problem, entry.formulation, program)
        match certificate.tree:
            case [Leaf() as leaf]:  # CBLIB has the multipliers of a maximum in the negated dual cones
                return None, (leaf.of_file(program) * (1 if program.sense == "min" else -1)).astype(float)
    return None, None


def _certified_part(entry: Entry, certificate: Certificate | None) -> str:
    if certificate is None:
        return "not certified"
    if entry.status in ("unbounded", "infeasible") or (certificate.point is not None and certificate.tree):
        return "certified"
    # A tree bounds a minimum from below and a point bounds it from above. For a maximum they swap.
    is_lower = bool(certificate.tree) == (entry.sense == "min")
    return "lower end certified" if is_lower else "upper end certified"


def _solu_lines(entry: Entry) -> list[str]:
    if entry.status == "open":
        dual = entry.upper if entry.sense == "max" else entry.lower
        known = (("=best=", entry.value), ("=bestdual=", dual))
        return [f"{tag} {entry.name} {value!r}" for tag, value in known if math.isfinite(value)]
    if entry.status == "optimal":
        return [f"=opt= {entry.name} {entry.value!r}"]
    return [f"{'=inf=' if entry.status == 'infeasible' else '=unbd='} {entry.name}"]


def _credits(entries: list[Entry]) -> dict[Credit, str]:
    """Each family's credit, with those of the pack's problems that it is for."""
    problems: dict[Credit, list[str]] = {}
    for problem in sorted({entry.problem for entry in entries}):
        problems.setdefault(by_problem()[problem].credit, []).append(problem)
    return {credit: ", ".join(names) for credit, names in problems.items()}


def _stage_descriptions(name: str, contributor: str, staged: list[tuple[Entry, str]], stage: Path) -> None:
    from jinja2 import Environment, FileSystemLoader

    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), keep_trailing_newline=True)
    entries = [entry for entry, _ in staged]
    credits = _credits(entries)
    certified = next((entry for entry in entries if entry.certificate), None)
    summaries = (f"{problems}: {credit.summary}" for credit, problems in credits.items())
    summary = " ".join([*summaries, "Written by misocp-bench."])
    bibtex = "".join(credit.bibtex for credit in credits) + _OWN_BIBTEX
    citations = ", ".join(re.findall(r"@\w+{(\w+),", bibtex))
    reference = [name, ", ".join(entry.name for entry in entries), contributor, citations, summary]
    texts = {
        "ref.bib": bibtex,
        "ref.csv": csv_lines(
            [["PACK", "INSTANCES", "CONTRIBUTOR", "CITATIONS", "DESCRIPTION"], reference], ";"
        ),
        f"{name}.solu": "".join(f"{line}\n" for entry in entries for line in _solu_lines(entry)),
        f"{name}.test": "".join(f"{entry.cbf}\n" for entry in entries),
    }
    for target, template in (("LICENSE", "licence"), ("README.txt", "readme")):
        texts[target] = templates.get_template(f"pack_{template}.jinja").render(
            name=name,
            contributor=contributor,
            entries=entries,
            credits=credits,
            certified=certified,
            reach={entry.name: reach for entry, reach in staged},
        )
    for target, text in texts.items():
        write_atomically(stage / target, text)
    if certified:
        write_script(stage)
    write_manifest(stage, entries)
    sums = (f"{file_hash(path)}  {path.relative_to(stage).as_posix()}\n" for path in _files(stage))
    write_atomically(stage / CHECKSUMS, "".join(sums))
