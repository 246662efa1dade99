package bidding

import (
	"encoding/json"
	"math"
)

// Figure is a number that may not be known. Then it is NaN, and null in JSON.
type Figure float64

// Known reports whether the figure has a value.
func (f Figure) Known() bool { return !math.IsNaN(float64(f)) }

// MarshalJSON writes a number, or null.
func (f Figure) MarshalJSON() ([]byte, error) {
	if !f.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f) + 0) // Adding zero turns −0 into 0.
}

// UnmarshalJSON reads a number, or null.
func (f *Figure) UnmarshalJSON(text []byte) error {
	*f = Figure(math.NaN())
	return json.Unmarshal(text, (*float64)(f))
}
