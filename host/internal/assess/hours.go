package assess

import (
	"encoding/binary"
	"math"
)

// Hours holds how each simulated hour differed from the mean, from which
// settlement finds the spread of the net benefit at any prices.
type Hours struct {
	PerPath int
	// Packed is five float32s an hour. Thousands of hours are read for one ranking, and few are unpacked.
	Packed []byte
}

var packedSeries = [...]int{demand, utility, squaredError, capacityPaid, mileagePaid}

func (r *record) hours() Hours {
	var deviations [len(packedSeries)][]float64
	for i, series := range packedSeries {
		deviations[i], _ = centred(r.series[series])
	}
	hours := Hours{PerPath: r.hoursPerPath}
	for hour := range deviations[0] {
		for _, series := range deviations {
			hours.Packed = binary.LittleEndian.AppendUint32(hours.Packed, math.Float32bits(float32(series[hour])))
		}
	}
	return hours
}

// EachHour returns the figures that settlement reads, for each simulated hour.
func (r Rung) EachHour() []Figures {
	packed := r.Hours.Packed
	next := func() float64 {
		x := math.Float32frombits(binary.LittleEndian.Uint32(packed))
		packed = packed[4:]
		return float64(x)
	}
	hours := make([]Figures, len(packed)/4/len(packedSeries))
	for i := range hours {
		hours[i] = Figures{
			MeanLoadKW: r.MeanLoadKW + next(), UtilityUSD: r.UtilityUSD + next(), SquaredErrorKW2: r.SquaredErrorKW2 + next(),
			CapacityPaid: r.CapacityPaid + next(), MileagePaid: r.MileagePaid + next(),
		}
	}
	return hours
}
