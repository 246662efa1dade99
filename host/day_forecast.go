package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/host/internal/forecast"
	"github.com/regbid/regbid/host/internal/market"
	"github.com/regbid/regbid/marketdata"
)

// quoteComing forecasts an hour that lacks a price, as a backtest would at its gate. That is only for
// an hour soon after the end of the stored prices: for any other the error stays that it has none.
func (s *Session) quoteComing(ctx context.Context, hour *pricedHour, book *market.Book, lacking error) error {
	db, sc := s.services.Store, hour.study.Scenario
	lacking = book.Explain(ctx, db, lacking)
	missing, ok := errors.AsType[*market.MissingError](lacking)
	if !ok || missing.Before.IsZero() || !missing.After.IsZero() {
		return lacking
	}
	// The first series that is lacking has ended, but another may have a gap here.
	for _, name := range []string{marketdata.RegCapacity, marketdata.RegUp, marketdata.RegDown} {
		if _, stored := book.Series[name]; !stored && name != missing.Series {
			other := &market.MissingError{Hour: hour.start, Series: name, Zone: sc.Market.Zone}
			if err := book.Explain(ctx, db, other); !other.After.IsZero() && !other.Before.IsZero() {
				return err
			}
		}
	}
	// The forecast must be of the place whose price is lacking, though another may have newer ones.
	pinned := *sc
	pinned.Market.Location = cmp.Or(sc.Market.Location, missing.DefaultLocation)
	archive, err := forecast.Load(ctx, db, &pinned, hour.start, hour.start.Add(time.Hour))
	if err != nil {
		return err
	}
	_, view := archive.Gates(hour.start)
	quote, err := view.Forecast(hour.start, hour.study.Signal.MileagePerHour)
	if stale, ok := errors.AsType[*market.MissingError](err); ok {
		return fmt.Errorf("%w. A forecast needs %s prices from the %d days before the hour's gate", lacking, stale.Series, sc.Forecast.HorizonDays)
	} else if err != nil {
		return err
	}
	hour.source, hour.quote, hour.dataEnd = "forecast", quote, view.DataEnd()
	hour.quote.Notes = slices.Insert(quote.Notes, 0, "Forecast: "+forecast.Describe(sc.Forecast)+".")
	return nil
}

// describeAge says how old the prices behind a forecast are.
func describeAge(dataEnd, hour time.Time, zone *time.Location) string {
	age := hour.Sub(dataEnd).Hours()
	text := fmt.Sprintf("%.0f h", age)
	if age >= 72 {
		text = fmt.Sprintf("%.1f days", age/24)
	}
	return fmt.Sprintf("from prices up to %s, which is %s before", dataEnd.In(zone).Format("2006-01-02 15:04 MST"), text)
}
