package building

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/regbid/regbid/sdk"
)

// sum steps several classes at one price and adds them up. It checks each on
// its own, so that an error names the class at fault.
type sum struct {
	building       *Building
	parts          []sdk.Fleet
	loadKW, prices []float64
	flows          sdk.Flows
	outside        []float64
	// groupsKW has, once record is called, each building's loads so far in each group.
	groupsKW [][][]float64
	// groupsFlows has likewise the starts and the shares outside comfort, of the groups that give them.
	groupsFlows [][]sdk.Flows
}

func newSum(b *Building, parts []sdk.Fleet, buildings int) *sum {
	each := func() []float64 { return make([]float64, buildings) }
	s := &sum{b, parts, each(), each(), sdk.Flows{UtilityUSDPerH: each(), DemandKW: each()}, each(), nil, nil}
	for _, part := range parts {
		floats.Add(s.loadKW, part.LoadKW())
	}
	return s
}

// record keeps each group's load from now on, for so many steps.
func (s *sum) record(steps int) {
	s.groupsKW, s.groupsFlows = make([][][]float64, len(s.loadKW)), make([][]sdk.Flows, len(s.loadKW))
	for i := range s.groupsKW {
		s.groupsFlows[i] = make([]sdk.Flows, len(s.parts))
		for _, part := range s.parts {
			s.groupsKW[i] = append(s.groupsKW[i], append(make([]float64, 0, steps+1), part.LoadKW()[i]))
		}
	}
}

// recordFlows adds a step to one of a group's optional series, in each building.
func (s *sum) recordFlows(group int, values []float64, series func(*sdk.Flows) *[]float64) {
	for i, value := range values[:min(len(values), len(s.groupsKW))] {
		kept, loadKW := series(&s.groupsFlows[i][group]), s.groupsKW[i][group]
		if *kept == nil {
			*kept = make([]float64, cap(loadKW)-1)
		}
		(*kept)[len(loadKW)-2] = value
	}
}

func (s *sum) LoadKW() []float64 { return s.loadKW }

func (s *sum) Step(ctx context.Context, pricesUSDPerMWh []float64) (sdk.Flows, error) {
	for _, total := range [][]float64{s.loadKW, s.flows.UtilityUSDPerH, s.flows.DemandKW, s.outside} {
		clear(total)
	}
	comfortKW := 0.0
	for k, part := range s.parts {
		g := &s.building.groups[k]
		for i, price := range pricesUSDPerMWh {
			s.prices[i] = min(price, g.curve.MaxUSDPerMWh)
		}
		flows, err := part.Step(ctx, s.prices)
		if err == nil {
			err = flows.Validate(part.LoadKW(), len(s.prices))
		}
		if err != nil {
			return sdk.Flows{}, s.building.blame(*g, err)
		}
		if len(flows.DemandKW) == 0 {
			flows.DemandKW = part.LoadKW()
		}
		floats.Add(s.loadKW, part.LoadKW())
		for i, loadKW := range part.LoadKW()[:len(s.groupsKW)] {
			s.groupsKW[i][k] = append(s.groupsKW[i][k], loadKW)
		}
		s.recordFlows(k, flows.StartsPerH, func(f *sdk.Flows) *[]float64 { return &f.StartsPerH })
		s.recordFlows(k, flows.OutsideComfort, func(f *sdk.Flows) *[]float64 { return &f.OutsideComfort })
		if len(s.parts) == 1 {
			s.flows.StartsPerH = flows.StartsPerH
		}
		floats.Add(s.flows.UtilityUSDPerH, flows.UtilityUSDPerH)
		floats.Add(s.flows.DemandKW, flows.DemandKW)
		if len(flows.OutsideComfort) > 0 {
			weightKW := comfortWeightKW(g.plan)
			floats.AddScaled(s.outside, weightKW, flows.OutsideComfort)
			comfortKW += weightKW
		}
	}
	if comfortKW > 0 {
		for i := range s.outside {
			s.outside[i] = min(s.outside[i]/comfortKW, 1)
		}
		s.flows.OutsideComfort = s.outside
	}
	return s.flows, nil
}

func (s *sum) Save(context.Context) ([][]float64, error) {
	return nil, errors.New("a building is saved class by class")
}

func (s *sum) Close() error { return nil }
