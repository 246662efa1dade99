package assess

import (
	"encoding/binary"
	"math"
)

// Hours holds how each simulated hour differed from the mean, from which
// settlement finds the spread of the net benefit at any prices.
type Hours struct {
	Count, PerPath int
	// packed is six float32s an hour. A ranking reads thousands of hours, and unpacks few.
	packed []byte
}

var packedSeries = [...]int{demand, utility, squaredError, capacityPaid, mileagePaid, wear}

const bytesPerHour = 4 * len(packedSeries)

func (r *record) hours() Hours {
	var deviations [len(packedSeries)][]float64
	for i, series := range packedSeries {
		deviations[i], _ = centred(r.series[series])
	}
	hours := Hours{Count: len(deviations[0]), PerPath: r.hoursPerBatch}
	for hour := range deviations[0] {
		for _, series := range deviations {
			hours.packed = binary.LittleEndian.AppendUint32(hours.packed, math.Float32bits(float32(series[hour])))
		}
	}
	return hours
}

// EachHour returns the figures that settlement reads, for each simulated hour.
func (r Rung) EachHour() []Figures {
	packed := r.Hours.packed
	next := func() float64 {
		x := math.Float32frombits(binary.LittleEndian.Uint32(packed))
		packed = packed[4:]
		return float64(x)
	}
	hours := make([]Figures, r.Hours.Count)
	for i := range hours {
		hours[i] = Figures{
			MeanLoadKW: r.MeanLoadKW + next(), UtilityUSD: r.UtilityUSD + next(), SquaredErrorKW2: r.SquaredErrorKW2 + next(),
			CapacityPaid: r.CapacityPaid + next(), MileagePaid: r.MileagePaid + next(), WearUSD: r.WearUSD + next(),
		}
	}
	return hours
}
