package download

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"net/url"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
)

const caisoAPI = "https://oasis.caiso.com/oasisapi/SingleZip?resultformat=6"

// caiso is OASIS.
func caiso(r *run) ([]product, error) {
	c := r.client
	c.name, c.perWindow, c.window, c.silence, c.inspect = "CAISO", 1, 5250*time.Millisecond, 3*time.Minute, inspectCAISO
	query := func(parameters string) route {
		const layout = "20060102T15:04-0000"
		// 31 days are the limit, which 31 local days pass in autumn.
		return route{cut: byDays(30), get: r.single(0, func(chunk span) string {
			return caisoAPI + "&startdatetime=" + chunk.Start.UTC().Format(layout) + "&enddatetime=" + chunk.End.UTC().Format(layout) + "&" + parameters
		})}
	}
	place := strings.ToUpper(r.locationOr("TH_NP15_GEN-APND"))
	node := "&node=" + url.QueryEscape(place)
	products := []product{
		energyAt(marketdata.DayAhead, place, 0, query("queryname=PRC_LMP&version=12&market_run_id=DAM"+node)),
		energyAt(marketdata.RealTime, place, day, query("queryname=PRC_INTVL_LMP&version=3&market_run_id=RTM"+node)),
	}
	const wholeSystem = "AS_CAISO_EXP"
	region := cmp.Or(strings.ToUpper(r.ReserveLocation), wholeSystem)
	for _, report := range [][2]string{
		{marketdata.DayAhead, "queryname=PRC_AS&version=12&market_run_id=DAM"},
		{marketdata.RealTime, "queryname=PRC_INTVL_AS&version=1&market_run_id=RTM"},
	} {
		// With ALL for the type or the region, only the first day comes.
		for _, kind := range [][2]string{{marketdata.RegUp, "RU"}, {marketdata.RegDown, "RD"}} {
			products = append(products, product{
				market: report[0], name: kind[0], series: []string{kind[0]}, places: []string{strings.TrimPrefix(region, wholeSystem)}, delay: day,
				routes: []route{query(report[1] + "&anc_type=" + kind[1] + "&anc_region=" + url.QueryEscape(region))},
			})
		}
	}
	return products, nil
}

// inspectCAISO finds OASIS's errors, which all come with status 200, as XML in a zip.
func inspectCAISO(body []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(body), int64(len(body)))
	if err != nil {
		if found, err := caisoError(bytes.NewReader(body)); found {
			return nil, err
		}
		return nil, garbled("the reply is not a whole zip%s", excerpt(strings.ToValidUTF8(string(body[:min(len(body), 1024)]), "")))
	}
	for _, member := range archive.File {
		if !strings.HasSuffix(strings.ToLower(member.Name), ".xml") {
			continue
		}
		content, err := member.Open()
		if err != nil {
			return nil, garbled("its zip is damaged")
		}
		found, err := caisoError(content)
		if content.Close(); found {
			return nil, err
		}
	}
	return body, nil
}

// caisoError reads a report of an error. One that says "no data" is found, but is no error.
func caisoError(content io.Reader) (found bool, err error) {
	var report struct {
		Code        int    `xml:"MessagePayload>RTO>ERROR>ERR_CODE"`
		Description string `xml:"MessagePayload>RTO>ERROR>ERR_DESC"`
	}
	if xml.NewDecoder(io.LimitReader(content, 1<<20)).Decode(&report) != nil || report.Code == 0 {
		return false, nil
	}
	message := fmt.Sprintf("CAISO answered with error %d%s", report.Code, excerpt(report.Description))
	switch report.Code {
	case 1000:
		return true, nil
	case 1003, 1015: // a time-out, and "try later"
		return true, garbled("%s", message)
	case 1014:
		return true, fmt.Errorf("%s: OASIS keeps about 39 months, so start later", message)
	}
	return true, fmt.Errorf("%s: check the location and the dates", message)
}
