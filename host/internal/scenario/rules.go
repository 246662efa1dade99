package scenario

import (
	"errors"
	"fmt"

	"github.com/regbid/regbid/sdk"
)

// MarketOf returns the [market] of a scenario that gives nothing but its rules.
func MarketOf(rules string) (Market, error) {
	var s Scenario
	err := s.readMarket(Table{Values: map[string]any{"market": map[string]any{"rules": rules}}, file: new(file)})
	if setting, ok := errors.AsType[*sdk.SettingError](err); ok {
		err = fmt.Errorf("--%w", setting)
	}
	return s.Market, err
}
