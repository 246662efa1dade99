package building

import (
	"context"
	"math"

	"github.com/regbid/regbid/sdk"
)

// response is how the planning model expects the load to answer prices: m' = keep·m + (1 − keep)·C·share(u).
// With it a controller predicts the present load from an old reading, as Smith's predictor does.
type response struct {
	keep, capacityKW float64
	curve            sdk.Curve
	delaySteps       int
	// fade is what a step leaves of a surprise. Where the plan is not the truth, one may be a lasting error of the plan.
	fade float64
}

func (b *Building) responseAround(ctx context.Context, loadKW float64) (*response, error) {
	if known, ok := b.responses.Load(loadKW); ok {
		return known.(*response), nil
	}
	plan, curve, err := b.Plan(ctx, loadKW)
	if err != nil {
		return nil, err
	}
	r := &response{math.Exp(-b.timing.StepSeconds / 60 / plan.MeanRunMin), plan.CapacityKW(), curve, b.timing.DelaySteps(), 1}
	if b.plansExactly() {
		r.fade = r.keep
	}
	b.responses.Store(loadKW, r)
	return r, nil
}

func (r *response) step(modelKW, priceUSDPerMWh float64) float64 {
	share, _ := r.curve.At(priceUSDPerMWh)
	return r.keep*modelKW + (1-r.keep)*r.capacityKW*max(share, 0)
}

// predictKW returns the load at a step, as it is expected from the reading at an earlier one.
func (r *response) predictKW(loadKW, modelKW []float64, step, read int) float64 {
	read = max(read, 0)
	return max(0, modelKW[step]+math.Pow(r.fade, float64(step-read))*(loadKW[read]-modelKW[read]))
}

// nextLoadsKW returns the load that was expected after each step of a trace, when that step's price was set.
func (r *response) nextLoadsKW(trace *sdk.Trace) []float64 {
	modelKW, nextKW := append(make([]float64, 0, len(trace.LoadKW)), trace.LoadKW[0]), make([]float64, len(trace.PricesUSDPerMWh))
	for step, price := range trace.PricesUSDPerMWh {
		modelKW = append(modelKW, r.step(modelKW[step], price))
		nextKW[step] = r.predictKW(trace.LoadKW, modelKW, step+1, step-r.delaySteps)
	}
	return nextKW
}

// delayed is a fleet as a controller sees it whose readings are late: its loads are predicted ones.
type delayed struct {
	sdk.Fleet
	responses []*response
	// loadKW has each building's true loads so far, and modelKW the plan's.
	loadKW, modelKW [][]float64
	predictedKW     []float64
}

func newDelayed(fleet sdk.Fleet, responses []*response) *delayed {
	d := &delayed{Fleet: fleet, responses: responses}
	for _, kW := range fleet.LoadKW() {
		d.loadKW, d.modelKW, d.predictedKW = append(d.loadKW, []float64{kW}), append(d.modelKW, []float64{kW}), append(d.predictedKW, kW)
	}
	return d
}

func (d *delayed) LoadKW() []float64 { return d.predictedKW }

func (d *delayed) Step(ctx context.Context, pricesUSDPerMWh []float64) (sdk.Flows, error) {
	flows, err := d.Fleet.Step(ctx, pricesUSDPerMWh)
	if err != nil {
		return flows, err
	}
	for i, kW := range d.Fleet.LoadKW() {
		r, step := d.responses[i], len(d.loadKW[i])
		d.loadKW[i], d.modelKW[i] = append(d.loadKW[i], kW), append(d.modelKW[i], r.step(d.modelKW[i][step-1], pricesUSDPerMWh[i]))
		d.predictedKW[i] = r.predictKW(d.loadKW[i], d.modelKW[i], step, step-r.delaySteps)
	}
	return flows, nil
}
