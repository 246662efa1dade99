package web

import (
	"context"
	"errors"
)

// JobRequest has just one of its fields.
type JobRequest struct {
	Rank     *RankRequest     `json:"rank,omitempty"`
	Backtest *BacktestRequest `json:"backtest,omitempty"`
	Fetch    *FetchRequest    `json:"fetch,omitempty"`
}

func (r JobRequest) only() (request, error) {
	switch {
	case r.Rank != nil && r.Backtest == nil && r.Fetch == nil:
		return *r.Rank, nil
	case r.Backtest != nil && r.Rank == nil && r.Fetch == nil:
		return *r.Backtest, nil
	case r.Fetch != nil && r.Rank == nil && r.Backtest == nil:
		return *r.Fetch, nil
	}
	return nil, errors.New("give just one of rank, backtest and fetch")
}

// Jobs has the latest first.
type Jobs struct {
	Jobs []Job `json:"jobs"`
}

func (a *App) addJobsAPI(routes api) {
	type named struct {
		ID int `path:"job"`
	}
	start := func(r request) (Job, error) {
		t, err := r.task(a)
		if err != nil {
			return Job{}, err
		}
		return a.jobs.start(a, r, t, nil)
	}
	register(routes, routes.operation("POST /api/jobs", "Start a job, and do not wait for it", Job{}), func(_ context.Context, in *body[JobRequest]) (any, error) {
		r, err := in.Body.only()
		if err != nil {
			return nil, err
		}
		return start(r)
	})
	register(routes, routes.operation("POST /api/jobs/{job}/again", "Start a job's request again, as a new job", Job{}), func(_ context.Context, in *named) (any, error) {
		earlier, err := a.jobs.find(in.ID)
		if err != nil {
			return nil, err
		}
		return start(earlier.request)
	})
	register(routes, routes.operation("GET /api/jobs", "List the jobs", Jobs{}), func(context.Context, *struct{}) (any, error) {
		return Jobs{a.jobs.list()}, nil
	})
	register(routes, routes.operation("GET /api/jobs/{job}", "Give a job's progress", Job{}), func(_ context.Context, in *named) (any, error) {
		return a.jobs.get(in.ID)
	})
	register(routes, routes.operation("DELETE /api/jobs/{job}", "Cancel a job; the same backtest goes on from what it has stored", Job{}),
		func(ctx context.Context, in *named) (any, error) { return a.jobs.stop(ctx, in.ID) })
}
