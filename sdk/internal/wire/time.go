package wire

import (
	"sync"
	"time"
	_ "time/tzdata" // a plugin's machine may have no zone files

	"github.com/regbid/regbid/sdk/internal/pb"
)

// EncodeTime is the inverse of [DecodeTime].
func EncodeTime(t time.Time) *pb.Time {
	_, offset := t.Zone()
	return &pb.Time{UnixSeconds: t.Unix(), Nanos: int32(t.Nanosecond()), OffsetSeconds: int32(offset), Zone: t.Location().String()}
}

// DecodeTime returns the same instant on the same wall clock, and in the same zone if that is known here.
func DecodeTime(t *pb.Time) time.Time {
	decoded := time.Unix(t.GetUnixSeconds(), int64(t.GetNanos())).In(zoneNamed(t.GetZone()))
	if _, offset := decoded.Zone(); offset != int(t.GetOffsetSeconds()) {
		return decoded.In(time.FixedZone(t.GetZone(), int(t.GetOffsetSeconds())))
	}
	return decoded
}

// zones saves reading a zone's file for each building.
var zones sync.Map

func zoneNamed(name string) *time.Location {
	if known, ok := zones.Load(name); ok {
		return known.(*time.Location)
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		zone = time.UTC
	}
	zones.Store(name, zone)
	return zone
}
