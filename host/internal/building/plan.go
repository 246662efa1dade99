package building

import (
	"context"

	"github.com/regbid/regbid/sdk"
)

// Plan returns the one class, and its curve, that stands for those steered by price
// around a mean load. It has the classes' summed capacity, and their relaxation
// rate μ and noise r·μ averaged by the load that each carries.
func (b *Building) Plan(ctx context.Context, loadKW float64) (sdk.Plan, sdk.Curve, error) {
	if b.plansExactly() {
		return b.groups[0].plan, b.groups[0].curve, nil
	}
	price := b.Steady.AtLoad(loadKW).PriceUSDPerMWh
	var parts []weightedCurve
	var capacityKW, totalWeight, rate, noise float64
	for _, class := range b.Classes {
		if class.IsDispatched() {
			continue
		}
		plan, err := class.planAt(ctx, price)
		if err != nil {
			return sdk.Plan{}, sdk.Curve{}, err
		}
		share, _ := class.curve.At(price)
		// A class that is priced out still counts a little, in case all are.
		weight := plan.CapacityKW() * max(share, 1e-6)
		capacityKW, totalWeight = capacityKW+plan.CapacityKW(), totalWeight+weight
		rate += weight / plan.MeanRunMin
		noise += weight * plan.PowerKW / plan.MeanRunMin
		parts = append(parts, weightedCurve{class.curve, plan.CapacityKW()})
	}
	plan := sdk.Plan{PowerKW: noise / rate, MeanRunMin: max(totalWeight/rate, b.timing.StepSeconds/60*(1+1e-12))}
	plan.MaxStartsPerMin = capacityKW / plan.PowerKW / plan.MeanRunMin
	return plan, mix(parts), nil
}

type weightedCurve struct {
	sdk.Curve
	capacityKW float64
}

// mix returns the distribution of values over all the parts' capacity.
func mix(parts []weightedCurve) sdk.Curve {
	if len(parts) == 1 {
		return parts[0].Curve
	}
	knots, totalKW := len(parts[0].Shares), 0.0
	mixed := sdk.Curve{Shares: make([]float64, knots), ValuesUSDPerMWh: make([]float64, knots)}
	for _, part := range parts {
		mixed.MaxUSDPerMWh, totalKW = max(mixed.MaxUSDPerMWh, part.MaxUSDPerMWh), totalKW+part.capacityKW
	}
	for _, part := range parts {
		for i := range knots - 1 {
			share, value := part.At(mixed.MaxUSDPerMWh * float64(i) / float64(knots-1))
			mixed.Shares[i] += share * part.capacityKW / totalKW
			mixed.ValuesUSDPerMWh[i] += value * part.capacityKW / totalKW
		}
	}
	return mixed
}
