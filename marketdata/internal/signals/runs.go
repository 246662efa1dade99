package signals

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata/internal/table"
)

func (r Run) endMS(stepMS int64) int64 { return r.StartMS + int64(len(r.Values))*stepMS }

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
		if run.StartMS < last.endMS(s.StepMS) {
			if run.spare {
				continue
			}
			n, err := s.overlap(*last, run)
			if err != nil {
				return err
			}
			repeats.Rows, repeats.First = repeats.Rows+n, cmp.Or(repeats.First, timeText(run.StartMS))
			run.StartMS, run.Values = run.StartMS+int64(n)*s.StepMS, run.Values[n:]
		}
		switch {
		case len(run.Values) == 0:
		case run.StartMS == last.endMS(s.StepMS) && run.StartMS/hourMS == last.StartMS/hourMS:
			last.Values = append(last.Values, run.Values...)
		default:
			kept = append(kept, run)
		}
	}
	if s.Runs = kept; repeats.Rows > 0 {
		report.Skips = append(report.Skips, repeats)
	}
	return nil
}

// overlap counts the samples at the start of later that earlier holds too.
func (s *Signal) overlap(earlier, later Run) (int, error) {
	if lead := later.StartMS - earlier.StartMS; lead < 0 || lead%s.StepMS != 0 {
		return 0, fmt.Errorf("its samples are not evenly %v apart near %s: if its times only jitter, give the step with --step",
			duration(s.StepMS), timeText(later.StartMS))
	}
	shared := earlier.Values[(later.StartMS-earlier.StartMS)/s.StepMS:]
	n := min(len(shared), len(later.Values))
	for i := range n {
		if shared[i] != later.Values[i] {
			return 0, fmt.Errorf("it has two samples (%v and %v) for %s: delete the wrong one, or keep each signal in its own file",
				shared[i], later.Values[i], timeText(later.StartMS+int64(i)*s.StepMS))
		}
	}
	return n, nil
}

func timeText(unixMS int64) string { return time.UnixMilli(unixMS).UTC().Format(time.RFC3339Nano) }
