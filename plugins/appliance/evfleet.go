package appliance

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

// rankingSeconds is how often vehicles are ranked by laxity. At every step, those of equal laxity would take turns without end.
const rankingSeconds = 300

// vehicle is plugged in and owed energy, which is counted in quanta.
type vehicle struct {
	// It is owed origin − rate·step, while its rate lasts.
	origin, rate int64
	// leaveStep is the first in which it cannot charge.
	leaveStep int64
}

func (v *vehicle) owed(step int64) int64 { return v.origin - v.rate*step }

// laxity is the energy that it could go without from a step on, and still be full when it leaves.
func (v *vehicle) laxity(step int64) int64 { return (v.leaveStep-step)*quantaPerStep - v.owed(step) }

// visit is a session in Unix milliseconds, with no more energy than its stay allows.
type visit struct {
	arrivalMS, departureMS int64
	kWh                    float64
}

// chargerFleet touches a vehicle only when its power changes, or when some vehicle may be about to lose its freedom.
type chargerFleet struct {
	class *chargerClass
	seed  uint64
	start time.Time
	step  int64

	quantumKWh, stepH float64
	// quantumKW is the fleet's load for each quantum a step, and least the rate of a charger at its least power.
	quantumKW float64
	least     int64

	// A free vehicle may take any rate at the next step. They are in the order in which they are served:
	// the first atFull are at full power, and those from switchedOn on are off.
	free               []vehicle
	atFull, switchedOn int
	// A bound vehicle has less than a step to spare, or needs no more than one. It charges flat out until it is full.
	bound []vehicle
	// boundRate is that of all bound vehicles at the next step.
	boundRate            int64
	reviewStep, rankStep int64
	isReviewed           bool

	// coming has the arrivals until loadedMS that are still to come, in order.
	coming            []visit
	startMS, loadedMS int64

	rate, owed, promised, starts int64
}

func (c *chargerClass) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	f := &chargerFleet{class: c, seed: origin.Seed, start: origin.Time, startMS: origin.Time.UnixMilli(), stepH: c.stepSeconds / 3600}
	f.quantumKWh, f.quantumKW = c.powerKW*f.stepH/quantaPerStep, c.weight*c.powerKW/quantaPerStep
	f.least, f.loadedMS = int64(math.Ceil(c.leastKW/c.powerKW*quantaPerStep)), f.startMS
	if len(origin.State) == 0 {
		f.settle(origin.Steered)
	} else if err := f.restore(origin.State); err != nil {
		return nil, err
	}
	f.review()
	f.promised, f.starts = 0, 0
	return f, nil
}

// visits returns those that begin after one instant and up to another, in order.
func (f *chargerFleet) visits(into []visit, fromMS, toMS int64) []visit {
	c, zone := f.class, f.start.Location()
	// The span of the clock is widened, as it may go back meanwhile.
	fromS, toS := clockSeconds(time.UnixMilli(fromMS).In(zone)), clockSeconds(time.UnixMilli(toMS).In(zone))
	c.timetable.arrivals(f.seed, fromS-1, max(toS, fromS+float64(toMS-fromMS)/1000)+1, func(s session) {
		if arrivalMS := instantMS(s.arrivalS, zone); arrivalMS > fromMS && arrivalMS <= toMS {
			departureMS := instantMS(s.departureS, zone)
			into = append(into, visit{arrivalMS, departureMS, min(s.kWh, c.powerKW*float64(departureMS-arrivalMS)/3.6e6)})
		}
	})
	slices.SortStableFunc(into, func(a, b visit) int { return cmp.Compare(a.arrivalMS, b.arrivalMS) })
	return into
}

// settle plugs in the vehicles that are there at the start, charged so far at full power or at their even pace.
func (f *chargerFleet) settle(isSteered bool) {
	pace := 0.0
	for _, v := range f.visits(nil, f.startMS-int64(1000*(f.class.longestStayS+7200)), f.startMS) {
		if v.departureMS <= f.startMS {
			continue
		}
		kW := f.class.powerKW
		if isSteered {
			kW = v.kWh * 3.6e6 / float64(v.departureMS-v.arrivalMS)
		}
		v.kWh -= kW * float64(f.startMS-v.arrivalMS) / 3.6e6
		pace += kW * f.class.weight
		f.plugIn(v, 0)
	}
	// The first loads are chosen as if a step had just passed.
	f.step = -1
	f.review()
	f.step = 0
	f.charge(pace, isSteered)
	f.rankStep = wholeSteps(rankingSeconds, f.class.stepSeconds)
}

