package download

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The mocks generate prices in each service's layout, and refuse what its rules forbid. Final
// real-time prices lag by two days where a service has preliminary ones, and pages are short.

var places = map[string]string{"pjm": "DOM", "nyiso": "N.Y.C.", "isone": ".Z.MAINE", "ercot": "LZ_WEST",
	"caiso": "TH_SP15_GEN-APND", "spp": "SPPSOUTH_HUB", "miso": "MINN.HUB"}

type object = map[string]any

func generatedPrice(market, series string, start time.Time, preliminary bool) float64 {
	price := float64(start.Unix()/300%997) + float64(len(series))/4
	if market == "da" {
		price += 1000
	}
	if preliminary {
		price += 2000
	}
	return price
}

func basicLogin() string {
	return base64.StdEncoding.EncodeToString([]byte(testUser + ":" + testPassword))
}

// starts lists the intervals of a period that are published.
func (b *bench) starts(market string, from, to time.Time, step time.Duration, lagDays int) (all []time.Time) {
	now := b.clock.now().In(b.zone)
	switch {
	case market == "da" && now.Hour() >= 14:
		now = midnight(now).AddDate(0, 0, 2)
	case market == "da":
		now = midnight(now).AddDate(0, 0, 1)
	case lagDays > 0:
		now = midnight(now).AddDate(0, 0, 1-lagDays)
	}
	for t := from; t.Before(to) && !t.Add(step).After(now); t = t.Add(step) {
		all = append(all, t.In(b.zone))
	}
	return all
}

func (b *bench) local(layout, text string) time.Time {
	return must(time.ParseInLocation(layout, text, b.zone))
}

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func zipped(namesAndContents ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for pair := range slices.Chunk(namesAndContents, 2) {
		must(must(archive.CreateHeader(&zip.FileHeader{Name: pair[0]})).Write([]byte(pair[1])))
	}
	must(0, archive.Close())
	return packed.String()
}

func asJSON(value any) string { return string(must(json.Marshal(value))) }

func pageOf[T any](rows []T, first, size int) []T {
	return append([]T{}, rows[min(first, len(rows)):min(first+size, len(rows))]...)
}

func (b *bench) serveGenerated(w http.ResponseWriter, r *http.Request) {
	status, body := map[string]func(*http.Request) (int, string){
		"pjm": b.pjm, "nyiso": b.nyiso, "isone": b.isone, "ercot": b.ercot, "caiso": b.caiso, "spp": b.spp, "miso": b.miso,
	}[b.request.ISO](r)
	w.WriteHeader(status)
	fmt.Fprint(w, body)
}

func (b *bench) pjm(r *http.Request) (int, string) {
	query, feed := r.URL.Query(), strings.TrimPrefix(r.URL.Path, "/api/v1/")
	if r.Header.Get(subscriptionHeader) != testKey {
		return 401, ""
	}
	if feed == "pnode" {
		return 200, asJSON(object{"totalRows": 4, "items": []object{{"pnode_id": 7, "pnode_name": "MILL"}, {"pnode_id": 8, "pnode_name": "MILLER"},
			{"pnode_id": 5, "pnode_name": "TWIN"}, {"pnode_id": 6, "pnode_name": "TWIN"}}})
	}
	first, last, _ := strings.Cut(query.Get("datetime_beginning_ept"), "to")
	from, to := b.local("2006-01-02T15:04", first), b.local("2006-01-02T15:04", last)
	edge := midnight(b.clock.now().In(b.zone)).AddDate(0, 0, -731)
	if to.Sub(from) >= 366*day || strings.HasSuffix(feed, "_hrl_lmps") && from.Before(edge) &&
		(to.After(edge) || query.Has("pnode_id") || from.UTC().Year() != to.UTC().Year()) {
		return 400, `{"errors":[{"message":"against the rules on ranges"}]}`
	}
	market, final := choose(feed == "da_hrl_lmps", "da", "rt"), !strings.Contains(feed, "unverified") && feed != "reserve_market_results"
	step := choose(strings.Contains(feed, "fivemin") || feed == "reserve_market_results", 5*time.Minute, time.Hour)
	var rows []object
	for _, t := range b.starts(market, from, to, step, choose(final, 3, 0)) {
		price := func(series string) float64 { return generatedPrice(market, series, t, !final) }
		row := map[string]object{
			"reg_zone_prelim_bill":   {"rmccp": price("reg_capacity"), "rmpcp": price("reg_mileage")},
			"reserve_market_results": {"locale": "PJM_RTO", "service": "REG", "reg_ccp": price("reg_capacity"), "reg_pcp": price("reg_mileage")},
			"reg_market_results":     {"regd_hourly": 2 * price("mileage_ratio"), "rega_hourly": 2},
		}[feed]
		if row == nil {
			row = object{"pnode_id": 34964545, "pnode_name": "DOM", "total_lmp_" + market: price("energy")}
			if query.Get("pnode_id") == "7" {
				row["pnode_id"], row["pnode_name"] = 7, choose(final, "MILL", "MILL 13 KV")
			}
		}
		row["datetime_beginning_utc"] = t.UTC().Format("2006-01-02T15:04:05")
		rows = append(rows, row)
	}
	return 200, asJSON(object{"totalRows": len(rows), "items": pageOf(rows, must(strconv.Atoi(query.Get("startRow")))-1, choose(final, 50, 500))})
}

