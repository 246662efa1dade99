package utility

import (
	"context"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/regbid/regbid/sdk"
)

type keys = map[string]any

func tabulate(component sdk.Component, given keys) (sdk.Curve, error) {
	settings, err := sdk.Resolve(component.Settings, given)
	if err != nil {
		return sdk.Curve{}, err
	}
	distribution, err := component.NewUtility(context.Background(), sdk.Config{Settings: settings})
	if err != nil {
		return sdk.Curve{}, err
	}
	return sdk.Tabulate(context.Background(), distribution)
}

// The oracle is quadrature of gonum's densities, cut to [0, 200].
func TestCurvesMatchTheirDensities(t *testing.T) {
	steps := func(price float64) float64 {
		if price < 50 {
			return 0.6 / 50
		}
		return 0.4 / 150
	}
	for _, c := range []struct {
		component sdk.Component
		given     keys
		density   func(float64) float64
	}{
		{uniform(), keys{}, distuv.Uniform{Max: 200}.Prob},
		{triangular(), keys{}, distuv.NewTriangle(0, 200, 100, nil).Prob},
		{triangular(), keys{"mode_usd_per_mwh": 0}, distuv.NewTriangle(0, 200, 0, nil).Prob},
		{triangular(), keys{"mode_usd_per_mwh": 200}, distuv.NewTriangle(0, 200, 200, nil).Prob},
		{normal(), keys{}, distuv.Normal{Mu: 100, Sigma: 40}.Prob},
		{normal(), keys{"mean_usd_per_mwh": 20, "deviation_usd_per_mwh": 15}, distuv.Normal{Mu: 20, Sigma: 15}.Prob},
		{normal(), keys{"mean_usd_per_mwh": 0, "deviation_usd_per_mwh": 1e9}, distuv.Uniform{Max: 200}.Prob},
		{exponential(), keys{}, distuv.Exponential{Rate: 0.01}.Prob},
		{exponential(), keys{"mean_usd_per_mwh": 1e9}, distuv.Exponential{Rate: 1e-9}.Prob},
		{empirical(), keys{"table": [][]float64{{50, 0.4}}}, steps},
		{empirical(), keys{"table": [][]float64{{300, 0}, {200, 0}, {50, 0.4}, {0, 1}}}, steps},
	} {
		c.given["max_usd_per_mwh"] = 200
		curve, err := tabulate(c.component, c.given)
		if err != nil {
			t.Fatalf("%s %v: %v", c.component.Name, c.given, err)
		}
		above := func(price float64, f func(float64) float64) (sum float64) {
			for ; price < 200; price += 10 {
				sum += quad.Fixed(f, price, price+10, 12, nil, 0)
			}
			return sum
		}
		for price := 0.0; price <= 200; price += 10 {
			wantShare := above(price, c.density) / above(0, c.density)
			wantValue := above(price, func(x float64) float64 { return x * c.density(x) }) / above(0, c.density)
			if share, value := curve.At(price); !(math.Abs(share-wantShare) < 1e-9 && math.Abs(value-wantValue) < 1e-7) {
				t.Errorf("%s %v at %g: share %v and value %v, want %v and %v",
					c.component.Name, c.given, price, share, value, wantShare, wantValue)
			}
		}
	}
}

func TestExtremeShapesKeepTheContract(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		highest := math.Pow(10, rapid.Float64Range(-6, 9).Draw(t, "log max"))
		position := highest * rapid.Float64Range(0, 1).Draw(t, "position")
		spread := math.Pow(10, rapid.OneOf(rapid.Float64Range(-300, 9), rapid.Float64Range(-9, 9)).Draw(t, "log spread"))
		for i, given := range []keys{
			{"mode_usd_per_mwh": position},
			{"mean_usd_per_mwh": position, "deviation_usd_per_mwh": spread},
			{"mean_usd_per_mwh": spread},
		} {
			given["max_usd_per_mwh"] = highest
			if _, err := tabulate([]sdk.Component{triangular(), normal(), exponential()}[i], given); err != nil {
				t.Fatalf("%v: %v", given, err)
			}
		}
	})
}

func TestBadSettingsNameTheirRemedy(t *testing.T) {
	type rows = [][]float64
	for _, c := range []struct {
		component sdk.Component
		given     keys
		want      string
	}{
		{triangular(), keys{"max_usd_per_mwh": 100, "mode_usd_per_mwh": 101}, "at most max_usd_per_mwh"},
		{normal(), keys{"max_usd_per_mwh": 100, "deviation_usd_per_mwh": 0}, "above 0"},
		{empirical(), keys{"table": rows{{0, 100}, {50, 0}}}, "write 40 % as 0.4"},
		{empirical(), keys{"table": rows{{-5, 1}, {50, 0}}}, "price -5 in row 1"},
		{empirical(), keys{"table": rows{{10, 0.2}, {50, 0.9}}}, "rises from 0.2 in row 1 to 0.9 in row 2"},
		{empirical(), keys{"table": rows{{10, 0.5}, {90, 0}, {10, 0.4}}}, "rows 1 and 3"},
		{empirical(), keys{"table": rows{{0, 0.8}, {50, 0}}}, "where it must be 1"},
		{empirical(), keys{"table": rows{{0, 1}, {50, 0.1}}}, "add a row"},
		{empirical(), keys{"table": rows{{50, 0.1}}, "max_usd_per_mwh": 50}, "raise it"},
	} {
		if _, err := tabulate(c.component, c.given); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %v: got %v, want %q", c.component.Name, c.given, err, c.want)
		}
	}
}
