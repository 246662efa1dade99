package sdk

// Policy is a price table as a building controller uses it: a row for each of
// a range of loads, and a column for each state of the signal.
type Policy struct {
	// FirstKW is the load of the first row, and StepKW the distance to the next.
	FirstKW, StepKW float64
	SignalStates    int
	// PricesUSDPerMWh has the price of a row and state at row·SignalStates + state.
	PricesUSDPerMWh []float64
}

// Policy returns a price table for the problem as a controller's.
func (p Problem) Policy(pricesUSDPerMWh []float64) Policy {
	return Policy{
		FirstKW:         float64(p.Window.First) * p.Class.PowerKW,
		StepKW:          float64(p.Window.Spacing) * p.Class.PowerKW,
		SignalStates:    len(p.Signal.Values),
		PricesUSDPerMWh: pricesUSDPerMWh,
	}
}

// PriceUSDPerMWh returns the price to broadcast. It interpolates between
// rows, and uses the nearest row for a load beyond them.
func (p *Policy) PriceUSDPerMWh(loadKW float64, signalState int) float64 {
	prices := p.PricesUSDPerMWh
	position := (loadKW - p.FirstKW) / p.StepKW
	if !(position > 0) {
		return prices[signalState]
	}
	if (position+1)*float64(p.SignalStates) >= float64(len(prices)) {
		return prices[len(prices)-p.SignalStates+signalState]
	}
	row := int(position)
	below := row*p.SignalStates + signalState
	return prices[below] + (position-float64(row))*(prices[below+p.SignalStates]-prices[below])
}
