"""A measure in exact numbers: a point of DL and DU, or multipliers for a hedging problem.

A measure is given as `steps`, the probability of the branch into each node.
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

_GAIN_DENOMINATOR = 2**80  # gains from exercise are rounded up to whole multiples of 2⁻⁸⁰


class _MeasureIndices(NamedTuple):
    """Which unknowns of a `Side` are the measure's masses, and which of its forms are the measure's equations."""

    masses: range
    sums: range  # a node's mass is that of its children
    drifts: range  # the mean move from a node is 0
    quotes: range  # an option's price less its bid, which must be 0 if bid = ask


def _put_measure(side: Side, market: Market, steps: Floats, scaled: bool, indices: _MeasureIndices) -> None:
    """Set the masses in `side` to an exact martingale measure close to `steps`.

    A quote with bid = ask is one more equation. To meet those, we build one tilted martingale per such quote,
    and move towards each of them by the share that cancels the errors in the prices.
    """
    tree = market.tree
    firm_quotes = np.flatnonzero(market.bid == market.ask)

    def masses_and_errors(steps: Floats) -> tuple[Rationals, Rationals]:
        _put_martingale(side, tree, steps, scaled, indices)
        errors = [side.value(indices.quotes[k]) for k in firm_quotes]
        return side.result()[indices.masses.start : indices.masses.stop], np.array(errors, dtype=object)

    masses, errors = masses_and_errors(steps)
    if not errors.any():
        return
    payoffs = hedge_payoffs(market, np.ones(tree.size)).tocsc()
    mass_changes = []
    error_changes = []
    for k in firm_quotes:
        payoff = payoffs[:, [k]].toarray().ravel()
        tilted_masses, tilted_errors = masses_and_errors(_tilted_steps(tree, steps, payoff))
        mass_changes.append(tilted_masses - masses)
        error_changes.append(list(tilted_errors - errors))
    shares = solve_linear(error_changes, list(-errors))
    for share, change in zip(shares, mass_changes, strict=True):
        masses = masses + share * change
    side.put(indices.masses, masses)


def _tilted_steps(tree: Tree, steps: Floats, payoff: Floats) -> Floats:
    """The branch probabilities of another martingale, which gives `payoff` a higher price.

    At each node we regress the change in the payoff's worth on the price move, and weight each branch up by
    its residual. The residuals are uncorrelated with the move, so the mean move stays 0.
    """
    mass = node_masses(tree, steps)
    worth = tree.sum_up((mass * tree.sum_down(payoff))[tree.leaves]) / np.maximum(mass, 1e-300)
    parent = np.maximum(tree.parent, 0)
    gain = worth - worth[parent]
    move = tree.price - tree.price[parent]
    covariance = np.bincount(parent, steps * gain * move)
    variance = np.bincount(parent, steps * move**2)
    slope = covariance / np.maximum(variance, 1e-300)
    residual = gain - slope[parent] * move
    return steps * (1 + residual / max(abs(residual).max(), 1e-300))


def _put_martingale(side: Side, tree: Tree, steps: Floats, scaled: bool, indices: _MeasureIndices) -> None:
    """Set the masses from the root down, given the root's.

    Each child gets its mass as a float. Then two children of each node are corrected, so that the node's two
    equations hold exactly.
    """
    factors = (steps / over_parent(tree, np.sqrt(tree.probability)) if scaled else steps).tolist()
    values = side.values
    masses, sums, drifts, _ = indices
    for parents, children, branches in zip(tree.dates, tree.dates[1:], tree.branching, strict=False):
        step = steps[children].reshape(-1, branches)
        price = tree.price[children].reshape(-1, branches)
        # We correct the likeliest child, and the one with the largest probability × distance from it.
        # Their masses are large enough that the correction cannot make them negative.
        first = step.argmax(axis=1, keepdims=True)
        distance = abs(price - np.take_along_axis(price, first, axis=1))
        second = (step * distance).argmax(axis=1, keepdims=True)
        for row, (first_branch, second_branch) in enumerate(np.hstack([first, second]).tolist()):
            node = parents.start + row
            eldest = children.start + row * branches
            mass = float(values[masses[node]])
            for child in range(eldest, eldest + branches):
                values[masses[child]] = Fraction(mass * factors[child])
            _solve_pair(
                side, sums[node], drifts[node], masses[eldest + first_branch], masses[eldest + second_branch]
            )


def _solve_pair(side: Side, total: int, drift: int, first: int, second: int) -> None:
    """Change the unknowns `first` and `second` so that the forms `total` and `drift` are both 0."""
    total_terms = side.terms(total)
    drift_terms = side.terms(drift)
    a, b = Fraction(total_terms.get(first, 0)), Fraction(total_terms.get(second, 0))
    c, d = Fraction(drift_terms.get(first, 0)), Fraction(drift_terms.get(second, 0))
    determinant = a * d - b * c
    if determinant:  # it is 0 where the price does not move
        side.values[second] += (c * side.value(total) - a * side.value(drift)) / determinant
    side.solve([total], [first])


def measure_point(market: Market, steps: Floats, scaled: bool, program: ConicProgram) -> Rationals | None:
    """Return an exactly feasible point of DL or DU (`program`) close to the measure `steps`.

    Returns None if the measure is outside Q as the file's rounded numbers define it.
    """
    side = Side.primal(program)
    variables, rows = side.unknowns, side.forms
    side.solve(rows["total_mass"], variables["q"][:1])
    indices = _MeasureIndices(
        masses=variables["q"], sums=rows["mass"], drifts=rows["martingale"], quotes=rows["bid"]
    )
    _put_measure(side, market, steps, scaled, indices)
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
    # From the last node up, each u is the least that its rows allow. A node at maturity has only one row.
    for node, envelope in reversed(list(enumerate(variables.get("u", ())))):
        floors = [rows["exercise_now"][node], *rows["exercise_later"][node : node + 1]]
        side.values[envelope] = float_above(max(side.root(row, envelope) for row in floors))
    return side.result()


@dataclass(frozen=True)
class MeasureMultipliers:
    """The multipliers that one measure gives the rows of a hedging problem.

    Those of `exercise_once` depend on the branching decisions, so `leaf` fills them in.
    """

    tree: Tree
    program: ConicProgram
    rows: Rationals
    gains: Rationals  # q H at each node, times _GAIN_DENOMINATOR: what `exercise_once` must still cover

    @classmethod
    def of(cls, market: Market, steps: Floats, scaled: bool, program: ConicProgram) -> Self | None:
        """Return the multipliers of the measure `steps` for the hedging problem `program`.

        Returns None if the measure is outside Q as the file's rounded numbers define it.
        """
        tree = market.tree
        side = Side.dual(program)
        rows, variables = side.unknowns, side.forms
        wealth = "w" if scaled else "bond"
        holding = "a" if scaled else "stock"
        masses = rows["self_financing"]
        side.solve(variables["value"], masses[:1])
        indices = _MeasureIndices(
            masses, sums=variables[wealth], drifts=variables[holding], quotes=variables["sold"]
        )
        _put_measure(side, market, steps, scaled, indices)
        if not side.lie_in("L+", [*variables["bought"], *variables["sold"]]):
            return None
        # Each formulation has exactly one of these blocks, with a row per leaf.
        (at_leaves,) = (rows[name] for name in ("no_loss", "shortfall", "final_wealth") if name in rows)
        side.solve(variables[wealth][tree.leaves], at_leaves)
        if "mean" in rows:
            side.put(rows["mean"], 1.0)
            side.solve(variables["x"], rows["deviation"])
        if "s" in variables and not side.lie_in("Q", [*variables["s"], *variables["y"]]):
            return None
        gains = [math.ceil(-side.value(exercise) * _GAIN_DENOMINATOR) for exercise in variables["exercise"]]
        return cls(tree, program, side.result(), np.array(gains, dtype=object))

    def leaf(self, decisions: Decisions) -> Leaf:
        """Return the certificate's leaf below `decisions`. Its bound is the Snell envelope under them."""
        tree = self.tree
        gains = self.gains.copy()
        # The multiplier of a split changes the gain at its node. To force exercise, it adds a bonus so large
        # that no rule does better by stopping elsewhere. To forbid exercise, it cancels the gain.
        bonus = gains.sum()
        splits = []
        for node, exercised in decisions:
            if exercised:
                splits.append(bonus)
                gains[node] += bonus
            else:
                splits.append(gains[node])
                gains[node] = 0

        # `exercise_once` has a row per path. Each row is charged its leaf's gain. What stopping at an inner node
        # earns over waiting is charged to the first path through that node.
        envelope = gains[tree.leaves]
        charges = envelope.copy()
        for date in reversed(range(tree.stages)):
            waiting = envelope.reshape(-1, tree.branching[date]).sum(axis=1)
            envelope = np.maximum(gains[tree.dates[date]], waiting)
            paths_per_node = len(charges) // len(envelope)
            charges[::paths_per_node] += envelope - waiting

        rows = self.rows.copy()
        once = self.program.row_blocks["exercise_once"]
        rows[once.start : once.stop] = [Fraction(-charge, _GAIN_DENOMINATOR) for charge in charges]
        split_multipliers = tuple(Fraction(split, _GAIN_DENOMINATOR) for split in splits)
        return Leaf(rows, zeros(self.program.variable_count), split_multipliers)
