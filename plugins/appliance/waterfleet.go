package appliance

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

// tankRole says what a tank may do at the next step.
type tankRole uint8

const (
	startedLately tankRole = iota // within its minimum run
	stoppedLately                 // within its minimum rest
	recovering                    // running, and too low to stop
	mayStop
	mayStart
	brimming // idle, with no room for a minimum run
	tankRoles
)

type tank struct {
	// origin is the heat that it would have had at step 0, had it always run or rested as now.
	origin int64
	// freeStep is the first at which it may be switched.
	freeStep   int64
	role       tankRole
	isOn       bool
	isNearCold bool
}

// heaterFleet does work only when a tank is drawn from or changes role. In between, all running
// tanks gain alike and all idle ones lose alike, so each role's queue keeps its order.
type heaterFleet struct {
	class *heaterClass
	seed  uint64
	start time.Time
	step  int64

	// These are in quanta; gain is net of the loss.
	gain, loss, full, cutIn, floor, recovered, startable, mixed, watched int64
	quantumKWh, stepH                                                    float64

	tanks  []tank
	queues [tankRoles]tankQueue
	// The thermostats will switch these at the next step. They are in no queue.
	dueOn, dueOff []int
	// nearCold has every tank that could be cold before it is next drawn from.
	nearCold []int
	running  int
	heat     int64

	// heaters is how many run, of the whole fleet. It may differ from what the running tanks stand for
	// by less than one tank's weight; spare sums that difference over steps, and later roundings repay it.
	heaters, spare float64

	slot        time.Time
	slotOffsetS float64
	draws       []waterDraw
	nextDraw    int

	delivered, coldSteps int64
	missedKWh, starts    float64
}

func (c *heaterClass) Start(_ context.Context, origin sdk.Origin) (sdk.Plant, error) {
	f := &heaterFleet{class: c, seed: origin.Seed, start: origin.Time, stepH: c.stepSeconds / 3600, tanks: make([]tank, c.tanks)}
	f.quantumKWh = c.powerKW * f.stepH / quantaPerStep
	f.loss = f.quanta(c.lossKW * f.stepH)
	f.gain = quantaPerStep - f.loss
	f.full, f.floor, f.mixed = f.quanta(c.fullKWh), f.quanta(c.floorKWh), f.quanta(mixedShare*c.fullKWh)
	f.cutIn, f.recovered = f.quanta(c.cutInKWh), f.quanta(c.floorKWh+recoveryShare*c.fullKWh)
	f.startable, f.watched = f.full-c.runSteps*f.gain, f.mixed+(c.restSteps+2)*f.loss

	if len(origin.State) == 0 {
		f.settle(origin.Steered)
	} else if err := f.restore(origin.State); err != nil {
		return nil, err
	}
	places, keys := make([]int32, c.tanks), make([]int64, int(tankRoles)*c.tanks)
	for role := range f.queues {
		f.queues[role] = tankQueue{keys[role*c.tanks:][:0:c.tanks], places}
	}
	for i := range f.tanks {
		f.heat += f.tanks[i].origin
		f.watch(i)
		f.place(i)
	}
	f.prepare()

	f.openSlot(origin.Time.Truncate(slotSeconds * time.Second))
	for f.nextDraw < len(f.draws) && f.slotOffsetS+f.draws[f.nextDraw].second < 0 {
		f.nextDraw++
	}
	return f, nil
}

func (f *heaterFleet) quanta(kWh float64) int64 { return int64(math.Round(kWh / f.quantumKWh)) }

// settle spreads the tanks evenly over the states that are usual at this time of day.
func (f *heaterFleet) settle(isSteered bool) {
	c := f.class
	bandKWh, meanKWh := c.fullKWh-c.cutInKWh-c.stepKWh()/2, c.usualHeatKWh(f.start)
	f.running = int(math.Round((c.lossKW + (c.powerKW-c.lossKW)*c.busyShare(meanKWh)) / c.powerKW * float64(c.tanks)))
	backlogKWh, scale := (c.clearKWh()-meanKWh)*float64(c.tanks), 1.0
	if isSteered {
		scale = (c.fullKWh - c.middleKWh) / (c.fullKWh - meanKWh)
	}
	for i := range f.tanks {
		_, place := math.Modf(0.5 + float64(i)*math.Phi)
		gapKWh := c.stepKWh()/2 + place*bandKWh
		if i < f.running {
			gapKWh = max(gapKWh+backlogKWh*float64(2*i+1)/float64(f.running*f.running), c.powerKW*f.stepH/scale)
		}
		f.tanks[i] = tank{origin: f.quanta(max(0, c.fullKWh-scale*gapKWh)), isOn: i < f.running}
	}
	f.heaters = float64(f.running) * c.weight
}

// A saved state is the heaters that run, the spare, and then two numbers a tank:
// its heat, and 1 + the seconds for which it cannot be switched, negative if it is idle.
const heaterStateHead = 2

