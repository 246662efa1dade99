package signals

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

// tidy sorts the runs, joins those that follow one another within an hour,
// drops samples that are given twice, and refuses those that disagree.
func (s *Signal) tidy(report *table.Report) error {
	slices.SortStableFunc(s.Runs, func(a, b Run) int {
		if a.StartMS == b.StartMS && a.spare != b.spare {
			if a.spare {
				return 1
			}
			return -1
		}
		return cmp.Compare(a.StartMS, b.StartMS)
	})
	repeats := table.Skip{Reason: "the same time and sample as another row"}
	kept := s.Runs[:1]
	for _, run := range s.Runs[1:] {
		last := &kept[len(kept)-1]
		if run.StartMS < last.EndMS(s.StepMS) {
			if run.spare {
				report.Add(table.Report{Skips: []table.Skip{
					{Reason: "a closing midnight, where the next day has its own sample", Rows: 1, First: timeText(run.StartMS)}}})
				continue
			}
			repeats.First = cmp.Or(repeats.First, timeText(run.StartMS))
			n, err := s.dropOverlap(*last, &run)
			if repeats.Rows += n; err != nil {
				return err
			}
		}
		switch {
		case run.Count == 0:
		case run.StartMS == last.EndMS(s.StepMS) && run.StartMS/hourMS == last.StartMS/hourMS:
			if err := s.join(last, run); err != nil {
				return err
			}
		default:
			kept = append(kept, run)
		}
	}
	if s.Runs = kept; repeats.Rows > 0 {
		report.Skips = append(report.Skips, repeats)
	}
	return nil
}

func (s *Signal) valuesOfBoth(earlier, later Run) (first, second []float64, err error) {
	if first, err = s.Values(earlier); err == nil {
		second, err = s.Values(later)
	}
	return first, second, err
}

func (s *Signal) join(earlier *Run, later Run) error {
	first, second, err := s.valuesOfBoth(*earlier, later)
	earlier.values, earlier.Count = append(first, second...), earlier.Count+later.Count
	return err
}

// dropOverlap takes from the start of later the samples that earlier holds too, and counts them.
func (s *Signal) dropOverlap(earlier Run, later *Run) (int, error) {
	lead := later.StartMS - earlier.StartMS
	if lead < 0 || lead%s.StepMS != 0 {
		return 0, fmt.Errorf("its samples are not evenly %v apart near %s: if its times only jitter, by up to half a step, "+
			"give the step with --step; otherwise correct them, or keep only the column of samples and add --date",
			duration(s.StepMS), timeText(later.StartMS))
	}
	first, second, err := s.valuesOfBoth(earlier, *later)
	if err != nil {
		return 0, err
	}
	first = first[lead/s.StepMS:]
	n := min(len(first), len(second))
	for i := range n {
		if first[i] != second[i] {
			return 0, fmt.Errorf("it has two samples (%v and %v) for %s: delete the wrong one, or keep each signal in its own file",
				first[i], second[i], timeText(later.StartMS+int64(i)*s.StepMS))
		}
	}
	later.StartMS, later.Count, later.values = later.StartMS+int64(n)*s.StepMS, later.Count-n, second[n:]
	return n, nil
}

func timeText(unixMS int64) string { return time.UnixMilli(unixMS).UTC().Format(time.RFC3339Nano) }
