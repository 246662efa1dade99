package web

import (
	"bytes"
	"context"
	"fmt"
	"mime"
	"net/http"
	"strconv"

	"github.com/danielgtaylor/huma/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/results"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// Runs has the oldest first.
type Runs struct {
	Runs []results.Listed `json:"runs"`
}

func (a *App) addRunsAPI(routes api) {
	db := a.config.Host.Store
	register(routes, routes.operation("GET /api/runs", "List the stored runs", Runs{}), func(ctx context.Context, _ *struct{}) (any, error) {
		listed, err := results.List(ctx, db)
		return Runs{listed}, err
	})
	type one struct {
		ID string `path:"run"`
	}
	kinds := []any{host.Ranking{}, host.DayPlan{}, host.Backtest{}, host.Varied{}, host.LoadForecast{}, host.Calibration{}, host.ResponseScore{}}
	register(routes, routes.operation("GET /api/runs/{run}", "Give a stored run's result", kinds...), func(ctx context.Context, in *one) (any, error) {
		run, err := a.storedRun(ctx, in.ID)
		if err != nil {
			return nil, err
		}
		result, err := results.Load(ctx, db, run)
		return result.Value, err
	})
	type two struct {
		First  string `path:"run"`
		Second string `path:"other"`
	}
	register(routes, routes.operation("GET /api/runs/{run}/diff/{other}", "Compare two runs", host.RunDiff{}), func(ctx context.Context, in *two) (any, error) {
		_, diff, err := a.compare(ctx, in.First, in.Second)
		return diff, err
	})
	a.offerDownload(routes, "report.html", "text/html", "Download a run's self-contained page", func(ctx context.Context, run store.Run) ([]byte, error) {
		return host.Report(ctx, db, run)
	})
	a.offerDownload(routes, "table.csv", "text/csv", "Download a run as its command's CSV", func(ctx context.Context, run store.Run) ([]byte, error) {
		result, err := results.Load(ctx, db, run)
		var table bytes.Buffer
		if err == nil {
			err = result.CSV(&table)
		}
		return table.Bytes(), err
	})
	a.offerDownload(routes, "scenario.toml", "text/plain", "Download a run's scenario", func(_ context.Context, run store.Run) ([]byte, error) {
		return []byte(run.Scenario), nil
	})
}

func (a *App) offerDownload(routes api, file, mediaType, summary string, content func(context.Context, store.Run) ([]byte, error)) {
	operation := routes.operation("GET /api/runs/{run}/"+file, summary)
	operation.Parameters = []*huma.Param{{Name: "run", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}}}
	operation.Responses["200"].Content = map[string]*huma.MediaType{mediaType: {}}
	routes.registerRaw(operation, func(w http.ResponseWriter, r *http.Request) error {
		run, err := a.storedRun(r.Context(), r.PathValue("run"))
		if err != nil {
			return err
		}
		data, err := content(r.Context(), run)
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": fmt.Sprintf("run-%d-%s", run.ID, file)}))
		_, _ = w.Write(data) // The client has gone.
		return nil
	})
}

func (a *App) storedRun(ctx context.Context, text string) (store.Run, error) {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return store.Run{}, refuse(http.StatusNotFound, "%q is not a run's number", text)
	}
	run, err := a.config.Host.Store.Run(ctx, id)
	if err != nil {
		return run, refuse(http.StatusNotFound, "%v", err)
	}
	return run, nil
}

func (a *App) compare(ctx context.Context, first, second string) (runs [2]store.Run, _ *host.RunDiff, err error) {
	for i, id := range []string{first, second} {
		if runs[i], err = a.storedRun(ctx, id); err != nil {
			return runs, nil, err
		}
	}
	diff, err := host.DiffRuns(ctx, a.config.Host.Store, runs[0], runs[1])
	return runs, diff, err
}