func (f *heaterFleet) Save() []float64 {
	state := make([]float64, heaterStateHead, heaterStateHead+2*len(f.tanks))
	state[0], state[1] = f.heaters, f.spare
	for i := range f.tanks {
		t := &f.tanks[i]
		lock := 1 + float64(max(0, t.freeStep-f.step))*f.class.stepSeconds
		if !t.isOn {
			lock = -lock
		}
		state = append(state, float64(f.heatAt(t, f.step))*f.quantumKWh, lock)
	}
	return state
}

func (f *heaterFleet) restore(state []float64) error {
	c, saved := f.class, (len(state)-heaterStateHead)/2
	if err := checkSaved("water-heater", state, saved > 0 && len(state) == heaterStateHead+2*saved); err != nil {
		return err
	}
	for i := range f.tanks {
		// A fleet that has changed size repeats the saved tanks, or drops the last.
		pair := state[heaterStateHead+2*(i%saved):]
		t := tank{origin: f.quanta(clamp(pair[0], -c.fullKWh, c.fullKWh)), isOn: pair[1] > 0}
		if seconds := math.Abs(pair[1]) - 1; seconds > 0 {
			t.freeStep = min(wholeSteps(seconds, c.stepSeconds), max(c.runSteps, c.restSteps))
		}
		if t.isOn {
			f.running++
		}
		f.tanks[i] = t
	}
	if f.heaters = float64(f.running) * c.weight; c.weight > 1 {
		if math.Abs(state[0]-f.heaters) < c.weight {
			f.heaters = clamp(state[0], 0, float64(c.count))
		}
		// A larger fleet may have saved more than this one could repay.
		f.spare = clamp(state[1], -c.weight/f.stepH, c.weight/f.stepH)
	}
	return nil
}

func (f *heaterFleet) heatAt(t *tank, step int64) int64 {
	if t.isOn {
		return t.origin + step*f.gain
	}
	return t.origin - step*f.loss
}

// place puts a tank in the queue for its role at the next step.
func (f *heaterFleet) place(i int) {
	t := &f.tanks[i]
	heat, rank := f.heatAt(t, f.step+1), t.origin
	switch isLocked := t.freeStep > f.step+1; {
	case isLocked && t.isOn:
		t.role, rank = startedLately, t.freeStep
	case isLocked:
		t.role, rank = stoppedLately, t.freeStep
	case t.isOn && heat < f.recovered:
		t.role, rank = recovering, -rank
	case t.isOn:
		t.role, rank = mayStop, -rank
	case heat > f.startable:
		t.role = brimming
	default:
		t.role = mayStart
	}
	f.queues[t.role].push(i, rank)
}

// prepare brings every role up to the next step, and finds what the thermostats will do then.
func (f *heaterFleet) prepare() {
	next := f.step + 1
	gained, lost := next*f.gain, next*f.loss
	for q := &f.queues[startedLately]; q.hasBelow(next + 1); {
		f.place(q.pop())
	}
	for q := &f.queues[stoppedLately]; q.hasBelow(next + 1); {
		f.place(q.pop())
	}
	for q := &f.queues[recovering]; q.hasBelow(gained - f.recovered + 1); {
		f.place(q.pop())
	}
	for q := &f.queues[brimming]; q.hasBelow(f.startable + lost + 1); {
		f.place(q.pop())
	}
	for q := &f.queues[mayStop]; q.hasBelow(gained + f.gain - f.full); {
		f.dueOff = append(f.dueOff, q.pop())
	}
	for q := &f.queues[mayStart]; q.hasBelow(f.floor + lost); {
		f.dueOn = append(f.dueOn, q.pop())
	}
}

// reach returns the fewest and the most tanks that can run at the next step.
func (f *heaterFleet) reach() (fewest, most int) {
	running := f.running + len(f.dueOn) - len(f.dueOff)
	return running - len(f.queues[mayStop].keys), running + len(f.queues[mayStart].keys)
}

func (f *heaterFleet) Reading() sdk.Reading {
	c := f.class
	fewest, most := f.reach()
	return sdk.Reading{
		LoadKW: f.heaters * c.powerKW, LowKW: float64(fewest) * c.weight * c.powerKW, HighKW: float64(most) * c.weight * c.powerKW,
		StoredKWh: (float64(f.heat)*c.weight + f.spare*quantaPerStep) * f.quantumKWh,
	}
}

func (f *heaterFleet) Step(setpointKW float64, steered bool) sdk.Reading {
	c := f.class
	for _, i := range f.nearCold {
		if f.heatAt(&f.tanks[i], f.step) < f.mixed {
			f.coldSteps++
		}
	}
	f.heat += int64(f.running)*quantaPerStep - int64(len(f.tanks))*f.loss
	f.spare += f.heaters - float64(float64(f.running)*c.weight)
	f.step++

	f.switchTanks(setpointKW, steered)
	f.takeDraws()
	if len(f.nearCold) > 0 {
		f.nearCold = slices.DeleteFunc(f.nearCold, func(i int) bool {
			t := &f.tanks[i]
			t.isNearCold = f.heatAt(t, f.step) < f.watched || !t.isOn
			return !t.isNearCold
		})
	}
	f.prepare()
	return f.Reading()
}

