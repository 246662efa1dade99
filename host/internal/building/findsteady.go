package building

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/host/internal/cache"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
	"github.com/regbid/regbid/store"
)

const (
	// Each class's prices, from zero to its highest, are cut into this many cells.
	knownCells, simulatedCells = 256, 32
	hullCells                  = 1024
	// Each simulated price runs this many buildings, for this many hours after one of warm-up.
	steadyBuildings, steadyHours = 12, 4
)

func (b *Building) findSteady(ctx context.Context, db *store.Store, seed uint64) (Steady, error) {
	var exact Steady
	var parts []weightedCurve
	var tables [][]Point
	maxPrice := 0.0
	for _, class := range b.Classes {
		maxPrice = max(maxPrice, class.curve.MaxUSDPerMWh)
		if class.plan.Exact {
			parts = append(parts, weightedCurve{class.curve, class.plan.CapacityKW()})
			exact.capacityKW += class.plan.CapacityKW()
			continue
		}
		key := cache.Key("steady", class.identity(), b.stepSeconds, seed)
		table, err := cache.Through(ctx, db, "steady", key, func() ([]Point, error) { return class.tabulate(ctx, b.stepSeconds, seed) })
		if err != nil {
			return Steady{}, err
		}
		tables = append(tables, table)
	}
	if len(parts) > 0 {
		exact.curve = mix(parts)
	}
	if len(tables) == 0 {
		return exact, nil
	}
	points := make([]Point, hullCells+1)
	for i := range points {
		price := maxPrice * float64(i) / hullCells
		if len(parts) > 0 {
			points[i] = exact.atPrice(price)
		}
		points[i].PriceUSDPerMWh = price
		for _, table := range tables {
			position := min(price/table[len(table)-1].PriceUSDPerMWh, 1) * float64(len(table)-1)
			cell := min(int(position), len(table)-2)
			below, above, part := table[cell], table[cell+1], position-float64(cell)
			points[i].LoadKW += below.LoadKW + part*(above.LoadKW-below.LoadKW)
			points[i].UtilityUSDPerH += below.UtilityUSDPerH + part*(above.UtilityUSDPerH-below.UtilityUSDPerH)
		}
	}
	return SteadyOf(points), nil
}

// tabulate returns the class's steady states at evenly spaced prices.
func (c *Class) tabulate(ctx context.Context, stepSeconds float64, seed uint64) ([]Point, error) {
	cells := knownCells
	if c.plan.Steady == nil {
		cells = simulatedCells
	}
	table := make([]Point, cells+1)
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range table {
		workers.Go(func() error {
			price := c.curve.MaxUSDPerMWh * (float64(i) / float64(cells))
			plan, err := c.planAt(ctx, price)
			if err != nil {
				return err
			}
			if plan.Steady == nil {
				if plan.Steady, err = c.simulateSteady(ctx, price, int(3600/stepSeconds), seed); err != nil {
					return c.Plugin.Blame(err)
				}
			}
			table[i] = Point{price, plan.Steady.LoadKW, plan.Steady.UtilityUSDPerH}
			return nil
		})
	}
	return table, workers.Wait()
}

func (c *Class) simulateSteady(ctx context.Context, priceUSDPerMWh float64, stepsPerHour int, seed uint64) (*sdk.Steady, error) {
	request := sdk.StartRequest{PriceUSDPerMWh: priceUSDPerMWh}
	course := sdk.Course{Policies: []sdk.Policy{ConstantPolicy(priceUSDPerMWh, 1)}}
	still := make([]int, (1+steadyHours)*stepsPerHour)
	for i := range steadyBuildings {
		request.Seeds = append(request.Seeds, draw.Seed(seed, 3, uint64(i)))
		course.SignalStates = append(course.SignalStates, still)
	}
	fleet, err := c.appliance.Start(ctx, request)
	if err != nil {
		return nil, err
	}
	defer fleet.Close()
	traces, err := sdk.Follow(ctx, fleet, course)
	if err != nil {
		return nil, err
	}
	steady, samples := new(sdk.Steady), float64(steadyBuildings*steadyHours*stepsPerHour)
	for _, trace := range traces {
		if len(trace.DemandKW) == 0 {
			trace.DemandKW = trace.LoadKW[1:]
		}
		steady.LoadKW += floats.Sum(trace.DemandKW[stepsPerHour:]) / samples
		steady.UtilityUSDPerH += floats.Sum(trace.UtilityUSDPerH[stepsPerHour:]) / samples
	}
	return steady, nil
}

// ConstantPolicy returns the policy that broadcasts one price whatever happens.
func ConstantPolicy(priceUSDPerMWh float64, signalStates int) sdk.Policy {
	policy := sdk.Policy{StepKW: 1, SignalStates: signalStates, PricesUSDPerMWh: make([]float64, signalStates)}
	floats.AddConst(priceUSDPerMWh, policy.PricesUSDPerMWh)
	return policy
}
