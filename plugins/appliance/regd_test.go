package appliance

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/regbid/regbid/plugins/internal/realdays"
	"github.com/regbid/regbid/plugins/signal"
	"github.com/regbid/regbid/sdk"
)

func TestGeneratedRegDIsAsHardToFollowAsTheRealOne(t *testing.T) {
	days, models := realdays.Read(t), signal.Components()
	regd := models[slices.IndexFunc(models, func(c sdk.Component) bool { return c.Name == "regd" })]
	model := must(regd.NewSignal(background, sdk.Config{Settings: must(sdk.Resolve(regd.Settings, nil)), StepSeconds: stepSeconds}))
	paths := must(model.Sample(background, sdk.SampleRequest{Seed: 11, Paths: 20, Steps: 24 * hourSteps}))
	for _, f := range readFloors() {
		var recorded, generated []float64
		for _, day := range days {
			recorded = append(recorded, f.follow(day.Every(stepSeconds)).score)
		}
		for _, path := range paths {
			generated = append(generated, f.follow(path).score)
		}
		want, got := stat.Mean(recorded, nil), stat.Mean(generated, nil)
		t.Logf("%s: real %.3f (%.3f to %.3f), generated %.3f", f.component.Name, want, slices.Min(recorded), slices.Max(recorded), got)
		near(t, "the score of "+f.component.Name, got, want, 0.02/want)
	}
}
