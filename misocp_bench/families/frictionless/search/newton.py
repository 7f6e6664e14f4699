"""Solves the interior-point method's Newton system date by date.

The system is weighted least squares. Each inner node has controls (`stock`, the money in it, and the
amount to `exercise`) and inherits states (`wealth`, and the amount `exercised` before it). Gram–Schmidt
on the rows of its children removes the controls and leaves one row per state for its parent. What
the rows then still hold of the shared unknowns adds up to one small dense system at the root.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from misocp_bench.families.frictionless.search.payoff_map import PayoffMap
from misocp_bench.families.market.model import Market
from misocp_bench.support.arrays import Floats

CONE, OPTIONS, CAPITAL = 0, slice(1, -1), -1  # the shared unknowns: μ, ξ, and the root's wealth −c
_BLOCK_ROWS = 4000  # rows of shared columns that are treated at a time, to stay in the cache
_RIDGE = 2e-15  # times its size, added to the balanced dense system: above Cholesky's rounding error
_LEAST_PIVOT = 1e-290  # in place of 0: weighs nothing, and can still be divided by

Local = dict[str, Floats]  # for each control or state, by name, an entry per node of one date


@dataclass(frozen=True)
class Stage:
    nodes: slice
    shape: tuple[int, int]  # nodes, and branches from each
    controls: tuple[str, ...]
    effects: Local  # of the controls, then the states, on the children's wealth; each broadcasts to `shape`
    payoffs: PayoffMap  # of the options that mature at the children
    shared: slice  # those options' places among the shared unknowns
    exercises: bool
    last_exercise: bool


@dataclass
class Vector:
    """Unknowns, or a right-hand side."""

    stock: Floats
    exercise: Floats
    shared: Floats


class Layout:
    """The linear map J from a strategy to the leaves' wealth, in which exercise replaces waiting."""

    def __init__(self, market: Market, with_exercise: bool) -> None:
        tree, claim = market.tree, market.claim_payoff
        self.tree = tree
        self.early_count = market.early_count if with_exercise else 0
        # Late maturities come first, so that each date works on a prefix of the shared unknowns.
        self.option_order = np.concatenate([market.maturing(d) for d in range(tree.stages, 0, -1)])
        self.shared_count = len(market.quotes) + 2
        self.stages: list[Stage] = []  # from the last date to the first
        shared = slice(OPTIONS.start, OPTIONS.start)
        for date in reversed(range(tree.stages)):
            nodes, payoffs = tree.dates[date], PayoffMap(market, date + 1)
            shape = nodes.stop - nodes.start, tree.branching[date]
            returns, one = tree.growth[date] - 1, np.ones(tree.branching[date])
            exercises = with_exercise and date < market.claim_date
            last = exercises and date == market.claim_date - 1
            effects = {"stock": returns, "wealth": one}
            if exercises:
                forgone = claim[tree.dates[date + 1]].reshape(shape) * last
                gain = claim[nodes, None] - forgone
                effects = {"stock": returns, "exercise": gain, "wealth": one, "exercised": -forgone}
            controls = ("stock", "exercise") if exercises else ("stock",)
            shared = slice(shared.stop, shared.stop + payoffs.matrix.shape[1])
            self.stages.append(Stage(nodes, shape, controls, effects, payoffs, shared, exercises, last))

    def zeros(self) -> Vector:
        return Vector(*map(np.zeros, (self.tree.inner_count, self.early_count, self.shared_count)))

    def apply(self, strategy: Vector) -> tuple[Floats, Floats]:
        """W − c at the leaves, and the amount exercised on each path before maturity."""
        states = self.root_states(strategy)
        for stage in reversed(self.stages):
            controls = {name: getattr(strategy, name)[stage.nodes] for name in stage.controls}
            states = descend(stage, controls | states, strategy.shared)
        return states["wealth"], states["exercised"]

    def root_states(self, strategy: Vector) -> Local:
        return {"wealth": strategy.shared[CAPITAL:], "exercised": np.zeros(1 if self.early_count else 0)}

    def transpose(self, leaves: Floats, paths: Floats) -> Vector:
        """The adjoint of `apply`."""
        result, local = self.zeros(), {"wealth": leaves}
        for stage in self.stages:
            local = ascend(stage, local, paths, result.shared)
            for name in stage.controls:
                getattr(result, name)[stage.nodes] = local[name]
        result.shared[CAPITAL] = local["wealth"].item()
        return result


