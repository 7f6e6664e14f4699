"""Chooses splits by pseudocosts: what splits on a variable have raised the bound by, per unit that they moved it."""

import math

import numpy as np

from misocp_bench.certificates.prover.solving import Answer, Outcome
from misocp_bench.certificates.prover.tree import Node
from misocp_bench.support.arrays import Floats, Ints

_WHOLE = 1e-5  # a value this near to an integer counts as one
_CLEARLY_FRACTIONAL = 0.01
_LEAST_GAIN = 1e-6  # of the mean gain, so that a product tells gains apart when the other one is 0
_LARGEST_SPLIT = 2.0**53


class Branching:
    """`ranks` has one entry for each of `integers`. Only the fractional ones of the lowest rank are split on."""

    def __init__(self, integers: list[int], ranks: list[int]) -> None:
        self._integers = np.array(integers, dtype=np.int64)
        self._ranks = np.array(ranks, dtype=np.int64)
        self._places = {variable: place for place, variable in enumerate(integers)}
        self._gains = np.zeros((len(integers), 2))  # sums, for the child below and the child above
        self._counts = np.zeros((len(integers), 2))

    def candidates(self, node: Node) -> list[tuple[int, int]]:
        """Splits (variable, at) that cut off the node's point, the most promising first."""
        if node.answer.outcome is Outcome.UNBOUNDED:
            return []
        values = node.answer.point[self._integers]
        fractional = self._fractional(values)
        if not len(fractional):
            return []
        fractions = values[fractional] % 1
        distances = np.column_stack([fractions, 1 - fractions])
        scores = self._scores(self._pseudocosts()[fractional] * distances)
        order = fractional[np.argsort(-scores, kind="stable")].tolist()
        splits = [(int(self._integers[place]), math.floor(values[place])) for place in order]
        return [split for split in splits if _divides(node, *split)]

    def nearest_to_ceiling(self, answer: Answer) -> tuple[int, int] | None:
        """A split for a dive, or None if all integers are whole."""
        values = answer.point[self._integers]
        fractional = self._fractional(values)
        if not len(fractional):
            return None
        place = fractional[np.argmax(values[fractional] % 1)]
        return int(self._integers[place]), math.floor(values[place])

    def _fractional(self, values: Floats) -> Ints:
        """The places of the fractional values of the lowest rank."""
        places = np.flatnonzero(np.abs(values - np.round(values)) > _WHOLE)
        ranks = self._ranks[places]
        return places[ranks == ranks.min()] if len(places) else places

    def any_split(self, node: Node) -> tuple[int, int] | None:
        """For a node whose point tells little: a split next to that point, on a variable that is not fixed."""
        has_point = (Outcome.SOLVED, Outcome.FAILED)
        source = next((one for one in (node, *node.ancestors()) if one.answer.outcome in has_point), node)
        values = np.clip(source.answer.point[self._integers], -_LARGEST_SPLIT, _LARGEST_SPLIT)
        distances = np.abs(values - np.round(values))
        is_unbounded = np.array([j not in node.box.lower or j not in node.box.upper for j in self._places])
        is_nearly_whole = distances < _CLEARLY_FRACTIONAL
        order: list[int] = np.lexsort(
            np.array([-distances, is_unbounded, is_nearly_whole, self._ranks])
        ).tolist()
        for place in order:
            variable, at = int(self._integers[place]), math.floor(values[place])
            if variable in node.box.upper:
                at = min(at, math.ceil(node.box.upper[variable].value) - 1)
            if variable in node.box.lower:
                at = max(at, math.floor(node.box.lower[variable].value))
            if _divides(node, variable, at):
                return variable, int(at)
        return None

    def is_reliable(self, variable: int) -> bool:
        """Whether its pseudocosts rest on a split of its own."""
        return bool(self._counts[self._places[variable]].min() > 0)

    def learn(self, node: Node, variable: int, children: tuple[Node, ...], cutoff: float) -> float:
        """Takes in what a split has gained, and returns its score."""
        place = self._places[variable]
        fraction = node.answer.point[variable] % 1
        gains = np.zeros(2)
        for side, (child, distance) in enumerate(zip(children, (fraction, 1 - fraction), strict=True)):
            gain = max(0.0, min(child.bound, cutoff) - node.bound)
            if not math.isfinite(gain):
                gain = max(1.0, abs(node.bound)) if math.isfinite(node.bound) else 1.0
            gains[side] = gain
            self._gains[place, side] += gain / max(distance, 0.01)
            self._counts[place, side] += 1
        return float(self._scores(gains[np.newaxis])[0])

    def _pseudocosts(self) -> Floats:
        """A variable that was never split on gets the mean."""
        mean = self._gains.sum(axis=0) / np.maximum(self._counts.sum(axis=0), 1)
        own = np.where(self._counts > 0, self._gains / np.maximum(self._counts, 1), mean)
        return own + 1e-12

    def _scores(self, gains: Floats) -> Floats:
        least = _LEAST_GAIN * self._gains.sum() / max(self._counts.sum(), 1)
        return (gains + least).prod(axis=1)


def _divides(node: Node, variable: int, at: int) -> bool:
    """Whether each child's box is smaller than the node's."""
    lower, upper = node.box.lower.get(variable), node.box.upper.get(variable)
    return (lower is None or lower.value < at + 1) and (upper is None or at < upper.value)
