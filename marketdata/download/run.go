package download

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// run is one call of Run.
type run struct {
	Request
	store  Store
	client *client
	zone   *time.Location
	now    time.Time
	// catchUpDays is how far back a run without dates fills gaps, if not a year.
	catchUpDays int
	// placeIsKnown says that some energy price is held for the location, which is then not mistyped.
	placeIsKnown bool
	result       Result
}

func (r *run) note(format string, args ...any) {
	const most = 20
	if text := r.client.hide(fmt.Sprintf(format, args...)); len(r.result.Notes) < most && !slices.Contains(r.result.Notes, text) {
		r.result.Notes = append(r.result.Notes, text)
	}
}

func (r *run) fetchAll(ctx context.Context) error {
	products, err := r.products()
	if err = cmp.Or(err, r.client.checkLogin()); err != nil {
		return err
	}
	products = slices.DeleteFunc(products, func(p product) bool {
		return r.Market != "" && p.market != r.Market || r.Series != "" && p.isEnergy() != (r.Series == marketdata.Energy)
	})
	var failures []error
	anyHeld := false
	for _, p := range products {
		j := &job{run: r, product: p}
		err := j.fetch(ctx)
		if j.period.End.After(j.period.Start) {
			r.result.Outcomes = append(r.result.Outcomes, j.outcome)
		}
		anyHeld, r.placeIsKnown = anyHeld || j.anyHeld, r.placeIsKnown || j.anyHeld && p.isEnergy()
		if _, isFatal := errors.AsType[fatal](err); isFatal || ctx.Err() != nil {
			return errors.Join(append(failures, err, ctx.Err())...)
		} else if err != nil && p.optional {
			r.note("%v", err)
		} else if err != nil {
			failures = append(failures, err)
		}
	}
	switch {
	case len(r.result.Outcomes) == 0:
		return fmt.Errorf("%s has no such prices for that period: check --market, --series and the dates", r.client.name)
	case len(failures) == 0 && !anyHeld && !r.DryRun:
		return fmt.Errorf("%s has published no prices for that period yet: try again later", r.client.name)
	}
	return errors.Join(failures...)
}

// job is the work on one product.
type job struct {
	*run
	product
	// period is what is wanted, and askable the part of it that can have been published.
	period, askable span
	outcome         Outcome
	anyHeld         bool
	asked           []span // of any route so far
}

// routeFailure is a chunk that a route could not give.
type routeFailure struct {
	err         error
	chunk       span
	preliminary bool
}

func (j *job) fetch(ctx context.Context) error {
	if err := j.settlePeriod(ctx); err != nil || !j.period.End.After(j.period.Start) {
		return err
	}
	var failures []routeFailure
	var assumed []span // what a dry run takes the earlier routes to have given
	for _, route := range j.routes {
		notFinal, lacking, err := j.lacking(ctx)
		if err != nil {
			return err
		}
		if !route.preliminary {
			if lacking = notFinal; j.Refresh {
				lacking = within(j.askable, j.askable)
			}
		}
		serves := route.serves
		if serves == (span{}) {
			serves = since(time.Time{})
		}
		lacking = within(serves, without(lacking, assumed)...)
		failed, kept, err := j.follow(ctx, route, lacking)
		if failures = append(failures, failed...); err != nil {
			_ = j.assess(ctx) // The first error is the one that explains.
			return fmt.Errorf("%s: %w", j.product, err)
		}
		if j.DryRun && route.usualDelay > 0 {
			kept = within(until(j.now.Add(-route.usualDelay)), lacking...)
		} else if j.DryRun {
			kept = lacking
		}
		if j.DryRun || j.Refresh && !route.preliminary {
			assumed = union(assumed, kept)
		}
	}
	if err := j.assess(ctx); err != nil {
		return err
	}
	return j.verdict(failures)
}

// settlePeriod starts a run without dates at the first price of the last year, so that it fills what a pause or a kill has left.
func (j *job) settlePeriod(ctx context.Context) error {
	published := j.now.Truncate(time.Hour)
	if j.market == marketdata.DayAhead {
		published = j.daysAgo(-2)
	}
	j.period = between(j.From, cmp.Or(j.To, published))
	if j.From.IsZero() {
		j.period.Start = j.daysAgo(j.HistoryDays)
		recent := between(j.daysAgo(cmp.Or(j.catchUpDays, 366)), published)
		held, err := j.held(ctx, j.series[0], j.places[0], recent)
		if err != nil {
			return err
		}
		if spans := within(recent, union(held.Final, held.Preliminary)...); len(spans) > 0 {
			j.period.Start = earlier(j.period.Start, spans[0].Start)
		}
	}
	if j.exists != (span{}) {
		j.period = between(later(j.period.Start, j.exists.Start), earlier(j.period.End, j.exists.End))
	}
	j.askable = between(j.period.Start, earlier(j.period.End, published))
	j.outcome = Outcome{Market: j.market, Series: j.name, Location: j.location(), Period: j.period}
	return nil
}

func (j *job) held(ctx context.Context, series, place string, period span) (Holding, error) {
	held, err := j.store.Held(ctx, marketdata.SeriesKey{ISO: j.ISO, Market: j.market, Series: series, Location: place}, period)
	if err != nil {
		return held, fatal{err}
	}
	return held, nil
}

