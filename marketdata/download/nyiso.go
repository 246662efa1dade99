package download

import (
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const nyisoFiles = "https://mis.nyiso.com/public/csv/"

// nyiso is the public files of its market information system.
func nyiso(r *run) ([]product, error) {
	r.client.name, r.client.emptyIs404 = "NYISO", true
	zones := []string{"CAPITL", "CENTRL", "DUNWOD", "GENESE", "HUD VL", "LONGIL", "MHK VL", "MILLWD", "N.Y.C.", "NORTH", "WEST"}
	level := "_zone"
	if r.Location != "" && !isNYISOZone(r.Location, zones) && r.Series != regulation {
		level = "_gen"
		r.note("%s is looked for among the generators' nodes, as it is none of the zones %s.", r.Location, listed(zones))
	}
	dayAhead := energyAt(marketdata.DayAhead, r.Location, 0, r.nyisoRoutes("damlbmp", level, time.Hour)...)
	realTime := energyAt(marketdata.RealTime, r.Location, 2*day, r.nyisoRoutes("rtlbmp", level, time.Hour)...)
	if r.Location == "" {
		dayAhead.places, realTime.places = zones, zones
	}
	return []product{
		dayAhead, realTime,
		capacityAt(marketdata.DayAhead, "", 0, r.nyisoRoutes("damasp", "", time.Hour)...),
		capacityAt(marketdata.RealTime, "", 2*day, r.nyisoRoutes("rtasp", "", 0)...),
	}, nil
}

// isNYISOZone knows the load zones and the four neighbours, by name or PTID.
func isNYISOZone(location string, zones []string) bool {
	name, number := splitNumber(strings.ToUpper(location))
	return slices.Contains(zones, name) || slices.Contains([]string{"H Q", "NPX", "O H", "PJM"}, name) ||
		len(number) == 5 && (number >= "61752" && number <= "61762" || number >= "61844" && number <= "61847")
}

// nyisoRoutes takes the last week from daily files and older days from monthly ones, and each from the other form where its own fails.
func (r *run) nyisoRoutes(report, level string, step time.Duration) []route {
	daily := r.single(step, func(chunk span) string {
		return nyisoFiles + report + "/" + chunk.Start.Format("20060102") + report + level + ".csv"
	})
	monthly := r.single(step, func(chunk span) string {
		return nyisoFiles + report + "/" + chunk.Start.Format("200601") + "01" + report + level + "_csv.zip"
	})
	week, over := r.daysAgo(7), midnight(r.now.Add(-time.Hour))
	return []route{
		{serves: until(week), cut: byUnits(nextMonth), get: monthly},
		{serves: until(week), cut: byDays(1), get: daily, mostEmpty: 31},
		{serves: between(week, over), cut: byDays(1), get: daily},
		{serves: between(week, over), cut: byUnits(nextMonth), get: monthly},
		// The real-time file of a day that is not over still changes.
		{serves: since(over), cut: byDays(1), get: daily, preliminary: strings.HasPrefix(report, "rt")},
	}
}
