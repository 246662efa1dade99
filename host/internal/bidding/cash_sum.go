package bidding

// AddCash returns the money of two periods together.
func AddCash(a, b Cash) Cash {
	return Cash{
		a.PaymentUSD + b.PaymentUSD, a.BillChangeUSD + b.BillChangeUSD, a.DemandChangeUSD + b.DemandChangeUSD,
		a.WearUSD + b.WearUSD, a.FeeUSD + b.FeeUSD, a.CashUSD + b.CashUSD, a.OccupantCostUSD + b.OccupantCostUSD,
	}
}
