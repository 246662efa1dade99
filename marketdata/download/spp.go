package download

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/marketdata/internal/table"
)

const (
	sppFiles = "https://portal.spp.org/file-browser-api/download/"
	sppStep  = 5 * time.Minute
)

// sppSet is a folder of daily files. A file's name is its prefix, its date and its ending.
type sppSet struct{ name, folder, prefix, ending string }

// spp is the file browser of its portal.
func spp(r *run) ([]product, error) {
	// A day of real-time prices is 50 MB.
	r.client.name, r.client.emptyIs404, r.client.maxBytes, r.catchUpDays = "SPP", true, 2*maxReplyBytes, 62
	place, zone := r.locationOr("SPPNORTH_HUB"), r.ReserveLocation
	if strings.EqualFold(zone, "SPP") {
		zone = ""
	}
	const rolledUp = 8 * day
	realTime := sppSet{"rtbm-lmp-by-location", "By_Day/", "RTBM-LMP-DAILY-SL-", ".csv"}
	intervals := func(serves span) route {
		return route{serves: serves, preliminary: true, mostEmpty: 3, cut: byUnits(nextHour), get: r.sppIntervals(realTime.name)}
	}
	// Giving up on a gap of an earlier day must not cost today's prices.
	earlierDays, today := intervals(until(r.daysAgo(0))), intervals(since(r.daysAgo(0)))
	return []product{
		energyAt(marketdata.DayAhead, place, 0, r.sppRoutes(sppSet{"da-lmp-by-settlement-location", "By_Day/", "DA-LMP-SL-", "0100.csv"}, 0)...),
		energyAt(marketdata.RealTime, place, day, append(r.sppRoutes(realTime, 3*day), earlierDays, today)...),
		upAndDownAt(marketdata.DayAhead, zone, 0, r.sppRoutes(sppSet{"da-mcp", "", "DA-MCP-", "0100.csv"}, 0)...),
		upAndDownAt(marketdata.RealTime, zone, rolledUp, r.sppRoutes(sppSet{"rtbm-mcp", "By_Day/", "RTBM-MCP-DAILY-", ".csv"}, 3*day)...),
	}, nil
}

func (s sppSet) file(date time.Time) string { return s.prefix + date.Format("20060102") + s.ending }

// sppRoutes allows for SPP packing a year into one zip, a year or two after its end.
func (r *run) sppRoutes(set sppSet, usualDelay time.Duration) []route {
	daily := route{usualDelay: usualDelay, cut: byDays(1), get: r.single(0, func(chunk span) string {
		return sppFiles + set.name + "?path=" + chunk.Start.Format("/2006/01/") + set.folder + set.file(chunk.Start)
	})}
	if usualDelay > 0 {
		daily.serves = until(r.daysAgo(0))
	}
	thisYear := nextYear(r.now).AddDate(-1, 0, 0)
	lastYear := thisYear.AddDate(-1, 0, 0)
	return []route{
		{serves: until(lastYear), cut: byUnits(nextYear), get: r.sppYear(set)},
		daily,
		{serves: between(lastYear, earlier(thisYear, r.daysAgo(62))), cut: byUnits(nextYear), get: r.sppYear(set)},
	}
}

// sppYear reads the wanted days out of a year's zip, which may be too large for memory.
func (r *run) sppYear(set sppSet) func(context.Context, span, func(file) error) error {
	return func(ctx context.Context, chunk span, keep func(file) error) error {
		spool, err := table.NewScratch()
		if err != nil {
			return err
		}
		defer spool.Close()
		address := r.client.rebase(sppFiles + set.name + "?path=" + chunk.Start.Format("/2006/2006.zip"))
		if _, err := r.client.do(ctx, call{url: address, spool: spool}); err != nil {
			return err
		}
		size, err := spool.Seek(0, io.SeekEnd)
		if err != nil || size == 0 {
			return err
		}
		archive, err := zip.NewReader(spool, size)
		if err != nil {
			return fmt.Errorf("%s: the reply is not a whole zip: run this again later", address)
		}
		for _, member := range sppMembers(archive, set, chunk) {
			body, err := unpack(member, r.client.maxBytes)
			if err != nil {
				return fmt.Errorf("%s: %s: %w", address, member.Name, err)
			}
			if err := keep(file{url: address + " " + path.Base(member.Name), body: body}); err != nil {
				return err
			}
		}
		return nil
	}
}

// sppMembers returns the files of the chunk's days, or else the one in which SPP rolls up a year of regulation prices.
func sppMembers(archive *zip.Reader, set sppSet, chunk span) (members []*zip.File) {
	named := func(name string) {
		if i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return strings.TrimSuffix(path.Base(f.Name), ".zip") == name }); i >= 0 {
			members = append(members, archive.File[i])
		}
	}
	for _, date := range byDays(1)([]span{chunk}) {
		named(set.file(date.Start))
	}
	if len(members) == 0 {
		named(fmt.Sprintf("RTBM_MCP_%d.csv", chunk.Start.Year()))
	}
	return members
}

func unpack(member *zip.File, limit int64) ([]byte, error) {
	if member.UncompressedSize64 > uint64(limit) { // The reader holds a member to its stated size.
		return nil, fmt.Errorf("it unpacks to more than the limit of %d MiB", limit>>20)
	}
	content, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return io.ReadAll(content)
}

// sppIntervals joins the five-minute files of up to an hour, which stand in until the day's file comes.
func (r *run) sppIntervals(set string) func(context.Context, span, func(file) error) error {
	return func(ctx context.Context, chunk span, keep func(file) error) (err error) {
		var bodies [][]byte
		var f file
		for start := chunk.Start.Truncate(sppStep); start.Before(chunk.End); start = start.Add(sppStep) {
			address := r.client.rebase(sppFiles + set + "?path=" + sppIntervalPath(start))
			body, err := r.client.do(ctx, call{url: address})
			if err != nil {
				return err
			}
			if len(body) > 0 {
				if bodies = append(bodies, body); len(bodies) == 1 {
					f.url = address
				}
			}
		}
		if len(bodies) > 1 {
			f.url += fmt.Sprintf(" and %d more", len(bodies)-1)
		}
		if f.body, err = zipOf(bodies); err != nil {
			return err
		}
		return keep(f)
	}
}

// sppIntervalPath has the folder of an interval's start and the name of its end, with a d the second time that the clock shows that.
func sppIntervalPath(start time.Time) string {
	end := start.Add(sppStep)
	name := end.Format("200601021504")
	if end.Add(-time.Hour).Format("200601021504") == name {
		name += "d"
	}
	return start.Format("/2006/01/") + "By_Interval/" + start.Format("02") + "/RTBM-LMP-SL-" + name + ".csv"
}
