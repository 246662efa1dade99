package market

// WithReserveAt returns the prices with another price of reserve, split between capacity and mileage as their own is.
func (p Prices) WithReserveAt(usdPerMW float64) Prices {
	mileageShare := 0.0
	if p.CapacityUSDPerMW >= 0 && p.MileageUSDPerMW > 0 {
		mileageShare = p.MileageUSDPerMW / p.ReserveUSDPerMW()
	}
	p.CapacityUSDPerMW, p.MileageUSDPerMW = (1-mileageShare)*usdPerMW, mileageShare*usdPerMW
	return p
}
