#!/usr/bin/python3
"""A worked example of a signal model: the signal's level and its speed.

A fast signal such as PJM's RegD keeps its pace for many steps. The tdmc and
markov chains remember only the direction of the last move; this one also
tells a steep ramp from a gentle one and from rest.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Iterator, Sequence

import regbid_plugin as regbid

# The level, and the speed from -2 (falling fast) to 2 (rising fast).
State = tuple[int, int]


class Momentum(regbid.SignalModel):
    name = "momentum"
    version = "1.0.0"
    summary = "a chain on the signal's level and speed, fitted to history"
    settings = [
        regbid.Setting("levels", "integer", default=30, min=1, max=200,
                       help="the levels on each side of zero"),
        regbid.Setting("fast_per_min", unit="1/min", default=0.75, min=0,
                       above_min=True,
                       help="the change of signal that counts as fast"),
    ]

    def __init__(self, config: regbid.Config) -> None:
        super().__init__(config)
        self.levels: int = config.settings["levels"]
        self.fast = config.settings["fast_per_min"] * config.step_seconds / 60
        paths = [list(self.observe(s.values)) for s in config.history
                 if len(s.values) > 1]
        if not paths:
            raise ValueError("this model is fitted to a recorded signal; "
                             "import one and name it with history")
        # Each stretch is joined to the next, and the last to the first. Then
        # every state leads to every other, as often as the history has it.
        loop = [state for path in paths for state in path]
        self.counts: dict[State, Counter[State]] = defaultdict(Counter)
        for state, following in zip(loop, loop[1:] + loop[:1]):
            self.counts[state][following] += 1
        self.seen = sorted(self.counts)
        self.index = {state: i for i, state in enumerate(self.seen)}
        self.note = (f"{len(self.seen)} states were fitted to {len(loop)} "
                     f"steps, of which {len(paths)} only join one stretch to "
                     "another; a state never seen counts as the nearest")

    def observe(self, path: Sequence[float]) -> Iterator[State]:
        """Yield the state at each point, from it and the one before."""
        for before, y in zip([*path[:1], *path], path):
            change = abs(y - before)
            speed = (change >= self.fast / 5) + (change >= self.fast)
            yield round(y * self.levels), speed if y > before else -speed

    def chain(self) -> regbid.Chain:
        rows = [self.counts[state] for state in self.seen]
        return regbid.Chain(
            values=[level / self.levels for level, _ in self.seen],
            directions=[(speed > 0) - (speed < 0) for _, speed in self.seen],
            moves=[{self.index[to]: count / row.total()
                    for to, count in sorted(row.items())} for row in rows],
            notes=[self.note])

    def states(self, path: list[float]) -> list[int]:
        observed = list(self.observe(path))
        found = {state: self.nearest(state) for state in set(observed)}
        return [found[state] for state in observed]

    def nearest(self, state: State) -> int:
        """Return the index of the seen state nearest in level, then speed."""
        if state in self.index:
            return self.index[state]
        return self.index[min(self.seen, key=lambda seen: (
            abs(seen[0] - state[0]), abs(seen[1] - state[1])))]


if __name__ == "__main__":
    regbid.serve(Momentum)
