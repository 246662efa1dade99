package importing

import (
	"errors"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/store"
)

const madeUpMeter = "time,usage\n2024-07-22 00:00,10\n2024-07-22 01:00,20\n2024-07-22 02:00,30\n2024-07-22 05:00,40\n2024-07-22 06:00,50\n"

func names(fields []Field) (all []string) {
	for _, f := range fields {
		all = append(all, f.Name)
	}
	return all
}

func TestARefusedFileAsksForWhatThenLetsItIn(t *testing.T) {
	db, err := store.Open(filepath.Join(t.TempDir(), "a.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	given := url.Values{"meter": {"hq"}}
	send := func() (Summary, error) { return File(t.Context(), db, "a.csv", strings.NewReader(madeUpMeter), given) }
	if _, err = send(); err == nil || !slices.Equal(names(Asked(err)), []string{"unit", "zone"}) {
		t.Fatalf("the refusal should ask for a unit and a zone: %v", err)
	}
	given = url.Values{"meter": {"hq"}, "unit": {"kW"}, "zone": {"UTC"}, "stamps": {"begin"}, "dry-run": {"on"}}
	for _, step := range []struct{ status, thenWithout string }{{DryRun, "dry-run"}, {Stored, "zone"}, {Unchanged, ""}} {
		if summary, err := send(); err != nil || summary.Status != step.status {
			t.Fatalf("%v gave %+v (%v), want %s", given, summary, err, step.status)
		}
		given.Del(step.thenWithout)
	}
	held, err := coverage.OfStore(t.Context(), db, coverage.Filter{})
	if all := held.All(); err != nil || len(all) != 1 || all[0].Missing() != 2*time.Hour || *all[0].TotalKWh != 150 {
		t.Errorf("the store holds %+v (%v), want 150 kWh and a gap of 2 h", all, err)
	}
}

func TestAskedTellsFlagsWithACommonStartApart(t *testing.T) {
	got := names(Asked(errors.New("add --date-order mdy or --date-order dmy (or --location-column), not --format; check --date.")))
	if want := []string{"date-order", "location-column", "date"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
