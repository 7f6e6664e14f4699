"""Solves the interior-point method's Newton system date by date.

The system is a weighted least-squares problem. Each inner node has two kinds of local unknown:

- controls, which it chooses: `stock`, the money in the stock, and `exercise`, the amount exercised there;
- states, which it inherits: `wealth`, and `exercised`, the amount exercised before it.

The shared unknowns (μ, the option positions and the capital) belong to no node. From the leaves up,
Gram–Schmidt on the rows of a node's children eliminates its controls, and leaves one row per state for its
parent. The parts of the rows that involve only the shared unknowns add up to one small dense system, which is
solved at the root.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from misocp_bench.families.frictionless.search.payoff_map import PayoffMap
from misocp_bench.families.market.model import Market
from misocp_bench.support.arrays import Floats

# The places of the shared unknowns.
CONE = 0  # μ
OPTIONS = slice(1, -1)  # ξ
CAPITAL = -1  # the root's wealth, −c

_BLOCK_ROWS = 4000  # rows of shared columns that are treated at a time, to stay in the cache
_RIDGE_PER_UNKNOWN = 2e-15  # added to the dense system's unit diagonal, to outweigh Cholesky's rounding error
_LEAST_PIVOT = 1e-290  # replaces a pivot of 0, so that we can divide by it

Local = dict[str, Floats]  # for each control or state, by name, an entry per node of one date


@dataclass(frozen=True)
class Stage:
    """The step from the nodes of one date to their children."""

    nodes: slice
    shape: tuple[int, int]  # nodes, and branches from each
    controls: tuple[str, ...]
    effects: Local  # of the controls, then the states, on the children's wealth; each broadcasts to `shape`
    payoffs: PayoffMap  # of the options that mature at the children
    shared: slice  # those options' places among the shared unknowns
    exercises: bool  # whether the claim can be exercised early at these nodes
    last_exercise: bool  # whether this is the last date at which it can


@dataclass
class Vector:
    """Unknowns, or a right-hand side."""

    stock: Floats
    exercise: Floats
    shared: Floats


class Layout:
    """The linear map J from a strategy to the wealth at the leaves.

    An amount exercised early earns the claim's payoff there, and forgoes its payoff at maturity. Without
    `with_exercise`, the strategy has no early exercise.
    """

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
            nodes = tree.dates[date]
            payoffs = PayoffMap(market, date + 1)
            shape = (nodes.stop - nodes.start, tree.branching[date])
            returns = tree.growth[date] - 1
            one = np.ones(tree.branching[date])
            exercises = with_exercise and date < market.claim_date
            last = exercises and date == market.claim_date - 1
            effects = {"stock": returns, "wealth": one}
            if exercises:
                # The payoff at maturity is forgone on the stage that leads to it.
                forgone = claim[tree.dates[date + 1]].reshape(shape) if last else np.zeros(shape)
                gain = claim[nodes, None] - forgone
                effects = {"stock": returns, "exercise": gain, "wealth": one, "exercised": -forgone}
            controls = ("stock", "exercise") if exercises else ("stock",)
            shared = slice(shared.stop, shared.stop + payoffs.matrix.shape[1])
            self.stages.append(Stage(nodes, shape, controls, effects, payoffs, shared, exercises, last))

    def zeros(self) -> Vector:
        """Return a new vector of zeros."""
        return Vector(
            np.zeros(self.tree.inner_count), np.zeros(self.early_count), np.zeros(self.shared_count)
        )

    def apply(self, strategy: Vector) -> tuple[Floats, Floats]:
        """Return W − c at the leaves, and the amount that `strategy` exercises on each path before maturity."""
        states = self.root_states(strategy)
        for stage in reversed(self.stages):
            controls = {name: getattr(strategy, name)[stage.nodes] for name in stage.controls}
            states = descend(stage, controls | states, strategy.shared)
        return states["wealth"], states["exercised"]

    def root_states(self, strategy: Vector) -> Local:
        """Return the states at the root: the strategy's capital, and nothing exercised."""
        return {"wealth": strategy.shared[CAPITAL:], "exercised": np.zeros(1 if self.early_count else 0)}

    def transpose(self, leaves: Floats, paths: Floats) -> Vector:
        """Return J' leaves + P' paths, the adjoint of `apply`. P sums the exercise along each path."""
        result = self.zeros()
        local = {"wealth": leaves}
        for stage in self.stages:
            local = ascend(stage, local, paths, result.shared)
            for name in stage.controls:
                getattr(result, name)[stage.nodes] = local[name]
        result.shared[CAPITAL] = local["wealth"].item()
        return result


