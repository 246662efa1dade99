"""What occupants would pay for a start."""

from __future__ import annotations

from abc import ABC, abstractmethod

from .component import Component


class Distribution(Component, ABC):
    """The law of φ, an idle appliance's value. It starts if φ ≥ the price."""

    kind = "utility"

    @abstractmethod
    def max_usd_per_mwh(self) -> float:
        """Return the price at which nothing starts."""

    @abstractmethod
    def share(self, price_usd_per_mwh: float) -> float:
        """Return P(φ ≥ u): one at price 0, and zero at the highest."""

    @abstractmethod
    def value_usd_per_mwh(self, price_usd_per_mwh: float) -> float:
        """Return E[φ; φ ≥ u], the share times its mean value."""
