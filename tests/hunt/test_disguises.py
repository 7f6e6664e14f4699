import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from misocp_bench.families.registry import families
from misocp_bench.hunt import evidence
from misocp_bench.hunt.disguises import DISGUISES, joined
from misocp_bench.hunt.draws import DRAWS_PER_CASE, Draw, Draws
from misocp_bench.hunt.editing import bounds_of, lower_bound_rows
from misocp_bench.hunt.fairness import has_plain_numbers
from misocp_bench.hunt.specimen import is_witness, specimen_of
from misocp_bench.library.instance import Instance
from tests.hunt.support import with_true_bounds
from tests.support import clarabel_value, near, proved, put
from tests.support.random_programs import program_of, random_program

PLAIN = [name for name, disguise in DISGUISES.items() if not disguise.is_extreme]


def specimen_for(*arguments):
    one = proved(*arguments)
    return specimen_of(one.entry, one.proof, relaxed=False)


def disguised(specimen, names, seed=0):
    for name in sorted(names, key=list(DISGUISES).index):
        specimen = DISGUISES[name].apply(specimen, np.random.default_rng(seed))
    return specimen


@pytest.fixture(scope="module")
def tiny():
    """Settled programs of every status."""
    specimens = [evidence.proved(with_true_bounds(random_program(seed)), 30) for seed in range(24)]
    specimens = [specimen for specimen in specimens if specimen and specimen.status]
    assert {specimen.status for specimen in specimens} == {"optimal", "infeasible", "unbounded"}
    return specimens


@pytest.fixture(scope="module")
def financial():
    return joined([specimen_for(put((3, 3), rate=0.05)), specimen_for(put((4, 2)), "SP", "scaled")])


def assert_is_as_stated(specimen):
    again = evidence.proved(specimen.program, 30)
    assert again.status == specimen.status
    if specimen.status == "optimal":
        assert near(again.bounds[0], specimen.bounds[0])
        assert near(specimen.program.value(specimen.witness), specimen.bounds[0])
    if specimen.witness is not None:
        assert is_witness(specimen.program, specimen.witness)
    if specimen.ray is not None:
        farther = specimen.beating(specimen.sign * 50.0).witness
        assert is_witness(specimen.program, farther) and specimen.sign * specimen.program.value(farther) > 50


@pytest.mark.parametrize("name", sorted(DISGUISES.keys() - {"unboxed"}))
def test_the_prover_confirms_what_a_disguise_states(name, tiny):
    pairs = [(one, disguised(one, [name], seed)) for seed, one in enumerate(tiny)]
    changed = [
        after
        for before, after in pairs
        if after.program.digest() != before.program.digest()
        or after.program.row_count != before.program.row_count
    ]
    assert changed
    for specimen in changed[:6]:
        assert_is_as_stated(specimen)


def test_the_prover_confirms_mixes_of_disguises(tiny):
    for seed, specimen in enumerate(tiny):
        assert_is_as_stated(
            disguised(specimen, np.random.default_rng(seed).permutation(PLAIN)[:7].tolist(), seed)
        )


@pytest.mark.parametrize("seed", range(3))
def test_disguises_keep_the_optimum_of_numbers_with_all_their_digits(seed, financial):
    specimen = disguised(financial, PLAIN, seed)
    assert is_witness(specimen.program, specimen.witness)
    assert near(specimen.program.value(specimen.witness), specimen.bounds[0], 1e-8)
    assert near(clarabel_value(specimen.program), specimen.bounds[1], 1e-5)  # these cases have no root gap


def test_a_change_of_variables_that_would_round_is_not_made():
    program = program_of([0, 0], [("L+", [0.1, 0.7, 1e-9])], integers=[0, 1])
    specimen = evidence.proved(program, 30)
    for seed in range(8):
        changed = disguised(specimen, ["mirrored", "sheared"], seed).program
        assert sorted(np.abs(changed.matrix.data)) == [0.1, 0.7] and changed.offset.tolist() == [1e-9]


