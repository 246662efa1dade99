package marketdata

import (
	"context"
	"fmt"
	"os"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// ReadNumbers reads a small table of the user's own, as CSV or xlsx and however
// it was saved, and returns its rows with a number for each of the columns.
// A header may name the columns in any order, in any letter case and with a
// unit; without one they must be the only columns, in order. "45%" is 0.45.
func ReadNumbers(path string, columns []string) ([][]float64, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is a folder or a device: name a CSV or xlsx file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, release, err := seekable(context.Background(), file)
	if err != nil {
		return nil, err
	}
	defer release()
	rows, err := table.ReadNumbers(context.Background(), path, content, columns)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return rows, nil
}
