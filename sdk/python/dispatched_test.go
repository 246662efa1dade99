package python_test

import (
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/sdk"
)

func TestEveryFigureOfADispatchedClassCrossesTheWire(t *testing.T) {
	_, components := serve(t)
	clock := components["clock"]
	if s := clock.Settings[0]; clock.NewAppliance != nil || components["mirror"].NewDispatched != nil ||
		s.Slip != "write 88 % as 0.88" || s.LikelyMin != 0.1 || s.LikelyMax != 1 {
		t.Errorf("it is described as %+v", clock)
	}
	class, err := clock.NewDispatched(t.Context(), sdk.Config{})
	if err != nil {
		t.Fatal(err)
	}
	expect := func(got, want any, err error) {
		t.Helper()
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v and %v, want %+v", got, err, want)
		}
	}
	expect(class.Equipment(), sdk.Equipment{
		PeakKW: 1, ResponseSeconds: 2, MoveUSDPerMWh: 3, Units: 4, Stores: true, CycleHours: 24, Notes: []string{"a note"},
	}, nil)

	newYork, err := time.LoadLocation("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	beforeSpring, fixed := time.Date(2021, 3, 14, 1, 30, 0, 0, newYork), time.Date(2021, 3, 14, 1, 30, 0, 0, time.FixedZone("EST", 19800))
	records, err := sdk.Drive(t.Context(), class, []sdk.Run{
		{Origin: sdk.Origin{Seed: math.MaxUint64, Time: beforeSpring, State: []float64{42}, Steered: true}, Steps: 2, SetpointsKW: []float64{6, 7}, GateStep: 1, Detail: true},
		{Origin: sdk.Origin{Time: fixed}, Steps: 2},
		{},
	})
	at := func(loadKW float64) sdk.Reading {
		return sdk.Reading{LoadKW: loadKW, LowKW: -1, HighKW: 9, StoredKWh: 5}
	}
	totals, seconds := sdk.Totals{UsedKWh: 2, WearUSD: 2, DiscomfortUSD: 3, Starts: 4, OutsideComfortH: 5}, float64(beforeSpring.Unix())
	expect(records, []sdk.Record{
		{
			LoadKW: []float64{0, 6, 7}, Readings: []sdk.Reading{at(0), at(6), at(7)}, Totals: totals,
			State: []float64{7, 615, 1, seconds, 1, 30, 4, 42}, GateState: []float64{6, 615, 1, seconds, 1, 30, 4, 42},
		},
		{LoadKW: []float64{0, 8, 8}, Readings: []sdk.Reading{at(0), at(8)}, Totals: totals, State: []float64{8, 0, 0, float64(fixed.Unix()), 1, 30, 3}},
		{LoadKW: []float64{0}, Readings: []sdk.Reading{at(0), at(0)}, State: []float64{0, 0, 0, float64(time.Time{}.Unix()), 0, 0, 2}},
	}, err)

	outlooks, err := sdk.Foresee(t.Context(), class, []sdk.Query{{Wait: sdk.Wait{Hours: 0.5, Steered: true, ExtraKW: 3}}})
	expect(outlooks, []sdk.Outlook{{UsualKW: 0.5, BaseKW: 1, RestoreKW: 3, LowKW: -1, HighKW: 9}}, err)
	_, err = sdk.Foresee(t.Context(), class, []sdk.Query{{Wait: sdk.Wait{Hours: -1}}})
	if err == nil || !strings.Contains(err.Error(), "outlook must return a regbid_plugin.Outlook, not tuple") {
		t.Errorf("got %v", err)
	}
}
