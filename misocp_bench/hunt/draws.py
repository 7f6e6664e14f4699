"""Small random cases. A seed and a number give the same draw for every solver."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from misocp_bench.conic.optimum import Evidence
from misocp_bench.families.registry import families
from misocp_bench.hunt.disguises import DISGUISES, joined
from misocp_bench.hunt.specimen import LEAST_STEEPNESS, Specimen, specimen_of
from misocp_bench.hunt.tiny import tiny_unbounded
from misocp_bench.library.build import prove_case
from misocp_bench.library.instance import Instance
from misocp_bench.support.chance import pick
from misocp_bench.support.errors import InputError

_PROOF_SECONDS = 1.0
_DRAWS_PER_CASE = 4  # a proof takes longer than most solves, so each case is worn in several disguises
_TINY_EVERY = 5  # cases
_RARE = ("hemmed", "boxed", "far_side")  # each hides whatever fault needs a variable with no bound


@dataclass(frozen=True)
class Draw:
    """Instances to be joined, and the disguises to put on the result. With none, a tiny unbounded program."""

    parts: tuple[Instance, ...]
    disguises: tuple[str, ...] = ()
    seed: int = 0  # of the disguises, and of the tiny program

    def specimen(self, relaxed: bool) -> Specimen | None:
        """None where a part has no proved bounds, or is only faintly unbounded."""
        specimen = (
            _joined(self.parts, relaxed)
            if self.parts
            else tiny_unbounded(np.random.default_rng(self.seed), relaxed)
        )
        if specimen is None:
            return None
        for name in self.disguises:
            specimen = DISGUISES[name](specimen, np.random.default_rng(self.seed))
        lower, upper = specimen.bounds
        known = specimen.evidence == Evidence.PROVED and (lower == upper or upper - lower < math.inf)
        return specimen if known and specimen.steepness >= LEAST_STEEPNESS else None


@lru_cache(maxsize=4)
def _joined(parts: tuple[Instance, ...], relaxed: bool) -> Specimen | None:
    try:
        proved = [next(prove_case([part], _PROOF_SECONDS)) for part in parts]
    except InputError:  # as when there is no critical level to take a multiple of
        return None
    return joined([specimen_of(one.entry, one.proof, relaxed) for one in proved])


def draw(seed: int, number: int, problems: Sequence[str] = ()) -> Draw:
    """The families take turns. With `problems`, only those are drawn, and no tiny program."""
    case, wearing = divmod(number, _DRAWS_PER_CASE)
    is_tiny = not problems and case % _TINY_EVERY == _TINY_EVERY - 1
    random = np.random.default_rng([seed, case, 1 + wearing])
    share = pick(random, 0.3, 0.6) if wearing else 0.0
    disguises = tuple(name for name in DISGUISES if random.random() < share / (1 + 2 * (name in _RARE)))
    return Draw(
        () if is_tiny else _parts(seed, case, tuple(problems)), disguises, int(random.integers(2**31))
    )


@lru_cache(maxsize=1)
def _parts(seed: int, case: int, problems: tuple[str, ...]) -> tuple[Instance, ...]:
    random = np.random.default_rng([seed, case])
    choices = [
        family for family in families().values() if not problems or set(problems) & set(family.problems)
    ]
    family = choices[case % len(choices)]
    parts = [Instance(*part) for part in family.random_parts(random, f"draw{case}")]
    if problems:
        problem = pick(random, *(name for name in problems if name in family.problems))
        return tuple(replace(part, problem=problem) for part in parts)
    return tuple(parts)


def smaller_draws(draw: Draw) -> Iterator[Draw]:
    """The simpler neighbours of a draw, the boldest first."""
    if len(draw.parts) > 1:
        yield from (replace(draw, parts=(part,)) for part in draw.parts)
    if len(draw.disguises) > 1:
        yield replace(draw, disguises=())
    for name in draw.disguises:
        yield replace(draw, disguises=tuple(other for other in draw.disguises if other != name))
    for index, part in enumerate(draw.parts):
        for case in part.case.simpler():
            if case != part.case and not case.lacks(part.formulation):
                parts = (*draw.parts[:index], replace(part, case=case), *draw.parts[index + 1 :])
                yield replace(draw, parts=parts)
