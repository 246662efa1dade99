package assess

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"

	"github.com/regbid/regbid/sdk"
)

// encodeLadder writes a line of JSON and then the rungs' hours, whose parsing would be most of a cached ranking's time.
func encodeLadder(ladder Ladder) ([]byte, error) {
	encoded, err := json.Marshal(ladder)
	if err != nil {
		return nil, fmt.Errorf("a figure is not a finite number: %w", err)
	}
	encoded = append(encoded, '\n')
	for _, rung := range ladder.Rungs {
		encoded = append(encoded, rung.Hours.packed...)
	}
	return encoded, nil
}

func decodeLadder(encoded []byte) (ladder Ladder, ok bool) {
	line, packed, _ := bytes.Cut(encoded, []byte{'\n'})
	if json.Unmarshal(line, &ladder) != nil || len(ladder.Rungs) == 0 {
		return Ladder{}, false
	}
	for i := range ladder.Rungs {
		hours := &ladder.Rungs[i].Hours
		length := hours.Count * bytesPerHour
		if length < 0 || length > len(packed) {
			return Ladder{}, false
		}
		hours.packed, packed = packed[:length], packed[length:]
	}
	return ladder, true
}

func encodePolicy(policy sdk.Policy) []byte {
	encoded := make([]byte, 0, 8*(3+len(policy.PricesUSDPerMWh)))
	for _, part := range [][]float64{{policy.FirstKW, policy.StepKW, float64(policy.SignalStates)}, policy.PricesUSDPerMWh} {
		for _, x := range part {
			encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(x))
		}
	}
	return encoded
}

func decodePolicy(encoded []byte) (sdk.Policy, bool) {
	numbers := make([]float64, len(encoded)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64(encoded[8*i:]))
	}
	if len(numbers) < 4 || !(numbers[2] >= 1) || (len(numbers)-3)%int(numbers[2]) != 0 {
		return sdk.Policy{}, false
	}
	return sdk.Policy{FirstKW: numbers[0], StepKW: numbers[1], SignalStates: int(numbers[2]), PricesUSDPerMWh: numbers[3:]}, true
}
