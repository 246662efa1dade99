package sdktest_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/regbid/regbid/sdk"
)

// class is a duty-cycle class that hides its exactness, and is sound until a test spoils it.
type class struct {
	sdk.Appliance
	plan   func(price float64, plan *sdk.Plan)
	start  func(*sdk.StartRequest)
	prices func([]float64)
	flows  func(*sdk.Flows)
}

func (c class) Plan(ctx context.Context, price float64) (sdk.Plan, error) {
	plan, err := c.Appliance.Plan(ctx, price)
	x := price / 150
	plan.Exact, plan.Steady = false, &sdk.Steady{LoadKW: 100 * (1 - x), UtilityUSDPerH: 7.5 * (1 - x*x)}
	if c.plan != nil {
		c.plan(price, &plan)
	}
	return plan, err
}

func (c class) Start(ctx context.Context, request sdk.StartRequest) (sdk.Fleet, error) {
	if request.Seeds = slices.Clone(request.Seeds); c.start != nil {
		c.start(&request)
	}
	started, err := c.Appliance.Start(ctx, request)
	return fleet{started, c}, err
}

type fleet struct {
	sdk.Fleet
	class class
}

func (f fleet) Step(ctx context.Context, prices []float64) (sdk.Flows, error) {
	if prices = slices.Clone(prices); f.class.prices != nil {
		f.class.prices(prices)
	}
	flows, err := f.Fleet.Step(ctx, prices)
	if f.class.flows != nil {
		f.class.flows(&flows)
	}
	return flows, err
}

func TestApplianceFaults(t *testing.T) {
	for remedy, c := range map[string]class{
		"":                            {},
		"finite number above zero":    {plan: func(price float64, p *sdk.Plan) { p.MaxStartsPerMin *= 1 - price/150 }},
		"holds at every price":        {plan: func(price float64, p *sdk.Plan) { p.Exact, p.PowerKW = true, 1+price }},
		"leave the steady state out":  {plan: func(_ float64, p *sdk.Plan) { p.Steady.UtilityUSDPerH *= 1.1 }},
		"gave different courses":      {start: func(r *sdk.StartRequest) { r.Seeds[0] = rand.Uint64() }},
		"its place in the batch":      {start: func(r *sdk.StartRequest) { slices.Reverse(r.Seeds) }},
		"from the request's states":   {start: func(r *sdk.StartRequest) { r.States = nil }},
		"warm them up first":          {start: func(r *sdk.StartRequest) { r.PriceUSDPerMWh = 150 }},
		"fewer must start":            {prices: func(prices []float64) { clear(prices) }},
		"utility of building 0 is Na": {flows: func(f *sdk.Flows) { f.UtilityUSDPerH[0] = math.NaN() }},
		"give one for each":           {flows: func(f *sdk.Flows) { f.OutsideComfort = []float64{0} }},
		"the load's long-run mean":    {flows: func(f *sdk.Flows) { clear(f.DemandKW) }},
	} {
		expect(t, sdk.Component{NewAppliance: func(_ context.Context, config sdk.Config) (_ sdk.Appliance, err error) {
			c.Appliance, err = sdk.DutyCycle(sdk.Plan{PowerKW: 1, MaxStartsPerMin: 100, MeanRunMin: 1}, config)
			return c, err
		}}, remedy)
	}
}
