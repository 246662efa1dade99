package appliance

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/draw"
)

const (
	// simulatedVehicles bounds the cost of a described fleet. Beyond it, each simulated vehicle stands for several.
	simulatedVehicles   = 200
	usualArrivalSpreadH = 0.5
	// widestSpreads is where a normal distribution is cut off, in standard deviations.
	widestSpreads = 3
	// expectedSpanS is the span of arrivals that one typical session stands for, unless steps are
	// longer than coarseStepS. Each step's arrivals then have their own, as they begin to charge together.
	expectedSpanS, coarseStepS = 600, 60
)

var describingKeys = []string{"arrival_hour", "arrival_spread_h", "departure_hour", "stay_h", "departure_spread_h", "energy_kwh", "energy_spread_kwh", "days"}

// bell is a normal distribution that is cut off alike on both sides, which keeps its mean.
type bell struct{ mean, spread, reach, mass float64 }

func newBell(mean, spread, mostReach float64) bell {
	b := bell{mean: mean, spread: spread, reach: min(widestSpreads*spread, mostReach)}
	if b.reach > 0 {
		b.mass = math.Erf(b.reach / spread / math.Sqrt2)
	}
	return b
}

func (b bell) quantile(share float64) float64 {
	return b.mean + b.spread*math.Sqrt2*math.Erfinv(b.mass*(2*share-1))
}

func (b bell) shareUpTo(x float64) float64 {
	switch {
	case x >= b.mean+b.reach:
		return 1
	case x <= b.mean-b.reach:
		return 0
	}
	return (1 + math.Erf((x-b.mean)/b.spread/math.Sqrt2)/b.mass) / 2
}

// describedFleet draws each vehicle's day afresh. Times count from that day's midnight.
type describedFleet struct {
	vehicles      int
	comes         [7]bool
	arrivalS, kWh bell
	// endS is the departure, or the stay if endIsStay.
	endS      bell
	endIsStay bool
	// spanS is that of the arrivals that one typical session stands for.
	spanS float64
}

func (c *chargerClass) readDescription(settings sdk.Settings, mostVehicles int) error {
	for _, key := range [][2]string{{"arrival_hour", "when the vehicles plug in, such as 18.5 for 18:30"}, {"energy_kwh", "what one vehicle draws in a stay"}} {
		if !settings.Has(key[0]) {
			return &sdk.SettingError{Name: key[0], Problem: "is missing; add " + key[1]}
		}
	}
	if err := either(settings, "departure_hour", "stay_h"); err != nil {
		return err
	}
	count, arrivalH, kWh := settings.Integer("count"), settings.Number("arrival_hour"), settings.Number("energy_kwh")
	stayH := numberOr(settings, "stay_h", math.Mod(settings.Number("departure_hour")-arrivalH+24, 24))
	arrivalSpreadH, endSpreadH := numberOr(settings, "arrival_spread_h", usualArrivalSpreadH), settings.Number("departure_spread_h")
	switch {
	case stayH == 0:
		return faultIn(settings, "departure_hour", "the same as arrival_hour; change one, or give stay_h in its place")
	case kWh > c.powerKW*stayH*(1+1e-9):
		return faultIn(settings, "energy_kwh", "but %g kW gives only %.4g kWh in a stay of %.4g h; write one vehicle's kWh, not Wh or the fleet's, "+
			"or check power_kw and the times, which are on a 24-hour clock", c.powerKW, c.powerKW*stayH, stayH)
	case settings.Number("energy_spread_kwh") > kWh:
		return faultIn(settings, "energy_spread_kwh", "but must be at most energy_kwh, which is %g; write kWh, not Wh or per cent", kWh)
	}
	d := &describedFleet{
		vehicles: min(count, mostVehicles), endIsStay: settings.Has("stay_h"),
		arrivalS: newBell(3600*arrivalH, 3600*arrivalSpreadH, daySeconds),
		endS:     newBell(3600*stayH, 3600*endSpreadH, 3600*stayH),
		kWh:      newBell(kWh, settings.Number("energy_spread_kwh"), kWh),
	}
	if d.spanS = expectedSpanS; c.stepSeconds > coarseStepS {
		d.spanS = c.stepSeconds
	}
	if d.comes = readWeekdays(settings); d.comes == [7]bool{} {
		return &sdk.SettingError{Name: "days", Problem: fmt.Sprintf(
			`is %q, but must be "all", "weekdays", "weekends", or a list such as "mon-thu, sat"`, settings.Text("days"))}
	}
	c.longestStayS = d.endS.mean + d.endS.reach + d.arrivalS.reach
	presentS := c.longestStayS + overstaySteps*c.stepSeconds
	if d.endIsStay {
		presentS += d.arrivalS.reach
	} else {
		d.endS.mean += d.arrivalS.mean
	}
	c.timetable, c.weight = d, float64(count)/float64(d.vehicles)
	// Where the last of one day's vehicles can meet the first of the next, each has a charger of its own.
	c.equipment.Units, c.equipment.PeakKW = count, float64(count)*c.powerKW*math.Ceil(presentS/daySeconds)
	c.equipment.CycleHours = 168
	if d.comes == [7]bool{true, true, true, true, true, true, true} {
		c.equipment.CycleHours = 24
	}
	c.notef("Arrivals, departures and energy are drawn afresh for each vehicle and day from normal distributions, "+
		"with standard deviations of %g h, %g h and %g kWh, cut off at %d of those.", arrivalSpreadH, endSpreadH, d.kWh.spread, widestSpreads)
	if shortShare, lostShare := d.shortfall(c.powerKW); shortShare > 0 {
		c.notef("About %.2g %% of stays are too short for their energy at %g kW. Those vehicles charge throughout, bid or no bid, "+
			"and %.2g %% of all the energy is not delivered.", 100*shortShare, c.powerKW, 100*lostShare)
	}
	if d.vehicles < count {
		c.notef("The %d vehicles are approximated by %d representative ones, so days differ more than the whole fleet's would.", count, d.vehicles)
	}
	return nil
}

