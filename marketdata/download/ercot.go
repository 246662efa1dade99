package download

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const (
	ercotAPI   = "https://api.ercot.com/api/public-reports/"
	ercotLogin = "https://ercotb2c.b2clogin.com/ercotb2c.onmicrosoft.com/B2C_1_PUBAPI-ROPC-FLOW/oauth2/v2.0/token"
	// ercotApplication is the public id that all users of the API share.
	ercotApplication = "fec253ea-0d06-4272-a5e6-b478baeecd70"
)

// ercot is its public API.
func ercot(r *run) ([]product, error) {
	c := r.client
	c.name, c.signUpAt, c.perWindow, c.window = "ERCOT", "apiexplorer.ercot.com", 30, time.Minute
	c.forbidden = "ERCOT blocks visitors from outside the United States; from within, check that REGBID_ERCOT_KEY is subscribed to the public API"
	c.inspect = func(body []byte) ([]byte, error) {
		if isZip(body) {
			return inspectFile(body)
		}
		return inspectJSON(body)
	}
	session := &ercotSession{client: c, user: c.secret("REGBID_ERCOT_USER"), password: c.secret("REGBID_ERCOT_PASSWORD"), key: c.secret("REGBID_ERCOT_KEY")}
	c.authorize, c.renew = session.authorize, func() bool {
		session.expires = time.Time{}
		return true
	}
	place := strings.ToUpper(r.locationOr("HB_HUBAVG"))
	// A load zone's energy-weighted price comes under the zone's own name.
	point := "&settlementPoint=" + url.QueryEscape(strings.TrimSuffix(place, "_EW"))
	realTimeCapacity := upAndDownAt(marketdata.RealTime, "", day, r.ercotRoutes("np6-331-cd", "rt_clear_price_cap", "", marketdata.RealTime)...)
	realTimeCapacity.exists = since(time.Date(2025, 12, 5, 0, 0, 0, 0, r.zone))
	return []product{
		energyAt(marketdata.DayAhead, place, 0, r.ercotRoutes("np4-190-cd", "dam_stlmnt_pnt_prices", point, marketdata.DayAhead)...),
		energyAt(marketdata.RealTime, place, day, r.ercotRoutes("np6-905-cd", "spp_node_zone_hub", point, marketdata.RealTime)...),
		upAndDownAt(marketdata.DayAhead, "", 0, r.ercotRoutes("np4-188-cd", "dam_clear_price_for_cap", "", marketdata.DayAhead)...),
		realTimeCapacity,
	}, nil
}

// ercotSession trades the login for a token, which lasts an hour.
type ercotSession struct {
	*client
	user, password, key, token string
	expires                    time.Time
}

func (s *ercotSession) authorize(ctx context.Context, header http.Header) error {
	if now := s.clock.now(); !now.Before(s.expires) {
		form := url.Values{"grant_type": {"password"}, "username": {s.user}, "password": {s.password}, "response_type": {"id_token"},
			"client_id": {ercotApplication}, "scope": {"openid " + ercotApplication + " offline_access"}}
		body, err := s.do(ctx, call{url: s.rebase(ercotLogin), body: form.Encode(), contentType: "application/x-www-form-urlencoded", isLogin: true})
		var reply struct {
			Token string `json:"id_token"`
		}
		switch {
		case err != nil:
			return err
		case isWebPage(body):
			return errWebPage
		case !s.request.DryRun && (json.Unmarshal(body, &reply) != nil || reply.Token == ""):
			return errors.New("ERCOT's login gave no token: check REGBID_ERCOT_USER and REGBID_ERCOT_PASSWORD")
		}
		s.token, s.expires = reply.Token, now.Add(50*time.Minute)
		s.conceal(s.token)
	}
	header.Set("Authorization", "Bearer "+s.token)
	header.Set(subscriptionHeader, s.key)
	return nil
}

// ercotRoutes asks for rows from the API's start on, and for the posted files of the days that have none.
func (r *run) ercotRoutes(report, table, filter, market string) []route {
	step, fileDays := time.Hour, 31
	if market == marketdata.RealTime {
		step, fileDays = 15*time.Minute, 1
	}
	rows := func(ctx context.Context, chunk span, keep func(file) error) error {
		f, _, err := r.client.pages(ctx, ercotPager("data", fmt.Sprintf("%s/%s?deliveryDateFrom=%s&deliveryDateTo=%s%s&size=100000",
			report, table, chunk.Start.Format(time.DateOnly), chunk.End.Add(-1).Format(time.DateOnly), filter)))
		if f.step = step; err != nil {
			return err
		}
		return keep(f)
	}
	files := func(ctx context.Context, chunk span, keep func(file) error) error {
		// A day-ahead file is posted the day before, and a real-time one minutes after its interval.
		posted := between(chunk.Start.AddDate(0, 0, -1), chunk.End.AddDate(0, 0, -1))
		if market == marketdata.RealTime {
			posted = between(chunk.Start, chunk.End.Add(time.Hour))
		}
		f, err := r.ercotFiles(ctx, report, posted)
		if f.step = step; err != nil {
			return err
		}
		return keep(f)
	}
	return []route{
		{serves: since(time.Date(2023, 12, 11, 0, 0, 0, 0, r.zone)), cut: byDays(92), get: rows},
		{serves: until(r.daysAgo(2)), cut: byDays(fileDays), get: files, mostEmpty: 31},
	}
}

func (r *run) ercotFiles(ctx context.Context, report string, posted span) (file, error) {
	const seconds = "2006-01-02T15:04:05"
	f, rows, err := r.client.pages(ctx, ercotPager("archives", fmt.Sprintf("archive/%s?postDatetimeFrom=%s&postDatetimeTo=%s&size=1000",
		report, posted.Start.Format(seconds), posted.End.Format(seconds))))
	if err != nil {
		return f, err
	}
	var ids []int64
	for _, row := range rows {
		var document struct {
			DocID        int64
			FriendlyName string
		}
		if json.Unmarshal(row, &document) != nil || document.DocID == 0 {
			return f, fmt.Errorf("%s: a file in its list has no docId", f.url)
		}
		if !strings.HasSuffix(strings.ToLower(document.FriendlyName), "xml") { // the twin of a CSV file
			ids = append(ids, document.DocID)
		}
	}
	var bodies [][]byte
	for batch := range slices.Chunk(ids, 1000) {
		address := r.client.rebase(ercotAPI + "archive/" + report)
		download := call{url: fmt.Sprint(address, "?download=", batch[0])}
		if len(batch) > 1 {
			list, _ := json.Marshal(map[string][]int64{"docIds": batch}) // Numbers always can be.
			download = call{url: address + "/download", body: string(list), contentType: "application/json"}
		}
		body, err := r.client.do(ctx, download)
		if err != nil {
			return f, err
		}
		bodies = append(bodies, body)
	}
	f.body, err = zipOf(bodies)
	return f, err
}

func ercotPager(list, query string) pager {
	return pager{
		list:    list,
		address: func(page, _ int) string { return fmt.Sprint(ercotAPI, query, "&page=", page) },
		extent: func(members map[string]json.RawMessage) (int, bool) {
			meta := struct{ TotalRecords, TotalPages, CurrentPage int }{TotalRecords: -1}
			_ = json.Unmarshal(members["_meta"], &meta) // Without it, the check of the times covered remains.
			return meta.TotalRecords, meta.CurrentPage > 0 && meta.CurrentPage < meta.TotalPages
		},
	}
}
