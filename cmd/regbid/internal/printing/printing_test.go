package printing

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/store"
)

func TestHourlyRowsWeighByTimeAndWarnOfPartHours(t *testing.T) {
	at := func(minutes time.Duration) time.Time {
		return time.Date(2024, 7, 22, 0, 0, 0, 0, time.UTC).Add(minutes * time.Minute)
	}
	intervals := []marketdata.Interval{{Start: at(0), End: at(15), Value: 10}, {Start: at(15), End: at(90), Value: 30}}
	var out, warnings strings.Builder
	p := Printer{Out: &out, Err: &warnings, Format: CSV}
	err := p.Prices(store.SeriesInfo{Key: marketdata.SeriesKey{Location: "=A"}}, p.HourlyRows(intervals, time.Time{}, time.Time{}))
	const want = "start_utc,end_utc,value,coverage,location,generated\n" +
		"2024-07-22T00:00:00Z,2024-07-22T01:00:00Z,25,1,'=A,false\n2024-07-22T01:00:00Z,2024-07-22T02:00:00Z,30,0.5,'=A,false\n"
	if err != nil || out.String() != want || !strings.HasPrefix(warnings.String(), "warning: 1 hour only partly covered") {
		t.Errorf("got %q and %q (%v)", &out, &warnings, err)
	}
}

func TestWarningsAndAssumptionsAreShownInEveryFormat(t *testing.T) {
	audit := host.Audit{Warnings: []string{"Thin data."}, Assumptions: []string{"No delay."}}
	result := results.Result{
		Value: audit, Audit: audit, CSV: func(io.Writer) error { return nil },
		Brief: func(bool) host.Brief { return host.Brief{Assumptions: audit.Assumptions} },
	}
	for _, format := range []string{Table, JSON, CSV} {
		var out, errs strings.Builder
		err := Printer{Out: &out, Err: &errs, Format: format}.Result(result, false)
		if err != nil || !strings.HasPrefix(errs.String(), "warning: Thin data.\n") || strings.Count(out.String()+errs.String(), "No delay.") != 1 {
			t.Errorf("%s: got %q and %q (%v)", format, &out, &errs, err)
		}
	}
}
