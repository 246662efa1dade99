import os
import sys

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
        return regbid.Plan(1, 1, 1)

    def load_kw(self, state):
        return state[0]

    def step(self, rng, state, price):
        state[0] = price
        return regbid.Flows(0, outside_comfort=0.5)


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


regbid.serve(Noisy, Mirror, Faulty)
