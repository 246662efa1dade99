package building

import (
	"context"
	"math"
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

// steadyTable is one class's steady states at evenly spaced prices.
type steadyTable struct {
	points   []Point
	weightKW float64
}

func (t steadyTable) at(priceUSDPerMWh float64) Point {
	cells := len(t.points) - 1
	position := min(priceUSDPerMWh/t.points[cells].PriceUSDPerMWh, 1) * float64(cells)
	cell := min(int(position), cells-1)
	return t.points[cell].towards(t.points[cell+1], position-float64(cell))
}

// steadyUsage returns the class's mean hour at a constant price.
func (c *Class) steadyUsage(priceUSDPerMWh float64) ClassUsage {
	u := ClassUsage{Hours: 1}
	if c.plan.Exact {
		share, _ := c.curve.At(priceUSDPerMWh)
		u.MeteredKWh = c.plan.CapacityKW() * max(share, 0)
		u.setStarts(c, c.exactStartsPerH(u.MeteredKWh))
		return u
	}
	point := c.steady.at(priceUSDPerMWh)
	if u.MeteredKWh = point.LoadKW; point.StartsPerH != nil {
		u.setStarts(c, *point.StartsPerH)
	}
	if point.OutsideComfort != nil {
		u.OutsideComfortH, u.ComfortHours = *point.OutsideComfort, 1
	}
	return u
}

// comfortWeightKW is how much a class counts in the building's time outside the comfort band.
func comfortWeightKW(plan sdk.Plan) float64 { return max(plan.PeakKW, plan.CapacityKW()) }

func (b *Building) findSteady(ctx context.Context, db *store.Store, seed uint64) (Steady, error) {
	if !b.HasPriced() {
		return SteadyOf([]Point{{}}), nil
	}
	var exact Steady
	var parts []weightedCurve
	var tables []steadyTable
	maxPrice := 0.0
	for i := range b.Classes {
		class := &b.Classes[i]
		if class.IsDispatched() {
			continue
		}
		maxPrice = max(maxPrice, class.curve.MaxUSDPerMWh)
		if class.plan.Exact {
			parts = append(parts, weightedCurve{class.curve, class.plan.CapacityKW()})
			exact.capacityKW += class.plan.CapacityKW()
			continue
		}
		key := cache.Key("steady", class.identity(), b.timing.StepSeconds, seed)
		table, err := cache.Through(ctx, db, "steady", key, func() ([]Point, error) { return class.tabulate(ctx, b.timing.StepSeconds, seed) })
		if err != nil {
			return Steady{}, err
		}
		class.steady = steadyTable{table, comfortWeightKW(class.plan)}
		tables = append(tables, class.steady)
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
		outside, comfortKW := 0.0, 0.0
		for _, table := range tables {
			point := table.at(price)
			points[i].LoadKW += point.LoadKW
			points[i].UtilityUSDPerH += point.UtilityUSDPerH
			if point.OutsideComfort != nil {
				outside, comfortKW = outside+table.weightKW**point.OutsideComfort, comfortKW+table.weightKW
				points[i].OutsideComfort = new(outside / comfortKW)
			}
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
			if plan.Steady != nil {
				table[i] = Point{PriceUSDPerMWh: price, LoadKW: plan.Steady.LoadKW, UtilityUSDPerH: plan.Steady.UtilityUSDPerH}
				// A load with no starts has left them out.
				if plan.Steady.StartsPerH > 0 || plan.Steady.LoadKW == 0 {
					table[i].StartsPerH = &plan.Steady.StartsPerH
				}
				return nil
			}
			table[i], err = c.simulateSteady(ctx, price, int(math.Round(3600/stepSeconds)), seed)
			return c.Plugin.Blame(err)
		})
	}
	return table, workers.Wait()
}

func (c *Class) simulateSteady(ctx context.Context, priceUSDPerMWh float64, stepsPerHour int, seed uint64) (Point, error) {
	request := sdk.StartRequest{PriceUSDPerMWh: priceUSDPerMWh}
	course := sdk.Course{Policies: []sdk.Policy{ConstantPolicy(priceUSDPerMWh, 1)}}
	still := make([]int, (1+steadyHours)*stepsPerHour)
	for i := range steadyBuildings {
		request.Seeds = append(request.Seeds, draw.Seed(seed, 3, uint64(i)))
		course.SignalStates = append(course.SignalStates, still)
	}
	fleet, err := c.appliance.Start(ctx, request)
	if err != nil {
		return Point{}, err
	}
	defer fleet.Close()
	traces, err := sdk.Follow(ctx, fleet, course)
	if err != nil {
		return Point{}, err
	}
	steady, samples := Point{PriceUSDPerMWh: priceUSDPerMWh}, float64(steadyBuildings*steadyHours*stepsPerHour)
	outside, startsPerH := 0.0, 0.0
	for _, trace := range traces {
		if len(trace.DemandKW) == 0 {
			trace.DemandKW = trace.LoadKW[1:]
		}
		steady.LoadKW += floats.Sum(trace.DemandKW[stepsPerHour:]) / samples
		steady.UtilityUSDPerH += floats.Sum(trace.UtilityUSDPerH[stepsPerHour:]) / samples
		if len(trace.OutsideComfort) > 0 {
			outside += floats.Sum(trace.OutsideComfort[stepsPerHour:]) / samples
			steady.OutsideComfort = &outside
		}
		if len(trace.StartsPerH) > 0 {
			startsPerH += Mean(trace.StartsPerH[stepsPerHour:]) / steadyBuildings
			steady.StartsPerH = &startsPerH
		}
	}
	return steady, nil
}

// ConstantPolicy returns the policy that broadcasts one price whatever happens.
func ConstantPolicy(priceUSDPerMWh float64, signalStates int) sdk.Policy {
	policy := sdk.Policy{StepKW: 1, SignalStates: signalStates, PricesUSDPerMWh: make([]float64, signalStates)}
	floats.AddConst(priceUSDPerMWh, policy.PricesUSDPerMWh)
	return policy
}
