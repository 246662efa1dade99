package web

import (
	"context"
	"encoding/json"
	"net/http"
	"path"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/regbid/regbid/host"
)

// api registers operations, and describes them at /api/openapi.json.
type api struct {
	huma.API
	mux *http.ServeMux
}

func (a *App) addAPI(mux *http.ServeMux) {
	config := huma.DefaultConfig("regbid", a.config.Host.ProgramVersion)
	config.Info.Description = "Results are what the commands print with --format json. Objects may gain fields, and a figure that is not known is null."
	// huma's own pages load scripts from another host, and its hooks add a field to every result.
	config.OpenAPIPath, config.DocsPath, config.SchemasPath, config.CreateHooks = "/api/openapi", "", "", nil
	config.RejectUnknownQueryParameters, config.Transformers = true, []huma.Transformer{plainRefusal}
	config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	config.Security = []map[string][]string{{"token": {}}}
	schemas := huma.NewMapRegistry("#/components/schemas/", schemaName)
	schemas.RegisterTypeAlias(reflect.TypeFor[host.Figure](), reflect.TypeFor[*float64]())
	schemas.RegisterTypeAlias(reflect.TypeFor[json.Number](), reflect.TypeFor[float64]())
	config.Components.Schemas = schemas
	routes := api{humago.New(mux, config), mux}

	computes[RankRequest](a, routes, "/api/rank", "Rank an hour's bids, or give a day's best bids", host.Ranking{}, host.DayPlan{}, host.Varied{})
	computes[EvaluateRequest](a, routes, "/api/evaluate", "Give one bid in detail", host.Ranking{})
	computes[BacktestRequest](a, routes, "/api/backtest", "Run a backtest and wait for it, as a job that ends if the client goes away", host.Backtest{}, host.Varied{})
	computes[BaselineRequest](a, routes, "/api/baseline", "Forecast a meter's load", host.LoadForecast{})
	computes[CalibrateRequest](a, routes, "/api/calibrate", "Compare signal models with a recorded signal", host.Calibration{})
	a.addJobsAPI(routes)
	a.addRunsAPI(routes)
	a.addDataAPI(routes)
	a.addScenariosAPI(routes)

	for name, schema := range schemas.Map() {
		if !strings.HasSuffix(name, "Request") { // Results gain fields, and those of early releases lack some.
			schema.Required, schema.AdditionalProperties = nil, nil
		}
	}
}

// plainRefusal puts the faults that huma finds in a request into the detail, where the app's own are.
func plainRefusal(_ huma.Context, _ string, answer any) (any, error) {
	refusal, ok := answer.(*huma.ErrorModel)
	if !ok || len(refusal.Errors) == 0 {
		return answer, nil
	}
	var faults []string
	for _, fault := range refusal.Errors {
		faults = append(faults, strings.TrimPrefix(fault.Location, "body.")+": "+fault.Message)
	}
	return refuse(refusal.Status, "%s; send application/json, as /api/openapi.json describes", strings.Join(faults, "; ")), nil
}

// schemaName tells the host's many types of one name apart by their packages.
func schemaName(t reflect.Type, hint string) string {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	name, within := huma.DefaultSchemaNamer(t, hint), path.Base(t.PkgPath())
	if within == "." || within == "host" || within == "web" || within == "v2" {
		return name
	}
	return strings.ToUpper(within[:1]) + within[1:] + name
}

// operation describes a route such as "GET /api/runs", whose answer has the type of one of the examples.
func (routes api) operation(route, summary string, examples ...any) huma.Operation {
	method, address, _ := strings.Cut(route, " ")
	schema := new(huma.Schema)
	for _, example := range examples {
		schema.AnyOf = append(schema.AnyOf, routes.OpenAPI().Components.Schemas.Schema(reflect.TypeOf(example), true, ""))
	}
	if len(examples) == 1 {
		schema = schema.AnyOf[0]
	}
	return huma.Operation{
		OperationID: strings.ToLower(method) + strings.NewReplacer("/api/", "-", "/", "-", "{", "", "}", "", ".", "-").Replace(address),
		Method:      method, Path: address, Summary: summary, MaxBodyBytes: maxBodyBytes,
		Responses: map[string]*huma.Response{"200": {Description: "OK", Content: map[string]*huma.MediaType{"application/json": {Schema: schema}}}},
	}
}

// body is the input or the output of an operation that has only a body.
type body[T any] struct{ Body T }

func register[In any](routes api, operation huma.Operation, answer func(context.Context, *In) (any, error)) {
	huma.Register(routes, operation, func(ctx context.Context, in *In) (*body[any], error) {
		result, err := answer(ctx, in)
		if err != nil {
			return nil, asProblem(err)
		}
		return &body[any]{result}, nil
	})
}

// registerRaw is for an operation that reads or writes a file.
func (routes api) registerRaw(operation huma.Operation, answer handler) {
	routes.OpenAPI().AddOperation(&operation)
	routes.mux.Handle(operation.Method+" "+operation.Path, answer)
}

func computes[R request](a *App, routes api, address, summary string, examples ...any) {
	register(routes, routes.operation("POST "+address, summary, examples...), func(ctx context.Context, in *body[R]) (any, error) {
		return a.answer(ctx, in.Body)
	})
}
