package signal

import (
	"context"

	"github.com/regbid/regbid/sdk"
)

func markov() sdk.Component {
	return sdk.Component{
		Name: "markov", Version: version,
		Summary:  "a chain of level and direction with jumps of any size; needs history",
		Settings: []sdk.Setting{levelsSetting()},
		NewSignal: func(_ context.Context, config sdk.Config) (sdk.SignalModel, error) {
			return fitMarkov(config)
		},
	}
}

func fitMarkov(config sdk.Config) (*chainModel, error) {
	g := grid{config.Settings.Integer("levels")}
	notes, err := checkHistory(config, g)
	if err != nil {
		return nil, err
	}
	return fitByCounting(config.History, g, 2*g.levels, notes)
}
