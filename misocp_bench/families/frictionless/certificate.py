"""A market's proof, as an exact certificate of one file. `docs/certificates.md` explains the steps.

For a hedging problem the hedge is the point and the measures give the multipliers. DL and DU swap them.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import TypeVar

import numpy as np

from misocp_bench.certificates.certificate import Certificate, Leaf, NotCertified, Split, zeros
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.frictionless.assembly import Problem
from misocp_bench.families.frictionless.exact_hedges import hedge_multipliers, hedge_point
from misocp_bench.families.frictionless.exact_measures import MeasureMultipliers, measure_point
from misocp_bench.families.frictionless.points import (
    best_hedge,
    best_measure,
    branch_probabilities,
    node_masses,
    unit_ray,
)
from misocp_bench.families.frictionless.proof import Hedge, MarketProof
from misocp_bench.families.frictionless.verifier import Decisions, Verifier
from misocp_bench.support.arrays import Floats

Made = TypeVar("Made")
# How much of a measure from well inside Q is mixed into the proof's measure, in the order of trial.
_INTERIOR_SHARES = (1e-13, 1e-11, 1e-10, 1e-9, 1e-8, 3e-8, 1e-7, 3e-7, 1e-6, 1e-5)


def exact_certificate(
    proof: MarketProof, problem: Problem, scaled: bool, program: ConicProgram, branch: bool
) -> Certificate:
    """Return a certificate for `program`, which is `problem` on the proof's market as its file holds it.

    `branch` says whether the upper bound needs the proof's branching tree, or only its best measure.
    Raises NotCertified if the proof cannot be fitted to the file's rounded numbers.
    """
    verifier = Verifier(proof.market, proof.quote_slack)
    if proof.ray:
        ray = unit_ray(verifier, proof.ray)
        if problem.dual:
            return Certificate(tree=(hedge_multipliers(verifier, ray, scaled, program, with_claim=False),))
        direction = hedge_point(verifier, ray, scaled, program, with_claim=False)
        return Certificate(zeros(program.variable_count), direction)  # to do nothing is feasible

    hedge = _best_or_idle_hedge(proof, verifier, problem)
    weights = best_measure(proof.measures, verifier, problem)
    if problem.dual:
        leaf = hedge_multipliers(verifier, hedge, scaled, program)
        if weights is None:
            return Certificate(tree=(leaf,))
        point = _from_measure_in_file(
            proof, verifier, weights, lambda steps: measure_point(proof.market, steps, scaled, program)
        )
        return Certificate(point, tree=(leaf,))

    tree: tuple[Split | Leaf, ...] = ()
    if weights is not None:
        sole_measure = None if branch else weights
        tree = _certificate_tree(proof, verifier, sole_measure, scaled, program)
    return Certificate(hedge_point(verifier, hedge, scaled, program), tree=tree)


def _best_or_idle_hedge(proof: MarketProof, verifier: Verifier, problem: Problem) -> Hedge:
    market = proof.market
    idle = Hedge(
        stock=np.zeros(market.tree.inner_count),
        options=np.zeros(len(market.quotes)),
        level=0.0,
        exercise=np.zeros(market.early_count),
    )
    return best_hedge((*proof.hedges, idle), verifier, problem) or idle


def _from_measure_in_file(
    proof: MarketProof, verifier: Verifier, weights: Floats, make: Callable[[Floats], Made | None]
) -> Made:
    """Call `make` on the measure's branch probabilities, and return its result.

    `make` returns None if the file's rounded rows exclude the measure. It is then given measures that lie
    further and further inside Q.
    """
    try:
        for steps in _nearby_measures(proof, verifier, weights):
            made = make(steps)
            if made is not None:
                return made
        raise NotCertified("no measure near the proof's meets the file's rounded rows")
    except NotCertified as error:
        if not proof.quote_slack:
            raise
        raise NotCertified(f"the quotes leave no room for rounding (as when bid = ask): {error}") from None


def _nearby_measures(proof: MarketProof, verifier: Verifier, weights: Floats) -> Iterator[Floats]:
    """The measure's branch probabilities, and then those of its mixtures with the critical measure."""
    from misocp_bench.families.frictionless.search.pricer import weights_from
    from misocp_bench.families.frictionless.search.prover import critical_level

    steps = branch_probabilities(verifier, weights)
    yield steps
    interior = critical_level(proof.market).mass
    if interior is None:
        return
    tree = proof.market.tree
    mass = node_masses(tree, steps)[tree.leaves]
    for share in _INTERIOR_SHARES:
        mixture = (1 - share) * mass + share * interior
        yield branch_probabilities(verifier, weights_from(proof.market, mixture))


def _certificate_tree(
    proof: MarketProof, verifier: Verifier, sole_measure: Floats | None, scaled: bool, program: ConicProgram
) -> tuple[Split | Leaf, ...]:
    """The tree in preorder: a single leaf if `sole_measure` is given, and otherwise the proof's branching."""

    def multipliers(weights: Floats) -> MeasureMultipliers:
        return _from_measure_in_file(
            proof,
            verifier,
            weights,
            lambda steps: MeasureMultipliers.of(proof.market, steps, scaled, program),
        )

    if sole_measure is not None:
        return (multipliers(sole_measure).leaf(()),)

    @cache
    def multipliers_of_measure(number: int) -> MeasureMultipliers:
        return multipliers(proof.measures[number])

    exercise = program.variable_blocks["exercise"]
    entries = iter(proof.branching)

    def subtree(decisions: Decisions) -> list[Split | Leaf]:
        entry = next(entries)
        if entry < 0:
            return [multipliers_of_measure(-1 - entry).leaf(decisions)]
        # A proof lists the side that exercises first, but a certificate starts with the side e ≤ 0.
        stop = subtree((*decisions, (entry, True)))
        wait = subtree((*decisions, (entry, False)))
        return [Split(exercise[entry], 0), *wait, *stop]

    return tuple(subtree(()))
