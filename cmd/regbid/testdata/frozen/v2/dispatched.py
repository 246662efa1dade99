"""A dispatched plugin of the second release. It must run unchanged."""

import regbid_plugin as regbid


class Model(regbid.Dispatched):
    """All buildings share this, so it holds nothing that changes."""

    name = "tower"
    version = "0.1.0"
    summary = "a pump that fills a water tower"
    settings = [
        regbid.Setting("power_kw", unit="kW", default=500, min=0,
                       above_min=True, help="the most that the pump draws"),
        regbid.Setting("demand_kw", unit="kW", default=250, min=0,
                       help="the load that keeps the level steady"),
        regbid.Setting("storage_kwh", unit="kWh", default=400, min=0,
                       above_min=True, help="the energy that fills the tower"),
        regbid.Setting("wear_usd_per_mwh", unit="$/MWh", default=5, min=0,
                       help="the wear of a MWh drawn off the demand",
                       likely_min=1, likely_max=1e4,
                       slip="a value in $/kWh is 1000 times as much in $/MWh"),
    ]

    def __init__(self, config: regbid.Config) -> None:
        super().__init__(config)
        self.power_kw: float = config.settings["power_kw"]
        self.demand_kw: float = config.settings["demand_kw"]
        self.storage_kwh: float = config.settings["storage_kwh"]
        self.wear_usd_per_mwh: float = config.settings["wear_usd_per_mwh"]
        self.step_h = config.step_seconds / 3600
        if self.demand_kw > self.power_kw:
            raise regbid.SettingError(
                "demand_kw", f"is {self.demand_kw:g}, but must be at most "
                f"power_kw, {self.power_kw:g}")

    def equipment(self) -> regbid.Equipment:
        return regbid.Equipment(
            self.power_kw, move_usd_per_mwh=self.wear_usd_per_mwh, stores=True,
            notes=["The tower starts half full and meets a constant demand."])

    def start(self, origin: regbid.Origin) -> regbid.Plant:
        return Pump(self, origin)

    def range_kw(self, stored_kwh: float, hours: float) -> tuple[float, float]:
        """Give the loads that neither empty nor overfill it in some hours."""
        room_kwh = self.storage_kwh - stored_kwh
        return (max(0, self.demand_kw - stored_kwh / hours),
                min(self.power_kw, self.demand_kw + room_kwh / hours))


class Pump(regbid.Plant):
    """One building's pump. Draw any random numbers from self.rng."""

    def __init__(self, model: Model, origin: regbid.Origin) -> None:
        super().__init__(origin)
        self.model = model
        stored_kwh, load_kw = origin.state or (
            model.storage_kwh / 2, model.demand_kw)
        # It may have been saved under other settings.
        self.stored_kwh: float = max(0, min(stored_kwh, model.storage_kwh))
        self.move_to(load_kw)

    def move_to(self, setpoint_kw: float) -> None:
        m = self.model
        low_kw, high_kw = m.range_kw(self.stored_kwh, m.step_h)
        self.load_kw = max(low_kw, min(setpoint_kw, high_kw))
        # What will be stored once this step has passed.
        self.next_kwh: float = (
            self.stored_kwh + (self.load_kw - m.demand_kw) * m.step_h)

    def reading(self) -> regbid.Reading:
        low_kw, high_kw = self.model.range_kw(self.next_kwh, self.model.step_h)
        return regbid.Reading(self.load_kw, low_kw, high_kw, self.stored_kwh)

    def step(self, setpoint_kw: float, steered: bool) -> None:
        """Let a step pass at the present load, and only then move the load.

        What is drawn is either used or stored.
        """
        m = self.model
        self.stored_kwh = self.next_kwh
        self.totals.used_kwh += m.demand_kw * m.step_h
        moved_mwh = abs(self.load_kw - m.demand_kw) * m.step_h / 1000
        self.totals.wear_usd += moved_mwh * m.wear_usd_per_mwh
        self.move_to(setpoint_kw if steered else m.demand_kw)

    def outlook(self, wait: regbid.Wait) -> regbid.Outlook:
        """Offer what a half-full tower can hold for a quarter of an hour.

        Ask to get halfway back to half full in the hour.
        """
        m, stored_kwh = self.model, self.stored_kwh
        if wait.steered:
            stored_kwh += wait.extra_kw * wait.hours
        gap_kwh = m.storage_kwh / 2 - max(0, min(stored_kwh, m.storage_kwh))
        low_kw, high_kw = m.range_kw(m.storage_kwh / 2, 0.25)
        return regbid.Outlook(
            usual_kw=m.demand_kw, base_kw=m.demand_kw, restore_kw=gap_kwh / 2,
            low_kw=low_kw, high_kw=high_kw)

    def save(self) -> list[float]:
        return [self.stored_kwh, self.load_kw]


if __name__ == "__main__":
    regbid.serve(Model)
