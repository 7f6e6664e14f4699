"""What the children's wealths X are worth at their parent: the maximum of c − R ‖r max(c − X, 0)‖ over c.

Each row of an array is one set of children. `weight` is r, and `limit` is R. A child is called poor if its
wealth lies below the best level c.
"""

from dataclasses import dataclass

import numpy as np

from misocp_bench.families.family import InvalidProof
from misocp_bench.support.arrays import Floats
from misocp_bench.support.interval import Interval, exact

_TIE = 2.0**-48  # wealths this close, relative to their size, differ by rounding alone


@dataclass(frozen=True)
class Guess:
    """The best level and its multipliers for each row. They are plain floats, so no bound rests on them."""

    level: Floats  # c
    multipliers: Floats  # g, with g·r = 1


def guess(wealth: Floats, weight: Floats, limit: float) -> Guess:
    """Return the best level c for each row of `wealth`, and the multipliers that show it to be the best.

    If the poor children have mass P, mean μ and v = Σ p (X − μ)², then c = μ + sqrt(v / (P (R² P − 1))).
    We try the poorest one, the poorest two, and so on. The function is concave, so the first c that
    reaches no richer child is the best.
    """
    with np.errstate(all="ignore"):
        probability = weight * weight
        rows = np.arange(len(wealth))
        order = wealth.argsort(kind="stable")
        least = wealth[rows, order[:, 0]]
        excess = wealth - least[:, None]
        excess[excess < _TIE * np.maximum(1.0, np.abs(least))[:, None]] = 0.0

        # Column k of these arrays is for the k + 1 poorest children.
        ranked = np.take_along_axis(excess, order, axis=1)
        p = probability[order]
        mass = p.cumsum(axis=1)
        mean = (p * ranked).cumsum(axis=1) / mass
        # v comes from Welford's update, which adds only terms that are not negative.
        spread_added = p[:, 1:] * mass[:, :-1] / mass[:, 1:] * (ranked[:, 1:] - mean[:, :-1]) ** 2
        spread = np.zeros_like(mean)
        spread[:, 1:] = spread_added.cumsum(axis=1)
        denominator = mass * (limit * limit * mass - 1)
        levels = mean + np.sqrt(spread / denominator)
        fits = denominator > 0
        fits[:, :-1] &= levels[:, :-1] <= ranked[:, 1:]
        richest_poor = fits.argmax(axis=1)

        # g ∝ r (c − X) ∝ r (1 − (X − μ) / (c − μ)). To avoid cancellation in X − μ, we first measure X from
        # the richest poor child, and then subtract the mean of that.
        deviation = excess - ranked[rows, richest_poor, None]
        poor_probability = np.where(deviation <= 0, probability, 0.0)
        poor_mass = poor_probability.sum(axis=1, keepdims=True)
        deviation -= (poor_probability * deviation).sum(axis=1, keepdims=True) / poor_mass
        poor_spread = (poor_probability * deviation * deviation).sum(axis=1, keepdims=True)
        steepness = np.sqrt(poor_mass * (limit * limit * poor_mass - 1) / poor_spread)  # 1 / (c − μ)
        steepness[~np.isfinite(steepness)] = 0.0  # the poor children all have the same wealth
        poor_weight = np.where(poor_probability > 0, weight, 0.0)
        multipliers = poor_weight * np.maximum(1 - steepness * deviation, 0.0)
        multipliers /= (multipliers * weight).sum(axis=1, keepdims=True)

        # We err on the low side: a level too high can cost R times its error, and one too low only the error.
        level = least + levels[rows, richest_poor]
        return Guess(level - _TIE * np.maximum(1.0, np.abs(level)), multipliers)


def upper_bound(weighted_wealth: Floats, weight: Floats, limit: float) -> Floats:
    """Return a proved upper bound on the worth of each row, given upper bounds on r X.

    Any g ≥ 0 with ‖g‖ ≤ R g·r shows that the worth is at most g·(r X) / g·r.
    Raises InvalidProof if R is so close to 1 that no such g can be confirmed.
    """
    guessed = guess(weighted_wealth / weight, weight, limit).multipliers
    guessed = np.where(guessed > 0, guessed, 0.0)  # this also turns NaN into 0
    bound = np.empty(len(weighted_wealth))
    unproved = np.arange(len(bound))
    # The guess may meet ‖g‖ ≤ R g·r only up to rounding, while g = r meets it with room to spare.
    # So we mix in a share of r, and raise the share for the rows that still fail.
    share = 2.0**-48 / (1 - 1 / (limit * limit))
    while True:
        g = exact((1 - share) * guessed[unproved] + share * weight)
        total: Interval = (g * exact(weight)).sum()
        bound[unproved] = ((g * exact(weighted_wealth[unproved])).sum() / total).high
        proved = g.norm().high <= (exact(limit) * total).low
        unproved = unproved[~proved]
        if not len(unproved):
            return bound
        if share == 1:
            raise InvalidProof("a stage's limit R leaves no multipliers")
        share = min(4 * share, 1.0)
