package market

// WithReserveAt returns the prices with another price of reserve, split between up, down and mileage as their own is.
func (p Prices) WithReserveAt(usdPerMW float64) Prices {
	mileageShare, tiltShare := 0.0, 0.0
	if p.CapacityUSDPerMW > 0 {
		tiltShare = p.TiltUSDPerMW / p.CapacityUSDPerMW
	}
	if p.CapacityUSDPerMW >= 0 && p.MileageUSDPerMW > 0 {
		mileageShare = p.MileageUSDPerMW / p.ReserveUSDPerMW()
	}
	p.CapacityUSDPerMW, p.MileageUSDPerMW = (1-mileageShare)*usdPerMW, mileageShare*usdPerMW
	p.TiltUSDPerMW = tiltShare * p.CapacityUSDPerMW
	return p
}