// plugIn adds a vehicle that can charge from a step on, ahead of the first that has more laxity.
func (f *chargerFleet) plugIn(v visit, firstStep int64) {
	owed := int64(math.Round(v.kWh / f.quantumKWh))
	if owed <= 0 {
		return
	}
	// Whole steps never cost a vehicle energy: one with no time to spare stays on a little.
	leaveStep := int64(math.Floor(float64(v.departureMS-f.startMS)/1000/f.class.stepSeconds + 1e-9))
	added := vehicle{origin: owed, leaveStep: max(leaveStep, firstStep+(owed+quantaPerStep-1)/quantaPerStep)}
	place := 0
	for place < len(f.free) && f.free[place].laxity(firstStep) <= added.laxity(firstStep) {
		place++
	}
	f.free = slices.Insert(f.free, place, added)
	f.owed, f.promised, f.reviewStep = f.owed+owed, f.promised+owed, f.step
}

// Save gives the seconds until the next ranking, and then each vehicle's kWh owed, seconds left and kW.
func (f *chargerFleet) Save() []float64 {
	c := f.class
	state := append(make([]float64, 0, 1+3*(len(f.bound)+len(f.free))), float64(f.rankStep-f.step)*c.stepSeconds)
	for _, vehicles := range [2][]vehicle{f.bound, f.free} {
		for _, v := range vehicles {
			state = append(state, float64(v.owed(f.step))*f.quantumKWh, float64(v.leaveStep-f.step)*c.stepSeconds, float64(v.rate)*c.powerKW/quantaPerStep)
		}
	}
	return state
}

func (f *chargerFleet) restore(state []float64) error {
	c := f.class
	if err := checkSaved("ev-charging", state, len(state)%3 == 1); err != nil {
		return err
	}
	f.rankStep = wholeSteps(clamp(state[0], 0, rankingSeconds+c.stepSeconds), c.stepSeconds)
	f.free = make([]vehicle, 0, len(state)/3)
	for saved := range slices.Chunk(state[1:], 3) {
		v := vehicle{leaveStep: wholeSteps(clamp(saved[1], 0, 2*longestStayDays*daySeconds), c.stepSeconds)}
		// Under other settings, a vehicle gets what its charger can still give.
		v.origin = int64(math.Round(clamp(saved[0]/f.quantumKWh, 0, float64(v.leaveStep*quantaPerStep))))
		if v.rate = int64(math.Round(clamp(saved[2]/c.powerKW, 0, 1) * quantaPerStep)); v.rate > 0 {
			v.rate = min(max(v.rate, f.least), v.origin)
		}
		if v.laxity(1) < 0 {
			v.rate = min(quantaPerStep, v.origin)
		}
		f.free, f.owed, f.rate = append(f.free, v), f.owed+v.origin, f.rate+v.rate
	}
	return nil
}

// review binds the vehicles that have no choice at the next step, and finds when another could be next.
func (f *chargerFleet) review() {
	next, kept := f.step+1, 0
	f.reviewStep, f.boundRate = f.rankStep, 0
	for i := range f.free {
		if v := &f.free[i]; v.owed(next) <= quantaPerStep || v.laxity(next) < quantaPerStep {
			f.bound = append(f.bound, *v)
		} else {
			f.schedule(v)
			f.free[kept] = *v
			kept++
		}
	}
	for i := range f.bound {
		f.boundRate += min(quantaPerStep, f.bound[i].owed(next))
	}
	f.free, f.atFull, f.switchedOn, f.isReviewed = f.free[:kept], 0, kept, true
}

// schedule brings the review forward to the first step at which a vehicle's present rate could bind it or fill it.
func (f *chargerFleet) schedule(v *vehicle) {
	if v.rate > 0 {
		f.reviewStep = min(f.reviewStep, f.step+(v.owed(f.step+1)-1)/quantaPerStep)
	}
	if v.rate < quantaPerStep {
		f.reviewStep = min(f.reviewStep, f.step+v.laxity(f.step+1)/quantaPerStep)
	}
}

