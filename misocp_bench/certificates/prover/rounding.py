"""Rounds a short vector to simple fractions. On a tiny program that is often exact, and saves two solves."""

from gmpy2 import mpq

from misocp_bench.certificates.prover.system import ONE, Exact, Vector
from misocp_bench.support.arrays import Floats

_LONGEST = 40
_DENOMINATOR = 2**6 * 3**2 * 5 * 7
_SMALL_LOSS = 1e-8  # relative to max(1, value). A quick solve is off by as much


def rounded(values: Floats) -> Vector | None:
    """The point, or None if it is too long to be worth the try."""
    if len(values) > _LONGEST:
        return None
    return [*(mpq(round(value * _DENOMINATOR), _DENOMINATOR) for value in values.tolist()), ONE]


def is_as_good(value: Exact, guess: float) -> bool:
    """Whether an exact value is what Clarabel gave, within its tolerance."""
    return bool(abs(value - guess) <= _SMALL_LOSS * max(1, abs(value)))
