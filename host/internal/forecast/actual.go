package forecast

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

// Actual returns the prices that an hour settles at, or a [*market.MissingError]. One market
// serves the whole period for each series, so a gap in real-time prices stays a gap.
func (a *Archive) Actual(hour time.Time, signalMileage float64) (market.Quote, error) {
	book, i := a.newBook(), a.index(hour)
	for _, r := range a.settling {
		covered, partly := r.partly[i]
		if !partly {
			covered = time.Hour
		}
		r.enter(book, hour, covered, r.values[i])
	}
	return book.Quote(hour, signalMileage)
}

func (f *frame) newBook() *market.Book {
	return &market.Book{Market: f.market, Series: make(map[string]market.Series, 4)}
}

func (s *series) enter(book *market.Book, hour time.Time, covered time.Duration, value float64) {
	entry := market.Series{SeriesInfo: store.SeriesInfo{Key: s.key, Generated: s.generated}}
	if isValue(value) {
		entry.Intervals = []marketdata.Interval{{Start: hour, End: hour.Add(covered), Value: value}}
	}
	book.Series[s.key.Series] = entry
}

// SettlesDayAhead reports whether the period's reserve is paid day-ahead prices.
func (a *Archive) SettlesDayAhead() bool {
	return slices.ContainsFunc(a.settling, func(r *record) bool { return isReserve(r.key.Series) && r.key.Market == marketdata.DayAhead })
}

// HasDayAhead reports whether any day-ahead price is stored from a time on.
func (a *Archive) HasDayAhead(from time.Time) bool {
	return slices.ContainsFunc(a.records, func(r *record) bool {
		return r.key.Market == marketdata.DayAhead && slices.ContainsFunc(r.values[a.index(from):], isValue)
	})
}

func isReserve(name string) bool {
	return name == marketdata.RegCapacity || name == marketdata.RegUp || name == marketdata.RegDown
}

// Inputs returns each series that settles the period from a time on, with its mean and the part of the hours that have it.
func (a *Archive) Inputs(from time.Time) []market.Input {
	var inputs []market.Input
	for _, r := range a.settling {
		values := r.values[a.index(from):]
		mean, count := meanOf(values)
		inputs = append(inputs, market.Input{ISO: r.key.ISO, Market: r.key.Market, Series: r.key.Series, Location: r.key.Location,
			Value: mean, Coverage: float64(count) / float64(len(values)), Generated: r.generated})
	}
	return inputs
}

// meanOf skips the hours without a value.
func meanOf(values []float64) (mean float64, count int) {
	for _, x := range values {
		if isValue(x) {
			mean, count = mean+x, count+1
		}
	}
	return mean / float64(count), count
}

// Generated reports whether any of the series is made up.
func (a *Archive) Generated() bool {
	return slices.ContainsFunc(a.records, func(r *record) bool { return r.generated })
}

// Digest changes whenever a price in the archive does.
func (a *Archive) Digest() string {
	digest := sha256.New()
	var encoded []byte
	for _, r := range a.records {
		fmt.Fprintln(digest, r.key, r.generated, r.preferred, r.partly)
		encoded = encoded[:0]
		for i, value := range r.values {
			encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(value))
			encoded = binary.LittleEndian.AppendUint64(encoded, uint64(r.knownUnix[i]))
		}
		digest.Write(encoded)
	}
	return hex.EncodeToString(digest.Sum(nil))
}
