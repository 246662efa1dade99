package signals

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/regbid/regbid/marketdata/internal/table"
)

const (
	sampleBytes = 8
	// Samples past this many wait in a temporary file, so that memory does not grow with the period.
	samplesInMemory = 1 << 21
)

// Run is samples without a gap, within one UTC hour.
type Run struct {
	StartMS int64
	Count   int
	values  []float64 // nil if they wait in the temporary file
	offset  int64     // in that file
	spare   bool      // it gives way to another run at the same time
}

// EndMS returns the time at which the run's last sample stops holding.
func (r Run) EndMS(stepMS int64) int64 { return r.StartMS + int64(r.Count)*stepMS }

// keeper holds the samples of a file's runs.
type keeper struct {
	room    int // in memory
	scratch *table.Scratch
	size    int64
	encoded []byte
}

// keep returns the run with a copy of the values.
func (k *keeper) keep(run Run, values []float64) (_ Run, err error) {
	const worthAWrite = 32
	if run.Count = len(values); run.Count <= k.room || run.Count < worthAWrite {
		k.room, run.values = k.room-run.Count, slices.Clone(values)
		return run, nil
	}
	if k.scratch == nil {
		if k.scratch, err = table.NewScratch(); err != nil {
			return run, err
		}
	}
	k.encoded = k.encoded[:0]
	for _, value := range values {
		k.encoded = binary.LittleEndian.AppendUint64(k.encoded, math.Float64bits(value))
	}
	run.values, run.offset, k.size = nil, k.size, k.size+int64(len(k.encoded))
	_, err = k.scratch.Write(k.encoded)
	return run, err
}

// Values returns a run's samples, which the caller must not change.
func (k *keeper) Values(run Run) ([]float64, error) {
	if run.values != nil {
		return run.values, nil
	}
	encoded := make([]byte, run.Count*sampleBytes)
	if _, err := k.scratch.ReadAt(encoded, run.offset); err != nil {
		return nil, err
	}
	values := make([]float64, run.Count)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(encoded[i*sampleBytes:]))
	}
	return values, nil
}

// Close removes the temporary file, if there is one.
func (k *keeper) Close() error {
	if k.scratch == nil {
		return nil
	}
	return k.scratch.Close()
}
