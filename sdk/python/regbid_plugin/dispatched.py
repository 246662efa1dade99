"""Classes of flexible load that are told what to draw."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime, timezone
from functools import cached_property
from random import Random
from typing import NamedTuple, Sequence

from .component import Component


@dataclass(frozen=True)
class Equipment:
    """What holds of a dispatched class whatever its state."""

    # The most that the class can draw.
    peak_kw: float
    # About how long a large move takes. Slower classes are asked first.
    response_seconds: float = 0.0
    # The typical wear and discomfort of a MWh drawn off the base point. It
    # only guides the sharing of the signal: what is charged is in Totals.
    move_usd_per_mwh: float = 0.0
    # How many units start and stop; 0 for a class that is not switched.
    units: int = 0
    # Whether Reading.stored_kwh and Totals.outside_comfort_h have a meaning.
    stores: bool = False
    has_comfort: bool = False
    # 24 if the class depends on the time of day, 168 if on the weekday too.
    cycle_hours: int = 0
    # What the class assumes, each in a sentence. Results list them.
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Origin:
    """Where a building's equipment begins."""

    # The building's, and the same in every hour.
    seed: int = 0
    # On the site's clock.
    time: datetime = datetime(2025, 1, 1, tzinfo=timezone.utc)
    # If not empty, what Plant.save returned, perhaps under other settings.
    state: Sequence[float] = ()
    # With no state: it has long been held at its base point, not left alone.
    steered: bool = False


class Reading(NamedTuple):
    """A plant as a step begins."""

    # It holds throughout the step, and is negative for power given.
    load_kw: float
    # These bound the next step's load, whatever the set point.
    low_kw: float
    high_kw: float
    # The electric energy held as charge, heat or cold, from any fixed datum.
    stored_kwh: float = 0.0


@dataclass
class Totals:
    """A plant's sums since it was made."""

    # Put to use or lost. The energy drawn is this plus the rise in stored_kwh.
    used_kwh: float = 0.0
    # Paid by the owner, and borne by the occupants.
    wear_usd: float = 0.0
    discomfort_usd: float = 0.0
    # Those of all units.
    starts: float = 0.0
    # The share of zones outside their comfort band, times the hours.
    outside_comfort_h: float = 0.0


@dataclass(frozen=True)
class Wait:
    """The time from a bid's gate to its hour."""

    hours: float = 0.0
    # Reserve is sold meanwhile, around extra_kw above the outlook's base_kw.
    steered: bool = False
    extra_kw: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """What a plant expects of an hour."""

    # Its mean load if it is left alone.
    usual_kw: float
    # The mean load to sell reserve around, which keeps its store on course.
    base_kw: float
    # The loads that it can reach for minutes on end, either side of base_kw.
    low_kw: float
    high_kw: float
    # Added to base_kw, this would bring its store back towards the middle.
    restore_kw: float = 0.0


class Plant(ABC):
    """A dispatched class in one building. It is made afresh every hour."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.totals = Totals()

    @cached_property
    def rng(self) -> Random:
        """The building's random numbers from its origin on.

        Draw the same ones whatever the set points, so that the building and
        its twin that sells nothing meet the same events.
        """
        seconds = int(self.origin.time.timestamp()) % 2**64
        return Random(self.origin.seed << 64 | seconds)

    @abstractmethod
    def reading(self) -> Reading:
        """Return the present."""

    @abstractmethod
    def step(self, setpoint_kw: float, steered: bool) -> None:
        """Let one step pass at the present load, and add to self.totals.

        Then move the load as near the set point as the equipment allows or,
        unless steered, as it would move with no bid.
        """

    @abstractmethod
    def outlook(self, wait: Wait) -> Outlook:
        """Foresee the hour after the wait, from no random event to come."""

    @abstractmethod
    def save(self) -> Sequence[float]:
        """Return the whole state, as finite numbers."""


class Dispatched(Component, ABC):
    """One class of load, steered by a set point in kW."""

    kind = "appliance"

    @abstractmethod
    def equipment(self) -> Equipment:
        """Describe the class."""

    @abstractmethod
    def start(self, origin: Origin) -> Plant:
        """Make the class's equipment in one building."""