func (f *chargerFleet) setRate(v *vehicle, rate int64) {
	if v.rate == 0 && rate > 0 {
		f.starts++
	}
	f.rate += rate - v.rate
	v.origin, v.rate = v.origin+(rate-v.rate)*f.step, rate
	f.schedule(v)
}

func (f *chargerFleet) Reading() sdk.Reading {
	return sdk.Reading{
		LoadKW: float64(f.rate) * f.quantumKW, StoredKWh: float64(-f.owed) * f.quantumKWh * f.class.weight,
		LowKW: float64(f.boundRate) * f.quantumKW, HighKW: float64(f.boundRate+int64(len(f.free))*quantaPerStep) * f.quantumKW,
	}
}

func (f *chargerFleet) Step(setpointKW float64, steered bool) sdk.Reading {
	f.owed -= f.rate
	f.step++
	f.charge(setpointKW, steered)

	// A vehicle that has come in the step that passed can charge from the next, so that the reading's range needs no foresight.
	nowMS := f.nowMS()
	if nowMS > f.loadedMS {
		untilMS := max(nowMS, f.loadedMS+time.Hour.Milliseconds())
		f.coming, f.loadedMS = f.visits(f.coming, f.loadedMS, untilMS), untilMS
	}
	for ; len(f.coming) > 0 && f.coming[0].arrivalMS <= nowMS; f.coming = f.coming[1:] {
		f.plugIn(f.coming[0], f.step+1)
	}
	if f.step >= f.rankStep {
		slices.SortStableFunc(f.free, func(a, b vehicle) int { return cmp.Compare(a.laxity(f.step+1), b.laxity(f.step+1)) })
		f.rankStep += wholeSteps(rankingSeconds, f.class.stepSeconds)
	}
	if f.step >= f.reviewStep {
		f.review()
	}
	return f.Reading()
}

func (f *chargerFleet) nowMS() int64 {
	return f.startMS + int64(float64(f.step)*f.class.stepSeconds*1000+0.5)
}

// charge sets the rates of the step that begins.
func (f *chargerFleet) charge(setpointKW float64, steered bool) {
	if f.isReviewed {
		kept := 0
		for _, v := range f.bound {
			if owed := v.owed(f.step); owed == 0 {
				f.rate -= v.rate
			} else {
				f.setRate(&v, min(quantaPerStep, owed))
				f.bound[kept] = v
				kept++
			}
		}
		f.bound, f.isReviewed = f.bound[:kept], false
	}
	wanted := int64(len(f.free)) * quantaPerStep
	if steered && wanted > 0 {
		wanted = int64(clamp(setpointKW/f.quantumKW-float64(f.boundRate), 0, float64(wanted)) + 0.5)
	}
	f.share(wanted)
}

// share gives full power to the first free vehicles, and the rest to one more. If that is below
// its least power, those before it make room; if they cannot, the nearer of off and least is taken.
func (f *chargerFleet) share(wanted int64) {
	whole, last := int(wanted/quantaPerStep), wanted%quantaPerStep
	atFull, owing, give := whole, int64(0), quantaPerStep-f.least
	if lack := f.least - last; last > 0 && lack > 0 {
		switch room := int64(whole) * give; {
		case lack <= room:
			last, owing, atFull = f.least, lack, whole-int((lack+give-1)/give)
		case lack-room < last:
			last, owing, atFull = f.least, room, 0
		default:
			last = 0
		}
	}
	switchedOn := whole
	if last > 0 {
		switchedOn++
	}
	for i := max(f.switchedOn, switchedOn) - 1; i >= min(f.atFull, atFull); i-- {
		rate := int64(0)
		if i == whole {
			rate = last
		} else if i < whole {
			given := min(owing, give)
			rate, owing = quantaPerStep-given, owing-given
		}
		if v := &f.free[i]; v.rate != rate {
			f.setRate(v, rate)
		}
	}
	f.atFull, f.switchedOn = atFull, switchedOn
}

// Totals counts a vehicle's energy as used when it plugs in, which no bid changes.
func (f *chargerFleet) Totals() sdk.Totals {
	starts := float64(f.starts) * f.class.weight
	return sdk.Totals{UsedKWh: float64(f.promised) * f.quantumKWh * f.class.weight, Starts: starts, WearUSD: starts * f.class.wearUSDPerStart}
}
