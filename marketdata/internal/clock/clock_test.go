package clock

import (
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestStampsAgreeWithTheTimePackage(t *testing.T) {
	layouts := []string{time.RFC3339, time.DateTime, "1/2/2006 3:04:05 PM", "01/02/06 15:04:05 -0700", "02.01.2006 15:04:05",
		"2-Jan-2006 15:04:05.000", "Monday, January 2, 2006 3:04:05pm MST", "20060102150405"}
	rapid.Check(t, func(t *rapid.T) {
		want := time.Unix(rapid.Int64Range(1e9, 2e9).Draw(t, "time"), 0).In(Central())
		text := want.Format(rapid.SampledFrom(layouts).Draw(t, "layout"))
		stamp, err := new(Parser).Parse(text)
		_, offset := want.Zone()
		if err != nil || stamp.Wall() != want.Unix()+int64(offset) || stamp.HasOffset && stamp.Offset != offset {
			t.Fatalf("%q gave %+v (%v)", text, stamp, err)
		}
	})
}

func TestEveryInstantOfTwoYearsIsFoundFromItsWallTime(t *testing.T) {
	local := Local{Zone: Eastern()}
	repeated := 0
	for at := time.Date(2023, 1, 1, 0, 0, 0, 0, time.UTC); at.Year() < 2025; at = at.Add(30 * time.Minute) {
		first, last, n := local.Instants(at.Unix() + Offset(at.Unix(), local.Zone))
		if n == 0 || at.Unix() != first && at.Unix() != last {
			t.Fatalf("%v gave %d and %d", at, first, last)
		}
		repeated += n - 1
	}
	if repeated != 2*4 {
		t.Errorf("%d half hours have a twin, want four a year", repeated)
	}
}

func TestSerialNumbersOf1904(t *testing.T) {
	stamp, err := (&Parser{Epoch1904: true}).Parse("44033.5")
	if got := time.UnixMilli(stamp.WallMS).UTC().Format(time.DateTime); got != "2024-07-22 12:00:00" {
		t.Errorf("got %s (%v)", got, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"7/22/2024 3:00:00 PM", "2024-07-22T15:00:00.5-04:00", "22-Jul-24", "45495.625", "24:00", "0.5"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		stamp, err := new(Parser).Parse(text)
		if err == nil && (stamp.WallMS < 0 || !stamp.HasDate && stamp.WallMS > DayMS || time.UnixMilli(stamp.WallMS).Year() > 2105) {
			t.Errorf("%q gave %+v", text, stamp)
		}
	})
}
