package appliance

import (
	"fmt"
	"math"
	"testing"

	"github.com/regbid/regbid/sdk"
)

// BenchmarkDispatchedHour starts a plant from a saved state, steps it for an hour and saves it.
func BenchmarkDispatchedHour(b *testing.B) {
	signal := make([]float64, 48*hourSteps)
	for step := range signal {
		second := float64(step * stepSeconds)
		signal[step] = clamp(0.8*math.Sin(second/143)+0.4*math.Sin(second/59)+0.15*math.Sin(second/9), -1, 1)
	}
	run := func(name string, s sale) {
		class, setpointsKW := direct(s.component, s.given), s.setpointsKW(signal)
		var state []float64
		hour := func(b *testing.B, steered bool) {
			for i := 0; b.Loop(); i++ {
				plant := must(class.Start(background, sdk.Origin{State: state}))
				for _, setpointKW := range setpointsKW[i%48*hourSteps:][:hourSteps] {
					plant.Step(setpointKW, steered)
				}
				plant.Totals()
				state = plant.Save()
			}
		}
		b.Run(name+"/alone", func(b *testing.B) { hour(b, false) })
		b.Run(name+"/steered", func(b *testing.B) { hour(b, true) })
		b.Run(name+"/outlook", func(b *testing.B) {
			for b.Loop() {
				must(class.Start(background, sdk.Origin{State: state})).Outlook(sdk.Wait{Hours: 35.0 / 60})
			}
		})
	}
	run("battery", sale{battery(), cells, 0, 6, 200})
	run("variable-speed", sale{variableSpeed(), with(fans, keys{"storage_kwh": 60, "ramp_kw_per_min": 120}), 0, 400, 100})
	for _, count := range []int{50, 500, 5000, 50_000} {
		run(fmt.Sprint("zones=", count), sale{thermostatic(), with(rooftops, keys{"count": count}), 0, 2 * float64(count), 1.2 * float64(count)})
	}
}
