package main

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/regbid/regbid/store"
)

const samplesPerDay = 43200

// writeSignalFile generates a 2-second signal in PJM's layout, or else as time and value.
func writeSignalFile(t testing.TB, days int, columnPerDay bool) string {
	path := filepath.Join(t.TempDir(), "signal.csv")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	w := bufio.NewWriter(file)
	defer w.Flush()
	at := func(n int) time.Time { return time.Date(2021, 1, 1, 0, 0, 2*n, 0, time.UTC) }
	sample := func(n int) string { return strconv.FormatFloat(math.Sin(float64(n)/97), 'f', 9, 64) }
	if !columnPerDay {
		w.WriteString("time,signal\n")
		for n := range days * samplesPerDay {
			w.WriteString(at(n).Format(time.DateTime) + "," + sample(n) + "\n")
		}
		return path
	}
	for day := range days {
		w.WriteString(at(day * samplesPerDay).Format(",1/2/2006"))
	}
	for n := range samplesPerDay {
		w.WriteString(at(n).Format("\n15:04:05"))
		for day := range days {
			w.WriteString("," + sample(day*samplesPerDay+n))
		}
	}
	w.WriteString("\n")
	return path
}

// importProcess runs the test binary as regbid, which TestMain has put on the path.
func importProcess(db, name, file string) *exec.Cmd {
	return exec.Command("regbid", "import", "--db", db, "--signal", name, "--zone", "EST", file)
}

func storedSamples(t *testing.T, path string) map[string]int {
	db, err := store.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	names, err := db.SignalNames(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	samples := map[string]int{}
	for _, name := range names {
		segments, err := db.SignalSegments(t.Context(), name, time.Time{}, time.Time{})
		if err != nil {
			t.Fatal(err)
		}
		for _, segment := range segments {
			samples[name] += len(segment.Values)
		}
	}
	return samples
}

func TestImportsAtOnceAllSucceed(t *testing.T) {
	t.Parallel()
	file, db := writeSignalFile(t, 2, true), filepath.Join(t.TempDir(), "new.db")
	var group errgroup.Group
	for _, name := range []string{"a", "b", "b"} {
		group.Go(func() error {
			if output, err := importProcess(db, name, file).CombinedOutput(); err != nil {
				return fmt.Errorf("%w: %s", err, output)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	if got := storedSamples(t, db); got["a"] != 2*samplesPerDay || got["b"] != 2*samplesPerDay {
		t.Errorf("stored %v", got)
	}
}

func TestAKilledImportStoresAllOrNothing(t *testing.T) {
	t.Parallel()
	const days = 20
	file, db := writeSignalFile(t, days, true), filepath.Join(t.TempDir(), "new.db")
	process := importProcess(db, "a", file)
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	done := make(chan error, 1)
	go func() { done <- process.Wait() }()
	// A log of a megabyte shows that the transaction is under way.
	for len(done) == 0 {
		if log, err := os.Stat(db + "-wal"); err == nil && log.Size() > 1<<20 {
			process.Process.Kill()
			break
		}
		time.Sleep(200 * time.Microsecond)
	}
	<-done
	if got := storedSamples(t, db)["a"]; got != 0 && got != days*samplesPerDay {
		t.Fatalf("%d of %d samples are stored", got, days*samplesPerDay)
	}
	if output, err := importProcess(db, "a", file).CombinedOutput(); err != nil || storedSamples(t, db)["a"] != days*samplesPerDay {
		t.Errorf("importing again gave %v: %s", err, output)
	}
}

// BenchmarkImportSignal compares a whole import process with only reading the
// file through encoding/csv and ParseFloat.
func BenchmarkImportSignal(b *testing.B) {
	for _, layout := range []string{"column-a-day", "time-and-value"} {
		var monthSeconds, monthCPU float64
		for _, days := range []int{31, 310} {
			b.Run(fmt.Sprint(layout, "/", days, "-days"), func(b *testing.B) {
				file := writeSignalFile(b, days, layout == "column-a-day")
				var reading, importing, cpu time.Duration
				var peakMB float64
				for b.Loop() {
					start := time.Now()
					readWithStandardLibrary(b, file)
					reading += time.Since(start)
					start = time.Now()
					process := importProcess(filepath.Join(b.TempDir(), "new.db"), "a", file)
					if output, err := process.CombinedOutput(); err != nil {
						b.Fatalf("%v: %s", err, output)
					}
					importing, peakMB = importing+time.Since(start), max(peakMB, peakMemoryMB(process.ProcessState))
					cpu += process.ProcessState.UserTime() + process.ProcessState.SystemTime()
				}
				seconds, cpuSeconds := importing.Seconds()/float64(b.N), cpu.Seconds()/float64(b.N)
				if days == 31 {
					monthSeconds, monthCPU = seconds, cpuSeconds
				} else if monthSeconds > 0 {
					b.ReportMetric(seconds/monthSeconds, "x-month")
					b.ReportMetric(cpuSeconds/monthCPU, "x-month-cpu")
				}
				b.ReportMetric(seconds*1e9, "ns/op")
				b.ReportMetric(importing.Seconds()/reading.Seconds(), "x-reading")
				b.ReportMetric(cpuSeconds, "cpu-s")
				b.ReportMetric(peakMB, "peak-MB")
			})
		}
	}
}

func readWithStandardLibrary(b *testing.B, path string) {
	file, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	records := csv.NewReader(bufio.NewReaderSize(file, 64<<10))
	records.ReuseRecord = true
	for header := true; ; header = false {
		record, err := records.Read()
		if err == io.EOF {
			return
		}
		for i := 1; err == nil && !header && i < len(record); i++ {
			_, err = strconv.ParseFloat(record[i], 64)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
