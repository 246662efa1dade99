// Package generate makes up prices and a regulation signal that resemble PJM's.
package generate

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// The names keep made-up data apart from anything that is imported later.
const (
	ISO        = "pjm"
	Location   = "GENERATED"
	SignalName = "pjm/generated"
)

// Each kind of data has its own stream of random numbers.
const (
	priceStream = iota + 1
	signalStream
)

// drift is a Gaussian AR(1) process with a variance of one.
type drift struct {
	keep, value float64
}

func (d *drift) next(random *rand.Rand) float64 {
	d.value = d.keep*d.value + math.Sqrt(1-d.keep*d.keep)*random.NormFloat64()
	return d.value
}

// spike jumps now and then, and fades within a few hours.
type spike struct {
	meanSize, value float64
}

func (s *spike) next(random *rand.Rand, chance float64) float64 {
	s.value *= 0.45
	if random.Float64() < chance {
		s.value += s.meanSize * random.ExpFloat64()
	}
	return s.value
}

// Prices returns hourly prices for [from, to). Their daily shape follows the clock of from's zone.
func Prices(from, to time.Time, seed uint64) []marketdata.Series {
	all := []marketdata.Series{
		series(marketdata.DayAhead, marketdata.Energy),
		series(marketdata.RealTime, marketdata.Energy),
		series(marketdata.RealTime, marketdata.RegCapacity),
		series(marketdata.RealTime, marketdata.RegMileage),
		series(marketdata.RealTime, marketdata.MileageRatio),
	}
	random := rand.New(rand.NewPCG(seed, priceStream))
	weather, surprise, scarcity, movement := drift{keep: 0.985}, drift{keep: 0.7}, drift{keep: 0.75}, drift{keep: 0.5}
	energySpike, reserveSpike := spike{meanSize: 70}, spike{meanSize: 90}
	for hour := from; hour.Before(to); hour = hour.Add(time.Hour) {
		shape := dailyShape(hour)
		dayAhead := 31 * shape * math.Exp(0.18*weather.next(random)+0.03*random.NormFloat64())
		realTime := 0.95*dayAhead*math.Exp(0.18*surprise.next(random)) + energySpike.next(random, 0.012*shape*shape)
		// Generators forgo energy sales to regulate, so the two prices rise together.
		capacity := (6+0.55*realTime)*math.Exp(0.5*scarcity.next(random)) + reserveSpike.next(random, 0.015)
		mileage := 1.1 * math.Exp(0.55*movement.next(random))
		ratio := 4.5 * math.Exp(0.25*random.NormFloat64())
		for i, value := range []float64{dayAhead, realTime, capacity, mileage, ratio} {
			interval := marketdata.Interval{Start: hour.UTC(), End: hour.Add(time.Hour).UTC(), Value: math.Round(100*value) / 100}
			all[i].Intervals = append(all[i].Intervals, interval)
		}
	}
	return all
}

func series(market, name string) marketdata.Series {
	return marketdata.Series{Key: marketdata.SeriesKey{ISO: ISO, Market: market, Series: name, Location: Location}}
}

// dailyShape averages about one: a trough at night, a morning shoulder and an evening peak, lower at weekends.
func dailyShape(t time.Time) float64 {
	bump := func(centre, width float64) float64 {
		distance := math.Remainder(float64(t.Hour())-centre, 24) / width
		return math.Exp(-distance * distance / 2)
	}
	peaks := 0.25*bump(8, 2) + 0.85*bump(17, 3)
	if day := t.Weekday(); day == time.Saturday || day == time.Sunday {
		peaks *= 0.6
	}
	return 0.8 - 0.15*bump(3, 2.5) + peaks
}