def descend(stage: Stage, local: Local, shared: Floats) -> Local:
    """Return the children's states, given the `local` unknowns of a stage's nodes and the `shared` ones.

    From the last exercise date on, `exercised` keeps one entry per node of that date.
    """
    exercised = local["exercised"]
    effects = stage.effects
    if stage.exercises:
        wealth = np.sum([local[name][:, None] * effects[name] for name in effects], axis=0).ravel()
        copies = 1 if stage.last_exercise else stage.shape[1]
        exercised = (local["exercise"] + exercised).repeat(copies)
    else:
        # The effects are the same at every node, so one matrix product does it all.
        unknowns = np.stack([local[name] for name in effects], axis=1)
        wealth = (unknowns @ np.stack(list(effects.values()))).ravel()
    if stage.payoffs.matrix.size:
        wealth += stage.payoffs.times(shared[stage.shared])
    return {"wealth": wealth, "exercised": exercised}


def ascend(stage: Stage, children: Local, paths: Floats, shared: Floats) -> Local:
    """The adjoint of `descend`: return the local part for a stage's nodes, and add the rest to `shared`.

    `children` has an entry per child for each state. `paths` takes the place of `exercised` at the last
    exercise date.
    """
    if stage.payoffs.matrix.size:
        shared[stage.shared] += stage.payoffs.weighted_by(children["wealth"])
    wealth = children["wealth"].reshape(stage.shape)
    local = {}
    for name, effect in stage.effects.items():
        local[name] = wealth @ effect if effect.ndim == 1 else _row_dot(wealth, effect)
    if stage.exercises:
        exercised = paths if stage.last_exercise else children["exercised"].reshape(stage.shape).sum(axis=1)
        local["exercise"] += exercised
        local["exercised"] += exercised
    return local


def _row_dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("ij,ij->i", left, right)


@dataclass(frozen=True)
class _Triangle:
    """One date's part of the factorisation.

    For each node and local unknown j, it holds the term `pivot[j] (x[j] + Σ upper[j][i] x[i] + shared[j] ·
    s)²`, where x are the local unknowns and s the shared ones.
    """

    pivot: Local
    upper: dict[str, Local]  # over the unknowns i that come after j
    shared: Local


class Factor:
    """A factorisation of J' diag(leaf_weight) J + P' diag(path_weight) P + diag(diagonal).

    J is the map of `layout`, with `cone_column` as the column of μ. P sums the exercise along each path.
    """

    def __init__(
        self, layout: Layout, leaf_weight: Floats, cone_column: Floats, path_weight: Floats, diagonal: Vector
    ) -> None:
        self.layout = layout
        self.cone_column = cone_column
        self.triangles: list[tuple[Stage, _Triangle]] = []
        gram = np.diag(diagonal.shared)
        below = _Triangle(pivot={"wealth": leaf_weight}, upper={}, shared={"wealth": cone_column[:, None]})
        for stage in layout.stages:
            weight, columns = _local_rows(stage, below, path_weight, diagonal.exercise[stage.nodes])
            pivots, upper = _orthogonalise(weight, columns)
            shared = _regress_shared_columns(stage, below.shared, weight, columns, pivots, gram)
            below = _Triangle(pivots, upper, shared)
            self.triangles.append((stage, below))

        # At the root, `wealth` is the shared unknown CAPITAL and `exercised` is 0. So their rows join the dense system.
        states = ("wealth", "exercised") if layout.early_count else ("wealth",)
        for state in states:
            capital_entry = 1.0 if state == "wealth" else 0.0
            row = np.append(below.shared[state], capital_entry)
            gram += below.pivot[state].item() * np.outer(row, row)
        self.scale = 1 / np.sqrt(np.diag(gram))
        ridge = _RIDGE_PER_UNKNOWN * len(gram) * np.eye(len(gram))
        self.dense = cho_factor(gram * np.outer(self.scale, self.scale) + ridge, check_finite=False)

    def solve(self, leaves: Floats, paths: Floats, extra: Vector) -> tuple[Vector, Floats, Floats]:
        """Solve for the right-hand side J' leaves + P' paths + extra. Return the solution y, J y and P y."""
        # From the leaves up, eliminate the controls from the right-hand side.
        shared_right = extra.shared.copy()
        shared_right[CONE] += leaves @ self.cone_column
        local = {"wealth": leaves}
        local_rights = []
        for stage, triangle in self.triangles:
            local = ascend(stage, local, paths, shared_right)
            for name in stage.controls:
                local[name] += getattr(extra, name)[stage.nodes]
                for later, entry in triangle.upper[name].items():
                    local[later] -= entry * local[name]
                shared_right[: stage.shared.stop] -= local[name] @ triangle.shared[name]
            local_rights.append(local)
        shared_right[CAPITAL] += local["wealth"].item()

        shared = self.scale * cho_solve(self.dense, self.scale * shared_right, check_finite=False)
        result = self.layout.zeros()
        result.shared = shared

        # From the root down, each node's controls follow from its states and the shared unknowns.
        known = self.layout.root_states(result)
        for (stage, triangle), right in zip(self.triangles[::-1], local_rights[::-1], strict=True):
            for name in reversed(stage.controls):
                value = right[name] / triangle.pivot[name]
                value -= triangle.shared[name] @ shared[: stage.shared.stop]
                for later, entry in triangle.upper[name].items():
                    value -= entry * known[later]
                known[name] = value
                getattr(result, name)[stage.nodes] = value
            known = descend(stage, known, shared)
        return result, known["wealth"] + shared[CONE] * self.cone_column, known["exercised"]


