package main

import (
	"context"
	"testing"

	"github.com/regbid/regbid/host"
	"github.com/regbid/regbid/plugins"
	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/store"
)

// boastful claims that its chain is exact, and samples one that turns as often as it is told to.
type boastful struct{ turn float64 }

func seesawChain(turn float64) sdk.Chain {
	return sdk.Chain{Values: []float64{-0.8, 0.8}, Exact: true, Moves: [][]sdk.Move{
		{{To: 0, Probability: 1 - turn}, {To: 1, Probability: turn}}, {{To: 0, Probability: turn}, {To: 1, Probability: 1 - turn}},
	}}
}

func (boastful) Chain(context.Context) (sdk.Chain, error) { return seesawChain(0.005), nil }

func (b boastful) Sample(_ context.Context, request sdk.SampleRequest) ([][]float64, error) {
	return seesawChain(b.turn).Sample(request)
}

func (boastful) States(_ context.Context, paths [][]float64) ([][]int, error) {
	states := make([][]int, len(paths))
	for i, path := range paths {
		for _, y := range path {
			states[i] = append(states[i], int(y+0.5))
		}
	}
	return states, nil
}

func TestAFalseClaimToBeExactIsNotBelieved(t *testing.T) {
	t.Parallel()
	for turn, want := range map[float64]string{0.005: "exact", 0.05: "simulated"} {
		a := newAnalyst(t)
		db, err := store.Open(a.storePath())
		if err != nil {
			t.Fatal(err)
		}
		defer db.Close()
		session := host.NewSession(host.Options{Store: db, Builtins: append(plugins.Builtins(), sdk.Component{
			Name: "boastful", Version: "1",
			NewSignal: func(context.Context, sdk.Config) (sdk.SignalModel, error) { return boastful{turn}, nil },
		})})
		defer session.Close()
		request := host.BidRequest{EnergyKW: 500, ReserveKW: 300, Penalty: 0.01}
		if request.Scenario, err = host.LoadScenario(a.write("s.toml", "[signal]\nplugin = \"boastful\"\n"+campusText)); err != nil {
			t.Fatal(err)
		}
		evaluation, err := session.Evaluate(t.Context(), request)
		if err != nil {
			t.Fatal(err)
		}
		if got := string(evaluation.Bids[0].Method); got != want {
			t.Errorf("with a chance to turn of %v the method is %s, want %s", turn, got, want)
		}
	}
}
