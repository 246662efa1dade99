package download

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const isoneAPI = "https://webservices.iso-ne.com/api/v1.1"

// isone is ISO New England's web services.
func isone(r *run) ([]product, error) {
	c := r.client
	c.name, c.signUpAt, c.accept, c.emptyIs404, c.inspect = "ISO-NE", "ISO Express at iso-ne.com", "application/json", true, inspectISONE
	basic := base64.StdEncoding.EncodeToString([]byte(c.secret("REGBID_ISONE_USER") + ":" + c.secret("REGBID_ISONE_PASSWORD")))
	c.conceal(basic)
	c.authorize = func(_ context.Context, header http.Header) error {
		header.Set("Authorization", "Basic "+basic)
		return nil
	}
	place, number, isShort := isonePlace(r.locationOr(".H.INTERNAL_HUB"))
	if number == "" && r.Series != regulation {
		return nil, fmt.Errorf("ISO-NE takes a location by its number, which is not known for %q: give the number, "+
			".H.INTERNAL_HUB, or a load zone such as .Z.MAINE", place)
	}
	daily := func(path, ending string, step time.Duration) route {
		get := r.single(step, func(chunk span) string { return isoneAPI + path + "/day/" + chunk.Start.Format("20060102") + ending })
		way := route{cut: byDays(1), get: func(ctx context.Context, chunk span, keep func(file) error) error {
			return get(ctx, chunk, func(f file) error {
				f.location = number
				return keep(f)
			})
		}}
		if way.preliminary = strings.HasSuffix(path, "prelim"); !way.preliminary && !strings.Contains(path, "/da/") {
			way.serves, way.usualDelay = until(r.daysAgo(0)), 3*day
		}
		return way
	}
	at := "/location/" + number
	products := []product{
		energyAt(marketdata.DayAhead, place, 0, daily("/hourlylmp/da/final", at, time.Hour)),
		energyAt(marketdata.RealTime, place, 2*day, daily("/hourlylmp/rt/final", at, time.Hour), daily("/hourlylmp/rt/prelim", at, time.Hour)),
		capacityAt(marketdata.RealTime, "", 2*day, daily("/hourlyrcp/final", "", time.Hour), daily("/hourlyrcp/prelim", "", time.Hour),
			daily("/fiveminutercp/prelim", "", 5*time.Minute)),
	}
	if isShort {
		products[0].storeAs, products[1].storeAs = place, place
	}
	return products, nil
}

// isonePlace knows the Hub and the load zones, the latter also by the short names under which the yearly workbook has them.
func isonePlace(location string) (place, number string, isShort bool) {
	name, number := splitNumber(strings.ToUpper(location))
	for i, names := range [][]string{
		{".H.INTERNAL_HUB"}, {".Z.MAINE", "ME"}, {".Z.NEWHAMPSHIRE", "NH"}, {".Z.VERMONT", "VT"}, {".Z.CONNECTICUT", "CT"},
		{".Z.RHODEISLAND", "RI"}, {".Z.SEMASS", "SEMA", "SEMASS"}, {".Z.WCMASS", "WCMA", "WCMASS"}, {".Z.NEMASSBOST", "NEMA", "NEMASSBOST"},
	} {
		if id := strconv.Itoa(4000 + i); id == number || number == "" && name == names[0] {
			return names[0], id, false
		} else if number == "" && slices.Contains(names, name) {
			return name, id, true
		}
	}
	return location, number, false
}

// inspectISONE takes a wrapper with nothing in it, such as {"HourlyLmps": ""}, as no data.
func inspectISONE(body []byte) ([]byte, error) {
	body, err := inspectJSON(body)
	var reply any
	if err != nil || json.Unmarshal(body, &reply) != nil || !isHollow(reply) {
		return body, err
	}
	return nil, nil
}

func isHollow(value any) bool {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			if !strings.HasPrefix(key, "@") && !isHollow(member) {
				return false
			}
		}
		return true
	case []any:
		return len(value) == 0
	}
	return value == nil || value == ""
}
