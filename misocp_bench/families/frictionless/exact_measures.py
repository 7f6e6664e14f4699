"""A measure in exact numbers: a point of DL and DU, or multipliers for a hedging problem.

It is given as `steps`, the probability of the branch into each node.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from misocp_bench.certificates.certificate import Leaf, NotCertified, Rationals, zeros
from misocp_bench.certificates.exact import Side, float_above, norm_above, solve_linear
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.frictionless.points import node_masses
from misocp_bench.families.frictionless.verifier import Decisions
from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree import Tree
from misocp_bench.families.market.tree_blocks import hedge_payoffs, over_parent
from misocp_bench.support.arrays import Floats

_UNIT = 2**80  # gains from exercise are rounded up to multiples of its inverse


class _Places(NamedTuple):
    """Where a side holds the measure: its unknowns, and the forms of its equations."""

    masses: range
    sums: range  # a node's mass is that of its children
    drifts: range  # the mean move from a node is 0
    quotes: range  # a hedge's price is its bid


def _measure(side: Side, market: Market, steps: Floats, scaled: bool, where: _Places) -> None:
    """An exact martingale. A quote with bid = ask is one more equation, met by leaning towards other ones."""
    tree, firm = market.tree, np.flatnonzero(market.bid == market.ask)

    def martingale(steps: Floats) -> tuple[Rationals, Rationals]:
        """Its masses, and by how much it misses those quotes."""
        _martingale(side, tree, steps, scaled, where)
        misses = [side.value(where.quotes[k]) for k in firm]
        return side.result()[where.masses.start : where.masses.stop], np.array(misses, dtype=object)

    masses, misses = martingale(steps)
    if not misses.any():
        return
    payoffs = hedge_payoffs(market, np.ones(tree.size)).tocsc()
    others = [martingale(_tilted(tree, steps, payoffs[:, [k]].toarray().ravel())) for k in firm]
    shares = solve_linear([list(missed - misses) for _, missed in others], list(-misses))
    moves = (share * (other - masses) for share, (other, _) in zip(shares, others, strict=True))
    side.put(where.masses, sum(moves, masses))


def _tilted(tree: Tree, steps: Floats, payoff: Floats) -> Floats:
    """With more weight where the payoff is worth more than its regression on the price: a martingale too."""
    mass = node_masses(tree, steps)
    worth = tree.sum_up((mass * tree.sum_down(payoff))[tree.leaves]) / np.maximum(mass, 1e-300)
    parent = np.maximum(tree.parent, 0)
    gain, move = worth - worth[parent], tree.price - tree.price[parent]
    slope = np.bincount(parent, steps * gain * move) / np.maximum(
        np.bincount(parent, steps * move**2), 1e-300
    )
    excess = gain - slope[parent] * move
    return steps * (1 + excess / max(abs(excess).max(), 1e-300))


def _martingale(side: Side, tree: Tree, steps: Floats, scaled: bool, where: _Places) -> None:
    """From the root's mass down. A node's children are floats, but for two that its two equations give."""
    factors = (steps / over_parent(tree, np.sqrt(tree.probability)) if scaled else steps).tolist()
    values, (masses, sums, drifts, _) = side.values, where
    for parents, children in zip(tree.dates, tree.dates[1:], strict=False):
        # The likeliest child, and the one with most pull away from it: rounding cannot turn their signs.
        step, price = (v[children].reshape(parents.stop - parents.start, -1) for v in (steps, tree.price))
        first = step.argmax(axis=1, keepdims=True)
        second = (step * abs(price - np.take_along_axis(price, first, axis=1))).argmax(axis=1, keepdims=True)
        eldest = range(children.start, children.stop, step.shape[1])
        for node, child, pair in zip(
            range(parents.start, parents.stop), eldest, np.hstack([first, second]).tolist(), strict=True
        ):
            mass = float(values[masses[node]])
            for sibling in range(child, child + eldest.step):
                values[masses[sibling]] = Fraction(mass * factors[sibling])
            _solve_pair(side, sums[node], drifts[node], *(masses[child + place] for place in pair))


def _solve_pair(side: Side, total: int, drift: int, first: int, second: int) -> None:
    (a, b), (c, d) = ([Fraction(side.terms(f).get(j, 0)) for j in (first, second)] for f in (total, drift))
    if determinant := a * d - b * c:  # it is 0 where the price does not move
        side.values[second] += (c * side.value(total) - a * side.value(drift)) / determinant
    side.solve([total], [first])


def measure_point(market: Market, steps: Floats, scaled: bool, program: ConicProgram) -> Rationals | None:
    """None if the measure is outside the file's Q."""
    side = Side.primal(program)
    variables, rows = side.unknowns, side.forms
    side.solve(rows["total_mass"], variables["q"][:1])
    _measure(
        side, market, steps, scaled, _Places(variables["q"], rows["mass"], rows["martingale"], rows["bid"])
    )
    if not (side.lie_in("L+", rows["bid"]) and side.lie_in("L-", rows["ask"])):
        return None
    if market.sharpe is not None:
        side.solve(rows["sharpe"], variables["s"])
        side.solve(rows["deviation"], variables["y"])
        if norm_above([side.values[y] for y in variables["y"]]) > market.sharpe:
            return None
    if not side.lie_in("L-", rows.get("waiting_pays", ())):
        raise NotCertified(
            "it is DU as version 1 of the manifest wrote it, which rounding can make infeasible; "
            "delete the file, and `misocp-bench generate` writes one that is feasible"
        )
    for node, envelope in reversed(list(enumerate(variables.get("u", ())))):
        floors = [rows["exercise_now"][node], *rows["exercise_later"][node : node + 1]]
        side.values[envelope] = float_above(max(side.root(row, envelope) for row in floors))
    return side.result()


