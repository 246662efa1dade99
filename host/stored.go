package host

// NamesStoredData reports whether the scenario names data that must be in the store.
func (s Scenario) NamesStoredData() bool {
	return s.parsed.Market.Signal != "" || s.parsed.Site.Meter != "" || s.parsed.Site.Weather != ""
}
