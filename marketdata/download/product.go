package download

import (
	"context"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

// product is one kind of price that a service offers.
type product struct {
	market, name string
	// It is held where each of the series is held at each of the places.
	series, places []string
	// exists is the time for which there are such prices. Zero is always.
	exists span
	// delay is how long after its time a real-time price is published at the latest.
	delay time.Duration
	// optional says that a bid can do without it, so that its lack is no failure.
	optional bool
	// storeAs replaces the service's name for the one place.
	storeAs string
	// amend adds to the series of a reply.
	amend func([]marketdata.Series) []marketdata.Series
	// Each route is asked for what those before it have left.
	routes []route
}

// route is one way to a product.
type route struct {
	serves      span // zero is always
	preliminary bool
	// usualDelay is how far its prices usually lag. A dry run lists the next route for that time.
	usualDelay time.Duration
	// mostEmpty is the number of empty replies in a row at which it is given up. Zero is never.
	mostEmpty int
	cut       cutter
	// get hands what it downloads for a chunk of time to keep, which ignores an empty file.
	get func(ctx context.Context, chunk span, keep func(file) error) error
}

// file is a reply, or the pages of one joined, with what its reader must be told.
type file struct {
	url         string
	body        []byte
	step        time.Duration
	location    string // to pick, where that is not the product's place
	preliminary bool   // although its route is not
}

func energyAt(market, place string, delay time.Duration, routes ...route) product {
	return product{market: market, name: marketdata.Energy, series: []string{marketdata.Energy}, places: []string{place}, delay: delay, routes: routes}
}

// capacityAt is a regulation price for both directions. A mileage price comes along where there is one.
func capacityAt(market, place string, delay time.Duration, routes ...route) product {
	return product{market: market, name: regulation, series: []string{marketdata.RegCapacity}, places: []string{place}, delay: delay, routes: routes}
}

func upAndDownAt(market, place string, delay time.Duration, routes ...route) product {
	p := capacityAt(market, place, delay, routes...)
	p.series = []string{marketdata.RegUp, marketdata.RegDown}
	return p
}

func (p product) isEnergy() bool { return p.name == marketdata.Energy }

func (p product) location() string {
	if len(p.places) > 1 {
		return "every zone"
	}
	return p.places[0]
}

func (p product) String() string {
	return strings.TrimSuffix(p.market+" "+p.name+" at "+p.location(), " at ")
}

// single is the get of a route whose chunk is one file at one address.
func (r *run) single(step time.Duration, address func(chunk span) string) func(context.Context, span, func(file) error) error {
	return func(ctx context.Context, chunk span, keep func(file) error) error {
		url := r.client.rebase(address(chunk))
		body, err := r.client.do(ctx, call{url: url})
		if err != nil {
			return err
		}
		return keep(file{url: url, body: body, step: step})
	}
}

// locationOr returns the place of the energy price, and says so if that is the usual one.
func (r *run) locationOr(usual string) string {
	if r.Location != "" {
		return r.Location
	}
	if r.Series != regulation {
		r.note("No location is named, so the energy prices are those of %s.", usual)
	}
	return usual
}

// daysAgo returns a midnight on the ISO's clock.
func (r *run) daysAgo(days int) time.Time { return midnight(r.now).AddDate(0, 0, -days) }

// splitNumber takes apart "MILL (777)". A bare number has no name, and a bare name no number.
func splitNumber(location string) (name, number string) {
	isNumber := func(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
	if isNumber(location) {
		return "", location
	}
	if i := strings.LastIndex(location, " ("); i >= 0 && strings.HasSuffix(location, ")") && isNumber(location[i+2:len(location)-1]) {
		return location[:i], location[i+2 : len(location)-1]
	}
	return location, ""
}
