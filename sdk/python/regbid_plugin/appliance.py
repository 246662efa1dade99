"""Classes of flexible load."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from random import Random
from typing import NamedTuple, Optional

from .component import Component

_NEEDED = "a class whose plan is not exact must define start, load_kw and step"


@dataclass(frozen=True)
class Steady:
    """The long-run mean of a class at a constant price."""

    load_kw: float
    utility_usd_per_h: float
    # Over all units.
    starts_per_h: float = 0.0


@dataclass(frozen=True)
class Plan:
    """An M/M/∞ model of a class.

    Appliances start at the rate max_starts_per_min * share(u), and each runs
    for an exponential time.
    """

    power_kw: float
    max_starts_per_min: float
    mean_run_min: float
    # The model is the whole truth at every price, so nothing is simulated.
    exact: bool = False
    # The most that the class can draw for minutes on end; 0 means capacity.
    peak_kw: float = 0.0
    # Without it the host finds the steady state by simulation.
    steady: Optional[Steady] = None
    # How many appliances there are, so that results say how often each starts.
    # A class that is not exact then gives starts_per_h in Flows and Steady.
    units: int = 0

    @property
    def capacity_kw(self) -> float:
        """The model's mean load at price zero."""
        return self.power_kw * self.max_starts_per_min * self.mean_run_min


class Flows(NamedTuple):
    """What a building did in one step. Give the same fields in every step."""

    # The rate at which occupants gained value; best its expected value.
    utility_usd_per_h: float
    # If utility is credited at a start: the energy that the starts commit, as
    # a rate. It has the load's long-run mean, and cancels the utility's noise.
    demand_kw: Optional[float] = None
    # The share of zones outside their comfort band.
    outside_comfort: Optional[float] = None
    # The rate at which units started, or its expected value.
    starts_per_h: Optional[float] = None


class Appliance(Component, ABC):
    """One class of load, steered by a broadcast price.

    A building's whole state is a list of numbers, which the host may save and
    hand back under other settings. Draw random numbers from rng alone.
    """

    kind = "appliance"

    @abstractmethod
    def plan(self, price_usd_per_mwh: float) -> Plan:
        """Return the model that fits best around this constant price."""

    def start(self, rng: Random, price_usd_per_mwh: float) -> list[float]:
        """Draw a building's state from the steady state at this price."""
        raise NotImplementedError(_NEEDED)

    def load_kw(self, state: list[float]) -> float:
        """Return what the building draws now."""
        raise NotImplementedError(_NEEDED)

    def step(self, rng: Random, state: list[float],
             price_usd_per_mwh: float) -> Flows:
        """Hold the price for one step, and change the state in place."""
        raise NotImplementedError(_NEEDED)
