package prices

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// hourColumns returns the values of a table with a row a day and a column for
// each hour ending, named as in "HE 1", "Hour 1", "01:00" or "1". It returns nil for any other table.
func hourColumns(p page) ([]value, error) {
	var values []value
	for column, key := range p.Keys {
		for _, prefix := range []string{"hourending", "hour", "he", "hr", "h"} {
			key = strings.TrimPrefix(key, prefix)
		}
		if strings.Contains(p.Cell(column), ":") {
			key = strings.TrimSuffix(key, "00")
		}
		key, repeated := strings.CutSuffix(key, "x")
		ending, err := strconv.Atoi(key)
		if err != nil || ending < 1 || ending > 25 {
			continue
		}
		v := value{column: column, series: p.options.Series, hour: hourOfDay{int64(ending), repeated || strings.HasSuffix(p.Cell(column), "*")}}
		if v.hour.repeated {
			v.applies = func(row table.Row) bool { return !table.IsMissing(row.Cell(column)) }
		}
		values = append(values, v)
	}
	for ending := range int64(24) {
		if !slices.ContainsFunc(values, func(v value) bool { return v.hour == hourOfDay{ending: ending + 1} }) {
			return nil, nil
		}
	}
	if slices.ContainsFunc(values, func(v value) bool { return v.hour.ending == 25 }) {
		return nil, errors.New("its hour 25 could be autumn's repeated hour, or the last of that day: " +
			"name the column of the repeated hour 2X, and the others from 1 to 24")
	}
	return values, nil
}
