package web

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/regbid/regbid/cmd/regbid/internal/fetching"
	"github.com/regbid/regbid/host"
)

const running, finished, failed, cancelled = "running", "finished", "failed", "cancelled"

// Job is work that goes on without its client. The list of jobs lasts as long as the server, and their runs for good.
type Job struct {
	ID      int       `json:"job"`
	Title   string    `json:"title"`
	Started time.Time `json:"started_utc"`
	State   string    `json:"state" enum:"running,finished,failed,cancelled"`
	Task    string    `json:"task,omitempty" doc:"What it is doing, of which done of total parts are done."`
	Done    int       `json:"done"`
	Total   int       `json:"total"`
	Notes   []string  `json:"notes,omitempty"`
	Error   string    `json:"error,omitempty"`
	Run     int64     `json:"run,omitempty" doc:"The stored result, once it has finished."`
	// Fetched is there for a download, which stores no run.
	Fetched *fetching.Output `json:"fetched,omitempty"`
	brief   host.Brief
}

type job struct {
	Job     // under the list's lock
	request request
	alone   string
	cancel  context.CancelFunc
	ended   chan struct{}
}

type jobList struct {
	ctx    context.Context
	cancel context.CancelFunc

	mu   sync.Mutex
	jobs []*job // oldest first
	last int
}

func newJobList() *jobList {
	l := new(jobList)
	l.ctx, l.cancel = context.WithCancel(context.Background())
	return l
}

// start hands the task's outcome to deliver, unless that is nil. A job keeps no result, as those are large and are in the store.
func (l *jobList) start(a *App, r request, t task, deliver func(any, error)) (Job, error) {
	const remembered = 50
	l.mu.Lock()
	defer l.mu.Unlock()
	busy := 0
	for _, other := range l.jobs {
		if other.State != running {
			continue
		}
		if busy++; reflect.DeepEqual(other.request, r) || t.alone != "" && t.alone == other.alone {
			return Job{}, refuse(http.StatusConflict, "job %d is already doing that; wait for it, or cancel it", other.ID)
		}
	}
	if busy >= maxJobs {
		return Job{}, refuse(http.StatusTooManyRequests, "%d jobs are running, which is the limit; wait for one, or cancel it", maxJobs)
	}
	if len(l.jobs) >= remembered {
		oldest := slices.IndexFunc(l.jobs, func(j *job) bool { return j.State != running })
		l.jobs = slices.Delete(l.jobs, oldest, oldest+1)
	}
	l.last++
	ctx, cancel := context.WithCancel(l.ctx)
	j := &job{Job{ID: l.last, Title: t.title, Started: time.Now().UTC().Truncate(time.Second), State: running}, r, t.alone, cancel, make(chan struct{})}
	l.jobs = append(l.jobs, j)
	go func() {
		defer close(j.ended)
		defer cancel()
		result, err := l.run(ctx, a, j, t)
		if l.end(ctx, j, result, err); deliver != nil {
			deliver(result, err)
		}
	}()
	return j.Job, nil
}

func (l *jobList) run(ctx context.Context, a *App, j *job, t task) (result any, err error) {
	const mostNotes = 20
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("regbid has a fault, which ended this job: %v", fault)
		}
	}()
	progress := func(task string, done, total int) {
		l.mu.Lock()
		defer l.mu.Unlock()
		j.Task, j.Done, j.Total = task, done, total
	}
	return withSession(a, progress, func(s *host.Session) (any, error) {
		return t.run(ctx, s, func(note string) {
			l.mu.Lock()
			defer l.mu.Unlock()
			j.Notes = append(slices.Clone(j.Notes[max(len(j.Notes)+1-mostNotes, 0):]), note)
		})
	})
}

func (l *jobList) end(ctx context.Context, j *job, result any, err error) {
	var stored struct{ Run int64 }
	if encoded, err := json.Marshal(result); err == nil {
		_ = json.Unmarshal(encoded, &stored) // A download has no run.
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if download, ok := result.(fetched); ok {
		j.Fetched, j.brief, j.Notes = &download.Output, download.brief, download.Notes
	}
	switch j.Task = ""; {
	case err == nil:
		j.State, j.Run, j.Done = finished, stored.Run, j.Total
	case ctx.Err() != nil:
		j.State = cancelled
	default:
		j.State, j.Error = failed, err.Error()
	}
}

// await runs a task as a job that ends if its client goes away.
func (l *jobList) await(ctx context.Context, a *App, r request, t task) (result any, err error) {
	delivered := make(chan struct{})
	started, refusal := l.start(a, r, t, func(outcome any, failure error) {
		result, err = outcome, failure
		close(delivered)
	})
	if refusal != nil {
		return nil, refusal
	}
	defer context.AfterFunc(ctx, func() { _, _ = l.stop(ctx, started.ID) })()
	<-delivered
	if ended, _ := l.get(started.ID); ended.State == cancelled {
		return nil, refuse(http.StatusConflict, "job %d was cancelled", started.ID)
	}
	return result, err
}

func (l *jobList) find(id int) (*job, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if i := slices.IndexFunc(l.jobs, func(j *job) bool { return j.ID == id }); i >= 0 {
		return l.jobs[i], nil
	}
	return nil, refuse(http.StatusNotFound, "there is no job %d; jobs are forgotten when the server stops, but their runs are stored", id)
}

func (l *jobList) get(id int) (Job, error) {
	j, err := l.find(id)
	if err != nil {
		return Job{}, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return j.Job, nil
}

// stop cancels a job, and waits a little for it to end.
func (l *jobList) stop(ctx context.Context, id int) (Job, error) {
	j, err := l.find(id)
	if err != nil {
		return Job{}, err
	}
	j.cancel()
	select {
	case <-j.ended:
	case <-ctx.Done():
	case <-time.After(5 * time.Second):
	}
	return l.get(id)
}

// list returns the jobs, the latest first.
func (l *jobList) list() []Job {
	l.mu.Lock()
	defer l.mu.Unlock()
	jobs := []Job{}
	for _, j := range slices.Backward(l.jobs) {
		jobs = append(jobs, j.Job)
	}
	return jobs
}

func (l *jobList) close() {
	l.cancel()
	l.mu.Lock()
	jobs := slices.Clone(l.jobs)
	l.mu.Unlock()
	for _, j := range jobs {
		<-j.ended
	}
}
