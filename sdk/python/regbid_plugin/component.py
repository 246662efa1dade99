"""What the four kinds of component share."""

from __future__ import annotations

import bisect
import math
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar, Literal, Sequence, TypeVar

C = TypeVar("C", bound="Component")


@dataclass(frozen=True)
class Setting:
    """One key of the component's table in a scenario.

    Without a default the key is required, unless it is optional. A table is
    a list of rows, which a scenario gives in place or as a file.
    """

    name: str
    type: Literal["number", "integer", "boolean", "text", "table"] = "number"
    unit: str = ""
    help: str = ""
    default: Any = None
    optional: bool = False
    min: float = -math.inf
    max: float = math.inf
    above_min: bool = False  # excludes min itself
    choices: Sequence[str] = ()
    columns: Sequence[str] = ()
    example: Any = None  # a typical value, for messages and `plugin check`
    # The likely mistake behind a number out of bounds: "write 88 % as 0.88".
    # If likely_min is below likely_max, the host also warns with it of a
    # number outside them, other than zero. A table is judged by the highest
    # number of its first column.
    slip: str = ""
    likely_min: float = 0.0
    likely_max: float = 0.0


class SettingError(Exception):
    """A fault in one setting. The host adds the scenario's file and line."""

    def __init__(self, name: str, problem: str) -> None:
        """The problem continues a sentence: "is 7, but must be even"."""
        super().__init__(f"{name} {problem}")
        self.name = name
        self.problem = problem


@dataclass(frozen=True)
class Segment:
    """A stretch of recorded signal with no gap, one value a step."""

    start: datetime
    values: list[float]


@dataclass(frozen=True)
class Curve:
    """A utility distribution at evenly spaced prices from 0 to its highest."""

    max_usd_per_mwh: float = 0.0
    shares: Sequence[float] = ()
    values_usd_per_mwh: Sequence[float] = ()

    def at(self, price_usd_per_mwh: float) -> tuple[float, float]:
        """Return share(u) = P(φ ≥ u) and value(u) = E[φ; φ ≥ u]."""
        shares, values = self.shares, self.values_usd_per_mwh
        cells = len(shares) - 1
        x = price_usd_per_mwh * (cells / self.max_usd_per_mwh)
        if not x > 0:
            return 1.0, values[0]
        if x >= cells:
            return 0.0, 0.0
        i = int(x)
        # In a cell the share is linear in u, and the value in u².
        weight = (x - i) * (x + i) / (2 * i + 1)
        return (shares[i] + (x - i) * (shares[i + 1] - shares[i]),
                values[i] + weight * (values[i + 1] - values[i]))

    def price_usd_per_mwh(self, share: float) -> float:
        """Return the lowest price at which at most this share starts."""
        shares, cells = self.shares, len(self.shares) - 1
        i = bisect.bisect_left(shares, -share, hi=cells, key=lambda s: -s)
        if i == 0 or share >= 1:
            return 0.0
        if shares[i] > share:
            return self.max_usd_per_mwh
        back = (share - shares[i]) / (shares[i - 1] - shares[i])
        return min(self.max_usd_per_mwh,
                   (i - back) * self.max_usd_per_mwh / cells)


@dataclass(frozen=True)
class Config:
    """What a component is made from."""

    # Checked by the host, with defaults filled in. An optional setting that
    # was left out is absent.
    settings: dict[str, Any] = field(default_factory=dict)
    step_seconds: float = 4.0
    # For signal models; empty when the scenario names no history.
    history: Sequence[Segment] = ()
    # For appliance classes that are steered by price.
    utility: Curve = Curve()


class Component:
    """A plugin. Its methods may be called from several threads at once."""

    name: ClassVar[str] = ""
    version: ClassVar[str] = ""
    summary: ClassVar[str] = ""
    settings: ClassVar[Sequence[Setting]] = ()
    kind: ClassVar[str]

    def __init__(self, config: Config) -> None:
        self.config = config

    @classmethod
    def for_test(cls: type[C], history: Sequence[Segment] = (),
                 **settings: Any) -> C:
        """Make one without a host, from the defaults and these settings.

        Steps take 4 s, and utility is uniform up to 150 $/MWh.
        """
        defaults = {s.name: s.default for s in cls.settings
                    if s.default is not None}
        uniform = Curve(150.0, (1.0, 0.0), (75.0, 0.0))
        return cls(Config({**defaults, **settings}, 4.0, history, uniform))