// switchTanks lets the thermostats act, and then starts the emptiest tanks or stops the fullest.
func (f *heaterFleet) switchTanks(setpointKW float64, steered bool) {
	c := f.class
	fewest, most := f.reach()
	startable, stoppable := &f.queues[mayStart], &f.queues[mayStop]
	forced, kept := float64(len(f.dueOn))*c.weight, f.heaters-float64(len(f.dueOff))*c.weight
	// Those that switch join the due lists, so that none is met twice in a step.
	running := f.running + len(f.dueOn) - len(f.dueOff)
	if steered {
		f.heaters = clamp(math.Floor(setpointKW/c.powerKW+0.5), float64(fewest)*c.weight, float64(most)*c.weight)
		// A spare of one tank's run for a quarter of an hour turns the rounding wholly one way.
		lean := clamp(f.spare*f.stepH*2/c.weight, -0.499, 0.499)
		wanted := int(f.heaters/c.weight + 0.5 + lean)
		for ; running < wanted; running++ {
			f.dueOn = append(f.dueOn, startable.pop())
		}
		for ; running > wanted; running-- {
			f.dueOff = append(f.dueOff, stoppable.pop())
		}
	} else {
		for ; startable.hasBelow(f.cutIn + f.step*f.loss); running++ {
			f.dueOn = append(f.dueOn, startable.pop())
		}
		f.heaters = float64(running) * c.weight
	}
	if more := f.heaters - kept; more > forced+1e-9 {
		f.starts += more
	} else {
		f.starts += forced
	}
	for _, i := range f.dueOn {
		f.turn(i, true, -f.step*quantaPerStep, c.runSteps)
	}
	for _, i := range f.dueOff {
		f.turn(i, false, f.step*quantaPerStep, c.restSteps)
	}
	f.running, f.dueOn, f.dueOff = running, f.dueOn[:0], f.dueOff[:0]
}

func (f *heaterFleet) turn(i int, isOn bool, shift, lockSteps int64) {
	t := &f.tanks[i]
	t.isOn, t.origin, t.freeStep = isOn, t.origin+shift, f.step+lockSteps
	f.place(i)
}

func (f *heaterFleet) openSlot(slot time.Time) {
	c := f.class
	f.slot, f.slotOffsetS, f.nextDraw = slot, slot.Sub(f.start).Seconds(), 0
	f.draws = c.draws.inSlot(f.draws[:0], f.seed, slot, c.tanks, c.weight)
}

// takeDraws takes those of the step that has passed.
func (f *heaterFleet) takeDraws() {
	for nowS := float64(f.step) * f.class.stepSeconds; ; f.openSlot(f.slot.Add(slotSeconds * time.Second)) {
		for ; f.nextDraw < len(f.draws) && f.slotOffsetS+f.draws[f.nextDraw].second < nowS; f.nextDraw++ {
			f.take(f.draws[f.nextDraw])
		}
		if nowS <= f.slotOffsetS+slotSeconds {
			return
		}
	}
}

// take delivers a draw. Below the mixed level, the outlet cools in proportion to the heat that is left.
func (f *heaterFleet) take(d waterDraw) {
	t := &f.tanks[d.tank]
	heat, given := f.heatAt(t, f.step), f.quanta(d.kWh)
	if hot := max(0, heat-f.mixed); given > hot {
		wanted := given
		given = hot - int64(float64(max(0, heat-hot))*math.Expm1(-float64(wanted-hot)/float64(f.mixed)))
		f.missedKWh += float64(wanted-given) * f.quantumKWh
	}
	t.origin -= given
	f.heat -= given
	f.delivered += given
	f.watch(d.tank)
	if t.role > stoppedLately {
		f.queues[t.role].remove(d.tank)
		f.place(d.tank)
	}
}

func (f *heaterFleet) watch(i int) {
	if t := &f.tanks[i]; !t.isNearCold && f.heatAt(t, f.step) < f.watched {
		t.isNearCold, f.nearCold = true, append(f.nearCold, i)
	}
}

func (f *heaterFleet) Totals() sdk.Totals {
	c := f.class
	return sdk.Totals{
		UsedKWh: float64(f.delivered+f.step*f.loss*int64(c.tanks)) * f.quantumKWh * c.weight,
		Starts:  f.starts, WearUSD: f.starts * c.wearUSDPerStart,
		DiscomfortUSD:   f.missedKWh * c.weight * c.coldUSDPerMWh / 1000,
		OutsideComfortH: float64(f.coldSteps) * f.stepH / float64(c.tanks),
	}
}
