"""Unbounded programs of a few variables with whole coefficients, built around a point and a ray."""

import math

import numpy as np
from numpy.random import Generator
from scipy import sparse

from misocp_bench.certificates.certificate import Certificate
from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram
from misocp_bench.hunt.certificate_transforms import rational
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.arrays import Floats
from misocp_bench.support.chance import pick


def _inside(random: Generator, kind: str, size: int) -> Floats:
    values = random.integers(-2, 3, size).astype(float)
    if heads := QUADRATIC_CONES.get(kind):
        values[:heads] = np.abs(values[heads:]).sum() + 1
    return np.abs(values) if kind == "L+" else values


def tiny_unbounded(random: Generator, relaxed: bool) -> Specimen:
    cone = pick(random, ("Q", 2), ("Q", 3), ("Q", 3), ("QR", 3))
    pieces = [cone, *((kind, 1) for kind in ("F", "L+", "L+") if random.random() < 0.3)]
    point, ray = (np.concatenate([_inside(random, *piece) for piece in pieces]) for _ in range(2))
    width, height = len(point), int(random.integers(0, 4))
    matrix = random.integers(-3, 4, (height, width)) * (random.random((height, width)) < 0.6)
    matrix = matrix[matrix.any(axis=1)].astype(float)
    ways = np.sign(matrix @ ray)  # each row's kind lets the ray pass
    objective = random.integers(-2, 3, width) * (random.random(width) < 0.6).astype(float)
    objective[0] += max(math.ceil((1 - objective @ ray) / ray[0]), 0)
    program = ConicProgram(
        "max",
        objective,
        sparse.csr_array(matrix),
        (ways * random.integers(0, 4, len(ways)) - matrix @ point).astype(float),
        Cones(pieces).merged(),
        Cones([(("L=", "L+", "L-")[int(way)], 1) for way in ways]).merged(),
        (random.random(width) < 0.5) & (not relaxed),
        np.full(width, np.inf),
    )
    certificate = Certificate(rational(point), rational(ray))
    return Specimen(program, (math.inf, math.inf), point, ray=ray, certify=lambda: certificate)
