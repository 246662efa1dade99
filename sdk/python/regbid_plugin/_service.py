"""Answers the host's calls. Each public method is one call of the protocol."""

from __future__ import annotations

import itertools
import os
from random import Random
from typing import Any, Sequence

from . import _drive
from . import _messages as messages
from . import plugin_pb2 as pb
from ._code import code_files
from ._fleet import Fleet
from .appliance import Appliance
from .component import Component
from .dispatched import Dispatched
from .distribution import Distribution
from .signals import SignalModel
from .solver import Solver


class Service:
    def __init__(self, components: Sequence[type[Component]]) -> None:
        self._components = components
        self._objects: dict[int, Any] = {}
        self._ids = itertools.count(1)

    def _keep(self, made: object) -> int:
        number = next(self._ids)
        self._objects[number] = made
        return number

    def Describe(self, _: pb.Empty) -> pb.Description:
        return pb.Description(
            components=map(messages.encode_component, self._components),
            code_files=map(os.fsencode, code_files()))

    def New(self, request: pb.NewRequest) -> pb.NewReply:
        config = messages.decode_config(request)
        made = self._components[request.component](config)
        reply = pb.NewReply()
        if isinstance(made, Distribution):
            reply.max_usd_per_mwh = made.max_usd_per_mwh()
        if isinstance(made, Dispatched):
            if not request.dispatched:
                raise TypeError("the class is dispatched, and this regbid "
                                "steers only by price; use a later regbid")
            reply.equipment.CopyFrom(_drive.equipment(made))
        reply.id = self._keep(made)
        return reply

    def Release(self, request: pb.Handle) -> pb.Empty:
        self._objects.pop(request.id, None)
        return pb.Empty()

    def GetChain(self, request: pb.Handle) -> pb.Chain:
        model: SignalModel = self._objects[request.id]
        samples_its_chain = type(model).sample is SignalModel.sample
        return messages.encode_chain(model.chain(), samples_its_chain)

    def Sample(self, request: pb.SampleRequest) -> pb.Table:
        model: SignalModel = self._objects[request.id]
        return messages.encode_table(
            model.sample(Random(request.seed << 64 | path), request.steps)
            for path in range(request.paths))

    def States(self, request: pb.StatesRequest) -> pb.StatesReply:
        model: SignalModel = self._objects[request.id]
        return pb.StatesReply(paths=[
            pb.Indices(values=model.states(path))
            for path in messages.decode_table(request.paths)])

    def Evaluate(self, request: pb.PricesRequest) -> pb.EvaluateReply:
        model: Distribution = self._objects[request.id]
        prices = list(request.prices_usd_per_mwh)
        return pb.EvaluateReply(
            shares=[model.share(u) for u in prices],
            values_usd_per_mwh=[model.value_usd_per_mwh(u) for u in prices])

    def GetPlan(self, request: pb.PlanRequest) -> pb.Plan:
        model: Appliance = self._objects[request.id]
        return messages.encode_plan(model.plan(request.price_usd_per_mwh))

    def Start(self, request: pb.StartRequest) -> pb.StartReply:
        fleet = Fleet(self._objects[request.id], request)
        return pb.StartReply(load_kw=fleet.loads_kw(), id=self._keep(fleet))

    def Step(self, request: pb.PricesRequest) -> pb.Flows:
        fleet: Fleet = self._objects[request.id]
        return fleet.step(request.prices_usd_per_mwh)

    def Follow(self, request: pb.FollowRequest) -> pb.FollowReply:
        fleet: Fleet = self._objects[request.id]
        return pb.FollowReply(buildings=list(fleet.follow(request)))

    def Save(self, request: pb.Handle) -> pb.Table:
        fleet: Fleet = self._objects[request.id]
        return messages.encode_table(fleet.states)

    def Drive(self, request: pb.DriveRequest) -> pb.DriveReply:
        model: Dispatched = self._objects[request.id]
        return pb.DriveReply(
            records=[_drive.drive(model, run) for run in request.runs])

    def Foresee(self, request: pb.ForeseeRequest) -> pb.ForeseeReply:
        model: Dispatched = self._objects[request.id]
        return pb.ForeseeReply(outlooks=[
            _drive.foresee(model, query) for query in request.queries])

    def Solve(self, request: pb.SolveRequest) -> pb.Solution:
        model: Solver = self._objects[request.id]
        problem = messages.decode_problem(request)
        return messages.encode_solution(model.solve(problem), problem)