func (b *bench) nyiso(r *http.Request) (int, string) {
	report, name := path.Base(path.Dir(r.URL.Path)), path.Base(r.URL.Path)
	market, date, today := report[:2], b.local("20060102", name[:8]), midnight(b.clock.now().In(b.zone))
	daily := func(date time.Time) (text string) {
		for _, t := range b.starts(market, date, date.AddDate(0, 0, 1), choose(report == "rtasp", 5*time.Minute, time.Hour), 0) {
			price := func(series string) float64 {
				return generatedPrice(market, series, t, market == "rt" && date.AddDate(0, 0, 1).Add(time.Hour).After(b.clock.now()))
			}
			switch report {
			case "rtasp":
				text += fmt.Sprintf("%s,WEST,61752,%v,%v\n", t.Add(5*time.Minute).Format("01/02/2006 15:04:05,MST"), price("reg_capacity"), price("reg_mileage"))
			case "damasp":
				text += fmt.Sprintf("%s,WEST,61752,%v\n", t.Format("01/02/2006 15:04,MST"), price("reg_capacity"))
			default:
				text += fmt.Sprintf("%[1]s,N.Y.C.,61761,%v\n%[1]s,WEST,61752,-1\n", t.Format("01/02/2006 15:04"), price("energy"))
			}
		}
		capacity := "Time Stamp,Time Zone,Name,PTID,NYCA Regulation Capacity ($/MWHr)"
		header := choose(strings.HasSuffix(report, "lbmp"), "Time Stamp,Name,PTID,LBMP ($/MWHr)", capacity+choose(market == "rt", ",NYCA Regulation Movement ($/MW)", ""))
		return choose(text == "", "", header+"\n"+text)
	}
	if strings.HasSuffix(name, ".csv") {
		text := daily(date)
		return choose(text == "" || date.Before(today.AddDate(0, 0, -9)), 404, 200), text
	}
	var members []string
	for d := date; d.Month() == date.Month() && d.Before(today); d = d.AddDate(0, 0, 1) {
		members = append(members, d.Format("20060102")+report+".csv", daily(d))
	}
	return choose(date.Day() == 1, 200, 404), zipped(members...)
}

func (b *bench) isone(r *http.Request) (int, string) {
	if r.Header.Get("Authorization") != "Basic "+basicLogin() || r.Header.Get("Accept") != "application/json" {
		return 401, "<html>no</html>"
	}
	feed, rest, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/api/v1.1/"), "/day/")
	market, final, date := choose(strings.Contains(feed, "/da/"), "da", "rt"), strings.HasSuffix(feed, "final"), b.local("20060102", rest[:8])
	kind := choose(strings.Contains(feed, "lmp"), "HourlyLmp", "HourlyRcp")
	var rows []object
	for _, t := range b.starts(market, date, date.AddDate(0, 0, 1), time.Hour, choose(final, 3, 0)) {
		price := func(series string) float64 { return generatedPrice(market, series, t, !final) }
		row := choose(kind == "HourlyLmp", object{"LmpTotal": price("energy"), "Location": object{"@LocId": rest[len(rest)-4:], "$": ".Z.MAINE"}},
			object{"RegCapacityClearingPrice": price("reg_capacity"), "RegServiceClearingPrice": price("reg_mileage")})
		row["BeginDate"] = t.Format("2006-01-02T15:04:05.000-07:00")
		rows = append(rows, row)
	}
	if len(rows) == 1 {
		return 200, asJSON(object{kind + "s": object{kind: rows[0]}})
	}
	return 200, asJSON(object{kind + "s": choose[any](rows == nil, "", object{kind: rows})})
}

