package web

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/regbid/regbid/cmd/regbid/internal/coverage"
	"github.com/regbid/regbid/cmd/regbid/internal/encode"
	"github.com/regbid/regbid/cmd/regbid/internal/fetching"
	"github.com/regbid/regbid/cmd/regbid/internal/importing"
	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/store"
)

// Imported has the one file of an upload.
type Imported struct {
	DryRun bool                `json:"dry_run"`
	Files  []importing.Summary `json:"files"`
}

// Imports has the oldest first.
type Imports struct {
	Imports []coverage.Source `json:"imports"`
}

func (a *App) addDataAPI(routes api) {
	db := a.config.Host.Store
	computes[GenerateRequest](a, routes, "/api/generate", "Store made-up prices and signal", host.GeneratedData{})
	computes[FetchRequest](a, routes, "/api/fetch", "Download an ISO's prices with the server's keys, and wait for them", fetching.Output{})
	register(routes, routes.operation("GET /api/data", "Give what the store covers, and its gaps", coverage.Contents{}), func(ctx context.Context, _ *struct{}) (any, error) {
		return coverage.OfStore(ctx, db, coverage.Filter{})
	})
	imports := func(ctx context.Context, _ *struct{}) (any, error) {
		sources, err := db.ListImports(ctx)
		return Imports{coverage.Sources(sources)}, err
	}
	register(routes, routes.operation("GET /api/imports", "List the imports", Imports{}), imports)
	type one struct {
		ID int64 `path:"import"`
	}
	register(routes, routes.operation("DELETE /api/imports/{import}", "Undo an import, and list the others", Imports{}), func(ctx context.Context, in *one) (any, error) {
		if _, err := db.RemoveImports(ctx, in.ID); err != nil {
			return nil, err
		}
		return imports(ctx, nil)
	})
	routes.registerRaw(importOperation(routes), func(w http.ResponseWriter, r *http.Request) error {
		summary, err := a.importUpload(w, r)
		if err != nil {
			return err
		}
		request, _ := importing.ParseRequest(importOptions(r)) // The import has checked it.
		w.Header().Set("Content-Type", "application/json")
		return encode.JSON(w, Imported{request.DryRun, []importing.Summary{summary}})
	})
}

func importOperation(routes api) huma.Operation {
	operation := routes.operation("POST /api/import", "Import the file that is the request's body", Imported{})
	operation.Description = "The parameters are the flags of `regbid import`. A refusal's `asks` names those that would let the file in."
	operation.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{"application/octet-stream": {}}}
	operation.Parameters = []*huma.Param{{Name: "file", In: "query", Required: true, Description: "the file's name", Schema: &huma.Schema{Type: huma.TypeString}}}
	for _, field := range importing.Fields() {
		schema := map[importing.FieldType]*huma.Schema{
			importing.Text: {Type: huma.TypeString}, importing.Number: {Type: huma.TypeNumber}, importing.Switch: {Type: huma.TypeBoolean},
			importing.List: {Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeString}},
		}[field.Type]
		operation.Parameters = append(operation.Parameters, &huma.Param{Name: field.Name, In: "query", Description: field.Usage, Schema: schema})
	}
	return operation
}

func importOptions(r *http.Request) url.Values {
	options := r.URL.Query()
	options.Del("file")
	return options
}

// checkImportQuery refuses an option that would otherwise be passed over, and so change how the file is read.
func checkImportQuery(query string) error {
	options, err := url.ParseQuery(query)
	if err != nil {
		return fmt.Errorf("the query cannot be read: %w", err)
	}
	fields := append(importing.Fields(), importing.Field{Name: "file"})
	for name, values := range options {
		switch i := slices.IndexFunc(fields, func(f importing.Field) bool { return f.Name == name }); {
		case i < 0:
			return fmt.Errorf("%q is no option of an import; /api/openapi.json lists them", name)
		case len(values) > 1 && fields[i].Type != importing.List:
			return fmt.Errorf("--%s is given %d times; give it once", name, len(values))
		case fields[i].Type == importing.Switch && !slices.Contains([]string{"true", "false", "1", "0", "on"}, strings.ToLower(values[0])):
			return fmt.Errorf("--%s is %q, but must be true or false", name, values[0])
		}
	}
	if name := options.Get("file"); name == "" || len(name) > 255 {
		return fmt.Errorf("name the file in up to 255 bytes, as in /api/import?file=prices.csv")
	}
	return nil
}

// importUpload stores a request's body. The file's name is only a label: nothing is written under it.
func (a *App) importUpload(w http.ResponseWriter, r *http.Request) (_ importing.Summary, err error) {
	defer func() {
		if err != nil {
			problem := asProblem(err)
			for _, field := range importing.Asked(err) {
				problem.Asks = append(problem.Asks, field.Name)
			}
			err = problem
		}
	}()
	if err := checkImportQuery(r.URL.RawQuery); err != nil {
		return importing.Summary{}, err
	}
	if r.ContentLength > a.uploadBytes {
		return importing.Summary{}, errTooLarge(a.uploadBytes)
	}
	if strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/") {
		return importing.Summary{}, refuse(http.StatusUnsupportedMediaType, "send the file itself as the body, and not a form")
	}
	release, err := a.uploads.take("uploads")
	if err != nil {
		return importing.Summary{}, err
	}
	defer release()
	// The whole file comes first, so that one which is cut short cannot pass for a shorter one.
	file, err := os.CreateTemp("", "regbid-upload-")
	if err != nil {
		return importing.Summary{}, err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Now().Add(uploadPatience)) // Only a test's recorder has none.
	if _, err := io.Copy(file, http.MaxBytesReader(w, r.Body, a.uploadBytes)); err != nil {
		return importing.Summary{}, fmt.Errorf("the upload did not arrive whole, so nothing was stored: %w", err)
	}
	_ = control.SetReadDeadline(time.Time{})
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return importing.Summary{}, err
	}
	return importing.File(r.Context(), a.config.Host.Store, r.URL.Query().Get("file"), file, importOptions(r))
}

// mixingWarnings tells of made-up series that may be used beside real ones.
func (a *App) mixingWarnings(ctx context.Context) []string {
	sources, _ := a.config.Host.Store.ListImports(ctx) // It is only for a warning.
	i := slices.IndexFunc(sources, func(s store.Source) bool { return s.Generated })
	if i < 0 || !slices.ContainsFunc(sources, func(s store.Source) bool { return !s.Generated }) {
		return nil
	}
	return []string{fmt.Sprintf("The store also holds generated data, which results may mix with real data. Remove import %d.", sources[i].ID)}
}