def descend(stage: Stage, local: Local, shared: Floats) -> Local:
    """The children's states. From the last exercise date on, `exercised` keeps one entry per path."""
    exercised, effects = local["exercised"], stage.effects
    if stage.exercises:
        wealth = np.sum([local[name][:, None] * effects[name] for name in effects], axis=0).ravel()
        exercised = (local["exercise"] + exercised).repeat(1 if stage.last_exercise else stage.shape[1])
    else:
        wealth = (np.stack([local[name] for name in effects], axis=1) @ np.stack([*effects.values()])).ravel()
    if stage.payoffs.matrix.size:
        wealth += stage.payoffs.times(shared[stage.shared])
    return {"wealth": wealth, "exercised": exercised}


def ascend(stage: Stage, children: Local, paths: Floats, shared: Floats) -> Local:
    """The adjoint of `descend`. Adds to `shared` in place."""
    if stage.payoffs.matrix.size:
        shared[stage.shared] += stage.payoffs.weighted_by(children["wealth"])
    wealth = children["wealth"].reshape(stage.shape)
    local = {name: wealth @ e if e.ndim == 1 else _row_dot(wealth, e) for name, e in stage.effects.items()}
    if stage.exercises:
        exercised = paths if stage.last_exercise else children["exercised"].reshape(stage.shape).sum(axis=1)
        local["exercise"] += exercised
        local["exercised"] += exercised
    return local


def _row_dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij,ij->i", left, right)


@dataclass(frozen=True)
class _Triangle:
    """Per node and local unknown j, the row `pivot[j] (x[j] + Σ upper[j][i] x[i] + shared[j] · s)²`."""

    pivot: Local
    upper: dict[str, Local]  # over the unknowns i that come after j
    shared: Local


class Factor:
    """A factorisation of J' diag(leaf_weight) J + P' diag(path_weight) P + diag(diagonal)."""

    def __init__(
        self, layout: Layout, leaf_weight: Floats, cone_column: Floats, path_weight: Floats, diagonal: Vector
    ) -> None:
        self.layout, self.cone_column = layout, cone_column
        self.triangles: list[tuple[Stage, _Triangle]] = []
        gram = np.diag(diagonal.shared)
        below = _Triangle({"wealth": leaf_weight}, {}, {"wealth": cone_column[:, None]})
        for stage in layout.stages:
            weight, columns = _local_rows(stage, below, path_weight, diagonal.exercise[stage.nodes])
            pivots, upper = _orthogonalise(weight, columns)
            below = _Triangle(pivots, upper, _project(stage, below.shared, weight, columns, pivots, gram))
            self.triangles.append((stage, below))
        for state in ("wealth", "exercised") if layout.early_count else ("wealth",):
            row = np.append(below.shared[state], float(state == "wealth"))  # at the root they are −c and 0
            gram += below.pivot[state].item() * np.outer(row, row)
        self.scale = 1 / np.sqrt(np.diag(gram))
        balanced = gram * np.outer(self.scale, self.scale) + _RIDGE * len(gram) * np.eye(len(gram))
        self.dense = cho_factor(balanced, check_finite=False)

    def solve(self, leaves: Floats, paths: Floats, extra: Vector) -> tuple[Vector, Floats, Floats]:
        """y for the right-hand side J' leaves + P' paths + extra, with J y and P y."""
        shared, local, reduced = extra.shared.copy(), {"wealth": leaves}, []
        shared[CONE] += leaves @ self.cone_column
        for stage, triangle in self.triangles:
            reduced.append(local := ascend(stage, local, paths, shared))
            for name in stage.controls:
                local[name] += getattr(extra, name)[stage.nodes]
                for later, entry in triangle.upper[name].items():
                    local[later] -= entry * local[name]
                shared[: stage.shared.stop] -= local[name] @ triangle.shared[name]
        shared[CAPITAL] += local["wealth"].item()

        result = self.layout.zeros()
        result.shared = shared = self.scale * cho_solve(self.dense, self.scale * shared, check_finite=False)
        known = self.layout.root_states(result)
        for (stage, triangle), right in zip(self.triangles[::-1], reduced[::-1], strict=True):
            for name in reversed(stage.controls):
                value = right[name] / triangle.pivot[name]
                value -= triangle.shared[name] @ shared[: stage.shared.stop]
                for later, entry in triangle.upper[name].items():
                    value -= entry * known[later]
                known[name] = getattr(result, name)[stage.nodes] = value
            known = descend(stage, known, shared)
        return result, known["wealth"] + shared[CONE] * self.cone_column, known["exercised"]


