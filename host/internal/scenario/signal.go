package scenario

import (
	"cmp"
	"strings"
	"time"

	"github.com/regbid/regbid/marketdata"
	"github.com/regbid/regbid/sdk"
)

// defaultSignalPlugin needs no history.
const defaultSignalPlugin = "tdmc"

// Signal is the [signal] or the [judge] table.
type Signal struct {
	Component
	History History
	// Replay says that there is no model: the history itself is played back.
	Replay bool
}

// History names a stored signal, and a period of it. A zero time leaves that end open.
type History struct {
	Name     string
	From, To time.Time
}

func (s *Scenario) readSignals(top Table) error {
	table, err := top.Child("signal")
	if err != nil {
		return err
	}
	if s.Signal, err = s.readSignal(table, "history", defaultSignalPlugin); err != nil {
		return err
	}
	s.Market.Signal = s.Signal.History.Name
	if table, err = top.Child("judge"); err != nil || table.Values == nil {
		return err
	}
	var judge Signal
	if table.Values["replay"] == nil {
		judge, err = s.readSignal(table, "history", "")
	} else if _, err = table.Resolve(nil, "replay", "history_from", "history_to"); err == nil {
		judge, err = s.readSignal(table, "replay", "replay")
		judge.Replay = true
	}
	s.Judge, s.Market.Signal = &judge, cmp.Or(judge.History.Name, s.Market.Signal)
	return err
}

func (s *Scenario) readSignal(table Table, historyKey, defaultPlugin string) (signal Signal, err error) {
	history := &signal.History
	if err := table.Take(historyKey, &history.Name); err != nil {
		return signal, err
	}
	zone := s.Market.Zone
	if iso, _, _ := strings.Cut(history.Name, "/"); iso != s.Market.ISO {
		if own, err := marketdata.Zone(iso); err == nil {
			zone = own
		}
	}
	if history.From, err = table.Time("history_from", zone); err != nil {
		return signal, err
	}
	if history.To, err = table.Time("history_to", zone); err != nil {
		return signal, err
	}
	if history.Name == "" && !(history.From.IsZero() && history.To.IsZero()) {
		return signal, table.Errorf("history", "is missing, though its period is given; name a stored signal, such as \"pjm/regd\"")
	}
	if !history.To.IsZero() && !history.To.After(history.From) {
		return signal, table.Errorf("history_to", "must be later than history_from; the period leaves out its end")
	}
	signal.Component, err = readComponent(table.Without(historyKey, "history_from", "history_to"), sdk.KindSignal, defaultPlugin)
	return signal, err
}

// Time reads a date or time, quoted or not, that is local to zone unless it
// has an offset. It is zero if the key is left out.
func (t Table) Time(key string, zone *time.Location) (time.Time, error) {
	var text string
	switch value := t.Values[key].(type) {
	case nil:
		return time.Time{}, nil
	case string:
		text = value
	case time.Time:
		// The TOML library marks a time with no offset by its zone's name.
		if !strings.HasSuffix(value.Location().String(), "-local") {
			return value.UTC(), nil
		}
		text = value.Format("2006-01-02T15:04:05")
	default:
		return time.Time{}, t.Errorf(key, "must be a date or a time, such as 2020-07-22")
	}
	parsed, err := marketdata.ParseTime(text, zone)
	if err != nil {
		return time.Time{}, t.WrapAt(key, err)
	}
	return parsed, nil
}
