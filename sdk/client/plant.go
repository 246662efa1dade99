package client

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/regbid/regbid/sdk"
)

// plant lets a caller step a served class by hand, which is far slower than [sdk.Drive]. The program keeps no
// plants, so each step replays the run so far. A new run begins from the saved state after an hour, and when
// steering starts or stops. A plant's methods return no error, so after a failed call its figures are NaN.
type plant struct {
	ctx    context.Context
	class  *dispatched
	run    sdk.Run
	record sdk.Record
	// earlier has the totals of the runs before this one.
	earlier sdk.Totals
	failed  bool
}

func (d *dispatched) Start(ctx context.Context, origin sdk.Origin) (sdk.Plant, error) {
	origin.State = slices.Clone(origin.State)
	p := &plant{ctx: ctx, class: d, run: sdk.Run{Origin: origin}}
	if err := p.replay(); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *plant) replay() error {
	records, err := sdk.Drive(p.ctx, p.class, []sdk.Run{p.run})
	if err == nil {
		p.record = records[0]
	}
	return err
}

func (p *plant) elapsed() time.Duration {
	return time.Duration(math.Round(float64(p.run.Steps) * p.class.stepSeconds * float64(time.Second)))
}

func (p *plant) present() sdk.Origin {
	origin := p.run.Origin
	if p.run.Steps > 0 {
		origin.Time, origin.State = origin.Time.Add(p.elapsed()), p.record.State
	}
	return origin
}

func (p *plant) Step(setpointKW float64, steered bool) sdk.Reading {
	if wasSteered := len(p.run.SetpointsKW) > 0; p.run.Steps > 0 && steered != wasSteered || p.elapsed() >= time.Hour {
		p.earlier, p.run = p.Totals(), sdk.Run{Origin: p.present()}
	}
	if p.run.Steps++; steered {
		p.run.SetpointsKW = append(p.run.SetpointsKW, setpointKW)
	}
	p.failed = p.failed || p.replay() != nil
	return p.Reading()
}

func (p *plant) Reading() sdk.Reading {
	if nan := math.NaN(); p.failed {
		return sdk.Reading{LoadKW: nan, LowKW: nan, HighKW: nan, StoredKWh: nan}
	}
	return p.record.Readings[1]
}

func (p *plant) Totals() sdk.Totals {
	if nan := math.NaN(); p.failed {
		return sdk.Totals{UsedKWh: nan, WearUSD: nan, DiscomfortUSD: nan, Starts: nan, OutsideComfortH: nan}
	}
	a, b := p.earlier, p.record.Totals
	return sdk.Totals{
		UsedKWh: a.UsedKWh + b.UsedKWh, WearUSD: a.WearUSD + b.WearUSD, DiscomfortUSD: a.DiscomfortUSD + b.DiscomfortUSD,
		Starts: a.Starts + b.Starts, OutsideComfortH: a.OutsideComfortH + b.OutsideComfortH,
	}
}

func (p *plant) Outlook(wait sdk.Wait) sdk.Outlook {
	outlooks, err := sdk.Foresee(p.ctx, p.class, []sdk.Query{{Origin: p.present(), Wait: wait}})
	if nan := math.NaN(); p.failed || err != nil {
		return sdk.Outlook{UsualKW: nan, BaseKW: nan, RestoreKW: nan, LowKW: nan, HighKW: nan}
	}
	return outlooks[0]
}

func (p *plant) Save() []float64 {
	if p.failed {
		return []float64{math.NaN()}
	}
	return slices.Clone(p.record.State)
}