func (b *bench) ercot(r *http.Request) (int, string) {
	token := func(t time.Time) string { return "generated-token-" + t.UTC().Format("2006010215") }
	if strings.HasSuffix(r.URL.Path, "/oauth2/v2.0/token") {
		valid := r.PostFormValue("username") == testUser && r.PostFormValue("password") == testPassword && r.URL.RawQuery == ""
		return choose(valid, 200, 400), asJSON(object{"id_token": token(b.clock.now())})
	}
	if r.Header.Get("Authorization") != "Bearer "+token(b.clock.now()) || r.Header.Get(subscriptionHeader) != testKey {
		return 401, ""
	}
	query, report := r.URL.Query(), path.Base(path.Dir(r.URL.Path))
	if report == "archive" {
		return 200, `{"_meta":{"totalRecords":0},"archives":[]}`
	}
	market := choose(strings.HasPrefix(report, "np4"), "da", "rt")
	names := strings.Fields(map[string]string{
		"np4-190-cd": "deliveryDate hourEnding DSTFlag settlementPoint settlementPointPrice",
		"np6-905-cd": "deliveryDate deliveryHour deliveryInterval DSTFlag settlementPoint settlementPointPrice settlementPointType",
		"np4-188-cd": "deliveryDate hourEnding DSTFlag ancillaryType MCPC",
		"np6-331-cd": "deliveryDate deliveryHour deliveryInt repeatHourFlag ASType MCPC",
	}[report])
	var rows [][]any
	for _, t := range b.starts(market, b.local(time.DateOnly, query.Get("deliveryDateFrom")), b.local(time.DateOnly, query.Get("deliveryDateTo")).AddDate(0, 0, 1),
		choose(market == "da", time.Hour, 15*time.Minute), 0) {
		date, repeated := t.Format(time.DateOnly), t.Add(-time.Hour).Hour() == t.Hour()
		add := func(cells ...any) {
			rows = append(rows, append(choose(market == "da", []any{date, fmt.Sprintf("%02d:00", t.Hour()+1), repeated},
				[]any{date, t.Hour() + 1, t.Minute()/15 + 1, repeated}), cells...))
		}
		switch point, energy := query.Get("settlementPoint"), generatedPrice(market, "energy", t, false); {
		case point == "":
			add("REGUP", generatedPrice(market, "reg_up", t, false))
			add("REGDN", generatedPrice(market, "reg_down", t, false))
			add("RRS", -1)
		case point != places["ercot"]:
		case market == "da":
			add(point, energy)
		default:
			add(point, energy, "LZ")
			add(point, -1, "LZEW")
		}
	}
	slices.Reverse(rows)
	var fields []object
	for _, name := range names {
		fields = append(fields, object{"name": name})
	}
	const size = 70
	page := must(strconv.Atoi(query.Get("page")))
	return 200, asJSON(object{"fields": fields, "data": pageOf(rows, (page-1)*size, size),
		"_meta": object{"totalRecords": len(rows), "totalPages": (len(rows) + size - 1) / size, "currentPage": page}})
}

func oasisError(code int) string {
	return zipped("INVALID_REQUEST.xml", fmt.Sprintf(`<m:R xmlns:m="generated"><m:MessagePayload><m:RTO><m:ERROR><m:ERR_CODE>%d</m:ERR_CODE>`+
		`<m:ERR_DESC>generated</m:ERR_DESC></m:ERROR></m:RTO></m:MessagePayload></m:R>`, code))
}

func (b *bench) caiso(r *http.Request) (int, string) {
	query := r.URL.Query()
	from, to := must(time.Parse("20060102T15:04-0700", query.Get("startdatetime"))), must(time.Parse("20060102T15:04-0700", query.Get("enddatetime")))
	if to.Sub(from) > 31*day {
		return 200, oasisError(1004)
	}
	run, kind := query.Get("market_run_id"), query.Get("anc_type")
	market, series := choose(run == "DAM", "da", "rt"), map[string]string{"": "energy", "RU": "reg_up", "RD": "reg_down"}[kind]
	step := choose(run == "DAM", time.Hour, choose(kind == "", 5*time.Minute, 15*time.Minute))
	var rows strings.Builder
	for _, t := range b.starts(market, from, to, step, 0) {
		fmt.Fprintf(&rows, "%s,%s,%s,%v,%s\n", t.UTC().Format(time.RFC3339), t.Add(step).UTC().Format(time.RFC3339), run,
			generatedPrice(market, series, t, false), choose(kind == "", query.Get("node")+",LMP", query.Get("anc_region")+","+kind+","+kind+"_CLR_PRC"))
	}
	if rows.Len() == 0 || kind == "" && query.Get("node") != places["caiso"] {
		return 200, oasisError(1000)
	}
	return 200, zipped("prices.csv", "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,MARKET_RUN_ID,MW,"+
		choose(kind == "", "NODE,LMP_TYPE\n", "ANC_REGION,ANC_TYPE,XML_DATA_ITEM\n")+rows.String())
}

