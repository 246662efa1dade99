import os
import sys
from datetime import datetime

import regbid_plugin as regbid


class Noisy(regbid.SignalModel):
    name, version = "noisy", "1"

    def chain(self):
        steps = sum(len(segment.values) for segment in self.config.history)
        return regbid.Chain([-0.5, 0.5], [{0: 0.5, 1: 0.5}] * 2,
                            notes=[f"{steps} steps"])

    def sample(self, rng, steps):
        return [rng.uniform(-1, 1) for _ in range(steps)]

    def states(self, path):
        return [int(y > 0) for y in path]


class Mirror(regbid.Appliance):
    name, version = "mirror", "1"

    def plan(self, price):
        return regbid.Plan(1, 1, 1, steady=regbid.Steady(1, 0, 60), units=9)

    def load_kw(self, state):
        return state[0]

    def step(self, rng, state, price):
        state[0] = price
        return regbid.Flows(0, outside_comfort=0.5, starts_per_h=7)


class Faulty(regbid.Distribution):
    name, version = "faulty", "1"
    settings = [
        regbid.Setting("fault", "text"),
        regbid.Setting("x", default=2, min=0),
        regbid.Setting("n", "integer", default=0),
        regbid.Setting("on", "boolean", default=False),
        regbid.Setting("rows", "table", default=[(1, 2.5)], columns="ab"),
    ]
    share = value_usd_per_mwh = None

    def max_usd_per_mwh(self):
        print("printed on the way")
        settings = self.config.settings
        if settings["fault"] == "setting":
            raise regbid.SettingError(
                "x", "is {x} °C, {n}, {on}, {rows}".format(**settings))
        if settings["fault"] == "exit":
            sys.exit("enough")
        if settings["fault"] == "crash":
            os.abort()
        return 1 / 0


class Clock(regbid.Dispatched):
    """Draws what it is asked, and saves what it was told."""

    name, version = "clock", "1"
    settings = [regbid.Setting("share", default=0.5, slip="write 88 % as 0.88",
                               likely_min=0.1, likely_max=1)]

    def equipment(self):
        return regbid.Equipment(1, 2, 3, 4, True, False, 24, ["a note"])

    def start(self, origin):
        return ClockPlant(origin)


class ClockPlant(regbid.Plant):
    load_kw = 0

    def reading(self):
        return regbid.Reading(self.load_kw, -1, 9, 5)

    def step(self, setpoint_kw, steered):
        self.load_kw = setpoint_kw if steered else 8
        self.totals = regbid.Totals(self.totals.used_kwh + 1, 2, 3, 4, 5)

    def outlook(self, wait):
        if wait.hours < 0:
            return (1, 2, 3)
        return regbid.Outlook(usual_kw=wait.hours, base_kw=wait.steered,
                              restore_kw=wait.extra_kw, low_kw=-1, high_kw=9)

    def save(self):
        o = self.origin
        later = datetime.fromtimestamp(o.time.timestamp() + 7200,
                                       o.time.tzinfo)
        return [self.load_kw, o.seed % 1000, o.steered, o.time.timestamp(),
                o.time.hour, o.time.minute, later.hour, *o.state]


regbid.serve(Noisy, Mirror, Faulty, Clock)
