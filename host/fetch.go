package host

import "github.com/regbid/regbid/marketdata/download"

// Download returns a request for the prices that the scenario's bids and forecasts use. Its ISO is empty if the scenario names none.
func (s Scenario) Download() download.Request {
	m := s.parsed.Market
	return download.Request{
		ISO: m.ISO, Location: m.Location, ReserveLocation: m.ReserveLocation, Market: m.Prices, HistoryDays: max(s.parsed.Forecast.ProfileDays, 7),
	}
}
