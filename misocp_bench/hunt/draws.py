"""What a hunt tries: the families' random cases, each as it is, and then single parts of it in disguise."""

import itertools
import math
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from misocp_bench.conic.optimum import Evidence
from misocp_bench.families.family import Family
from misocp_bench.families.registry import families
from misocp_bench.hunt.disguises import DISGUISES, joined
from misocp_bench.hunt.specimen import LEAST_STEEPNESS, Specimen, specimen_of
from misocp_bench.library.build import prove_case
from misocp_bench.library.instance import Instance
from misocp_bench.support.chance import pick
from misocp_bench.support.errors import InputError

DRAWS_PER_CASE = 3  # a proof takes longer than most solves, so each case is used several times
_PROOF_SECONDS = 1.0
_TURNS_PER_SEED = 10**6  # so that hunts with different seeds start at different turns


@dataclass(frozen=True)
class Draw:
    """Instances to be put side by side, and the disguises to apply to the result."""

    parts: tuple[Instance, ...]
    disguises: tuple[str, ...] = ()
    seed: int = 0  # of the disguises

    def specimen(self, relaxed: bool) -> Specimen | None:
        """The disguised program. None if a part has no proved bounds, or is only faintly unbounded."""
        specimen = _joined_parts(self.parts, relaxed)
        if specimen is None:
            return None
        for name in self.disguises:
            # Each has its own stream, so that it does the same when shrinking drops the others.
            random = np.random.default_rng([self.seed, list(DISGUISES).index(name)])
            specimen = DISGUISES[name].apply(specimen, random)
        return specimen if specimen.steepness >= LEAST_STEEPNESS else None

    def smaller(self) -> Iterator["Draw"]:
        """Simpler draws that may show the same failure, the boldest step first."""
        if len(self.parts) > 1:
            yield from (replace(self, parts=(part,)) for part in self.parts)
        if len(self.disguises) > 1:
            yield replace(self, disguises=())
        for name in sorted(self.disguises, key=lambda name: not DISGUISES[name].is_extreme):
            yield replace(self, disguises=tuple(other for other in self.disguises if other != name))
        for index, part in enumerate(self.parts):
            for case in part.case.simpler():
                if case != part.case and not case.lacks(part.formulation):
                    parts = (*self.parts[:index], replace(part, case=case), *self.parts[index + 1 :])
                    yield replace(self, parts=parts)


@dataclass(frozen=True)
class Draws:
    """An endless series of draws, which depends on these fields alone."""

    seed: int
    problems: tuple[str, ...] = ()  # if any are named, only those are drawn
    extreme: bool = False  # whether the disguises with huge numbers are among them
    cones: bool = True
    integers: bool = True

    def __getitem__(self, number: int) -> Draw:
        case, use = divmod(number, DRAWS_PER_CASE)
        parts = _parts(self, case)
        if use == 0:
            return Draw(parts)
        random = np.random.default_rng([self.seed, case, use])
        share = pick(random, 0.25, 0.5)
        disguises = []
        for name, disguise in DISGUISES.items():
            is_chosen = random.random() < share * disguise.frequency
            if is_chosen and (self.extreme or not disguise.is_extreme):
                disguises.append(name)
        # The first draw has tried all parts together. One alone is solved far sooner.
        one_part = (parts[use % len(parts)],) if parts else ()
        return Draw(one_part, tuple(disguises), int(random.integers(2**31)))

    def with_specimens(self, relaxed: bool) -> Generator[tuple[int, Draw, Specimen | None], None, None]:
        """Each draw with its number and its specimen. A thread proves the next case while the solver runs."""

        def prepare(number: int) -> tuple[int, Draw, Specimen | None]:
            draw = self[number]
            return number, draw, draw.specimen(relaxed)

        pool = ThreadPoolExecutor(1)
        try:
            ahead = deque(pool.submit(prepare, number) for number in range(DRAWS_PER_CASE))
            for number in itertools.count(DRAWS_PER_CASE):
                ahead.append(pool.submit(prepare, number))
                yield ahead.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)

    def family_turns(self) -> Sequence[Family]:
        """One round of the families. They take equal turns if problems are named, and else go by weight."""
        if self.problems:
            return [family for family in families().values() if set(self.problems) & set(family.problems)]
        heaviest_first = sorted(families().values(), key=lambda family: -family.hunt_weight)
        return [family for family in heaviest_first for _ in range(family.hunt_weight)]


@lru_cache(maxsize=1)
def _parts(draws: Draws, case: int) -> tuple[Instance, ...]:
    """Empty if the family whose turn it is has nothing that the solver can take."""
    random = np.random.default_rng([draws.seed, case])
    turns = draws.family_turns()
    rounds, place = divmod(case, len(turns))
    family = turns[place]
    earlier_turns = rounds * turns.count(family) + turns[:place].count(family)
    turn = draws.seed * _TURNS_PER_SEED + earlier_turns
    drawn = family.random_parts(random, f"draw{case}", cones=draws.cones, integers=draws.integers, turn=turn)
    parts = [Instance(*part) for part in drawn]
    if draws.problems:
        problem = pick(random, *(name for name in draws.problems if name in family.problems))
        parts = [replace(part, problem=problem) for part in parts]
    return tuple(parts)


@lru_cache(maxsize=4)
def _joined_parts(parts: tuple[Instance, ...], relaxed: bool) -> Specimen | None:
    if not parts:
        return None
    try:
        specimen = joined([_proved_part(part, relaxed) for part in parts])
    except InputError:  # the family refuses the case
        return None
    lower, upper = specimen.bounds
    is_enclosed = lower == upper or upper - lower < math.inf
    return specimen if specimen.evidence == Evidence.PROVED and is_enclosed else None


@lru_cache(maxsize=8)
def _proved_part(part: Instance, relaxed: bool) -> Specimen:
    proof = part.family.prove_for_hunt(part.case, part.problem, _PROOF_SECONDS, relaxed)
    proved = next(prove_case([part], known=[proof]))
    return specimen_of(proved.entry, proof, relaxed)
