"""Conversions between the SDK's types and the protocol's messages."""

from __future__ import annotations

from datetime import datetime, timedelta, timezone
from typing import Any, Iterable

from . import plugin_pb2 as pb
from .appliance import Plan, Steady
from .component import Component, Config, Curve, Segment, Setting
from .dispatched import Dispatched
from .signals import Chain
from .solver import Problem, Solution


def encode_table(rows: Iterable[Iterable[float]]) -> pb.Table:
    return pb.Table(rows=[pb.Numbers(values=row) for row in rows])


def decode_table(table: pb.Table) -> list[list[float]]:
    return [list(row.values) for row in table.rows]


def _encode_value(value: Any) -> pb.Value:
    """Go by the value's own type, which the host checks."""
    if isinstance(value, bool):
        return pb.Value(boolean=value)
    if isinstance(value, int):
        return pb.Value(integer=value)
    if isinstance(value, str):
        return pb.Value(text=value)
    if isinstance(value, Iterable):
        return pb.Value(table=encode_table(value))
    return pb.Value(number=float(value))


def _decode_value(value: pb.Value) -> Any:
    which = str(value.WhichOneof("value"))
    if which == "table":
        return decode_table(value.table)
    return getattr(value, which)


def _encode_setting(s: Setting) -> pb.Setting:
    return pb.Setting(
        name=s.name, type=s.type, unit=s.unit, help=s.help,
        default=None if s.default is None else _encode_value(s.default),
        example=None if s.example is None else _encode_value(s.example),
        optional=s.optional, min=s.min, max=s.max, above_min=s.above_min,
        choices=s.choices, columns=s.columns,
        slip=s.slip, likely_min=s.likely_min, likely_max=s.likely_max)


def encode_component(c: type[Component]) -> pb.Component:
    return pb.Component(
        kind=c.kind, name=c.name, version=c.version, summary=c.summary,
        settings=[_encode_setting(setting) for setting in c.settings],
        steering=(pb.STEERING_DISPATCH if issubclass(c, Dispatched)
                  else pb.STEERING_PRICE))


def _decode_curve(c: pb.Curve) -> Curve:
    return Curve(c.max_usd_per_mwh, list(c.shares), list(c.values_usd_per_mwh))


def _decode_segment(s: pb.Segment) -> Segment:
    epoch = datetime(1970, 1, 1, tzinfo=timezone.utc)
    since = timedelta(seconds=s.start_unix_seconds,
                      microseconds=s.start_nanos // 1000)
    return Segment(epoch + since, list(s.values))


def decode_config(r: pb.NewRequest) -> Config:
    return Config(
        {name: _decode_value(r.settings[name]) for name in sorted(r.settings)},
        r.step_seconds, [_decode_segment(segment) for segment in r.history],
        _decode_curve(r.utility))


def encode_chain(chain: Chain, exact: bool) -> pb.Chain:
    rows = [pb.Moves(moves=[pb.Move(to=to, probability=probability)
                            for to, probability in row.items()])
            for row in chain.rows]
    return pb.Chain(values=chain.values, directions=chain.directions,
                    rows=rows, exact=exact, notes=chain.notes)


def _decode_chain(c: pb.Chain) -> Chain:
    moves: list[dict[int, float]] = [{} for _ in c.rows]
    for row, encoded in zip(moves, c.rows):
        for move in encoded.moves:
            row[move.to] = row.get(move.to, 0.0) + move.probability
    return Chain(list(c.values), moves, list(c.directions), list(c.notes))


def encode_plan(p: Plan) -> pb.Plan:
    steady = None if p.steady is None else pb.Steady(
        load_kw=p.steady.load_kw, utility_usd_per_h=p.steady.utility_usd_per_h,
        starts_per_h=p.steady.starts_per_h)
    return pb.Plan(
        power_kw=p.power_kw, max_starts_per_min=p.max_starts_per_min,
        mean_run_min=p.mean_run_min, exact=p.exact, peak_kw=p.peak_kw,
        steady=steady, units=p.units)


def _decode_plan(p: pb.Plan) -> Plan:
    steady = Steady(p.steady.load_kw, p.steady.utility_usd_per_h,
                    p.steady.starts_per_h)
    return Plan(p.power_kw, p.max_starts_per_min, p.mean_run_min, p.exact,
                p.peak_kw, steady if p.HasField("steady") else None, p.units)


def decode_problem(r: pb.SolveRequest) -> Problem:
    end = r.window_first + r.window_rows * r.window_spacing
    return Problem(
        r.energy_kw, r.reserve_kw, r.penalty, r.shadow_usd_per_mwh,
        r.step_seconds, _decode_plan(r.plan), _decode_curve(r.utility),
        _decode_chain(r.signal), range(r.window_first, end, r.window_spacing))


def encode_solution(s: Solution, problem: Problem) -> pb.Solution:
    rows, columns = len(problem.counts), len(problem.signal.values)
    # A transposed table has the right size once it is flat.
    if [len(row) for row in s.prices_usd_per_mwh] != [columns] * rows:
        raise ValueError(f"the price table must have {rows} rows, one a "
                         f"count, of {columns} prices, one a signal state")
    return pb.Solution(
        prices_usd_per_mwh=[u for row in s.prices_usd_per_mwh for u in row],
        converged=s.converged, status=s.status, iterations=s.iterations,
        details=s.details)