def _local_rows(stage: Stage, below: _Triangle, path_weight: Floats, barrier: Floats) -> tuple[Floats, Local]:
    """Each node's row weights and columns: its children's wealth, what they find exercised, its `barrier`."""
    weight = below.pivot["wealth"].reshape(stage.shape)
    columns = {name: np.broadcast_to(effect, stage.shape) for name, effect in stage.effects.items()}
    if not stage.exercises:
        return weight, columns
    handed_on = path_weight[:, None] if stage.last_exercise else below.pivot["exercised"].reshape(stage.shape)
    for name, column in columns.items():
        uses_right = name in ("exercise", "exercised")
        if uses_right and not stage.last_exercise:
            column = column + below.upper["wealth"]["exercised"].reshape(stage.shape)
        on_barrier = np.full((len(weight), 1), name == "exercise")
        columns[name] = np.hstack([column, np.full(handed_on.shape, uses_right), on_barrier])
    return np.hstack([weight, handed_on, barrier[:, None]]), columns


def _orthogonalise(weight: Floats, columns: Local) -> tuple[Local, dict[str, Local]]:
    """Weighted modified Gram–Schmidt on every node at once. Replaces the entries of `columns`."""
    pivots, upper, waiting = {}, {}, list(columns)
    while waiting:
        weighted = weight * columns[name := waiting.pop(0)]
        pivots[name] = pivot = _row_dot(weighted, columns[name])
        pivot[pivot == 0] = 1.0 if name == "stock" else _LEAST_PIVOT  # a stock that stays still is left alone
        upper[name] = {later: _row_dot(weighted, columns[later]) / pivot for later in waiting}
        for later, entry in upper[name].items():
            columns[later] = columns[later] - entry[:, None] * columns[name]
    return pivots, upper


def _project(stage: Stage, below: Local, weight: Floats, local: Local, pivots: Local, gram: Floats) -> Local:
    """Regresses the shared columns on the `local` ones, and adds the residuals' Gram matrix to `gram`."""
    (count, branches), width, known = stage.shape, stage.shared.stop, stage.shared.start
    payoffs = stage.payoffs.matrix.reshape(count, branches, width - known)
    root_weight, norms = np.sqrt(weight), np.sqrt(np.stack([*pivots.values()], axis=1))
    basis = np.stack([root_weight * column for column in local.values()], axis=1) / norms[:, :, None]
    coefficients = np.empty((count, len(local), width))
    step = max(_BLOCK_ROWS // branches, 1)
    for start in range(0, count, step):
        block = slice(start, start + step)
        rows = (np.zeros if stage.exercises else np.empty)((*weight[block].shape, width))
        rows[:, :branches, :known] = below["wealth"].reshape(count, branches, known)[block]
        rows[:, :branches, known:] = payoffs[block]
        if "exercised" in below:
            rows[:, branches : 2 * branches, :known] = below["exercised"].reshape(count, -1, known)[block]
        rows *= root_weight[block, :, None]
        np.matmul(basis[block], rows, out=coefficients[block])
        rows -= basis[block].transpose(0, 2, 1) @ coefficients[block]
        flat = rows.reshape(-1, width)
        gram[:width, :width] += flat.T @ flat
    coefficients /= norms[:, :, None]
    return dict(zip(local, coefficients.swapaxes(0, 1), strict=True))
