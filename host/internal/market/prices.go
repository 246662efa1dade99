package market

import (
	"fmt"
	"math"
	"time"

	"github.com/regbid/regbid/host/internal/scenario"
	"github.com/regbid/regbid/host/internal/signal"
)

// MaxPrice bounds any price that a user gives, in $/MWh or $/MW.
const MaxPrice = 1e6

// Prices are an hour's.
type Prices struct {
	EnergyUSDPerMWh float64
	// CapacityUSDPerMW is the price of holding reserve for the hour: up plus down where they are apart.
	CapacityUSDPerMW float64
	// MileageUSDPerMW is the mileage price times the hour's mileage, or mileage ratio.
	MileageUSDPerMW float64
	// Apart says that up and down have prices of their own, and TiltUSDPerMW is then the first less the second.
	Apart        bool    `json:",omitempty"`
	TiltUSDPerMW float64 `json:",omitempty"`
}

// Sides returns the prices of capacity up and down.
func (p Prices) Sides() (upUSDPerMW, downUSDPerMW float64) {
	return (p.CapacityUSDPerMW + p.TiltUSDPerMW) / 2, (p.CapacityUSDPerMW - p.TiltUSDPerMW) / 2
}

// For returns the prices as a bid earns them that sells R·(1 + lean) up and R·(1 − lean) down, for each MW of R.
func (p Prices) For(lean signal.Lean) Prices {
	p.CapacityUSDPerMW, p.TiltUSDPerMW = p.CapacityUSDPerMW+float64(lean)*p.TiltUSDPerMW, 0
	return p
}

// ReserveUSDPerMW returns Π_R.
func (p Prices) ReserveUSDPerMW() float64 { return p.CapacityUSDPerMW + p.MileageUSDPerMW }

// Retail returns the prices with the owner's price of energy in place of the market's.
func (p Prices) Retail(tariff scenario.Tariff) Prices {
	p.EnergyUSDPerMWh = tariff.RetailUSDPerMWh(p.EnergyUSDPerMWh)
	return p
}

// Validate refuses a price that is not a number or is absurdly large.
func (p Prices) Validate() error {
	if !(math.Abs(p.EnergyUSDPerMWh) <= MaxPrice && math.Abs(p.ReserveUSDPerMW()) <= MaxPrice && math.Abs(p.TiltUSDPerMW) <= 2*MaxPrice) {
		return fmt.Errorf("the prices are %v $/MWh and %v $/MW; each must be a number within ±%.0f",
			p.EnergyUSDPerMWh, p.ReserveUSDPerMW(), MaxPrice)
	}
	return nil
}

// Quote is an hour's prices, and where they came from.
type Quote struct {
	Prices
	// Mileage is what the mileage price was multiplied by: the hour's mileage, or mileage ratio.
	Mileage float64
	// Inputs are the stored values that the prices were made from.
	Inputs []Input
	// Notes say what was assumed, in words that are the same for every hour that they apply to.
	Notes []string
}

// Input is one series' average over an hour.
type Input struct {
	ISO      string  `json:"iso"`
	Market   string  `json:"market"`
	Series   string  `json:"series"`
	Location string  `json:"location"`
	Value    float64 `json:"value"`
	// Coverage is the part of the hour that had a value.
	Coverage  float64 `json:"coverage"`
	Generated bool    `json:"generated"`
}

// MissingError says that an hour lacks a price that it cannot do without.
type MissingError struct {
	Hour   time.Time
	Series string
	Zone   *time.Location
	// Before and After are the nearest times with a price, or zero.
	Before, After time.Time
	// DefaultLocation is where the series was looked for, if the scenario names no place and that is not system-wide.
	DefaultLocation string
}

func (e *MissingError) Error() string {
	local := func(t time.Time) string { return t.In(e.Zone).Format("2006-01-02 15:04 MST") }
	where := "none are stored"
	switch {
	case !e.Before.IsZero() && !e.After.IsZero():
		where = fmt.Sprintf("there is a gap from %s to %s", local(e.Before), local(e.After))
	case !e.Before.IsZero():
		where = "those stored end at " + local(e.Before)
	case !e.After.IsZero():
		where = "those stored start at " + local(e.After)
	}
	if e.DefaultLocation != "" {
		where += " (at " + e.DefaultLocation + ", as [market] names no location)"
	}
	return fmt.Sprintf("no %s price is stored for the hour from %s (%s): %s; import that hour's prices, "+
		"or give --energy-price and --reserve-price in place of the time", e.Series, local(e.Hour), e.Hour.UTC().Format(time.RFC3339), where)
}
