"""Models of the ISO's regulation signal."""

from __future__ import annotations

import bisect
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from random import Random
from typing import Mapping, Sequence

from .component import Component


@dataclass(frozen=True)
class Chain:
    """A Markov chain of at most 2048 states, with one recurrent class.

    Solving is quickest when states that follow each other have near indices.
    """

    # y in each state.
    values: Sequence[float]
    # For each state, {next state: probability} or a full row of the matrix.
    moves: Sequence[Mapping[int, float] | Sequence[float]]
    # The trend in each state, -1, 0 or 1. It may be empty.
    directions: Sequence[int] = ()
    # Tell the user what the model assumed.
    notes: Sequence[str] = ()

    @cached_property
    def rows(self) -> list[dict[int, float]]:
        """For each state, {next state: probability} without the zeros."""
        return [{int(to): float(p) for to, p in (
            row.items() if isinstance(row, Mapping) else enumerate(row)
        ) if p != 0} for row in self.moves]

    @cached_property
    def stationary(self) -> list[float]:
        """The long-run probability of each state.

        By the elimination of Grassmann, Taksar and Heyman, on sparse rows.
        """
        rows = [dict(row) for row in self.rows]
        left = set(range(len(rows)))
        removed: list[tuple[int, dict[int, float]]] = []
        for state in range(len(rows)):
            exits = rows[state]
            exits.pop(state, None)
            total = sum(exits.values())
            if total == 0:  # All that is left of the recurrent class.
                continue
            left.remove(state)
            entries = {source: rows[source].pop(state) / total
                       for source in left if state in rows[source]}
            for source, weight in entries.items():
                row = rows[source]
                for to, p in exits.items():
                    row[to] = row.get(to, 0.0) + weight * p
            removed.append((state, entries))
        if len(left) != 1:
            raise ValueError("the chain must have one recurrent class")
        weights = [float(state in left) for state in range(len(rows))]
        for state, entries in reversed(removed):
            weights[state] = sum(weights[s] * w for s, w in entries.items())
        total = sum(weights)
        return [weight / total for weight in weights]

    @cached_property
    def _ladders(self) -> list[tuple[list[int], list[float]]]:
        """Each row's targets and running sums, then those of the start."""
        rows = [*self.rows, dict(enumerate(self.stationary))]
        possible = [{to: p for to, p in row.items() if p > 0} for row in rows]
        return [(list(row), list(accumulate(row.values()))[:-1])
                for row in possible]

    def sample(self, rng: Random, steps: int) -> list[float]:
        """Draw a path of y that starts in the long-run distribution."""
        ladders, state, path = self._ladders, -1, []
        for _ in range(steps):
            targets, sums = ladders[state]
            state = targets[bisect.bisect_right(sums, rng.random())]
            path.append(self.values[state])
        return path


class SignalModel(Component, ABC):
    """The regulation signal, one value a step."""

    kind = "signal"

    @abstractmethod
    def chain(self) -> Chain:
        """Return the chain that policies are planned on."""

    @abstractmethod
    def states(self, path: list[float]) -> Sequence[int]:
        """Return the chain's state at each point, from the past alone."""

    def sample(self, rng: Random, steps: int) -> Sequence[float]:
        """Draw a path of y with rng, starting in the long-run distribution.

        Override this only if the chain is not the whole truth. The host then
        assesses policies by simulation on these paths.
        """
        return self._sampled_chain.sample(rng, steps)

    @cached_property
    def _sampled_chain(self) -> Chain:
        return self.chain()
