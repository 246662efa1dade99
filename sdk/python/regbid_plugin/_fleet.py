"""Steps a batch of buildings, each on its own random stream."""

from __future__ import annotations

from random import Random
from typing import Callable, Iterable, Sequence

from . import plugin_pb2 as pb
from .appliance import Appliance, Flows


def _controller(policy: pb.Policy) -> Callable[[float, int], float]:
    """Match Policy.PriceUSDPerMWh in Go, by which the host finds prices."""
    prices: list[float] = list(policy.prices_usd_per_mwh)
    first_kw, step_kw = policy.first_kw, policy.step_kw
    columns = policy.signal_states

    def price(load_kw: float, state: int) -> float:
        position = (load_kw - first_kw) / step_kw
        if not position > 0:
            return prices[state]
        if (position + 1) * columns >= len(prices):
            return prices[state - columns]
        row = int(position)
        below = prices[row * columns + state]
        above = prices[(row + 1) * columns + state]
        return below + (position - row) * (above - below)

    return price


def _encode_flows(loads_kw: list[float], flows: list[Flows]) -> pb.Flows:
    if not all(isinstance(f, Flows) for f in flows):
        raise TypeError("step must return a regbid_plugin.Flows")
    return pb.Flows(
        load_kw=loads_kw,
        utility_usd_per_h=[f.utility_usd_per_h for f in flows],
        demand_kw=[f.demand_kw for f in flows if f.demand_kw is not None],
        outside_comfort=[f.outside_comfort for f in flows
                         if f.outside_comfort is not None],
        starts_per_h=[f.starts_per_h for f in flows
                      if f.starts_per_h is not None])


class Fleet:
    def __init__(self, model: Appliance, request: pb.StartRequest) -> None:
        self.model = model
        self.streams = [Random(seed) for seed in request.seeds]
        self.states = [list(row.values) for row in request.states.rows] or [
            model.start(rng, request.price_usd_per_mwh)
            for rng in self.streams]
        self._check_size("saved states", len(self.states))

    def _check_size(self, what: str, size: int) -> None:
        if size != len(self.streams):
            raise ValueError(
                f"{size} {what} were given for {len(self.streams)} buildings")

    def loads_kw(self) -> list[float]:
        return [self.model.load_kw(state) for state in self.states]

    def step(self, prices: Sequence[float]) -> pb.Flows:
        self._check_size("prices", len(prices))
        flows = list(map(self.model.step, self.streams, self.states, prices))
        return _encode_flows(self.loads_kw(), flows)

    def follow(self, request: pb.FollowRequest) -> Iterable[pb.Flows]:
        self._check_size("signal paths", len(request.signal_states))
        controllers = [_controller(policy) for policy in request.policies]
        step, load_kw = self.model.step, self.model.load_kw
        for i, (rng, state) in enumerate(zip(self.streams, self.states)):
            price = controllers[min(i, len(controllers) - 1)]
            loads_kw, flows = [load_kw(state)], []
            for signal in request.signal_states[i].values:
                flows.append(step(rng, state, price(loads_kw[-1], signal)))
                loads_kw.append(load_kw(state))
            yield _encode_flows(loads_kw, flows)
