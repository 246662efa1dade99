"""Solvers of one bid's control problem."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Mapping, Sequence

from .appliance import Plan
from .component import Component, Curve
from .signals import Chain


@dataclass(frozen=True)
class Problem:
    """Set a price u for each count n and signal state to minimise the mean of

        penalty * e² - capacity * (value(u) - shadow * share(u)) / 1000

    where e = next count * power - (energy + reserve * y).
    """

    energy_kw: float
    reserve_kw: float
    penalty: float
    shadow_usd_per_mwh: float
    step_seconds: float
    plan: Plan
    utility: Curve
    signal: Chain
    # The number of running appliances in each row of the price table.
    counts: range


@dataclass(frozen=True)
class Solution:
    """A price table, and how the search for it ended."""

    # A row for each count, with a price for each state of the signal.
    prices_usd_per_mwh: Sequence[Sequence[float]]
    converged: bool = True
    status: str = ""
    iterations: int = 0
    details: Mapping[str, float] = field(default_factory=dict)


class Solver(Component, ABC):
    """Finds a price policy. The host assesses it, so it may be approximate."""

    kind = "solver"

    @abstractmethod
    def solve(self, problem: Problem) -> Solution:
        """Return a price from 0 to the utility's highest for each state."""