// readWeekdays returns the days by time.Weekday, and none for text that it cannot read.
func readWeekdays(settings sdk.Settings) (days [7]bool) {
	text := "all"
	if settings.Has("days") {
		text = strings.ToLower(settings.Text("days"))
	}
	find := func(name string) int {
		for day := range 7 {
			if name = strings.TrimSpace(name); len(name) >= 3 && strings.HasPrefix(strings.ToLower(time.Weekday(day).String()), name) {
				return day
			}
		}
		return -1
	}
	for part := range strings.SplitSeq(strings.NewReplacer("all", "sun-sat", "weekdays", "mon-fri", "weekends", "sat-sun").Replace(text), ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, last := find(from), find(to)
		if first < 0 || last < 0 {
			return [7]bool{}
		}
		for i := range (last-first+7)%7 + 1 {
			days[(first+i)%7] = true
		}
	}
	return days
}

// shortfall returns the share of stays that are too short for their energy, and the share of all energy that they lack.
func (d *describedFleet) shortfall(powerKW float64) (shortShare, lostShare float64) {
	lackKWh := func(s session) float64 { return s.kWh*(1-1e-9) - powerKW*(s.departureS-s.arrivalS)/3600 }
	if lackKWh(d.session(0, d.arrivalS.quantile(1), d.endS.quantile(0), d.kWh.quantile(1))) <= 0 {
		return 0, 0
	}
	const samples = 2000
	stream := draw.New()
	for range samples {
		s := d.session(0, d.arrivalS.quantile(stream.Float64()), d.endS.quantile(stream.Float64()), d.kWh.quantile(stream.Float64()))
		if kWh := lackKWh(s); kWh > 0 {
			shortShare, lostShare = shortShare+1.0/samples, lostShare+kWh/d.kWh.mean/samples
		}
	}
	return shortShare, lostShare
}

func (d *describedFleet) session(midnightS, arrivalS, endS, kWh float64) session {
	if d.endIsStay {
		endS += arrivalS
	}
	return session{midnightS + arrivalS, midnightS + max(endS, arrivalS), kWh}
}

// midnights visits the start of each day whose vehicles can arrive in a span.
func (d *describedFleet) midnights(fromS, toS float64, visit func(midnightS float64)) {
	for day := math.Ceil((fromS - d.arrivalS.mean - d.arrivalS.reach) / daySeconds); day*daySeconds+d.arrivalS.mean-d.arrivalS.reach <= toS; day++ {
		if d.comes[time.Unix(int64(day)*daySeconds, 0).UTC().Weekday()] {
			visit(day * daySeconds)
		}
	}
}

func (d *describedFleet) arrivals(seed uint64, fromS, toS float64, visit func(session)) {
	d.midnights(fromS, toS, func(midnightS float64) {
		stream := draw.New(seed, uint64(int64(midnightS)))
		first, last := d.arrivalS.shareUpTo(fromS-midnightS), d.arrivalS.shareUpTo(toS-midnightS)
		for range d.vehicles {
			if arrival, end, energy := stream.Float64(), stream.Float64(), stream.Float64(); arrival >= first && arrival < last {
				visit(d.session(midnightS, d.arrivalS.quantile(arrival), d.endS.quantile(end), d.kWh.quantile(energy)))
			}
		}
	})
}

func (d *describedFleet) expected(fromS, toS float64, visit func(session, float64)) {
	// Those that need little are soon full, which the mean alone would miss.
	energies := []float64{d.kWh.mean}
	if d.kWh.reach > 0 {
		energies = append(energies, d.kWh.quantile(1.0/6), d.kWh.quantile(5.0/6))
	}
	d.midnights(fromS, toS, func(midnightS float64) {
		for s := fromS; s < toS; s += d.spanS {
			first, last := d.arrivalS.shareUpTo(s-midnightS), d.arrivalS.shareUpTo(min(s+d.spanS, toS)-midnightS)
			for i := 0; i < len(energies) && last > first; i++ {
				visit(d.session(midnightS, d.arrivalS.quantile((first+last)/2), d.endS.mean, energies[i]), (last-first)*float64(d.vehicles)/float64(len(energies)))
			}
		}
	})
}
