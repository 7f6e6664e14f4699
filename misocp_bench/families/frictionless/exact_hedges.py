"""A hedge in exact numbers: a point of a hedging problem, or multipliers for DL and DU.

The hedge's own decisions keep their float values. The other unknowns are solved exactly from the file's equations.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from misocp_bench.certificates.certificate import Leaf, NotCertified, Rationals, zeros
from misocp_bench.certificates.exact import Side, float_above, norm_above
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.frictionless.points import hedging_blocks
from misocp_bench.families.frictionless.proof import Hedge
from misocp_bench.families.frictionless.verifier import Verifier

# To leave room for the file's rounding, a little of the hedge's worth is given up, relative to max(1, worth).
# These shares are tried in turn. The last is of use only for a ray, whose worth need only stay positive.
_CONCESSIONS = (1e-12, 1e-10, 1e-9, 1e-8, 0.5)
_HEDGE_DOES_NOT_FIT = "the proof's hedge does not meet the file's rounded rows"


def _values_to_try(verifier: Verifier, hedge: Hedge, with_claim: bool) -> list[float]:
    """Prices for the claim that lie further and further below what the hedge is proved to be worth."""
    worth = verifier.lower_bound(hedge, with_claim)
    return [worth - concession * max(1.0, abs(worth)) for concession in _CONCESSIONS]


def hedge_point(
    verifier: Verifier, hedge: Hedge, scaled: bool, program: ConicProgram, with_claim: bool = True
) -> Rationals:
    """Return an exactly feasible point of the hedging problem `program` that follows `hedge`.

    Without `with_claim`, the claim is never exercised. Raises NotCertified if no such point is found.
    """
    holding = "a" if scaled else "stock"
    wealth = "w" if scaled else "bond"
    for value in _values_to_try(verifier, hedge, with_claim):
        side = Side.primal(program)
        variables, rows = side.unknowns, side.forms
        blocks = hedging_blocks(verifier, hedge, scaled, value, with_claim)
        for name in ("value", "bought", "sold", "exercise", holding):
            side.put(variables[name], blocks[name])
        side.solve(rows["self_financing"], variables[wealth])
        if "no_loss" in rows:
            if side.lie_in("L+", rows["no_loss"]):
                return side.result()
            continue
        if scaled:
            side.put(variables["s"], blocks["s"])
            for row, y in zip(rows["shortfall"], variables["y"], strict=True):
                side.values[y] = float_above(max(side.root(row, y), Fraction(0)))
        else:
            outlay = Fraction(value) + Fraction(verifier.cost(hedge).low.item())
            _split_wealth(side, Fraction(hedge.level) - outlay)
        head = side.values[variables["s"].start]
        tail = [side.values[y] for y in variables["y"]]
        if head >= norm_above(tail):
            return side.result()
    raise NotCertified(_HEDGE_DOES_NOT_FIT)


def _split_wealth(side: Side, level: Fraction) -> None:
    """Set x to the final wealth up to `level` and v to the rest, and solve for the cone's s and y."""
    variables, rows = side.unknowns, side.forms
    for row, x, v in zip(rows["final_wealth"], variables["x"], variables["v"], strict=True):
        wealth = side.value(row)
        side.values[x] = min(wealth, level)
        side.values[v] = wealth - side.values[x]
    side.solve(rows["mean"], variables["s"])
    side.solve(rows["deviation"], variables["y"])


def hedge_multipliers(
    verifier: Verifier, hedge: Hedge, scaled: bool, program: ConicProgram, with_claim: bool = True
) -> Leaf:
    """Return a leaf whose multipliers, taken from `hedge`, bound DL or DU (`program`) from below.

    The reduced cost of q at a leaf is the final wealth there, less the multiplier of `total_mass`. Without
    `with_claim`, the hedge is a ray, and the leaf shows that Q is empty. Raises NotCertified if no
    multipliers are found.
    """
    market, tree = verifier.market, verifier.tree
    for value in _values_to_try(verifier, hedge, with_claim):
        side = Side.dual(program, with_objective=with_claim)
        blocks = hedging_blocks(verifier, hedge, scaled, value, with_claim)
        rows, variables = side.unknowns, side.forms
        side.put(rows["bid"], blocks["sold"])
        side.put(rows["ask"], -blocks["bought"])
        holding = blocks["a" if scaled else "stock"]
        side.put(rows["martingale"], -holding[: tree.inner_count])
        if "u" in variables and with_claim:
            _share_out_exercise(side, hedge)
        # The best multiplier of `total_mass` is the mean of min(W, c) with the cone, and the least W without.
        outlay = value + verifier.cost(hedge).low.item()
        level = hedge.level - outlay
        root_p = np.sqrt(tree.probability[tree.leaves])
        mean = 0.0
        if market.sharpe is not None:
            mean = root_p @ np.minimum(blocks["w"][tree.leaves], root_p * level)
        side.put(rows["total_mass"], outlay + mean)
        side.solve(variables["q"][: tree.inner_count], rows["mass"])
        if market.sharpe is not None:
            scale = root_p if scaled else 1.0
            _cover_shortfall(side, variables["q"][tree.leaves], least=(mean - level) * scale)
        elif not side.lie_in("L+", variables["q"][tree.leaves]):
            continue
        return Leaf(side.result(), zeros(program.variable_count), empty=not with_claim)
    raise NotCertified(_HEDGE_DOES_NOT_FIT)


def _share_out_exercise(side: Side, hedge: Hedge) -> None:
    """Split what is left of the right at each node between the multipliers of its two exercise rows."""
    now, later = side.unknowns["exercise_now"], side.unknowns["exercise_later"]
    for node, envelope in enumerate(side.forms["u"]):
        left = side.root(envelope, now[node])
        if node < len(later):
            side.values[later[node]] = left * Fraction(1 - hedge.exercise[node])
            left -= side.values[later[node]]
        side.values[now[node]] = left


def _cover_shortfall(side: Side, leaves: range, least: ArrayLike) -> None:
    """Raise the multipliers of `deviation` from `least` until no leaf's q has a negative reduced cost.

    The multiplier of `sharpe` is then set to minus their norm, which keeps the reduced costs in the cone.
    """
    rows = side.unknowns
    side.put(rows["deviation"], least)
    for q, row in zip(leaves, rows["deviation"], strict=True):
        side.values[row] = float_above(max(side.values[row], side.root(q, row)))
    side.values[rows["sharpe"].start] = -norm_above([side.value(y) for y in side.forms["y"]])
