"""Proves one case and writes its instances."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from misocp_bench.conic.checker import check_point
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import DEFAULT_BUDGET, Case, Proof
from misocp_bench.formats.registry import write_instance
from misocp_bench.formats.solutions import write_solution
from misocp_bench.library.file_kinds import stored_name
from misocp_bench.library.instance import Instance
from misocp_bench.library.manifest import Entry, entry_of, identity_lines, with_files, with_labels
from misocp_bench.library.parameters import with_parameters
from misocp_bench.support.arrays import Floats
from misocp_bench.support.files import write_atomically


@dataclass(frozen=True)
class Proved:
    """An instance in memory, with its checked proof."""

    entry: Entry
    program: ConicProgram
    proof: Proof

    def point(self) -> Floats | None:
        """Return the best known point, or None if the instance is unbounded or no point passes the checker."""
        points = self.proof.points(self.entry.problem, self.entry.formulation, self.program)
        if points.best is None or points.ray is not None or check_point(self.program, points.best).failures():
            return None
        return points.best

    def header(self) -> list[str]:
        """Return the comments at the top of the instance's files."""
        entry = self.entry
        return [
            f"{entry.name}: problem {entry.problem}, {entry.formulation} formulation, written by misocp-bench",
            *self.proof.header(),
            *identity_lines(entry.fingerprint, self.program),
        ]


@dataclass(frozen=True)
class CaseTask:
    """What to write for one case."""

    instances: Sequence[Instance]
    folder: Path
    formats: Mapping[str, Sequence[str]]  # by instance name
    compress: bool
    budget: float
    stored: Sequence[Entry] = ()  # rows of the same case, whose proofs can save a search


def prove_case(
    instances: Sequence[Instance], budget: float = DEFAULT_BUDGET, known: Sequence[Proof] = ()
) -> Iterator[Proved]:
    """Yield the instances of one case with their checked proofs.

    A proof in `known`, or one found for an earlier instance, is used again where it fits. Each new search
    may branch for `budget` seconds.
    """
    proofs = list(known)
    for instance in instances:
        case = instance.case
        proof = next((proof for proof in proofs if proof.is_of(case, instance.problem)), None)
        if proof is None:
            proof = instance.family.prove(case, instance.problem, budget)
            proofs.append(proof)
        shown = proof.conclusion(instance.problem, instance.formulation)
        program = proof.program(instance.problem, instance.formulation)
        entry = entry_of(case.name, case.fingerprint, instance.problem, instance.formulation, shown, program)
        entry = replace(with_labels(entry, instance), proof_budget=budget if shown.needs_budget else None)
        yield Proved(entry, program, proof)


def write_case(task: CaseTask) -> list[Entry]:
    """Prove a case, write the files of its instances, and return their rows of the manifest."""
    one_per_proof = {entry.proof: entry for entry in task.stored}
    known = [entry.read_proof(task.folder) for entry in one_per_proof.values()]
    case = task.instances[0].case
    return [
        write_proved(proved, case, task.folder, task.formats[proved.entry.name], task.compress)
        for proved in prove_case(task.instances, task.budget, known)
    ]


def write_proved(
    proved: Proved, case: Case, folder: Path, formats: Sequence[str], compress: bool = False
) -> Entry:
    """Write an instance in the given formats, with its proof and its best point. Return the row that names them."""
    entry = proved.entry
    content = with_parameters(proved.proof.to_bytes(), case)
    names = {"proof": f"proofs/{entry.case}-{hashlib.sha256(content).hexdigest()[:10]}.zip"}
    write_atomically(folder / names["proof"], content)
    header = proved.header()
    for kind in formats:
        names[kind] = stored_name(entry.name, kind, compress)
        write_instance(proved.program, folder / names[kind], header)
    point = proved.point()
    if point is not None:
        names["solution"] = stored_name(entry.name, "sol", compress)
        write_solution(folder / names["solution"], point, proved.program.value(point))
    return with_files(entry, folder, names)