// lacking returns the askable times that have no final price, and those that have none at all.
func (j *job) lacking(ctx context.Context) (final, atAll []span, err error) {
	wanted := within(j.askable, j.askable)
	for _, series := range j.series {
		for _, place := range j.places {
			held, err := j.held(ctx, series, place, j.askable)
			if err != nil {
				return nil, nil, err
			}
			notFinal := without(wanted, held.Final)
			final, atAll = union(final, notFinal), union(atAll, without(notFinal, held.Preliminary))
			j.anyHeld = j.anyHeld || len(held.Final)+len(held.Preliminary) > 0
		}
	}
	return final, atAll, nil
}

// follow asks a route for the lacking times, and returns the chunks that failed and the times that it stored.
// A bad reply does not hold up the later ones, but several do, and so does a service that is down.
func (j *job) follow(ctx context.Context, route route, lacking []span) (failures []routeFailure, kept []span, err error) {
	const mostFailuresInARow = 3
	for i, s := range lacking {
		lacking[i] = between(s.Start.In(j.zone), s.End.In(j.zone))
	}
	chunks, empty, failed := route.cut(lacking), 0, 0
	for i, chunk := range chunks {
		if !j.DryRun {
			source := ""
			if route.preliminary {
				source = ", preliminary"
			} else if len(within(chunk, j.asked...)) > 0 {
				source = ", from another source"
			}
			j.Progress(fmt.Sprintf("%s, %s%s: %d of %d", j.product, j.describe(chunk), source, i+1, len(chunks)))
		}
		empty++
		err := route.get(ctx, chunk, func(f file) error {
			if len(f.body) == 0 {
				return nil
			}
			empty, f.preliminary = 0, f.preliminary || route.preliminary
			stored, err := j.keep(ctx, f)
			kept = union(kept, stored)
			return err
		})
		if _, isFatal := errors.AsType[fatal](err); isFatal || ctx.Err() != nil {
			return failures, kept, cmp.Or(ctx.Err(), err)
		}
		if failed++; err == nil {
			failed = 0
		} else {
			failures = append(failures, routeFailure{err, chunk, route.preliminary})
		}
		_, isDown := errors.AsType[transient](err)
		if isDown || failed == mostFailuresInARow || !j.DryRun && empty > 0 && empty == route.mostEmpty {
			break
		}
	}
	j.asked = union(j.asked, lacking)
	return failures, kept, nil
}

// assess fills in the outcome from what the store now holds.
func (j *job) assess(ctx context.Context) error {
	notFinal, lacking, err := j.lacking(ctx)
	due := j.now.Add(-j.delay).Truncate(time.Hour)
	if j.market == marketdata.DayAhead {
		due = j.daysAgo(-1)
	}
	j.outcome.Preliminary, j.outcome.Missing = without(notFinal, lacking), within(until(due), lacking...)
	j.outcome.Pending = union(within(since(due), lacking...), within(since(j.askable.End), j.period))
	return err
}

// verdict says whether the job failed. A failure that another route made good is only noted. Without dates so is
// a gap that later prices follow, since the ISO may never fill it, and a morning's bid should not wait on that.
func (j *job) verdict(failures []routeFailure) error {
	o := j.outcome
	var errs []error
	for _, f := range failures {
		left := union(o.Missing, o.Pending)
		if !f.preliminary {
			left = union(left, o.Preliminary)
		}
		if len(within(f.chunk, left...)) == 0 && !j.Refresh && !j.DryRun {
			j.note("%s: %v", j.product, f.err)
		} else if len(errs) < 2 {
			errs = append(errs, fmt.Errorf("%s: %w", j.product, f.err))
		}
	}
	if len(errs) > 0 || len(o.Missing) == 0 || j.DryRun {
		return errors.Join(errs...)
	}
	gaps := j.describe(o.Missing[0])
	if len(o.Missing) > 1 {
		gaps += fmt.Sprintf(" and %d more gaps", len(o.Missing)-1)
	}
	last := o.Missing[len(o.Missing)-1]
	if j.From.IsZero() && len(without(within(since(last.End), j.askable), o.Pending)) > 0 {
		j.note("%s: %s gave no prices for %s. The next run asks again.", j.product, j.client.name, gaps)
		return nil
	}
	remedy := "run this again later, or import them"
	if !j.anyHeld && j.places[0] != "" && !(j.isEnergy() && j.placeIsKnown) {
		remedy = "check the location's spelling and the dates, since a wrong one also gives an empty reply"
	}
	return fmt.Errorf("%s: %s gave no prices for %s: %s", j.product, j.client.name, gaps, remedy)
}

func (r *run) describe(s span) string {
	start, end := s.Start.In(r.zone), s.End.In(r.zone)
	switch {
	case !midnight(start).Equal(start) || !midnight(end).Equal(end):
		return start.Format("2006-01-02 15:04") + " to " + end.Format("2006-01-02 15:04 MST")
	case start.AddDate(0, 0, 1).Equal(end):
		return start.Format(time.DateOnly)
	}
	return start.Format(time.DateOnly) + " through " + end.Add(-1).Format(time.DateOnly)
}
