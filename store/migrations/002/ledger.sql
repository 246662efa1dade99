-- An hour's cash, comfort and wear. They are NULL in the hours of runs from format 1.
ALTER TABLE ledger ADD COLUMN payment_usd REAL;
ALTER TABLE ledger ADD COLUMN bill_change_usd REAL;
ALTER TABLE ledger ADD COLUMN wear_usd REAL;
ALTER TABLE ledger ADD COLUMN fee_usd REAL;
ALTER TABLE ledger ADD COLUMN cash_usd REAL;
ALTER TABLE ledger ADD COLUMN occupant_cost_usd REAL;
ALTER TABLE ledger ADD COLUMN metered_kwh REAL;
ALTER TABLE ledger ADD COLUMN baseline_metered_kwh REAL;
ALTER TABLE ledger ADD COLUMN outside_comfort_share REAL;
ALTER TABLE ledger ADD COLUMN demand_change_usd REAL;
ALTER TABLE ledger ADD COLUMN starts REAL;
ALTER TABLE ledger ADD COLUMN baseline_starts REAL;
ALTER TABLE ledger ADD COLUMN baseline_outside_comfort_share REAL;
ALTER TABLE ledger ADD COLUMN stored_kwh REAL;