@pytest.mark.parametrize("name", ["permuted", "scaled", "negated", "duplicated", "rotated", "mirrored"])
def test_a_bound_stays_a_bound(name, tiny):
    assert any(lower_bound_rows(specimen.program).any() for specimen in tiny)
    for specimen in tiny:
        before, after = specimen.program, disguised(specimen, [name]).program
        new_heads = after.variable_count - before.variable_count
        assert np.isfinite(bounds_of(after)).sum() == np.isfinite(bounds_of(before)).sum() + new_heads


@pytest.mark.parametrize("case", range(4))
def test_bounds_that_the_family_calls_needless_are(case):
    specimen = Draw(Draws(0, ("PF",))[DRAWS_PER_CASE * case].parts[:1]).specimen(False)
    free = disguised(specimen, ["unboxed"])
    assert free.program.row_count < specimen.program.row_count
    assert np.isfinite(free.program.upper).sum() < np.isfinite(specimen.program.upper).sum()
    assert near(clarabel_value(free.program), clarabel_value(specimen.program), 1e-5)


@pytest.mark.parametrize("claim", [0.0, 1e-9, -3e4, 7.0])
@pytest.mark.parametrize("names", [[], ["flipped"]], ids=["max", "min"])
def test_the_witness_of_an_unbounded_instance_beats_any_claim(claim, names):
    program = program_of([1, 0], [("L=", [2, -3, 0])], integers=[0, 1], sense="max")
    specimen = evidence.proved(program, 30)
    specimen = disguised(replace(specimen, witness=np.array([-30.0, -20.0])), names)
    witness = specimen.beating(claim).witness
    assert is_witness(specimen.program, witness)
    assert specimen.sign * (specimen.program.value(witness) - claim) >= 0.5


def test_a_ray_within_a_solvers_dual_tolerance_accuses_nobody():
    clear, faint = (
        Draw((Instance(put(sharpe=None, sharpe_over_critical=m), "P", "paper"),)) for m in (0.5, 0.99999)
    )
    assert clear.specimen(False).bounds[0] == np.inf and faint.specimen(False) is None


def test_a_seed_gives_the_same_cases():
    first, again, other = ([Draws(seed)[number] for number in range(1, 25, 3)] for seed in (3, 3, 4))
    assert first == again and not set(first) & set(other)


def test_draws_come_from_the_problems_asked_for():
    def problems(*wanted):
        return {part.problem for number in range(18) for part in Draws(1, wanted)[number].parts}

    assert problems("DU", "PF") == {"DU", "PF"} and problems("SP") == {"SP"}


def test_only_an_extreme_hunt_draws_huge_numbers(tiny):
    def disguises(extreme):
        return {name for number in range(150) for name in Draws(0, ("PF",), extreme)[number].disguises}

    assert disguises(False) == set(PLAIN) and disguises(True) == set(DISGUISES)
    specimen = next(one for one in tiny if one.status == "optimal" and np.isinf(bounds_of(one.program)).any())
    assert not any(has_plain_numbers(disguised(specimen, [name]).program) for name in ("boxed", "far_side"))


def test_draws_are_mostly_generic_but_every_family_has_its_turn():
    turns = Counter(family.name for family in Draws(0).family_turns())
    assert turns.keys() == families().keys() and turns["generic"] > 0.9 * turns.total()


@pytest.mark.parametrize(("cones", "integers"), [(False, True), (True, False)])
def test_a_solver_that_lacks_cones_or_integers_gets_draws_that_it_can_take(cones, integers):
    upcoming = Draws(0, cones=cones, integers=integers).with_specimens(relaxed=not integers)
    specimens = [specimen for _, _, specimen in itertools.islice(upcoming, 24) if specimen]
    assert len(specimens) > 15 and all(specimen.status for specimen in specimens)
    assert any(specimen.program.cone_count for specimen in specimens) == cones
    assert any(specimen.program.integer.any() for specimen in specimens) == integers
