package appliance

import (
	"fmt"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
)

var (
	heaters = keys{"count": 1500, "power_kw": 4.5, "tank_litres": 190, "draw_litres_per_day": 200}
	monday  = time.Date(2020, 7, 20, 0, 0, 0, 0, time.FixedZone("EDT", -4*3600))
)

func leaveAlone(class sdk.Dispatched, origin sdk.Origin, steps int) sdk.Record {
	return must(sdk.Drive(background, class, []sdk.Run{{Origin: origin, Steps: steps}}))[0]
}

func drawnKWh(record sdk.Record, stepSeconds float64) (kWh float64) {
	for _, loadKW := range record.LoadKW[:len(record.LoadKW)-1] {
		kWh += loadKW * stepSeconds / 3600
	}
	return kWh
}

func TestHeatersDrawTheirDrawsPlusLosses(t *testing.T) {
	const days, step = 8, 20
	for _, given := range []keys{
		heaters,
		with(heaters, keys{"count": 100_000, "setpoint_c": 60, "inlet_c": 10, "standing_loss_kw": 0.08, "tank_litres": 300}),
		with(heaters, keys{"draw_litres_per_day": 0, "deadband_c": 1}),
	} {
		s := must(sdk.Resolve(waterHeater().Settings, given))
		wantKWh := s.Number("count") * (s.Number("draw_litres_per_day")*4186*(s.Number("setpoint_c")-s.Number("inlet_c"))/3.6e6 + 24*s.Number("standing_loss_kw"))
		record := leaveAlone(must(buildDirect(waterHeater(), given, step)), sdk.Origin{Seed: 1, Time: monday}, days*86400/step)
		near(t, fmt.Sprint("a day's energy of ", given), drawnKWh(record, step)/days, wantKWh, 0.01)
	}
}
