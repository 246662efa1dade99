package web

import (
	"errors"
	"net/http"
	"time"

	"github.com/regbid/regbid/host"
)

type dayPage struct {
	Choice choice
	Day    string
	// PricesEnd is set where the stored prices are too old for tomorrow.
	PricesEnd string
}

func (a *App) dayPage(w http.ResponseWriter, r *http.Request) (any, error) {
	const recent = 14 * 24 * time.Hour // how far ahead prices are forecast, unless a scenario says otherwise
	c, err := a.choose(w, r)
	page := dayPage{Choice: c, Day: r.URL.Query().Get("day")}
	if page.Day != "" || err != nil {
		return page, err
	}
	page.Day = time.Now().AddDate(0, 0, 1).Format(time.DateOnly)
	if sc, err := a.scenarios.load(c.Building); err == nil { // Otherwise the bids say what is wrong.
		tomorrow := time.Now().In(sc.Zone()).AddDate(0, 0, 1)
		page.Day = tomorrow.Format(time.DateOnly)
		if _, end, found := a.pricedPeriod(r.Context(), sc); found && tomorrow.Sub(end) > recent {
			last := end.Add(-time.Second)
			page.Day, page.PricesEnd = last.AddDate(0, 0, 1).Format(time.DateOnly), last.Format("2 January 2006")
		}
	}
	return page, nil
}

func (a *App) rankingPage(w http.ResponseWriter, r *http.Request) (any, error) {
	c, err := a.choose(w, r)
	return struct{ Choice choice }{c}, err
}

type rankedPart struct {
	Brief briefView
	// Prices are those of a ranking, for the sliders to follow.
	Prices *host.Prices
}

func (a *App) rankPart(w http.ResponseWriter, r *http.Request) (any, error) {
	var request RankRequest
	if err := readJSON(w, r, &request); err != nil {
		return nil, err
	}
	result, err := a.answer(r.Context(), request)
	if err != nil {
		return nil, err
	}
	var bids []EvaluateRequest
	switch result := result.(type) {
	case *host.Ranking:
		request.Unsaved = false
		for _, bid := range result.Bids {
			bids = append(bids, evaluationOf(request.Building, request.When, bid.EnergyKW, bid.ReserveKW, bid.ReserveUpKW, bid.ReserveDownKW))
		}
		return rankedPart{viewOf(result.Brief(true), bids), &result.Prices}, nil
	case *host.DayPlan:
		for _, hour := range result.Bids {
			when := When{Hour: hour.Start.Format(time.RFC3339)}
			bid := evaluationOf(request.Building, when, hour.EnergyKW, hour.ReserveKW, hour.ReserveUpKW, hour.ReserveDownKW)
			if s := hour.Standby; s != nil { // That is the bid which its row shows.
				bid = evaluationOf(request.Building, when, s.EnergyKW, s.ReserveKW, s.ReserveUpKW, s.ReserveDownKW)
			}
			bids = append(bids, bid)
		}
		return rankedPart{Brief: viewOf(result.Brief(), bids)}, nil
	}
	return nil, errors.New("start varied settings as a job")
}

func evaluationOf(building Building, when When, energyKW, reserveKW, upKW, downKW float64) EvaluateRequest {
	if upKW == downKW {
		return EvaluateRequest{Building: building, When: when, EnergyKW: energyKW, ReserveKW: &reserveKW}
	}
	return EvaluateRequest{Building: building, When: when, EnergyKW: energyKW, UpKW: &upKW, DownKW: &downKW}
}
