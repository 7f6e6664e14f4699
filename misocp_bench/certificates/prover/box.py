"""Exact bounds on variables, each with the row or the split that sets it."""

from dataclasses import dataclass

from gmpy2 import mpq

from misocp_bench.certificates.prover.system import ONE, Exact


@dataclass(frozen=True)
class Bound:
    """One end of the range of a variable."""

    value: Exact
    source: int  # the number of a row. After the rows come the splits above a node, from the root down
    coefficient: Exact  # of the variable in that row


@dataclass(frozen=True)
class Box:
    """The bounds by variable. Boxes share their dictionaries, so only a new one may be changed."""

    lower: dict[int, Bound]
    upper: dict[int, Bound]

    def halves(self, variable: int, at: int, source: int) -> tuple["Box", "Box"]:
        """With the variable at most `at`, and with it above."""
        below, above = Box(self.lower, dict(self.upper)), Box(dict(self.lower), self.upper)
        below.cut_upper(variable, Bound(mpq(at), source, -ONE))
        above.raise_lower(variable, Bound(mpq(at + 1), source, ONE))
        return below, above

    def raise_lower(self, variable: int, bound: Bound) -> None:
        """Takes the bound if it is tighter than the present one."""
        if variable not in self.lower or bound.value > self.lower[variable].value:
            self.lower[variable] = bound

    def cut_upper(self, variable: int, bound: Bound) -> None:
        """Takes the bound if it is tighter than the present one."""
        if variable not in self.upper or bound.value < self.upper[variable].value:
            self.upper[variable] = bound

    def crossed(self) -> int | None:
        """A variable whose lower bound is above its upper one."""
        for variable, bound in self.upper.items():
            if variable in self.lower and self.lower[variable].value > bound.value:
                return variable
        return None

    def shape(self) -> tuple[frozenset[int], frozenset[int]]:
        """Which bounds there are. Boxes of one shape share a solver, and the constraints on their multipliers."""
        return frozenset(self.lower), frozenset(self.upper)