// sppFile returns "" for one that is not posted.
func (b *bench) sppFile(name string) (text string) {
	digits := strings.TrimRight(name[strings.LastIndex(name, "-")+1:], "d.csv")
	market, isEnergy, isInterval := choose(strings.HasPrefix(name, "DA"), "da", "rt"), strings.Contains(name, "LMP"), strings.HasPrefix(name, "RTBM-LMP-SL")
	from, step := b.local("20060102", digits[:8]), choose(market == "da", time.Hour, 5*time.Minute)
	to := from.AddDate(0, 0, 1)
	if isInterval {
		to = b.local("200601021504", digits).Add(choose(strings.HasSuffix(name, "d.csv"), time.Hour, 0))
		from = to.Add(-step)
	}
	for _, t := range b.starts(market, from, to, step, choose(isInterval, 0, 2)) {
		price := func(series string) float64 { return generatedPrice(market, series, t, isInterval) }
		text += t.Add(step).UTC().Format("01/02/2006 15:04:05,") +
			choose(isEnergy, fmt.Sprintf("%s,%.2f\n", places["spp"], price("energy")), fmt.Sprintf("SPP,%v,%v\n", price("reg_up"), price("reg_down")))
	}
	header := choose(isEnergy, "Settlement Location,LMP", choose(market == "da", "Reserve Zone,RegUP,RegDN", "Reserve Zone,RegUPService,RegDNService"))
	return choose(text == "", "", "GMTIntervalEnd,"+header+"\n"+text)
}

func (b *bench) spp(r *http.Request) (int, string) {
	asked := r.URL.Query().Get("path")
	isOld := asked[1:5] <= "2024"
	if name := path.Base(asked); !strings.HasSuffix(name, ".zip") {
		text := b.sppFile(name)
		return choose(text == "" || isOld, 404, 200), text
	}
	var members []string
	for d := b.local("2006", asked[1:5]); d.YearDay() < 10; d = d.AddDate(0, 0, 1) {
		name := "DA-MCP-" + d.Format("20060102") + "0100.csv"
		members = append(members, d.Format("2006/01/")+name, b.sppFile(name))
	}
	return choose(isOld, 200, 404), zipped(members...)
}

func (b *bench) miso(r *http.Request) (int, string) {
	if r.Header.Get(subscriptionHeader) != testKey {
		return 401, ""
	}
	query, date := r.URL.Query(), b.local(time.DateOnly, path.Base(path.Dir(r.URL.Path)))
	market, preliminary := choose(strings.HasPrefix(r.URL.Path, "/pricing/v1/day-ahead/"), "da", "rt"), query.Get("preliminaryFinal") == "Preliminary"
	var rows []object
	for _, t := range b.starts(market, date, date.Add(day), time.Hour, choose(preliminary, 1, 3)) {
		const layout = "2006-01-02 15:04:05.000"
		interval := object{"resolution": "hourly", "start": t.Format(layout), "end": t.Add(time.Hour).Format(layout)}
		if query.Has("node") {
			rows = append(rows, object{"interval": "1", "timeInterval": interval, "node": query.Get("node"), "lmp": generatedPrice(market, "energy", t, preliminary)})
			continue
		}
		for _, zone := range []string{"Zone 1", "Zone 2"} {
			rows = append(rows, object{"interval": interval, "zone": zone, "product": "Regulation", "mcp": generatedPrice(market, "reg_capacity", t, preliminary)})
		}
	}
	const size = 23
	page := must(strconv.Atoi(query.Get("pageNumber")))
	return choose(rows == nil, 404, 200), asJSON(object{"data": pageOf(rows, (page-1)*size, size),
		"page": object{"totalElements": len(rows), "lastPage": page*size >= len(rows)}})
}