def _local_rows(stage: Stage, below: _Triangle, path_weight: Floats, barrier: Floats) -> tuple[Floats, Local]:
    """Each node's least-squares rows: their weights, and their column for each local unknown.

    A node has one row for each child's `wealth`. If it can exercise, it also has one for each child's
    `exercised` (or just one, for its path, at the last exercise date), and one for the `barrier` on its own
    exercise.
    """
    weight = below.pivot["wealth"].reshape(stage.shape)
    columns = {name: np.broadcast_to(effect, stage.shape) for name, effect in stage.effects.items()}
    if not stage.exercises:
        return weight, columns
    exercised_weight = (
        path_weight[:, None] if stage.last_exercise else below.pivot["exercised"].reshape(stage.shape)
    )
    for name, column in columns.items():
        adds_to_exercised = name in ("exercise", "exercised")
        if adds_to_exercised and not stage.last_exercise:
            column = column + below.upper["wealth"]["exercised"].reshape(stage.shape)
        on_barrier = np.full((len(weight), 1), name == "exercise")
        columns[name] = np.hstack([column, np.full(exercised_weight.shape, adds_to_exercised), on_barrier])
    return np.hstack([weight, exercised_weight, barrier[:, None]]), columns


def _orthogonalise(weight: Floats, columns: Local) -> tuple[Local, dict[str, Local]]:
    """Weighted modified Gram–Schmidt on every node at once. Returns a triangle's `pivot` and `upper`.

    The entries of `columns` are replaced by the orthogonal ones.
    """
    pivots = {}
    upper = {}
    names = list(columns)
    for position, name in enumerate(names):
        weighted = weight * columns[name]
        pivot = _row_dot(weighted, columns[name])
        # Where the price cannot move, the holding has no effect. A pivot of 1 then leaves it unchanged.
        pivot[pivot == 0] = 1.0 if name == "stock" else _LEAST_PIVOT
        pivots[name] = pivot
        upper[name] = {later: _row_dot(weighted, columns[later]) / pivot for later in names[position + 1 :]}
        for later, entry in upper[name].items():
            columns[later] = columns[later] - entry[:, None] * columns[name]
    return pivots, upper


def _regress_shared_columns(
    stage: Stage, below: Local, weight: Floats, local: Local, pivots: Local, gram: Floats
) -> Local:
    """Regress the shared columns on the orthogonal `local` ones, and return a triangle's `shared`.

    The residuals' Gram matrix is added to `gram`. `below` is the `shared` of the children's triangle.
    """
    count, branches = stage.shape
    known = stage.shared.start  # the columns that come from below; the options that mature here follow them
    width = stage.shared.stop
    payoffs = stage.payoffs.matrix.reshape(count, branches, width - known)
    root_weight = np.sqrt(weight)
    norms = np.sqrt(np.stack(list(pivots.values()), axis=1))
    basis = np.stack([root_weight * column for column in local.values()], axis=1) / norms[:, :, None]
    coefficients = np.empty((count, len(local), width))
    step = max(_BLOCK_ROWS // branches, 1)
    for start in range(0, count, step):
        block = slice(start, start + step)
        shape = (*weight[block].shape, width)
        rows = np.zeros(shape) if stage.exercises else np.empty(shape)  # without exercise, all are set below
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
