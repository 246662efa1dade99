"""Written against the first release. It must keep running unchanged."""
import regbid_plugin as regbid


class Even(regbid.Distribution):
    name, version = "even", "1"
    settings = [regbid.Setting("top", unit="$/MWh", default=150, min=1)]

    def max_usd_per_mwh(self) -> float:
        return float(self.config.settings["top"])

    def share(self, price: float) -> float:
        return 1 - price / self.max_usd_per_mwh()

    def value_usd_per_mwh(self, price: float) -> float:
        return self.share(price) * (price + self.max_usd_per_mwh()) / 2


regbid.serve(Even)
