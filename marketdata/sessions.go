package marketdata

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/regbid/regbid/marketdata/internal/sessions"
)

// ReadSessions reads a log of vehicles' charging sessions: ACN-Data's JSON, or a CSV file or workbook with
// columns for arrival, departure and energy. A row is the arrival and the departure, in seconds since 1970 on the
// site's wall clock, and the kWh. Rows are in order of arrival, and nothing else of the file is kept.
//
// A time that has an offset is put on the clock that its record's timezone names, or else on zone's; with a nil
// zone it stays on its own. Other times are taken as they stand. The notes say what was assumed or left out.
func ReadSessions(path string, zone *time.Location) (rows [][]float64, notes []string, err error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, nil, fmt.Errorf("%s is a folder or a device: name a JSON, CSV or xlsx file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	content, release, err := seekable(context.Background(), file)
	if err != nil {
		return nil, nil, err
	}
	defer release()
	if rows, notes, err = sessions.Read(context.Background(), path, content, zone); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return rows, notes, nil
}
