package signals

import (
	"slices"
	"testing"

	"github.com/regbid/regbid/marketdata/internal/table"
)

func TestRunsInTheTemporaryFileAreJoinedLikeThoseInMemory(t *testing.T) {
	ramp := make([]float64, 200)
	for i := range ramp {
		ramp[i] = float64(i) / 200
	}
	s := &Signal{StepMS: 2000, keeper: keeper{room: 60}}
	defer s.Close()
	for _, part := range [][2]int{{100, 150}, {150, 200}, {0, 50}, {40, 100}} {
		run, err := s.keep(Run{StartMS: int64(part[0]) * s.StepMS}, ramp[part[0]:part[1]])
		if err != nil {
			t.Fatal(err)
		}
		s.Runs = append(s.Runs, run)
	}
	var report table.Report
	if err := s.tidy(&report); err != nil || s.scratch == nil || len(s.Runs) != 1 || report.Skips[0].Rows != 10 {
		t.Fatalf("got %d runs and %v (%v)", len(s.Runs), report, err)
	}
	if got, err := s.Values(s.Runs[0]); !slices.Equal(got, ramp) {
		t.Errorf("got %v (%v)", got, err)
	}
}
