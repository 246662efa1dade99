"""Random counts, by inversion, so that runs on one seed stay in step."""

from __future__ import annotations

import math
from random import Random

# A larger count is drawn in parts, before its first term underflows.
_LARGEST_MEAN = 400


def poisson(rng: Random, mean: float) -> int:
    """Return a Poisson count with the given mean."""
    if mean > _LARGEST_MEAN:
        return poisson(rng, mean / 2) + poisson(rng, mean / 2)
    left, count, mass = rng.random(), 0, math.exp(-mean)
    while left >= mass > 0:
        left -= mass
        count += 1
        mass *= mean / count
    return count


def binomial(rng: Random, trials: int, probability: float) -> int:
    """Return how many of the trials succeed."""
    if probability > 0.5:
        return trials - binomial(rng, trials, 1 - probability)
    if trials * probability > _LARGEST_MEAN:
        half = trials // 2
        return (binomial(rng, half, probability)
                + binomial(rng, trials - half, probability))
    odds = probability / (1 - probability)
    left, count, mass = rng.random(), 0, (1 - probability) ** trials
    while left >= mass > 0 and count < trials:
        left -= mass
        mass *= odds * (trials - count) / (count + 1)
        count += 1
    return count
