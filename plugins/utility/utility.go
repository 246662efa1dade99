// Package utility has the built-in distributions of what occupants would pay for a start.
package utility

import (
	"context"
	"fmt"

	"github.com/regbid/regbid/sdk"
)

const (
	version = "1.0.0"
	// highestPrice bounds every price setting, in $/MWh.
	highestPrice = 1e9
	// likelyHighestPrice is well above any value of lost load.
	likelyHighestPrice = 1e6
	perKWhSlip         = "give it in $/MWh, so write 0.15 $/kWh as 150"
)

// Components returns the built-in utility distributions.
func Components() []sdk.Component {
	return []sdk.Component{uniform(), triangular(), normal(), exponential(), empirical()}
}

// shape gives share(x) and value(x) of a distribution on [0, 1], for 0 ≤ x < 1.
type shape func(x float64) (share, value float64)

// scaled is a shape stretched over [0, U_M].
type scaled struct {
	maxUSDPerMWh float64
	shape        shape
}

func (s scaled) MaxUSDPerMWh() float64 { return s.maxUSDPerMWh }

func (s scaled) Evaluate(_ context.Context, pricesUSDPerMWh []float64) (shares, valuesUSDPerMWh []float64, err error) {
	shares, valuesUSDPerMWh = make([]float64, len(pricesUSDPerMWh)), make([]float64, len(pricesUSDPerMWh))
	for i, price := range pricesUSDPerMWh {
		if price < s.maxUSDPerMWh {
			share, value := s.shape(max(price, 0) / s.maxUSDPerMWh)
			shares[i], valuesUSDPerMWh[i] = min(max(share, 0), 1), max(value, 0)*s.maxUSDPerMWh
		}
	}
	return shares, valuesUSDPerMWh, nil
}

// family declares a distribution whose shape is set by prices, besides its highest one.
func family(name, summary string, newShape func(relative) (shape, error), settings ...sdk.Setting) sdk.Component {
	highest := sdk.Setting{
		Name: "max_usd_per_mwh", Type: sdk.Number, Unit: "$/MWh", Min: 0, AboveMin: true, Max: highestPrice,
		Help: "the price at which nothing starts", LikelyMin: 5, LikelyMax: likelyHighestPrice, Slip: perKWhSlip,
	}
	return sdk.Component{
		Name: name, Version: version, Summary: summary,
		Settings: append([]sdk.Setting{highest}, settings...),
		NewUtility: func(_ context.Context, config sdk.Config) (sdk.Distribution, error) {
			maxUSDPerMWh := config.Settings.Number(highest.Name)
			shape, err := newShape(relative{config.Settings, maxUSDPerMWh})
			if err != nil {
				return nil, err
			}
			return scaled{maxUSDPerMWh, shape}, nil
		},
	}
}

func positionSetting(name, help string) sdk.Setting {
	return sdk.Setting{Name: name, Type: sdk.Number, Unit: "$/MWh", Help: help, Optional: true, Max: highestPrice,
		LikelyMin: 1, LikelyMax: likelyHighestPrice, Slip: perKWhSlip}
}

func spreadSetting(name, help string) sdk.Setting {
	setting := positionSetting(name, help)
	setting.AboveMin = true
	return setting
}

// relative reads price settings as fractions of the highest price.
type relative struct {
	settings     sdk.Settings
	maxUSDPerMWh float64
}

// position returns a setting that must lie within the range of prices.
func (r relative) position(name string, fallback float64) (float64, error) {
	if !r.settings.Has(name) {
		return fallback, nil
	}
	price := r.settings.Number(name)
	if price > r.maxUSDPerMWh {
		return 0, &sdk.SettingError{Name: name, Problem: fmt.Sprintf(
			"is %.10g, but must be at most max_usd_per_mwh, which is %.10g", price, r.maxUSDPerMWh)}
	}
	return price / r.maxUSDPerMWh, nil
}

// spread returns a width, held to the range in which its square is still a
// number. Beyond it the distribution is a point, or flat, to every digit.
func (r relative) spread(name string, fallback float64) float64 {
	if !r.settings.Has(name) {
		return fallback
	}
	return min(max(r.settings.Number(name)/r.maxUSDPerMWh, 1e-100), 1e100)
}
