"""Presolve of cones."""

import math

from .model import Affine, Cone, Model


def simplify_cones(model: Model) -> None:
    """Shorten each tail, and replace by rows the cones that are linear."""
    kept = []
    for cone in model.cones:
        _merge_constants(model, cone)
        _merge_repeated_entries(model, cone)
        if not _replace_by_rows(model, cone):
            kept.append(cone)
    model.cones = kept


def _merge_constants(model: Model, cone: Cone) -> None:
    constants = [abs(entry.offset) for entry in cone.tail if not entry.terms and entry.offset]
    cone.tail = [entry for entry in cone.tail if entry.terms]
    if constants:
        merged = model.slip("cone-constants-added", right=math.hypot(*constants), wrong=sum(constants))
        cone.tail.append(Affine({}, merged))


def _merge_repeated_entries(model: Model, cone: Cone) -> None:
    """An entry y that occurs n times becomes √n·y."""
    distinct: list[Affine] = []
    for entry in cone.tail:
        if entry not in distinct:
            distinct.append(entry)
    factors = [math.sqrt(cone.tail.count(entry)) for entry in distinct]
    factors = model.slip("cone-repeated-entry", right=factors, wrong=[1.0] * len(distinct))
    cone.tail = [entry.times(factor) for entry, factor in zip(distinct, factors, strict=True)]


def _replace_by_rows(model: Model, cone: Cone) -> bool:
    nonnegative_heads = [head.between(0, math.inf) for head in cone.heads]
    if not cone.tail:
        model.rows += nonnegative_heads
        return True
    if Affine() in cone.heads:  # a head is 0, and so the whole tail is
        model.rows += [entry.between(0, 0) for entry in cone.tail]
        if len(cone.heads) == 2:
            model.rows += model.slip("rotated-zero-head", right=nonnegative_heads, wrong=[])
        return True
    if len(cone.entries) == 2:
        head, entry = cone.entries
        signs = model.slip("short-cone-one-side", right=[-1, 1], wrong=[-1])
        model.rows += [head.plus(entry, sign).between(0, math.inf) for sign in signs]
        return True
    return False


def unrotate_cones(model: Model) -> None:
    """2 u v ≥ ‖y‖² with u, v ≥ 0 is u + v ≥ ‖(u − v, √2·y)‖."""
    for cone in model.cones:
        if len(cone.heads) == 2:
            u, v = cone.heads
            factor = model.slip("rotated-factor", right=math.sqrt(2), wrong=2.0)
            cone.heads = [u.plus(v)]
            cone.tail = [u.plus(v, -1), *(entry.times(factor) for entry in cone.tail)]
