-- An hour's cash against the baseline, its comfort and its wear. They are NULL in the hours of runs from format 1.
ALTER TABLE ledger ADD COLUMN payment_usd REAL;
ALTER TABLE ledger ADD COLUMN bill_change_usd REAL;
ALTER TABLE ledger ADD COLUMN demand_change_usd REAL;
ALTER TABLE ledger ADD COLUMN wear_usd REAL;
ALTER TABLE ledger ADD COLUMN fee_usd REAL;
ALTER TABLE ledger ADD COLUMN cash_usd REAL;
ALTER TABLE ledger ADD COLUMN occupant_cost_usd REAL;
ALTER TABLE ledger ADD COLUMN price_following_cash_usd REAL;
ALTER TABLE ledger ADD COLUMN price_following_net_benefit_usd REAL;
ALTER TABLE ledger ADD COLUMN predicted_payment_usd REAL;
ALTER TABLE ledger ADD COLUMN retail_energy_price REAL;
ALTER TABLE ledger ADD COLUMN metered_kwh REAL;
ALTER TABLE ledger ADD COLUMN baseline_metered_kwh REAL;
ALTER TABLE ledger ADD COLUMN below_minimum_intervals INTEGER;
ALTER TABLE ledger ADD COLUMN reserve_up_kw REAL;
ALTER TABLE ledger ADD COLUMN reserve_down_kw REAL;
-- These are also NULL where up and down have one price.
ALTER TABLE ledger ADD COLUMN reserve_up_price REAL;
ALTER TABLE ledger ADD COLUMN reserve_down_price REAL;
-- These are also NULL for a building with no comfort band, store or switched units.
ALTER TABLE ledger ADD COLUMN outside_comfort_share REAL;
ALTER TABLE ledger ADD COLUMN baseline_outside_comfort_share REAL;
ALTER TABLE ledger ADD COLUMN stored_kwh REAL;
ALTER TABLE ledger ADD COLUMN starts_per_unit_hour REAL;
ALTER TABLE ledger ADD COLUMN baseline_starts_per_unit_hour REAL;
-- A bid's cash, and its two amounts.
ALTER TABLE bids ADD COLUMN reserve_up_kw REAL;
ALTER TABLE bids ADD COLUMN reserve_down_kw REAL;
ALTER TABLE bids ADD COLUMN cash_usd REAL;
ALTER TABLE bids ADD COLUMN occupant_cost_usd REAL;
