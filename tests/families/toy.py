"""A family with no tree and no finance: the whole point nearest to a target. Rounding proves it."""

import io
import json
import math
import os
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from misocp_bench.conic.builder import ProgramBuilder
from misocp_bench.families.family import Case, Conclusion, Credit, Family, InvalidProof, Points, Proof
from misocp_bench.families.keys import CaseKeys
from misocp_bench.families.outline import Outline

OUTLINE = Outline(
    name="toy",
    module=__name__,
    problems=("NEAR",),
    formulations=("direct",),
    dials={"shift": "what is added to each entry of the target"},
)


@dataclass(frozen=True)
class ToyCase(Case):
    target: tuple[float, ...]

    def simpler(self):
        return (replace(self, target=(one,)) for one in self.target)


class ToyKeys(CaseKeys):
    target: list[float]
    shift: float = 0.0

    def cases(self, folder):
        yield ToyCase(self.name, tuple(entry + self.shift for entry in self.target))


@dataclass(frozen=True)
class ToyProof(Proof):
    target: list
    nearest: list

    def to_bytes(self):
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            archive.writestr(zipfile.ZipInfo("proof.json"), json.dumps(vars(self)))
        return content.getvalue()

    def is_of(self, case, problem):
        return tuple(self.target) == case.target

    def conclusion(self, problem, formulation):
        if any(abs(a - b) > 0.5 for a, b in zip(self.target, self.nearest, strict=True)):
            raise InvalidProof("a whole number is not the nearest")
        distance = math.dist(self.target, self.nearest)
        return Conclusion(optimum=(distance - 1e-12, distance + 1e-12), relaxation=(0.0, 0.0))

    def program(self, problem, formulation, version=None):
        builder = ProgramBuilder()
        whole = builder.variables("whole", len(self.target))
        distance, offset = builder.cone("distance", "offset", len(self.target))
        builder.equal("offset", {whole: 1.0, offset: -1.0}, self.target)
        program = builder.finish("min", {distance: 1})
        return replace(program, integer=np.arange(program.variable_count) < len(self.target))

    def header(self):
        return [f"Nearest to {self.target}"]

    def points(self, problem, formulation, program):
        whole = np.array(self.nearest if program.integer.any() else self.target, dtype=float)
        offset = whole - self.target
        return Points(program.point({"whole": whole, "distance": np.linalg.norm(offset), "offset": offset}))


class Toy(Family):
    outline = OUTLINE
    case = ToyCase
    keys = ToyKeys
    credit = Credit("Nearest whole points.", "A toy.")

    def prove(self, case, problem, budget):
        if log := os.environ.get("TOY_PROCESS_LOG"):
            Path(log, str(os.getpid())).touch()
        return ToyProof(list(case.target), list(map(round, case.target)))

    def read_proof(self, path):
        with zipfile.ZipFile(path) as archive:
            return ToyProof(**json.loads(archive.read("proof.json")))

    def random_parts(self, random, name, *, cones=True, integers=True, turn=0):
        if not cones:
            return []
        return [(ToyCase(name, tuple(random.uniform(1, 5, 3).round(2).tolist())), "NEAR", "direct")]


FAMILY = Toy()
