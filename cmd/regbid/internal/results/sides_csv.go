package results

import "github.com/regbid/regbid/host"

// bySide says that some bid of a result sells up and down in different amounts. Only then has its CSV the columns for each side.
type bySide bool

func (apart bySide) columns(names ...string) []string {
	if !apart {
		return nil
	}
	return names
}

func (apart bySide) cells(values ...any) []any {
	if !apart {
		return nil
	}
	return values
}

func (apart bySide) priceColumns() []string {
	return apart.columns("reserve_up_price", "reserve_down_price")
}

func (apart bySide) priceCells(prices *host.SidePrices) []any {
	if prices == nil {
		return apart.cells(nil, nil)
	}
	return apart.cells(prices.UpUSDPerMW, prices.DownUSDPerMW)
}

func sellsApart(bid host.Bid) bool {
	return bid.Statement != nil && bid.ReserveUpKW != bid.ReserveDownKW
}