@dataclass(frozen=True)
class MeasureMultipliers:
    """Those of every row but `exercise_once`, whose multipliers depend on the decisions."""

    tree: Tree
    program: ConicProgram
    rows: Rationals
    gains: Rationals  # q H at each node, in units: what the reduced cost of exercising there still lacks

    @classmethod
    def of(cls, market: Market, steps: Floats, scaled: bool, program: ConicProgram) -> Self | None:
        """None if the measure is outside the file's Q."""
        side, tree = Side.dual(program), market.tree
        rows, variables = side.unknowns, side.forms
        masses, (wealth, holding) = rows["self_financing"], ("w", "a") if scaled else ("bond", "stock")
        side.solve(variables["value"], masses[:1])
        _measure(
            side,
            market,
            steps,
            scaled,
            _Places(masses, variables[wealth], variables[holding], variables["sold"]),
        )
        if not side.lie_in("L+", [*variables["bought"], *variables["sold"]]):
            return None
        (at_leaves,) = (rows[name] for name in ("no_loss", "shortfall", "final_wealth") if name in rows)
        side.solve(variables[wealth][tree.leaves], at_leaves)
        if "mean" in rows:
            side.put(rows["mean"], 1.0)
            side.solve(variables["x"], rows["deviation"])
        if "s" in variables and not side.lie_in("Q", [*variables["s"], *variables["y"]]):
            return None
        gains = [math.ceil(-side.value(exercise) * _UNIT) for exercise in variables["exercise"]]
        return cls(tree, program, side.result(), np.array(gains, dtype=object))

    def leaf(self, decisions: Decisions) -> Leaf:
        """Its bound is the Snell envelope under the decisions."""
        tree, gains, splits = self.tree, self.gains.copy(), []
        prize = gains.sum()  # no rule stops above a node that pays this much more
        for node, exercised in decisions:
            splits.append(prize if exercised else gains[node])
            gains[node] += prize if exercised else -gains[node]
        # What the envelope gains at a node over waiting is charged to the first path through it.
        envelope, charges = gains[tree.leaves], gains[tree.leaves].copy()
        for date in reversed(range(tree.stages)):
            waiting = envelope.reshape(-1, tree.branching[date]).sum(axis=1)
            envelope = np.maximum(gains[tree.dates[date]], waiting)
            charges[:: len(charges) // len(envelope)] += envelope - waiting
        rows, once = self.rows.copy(), self.program.row_blocks["exercise_once"]
        rows[once.start : once.stop] = [Fraction(-charge, _UNIT) for charge in charges]
        return Leaf(rows, zeros(self.program.variable_count), tuple(Fraction(s, _UNIT) for s in splits))
