"""Runs a dispatched class's plants, as Drive and Foresee do in Go."""

from __future__ import annotations

from dataclasses import asdict
from datetime import datetime, timedelta, timezone
from itertools import chain, repeat
from typing import TypeVar
from zoneinfo import ZoneInfo

from . import plugin_pb2 as pb
from .dispatched import (Dispatched, Equipment, Origin, Outlook, Plant,
                         Reading, Wait)

T = TypeVar("T")


def _expect(kind: type[T], answer: T, method: str) -> T:
    if not isinstance(answer, kind):
        raise TypeError(f"{method} must return a regbid_plugin."
                        f"{kind.__name__}, not {type(answer).__name__}")
    return answer


def _decode_time(t: pb.Time) -> datetime:
    offset = timedelta(seconds=t.offset_seconds)
    since = timedelta(seconds=t.unix_seconds, microseconds=t.nanos // 1000)
    fixed = datetime(1970, 1, 1, tzinfo=timezone(offset)) + (since + offset)
    try:
        zoned = fixed.astimezone(ZoneInfo(t.zone))
    except (KeyError, ValueError, OSError, OverflowError):
        return fixed
    return zoned if zoned.utcoffset() == offset else fixed


def _start(model: Dispatched, o: pb.Origin) -> Plant:
    plant = model.start(
        Origin(o.seed, _decode_time(o.time), list(o.state), o.steered))
    if not hasattr(plant, "totals"):
        raise TypeError("start must return a regbid_plugin.Plant whose "
                        "__init__ calls super().__init__(origin)")
    return plant


def _save(plant: Plant) -> list[float]:
    state = plant.save()
    if state is None:
        raise TypeError("save must return a list of numbers")
    return list(state)


def equipment(model: Dispatched) -> pb.Equipment:
    return pb.Equipment(
        **asdict(_expect(Equipment, model.equipment(), "equipment")))


def drive(model: Dispatched, run: pb.Run) -> pb.Record:
    plant = _start(model, run.origin)
    step, read = plant.step, plant.reading
    steered, gate_step = len(run.setpoints_kw) > 0, run.gate_step
    setpoints_kw = run.setpoints_kw if steered else repeat(0.0, run.steps)
    readings, gate_state = [_expect(Reading, read(), "reading")], []
    for done, setpoint_kw in enumerate(setpoints_kw, 1):
        step(setpoint_kw, steered)
        readings.append(read())
        if done == gate_step:
            gate_state = _save(plant)
    wanted = readings if run.detail else [readings[0], readings[-1]]
    return pb.Record(
        load_kw=[reading.load_kw for reading in readings],
        readings=list(chain.from_iterable(wanted)),
        totals=pb.Totals(**asdict(plant.totals)),
        state=_save(plant), gate_state=gate_state)


def foresee(model: Dispatched, query: pb.Query) -> pb.Outlook:
    wait = Wait(query.wait.hours, query.wait.steered, query.wait.extra_kw)
    outlook = _start(model, query.origin).outlook(wait)
    return pb.Outlook(**asdict(_expect(Outlook, outlook, "outlook")))
