-- A backtest's hours, for each strategy, on the first of its seeds. Hours without prices have no row.
-- Prices are in $/MWh for energy and $/MW for reserve.
CREATE TABLE ledger (
    run_id                      INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    start_unix                  INTEGER NOT NULL,
    strategy                    TEXT    NOT NULL,
    status                      TEXT    NOT NULL, -- sold, declined, not_cleared, closed, no_forecast or ineligible
    rules                       TEXT    NOT NULL,
    signal_source               TEXT    NOT NULL, -- recorded or simulated
    energy_kw                   REAL    NOT NULL, -- as bid at the gate
    offered_kw                  REAL    NOT NULL,
    reserve_kw                  REAL    NOT NULL, -- as cleared
    penalty                     REAL    NOT NULL,
    offer_price                 REAL,             -- NULL for a bid at any price
    forecast_energy_price       REAL,
    forecast_reserve_price      REAL,
    energy_price                REAL    NOT NULL,
    reserve_price               REAL    NOT NULL,
    mean_load_kw                REAL    NOT NULL,
    score                       REAL    NOT NULL, -- 1 where no reserve was sold
    intervals                   INTEGER NOT NULL,
    forfeited_intervals         INTEGER NOT NULL,
    tracking_error_kw           REAL    NOT NULL,
    utility_loss_usd            REAL    NOT NULL,
    energy_cost_usd             REAL    NOT NULL,
    reserve_credit_usd          REAL    NOT NULL,
    tracking_cost_usd           REAL    NOT NULL,
    utility_usd                 REAL    NOT NULL,
    baseline_cost_usd           REAL    NOT NULL,
    net_benefit_usd             REAL    NOT NULL,
    predicted_score             REAL    NOT NULL,
    predicted_tracking_error_kw REAL    NOT NULL,
    predicted_utility_loss_usd  REAL    NOT NULL,
    predicted_net_benefit_usd   REAL    NOT NULL, -- at the actual prices
    PRIMARY KEY (run_id, start_unix, strategy)
) STRICT, WITHOUT ROWID;

-- Where each unfinished backtest goes on. The row is deleted when the run finishes.
CREATE TABLE checkpoints (
    run_id      INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
    request_key TEXT    NOT NULL, -- a hash of what was asked for
    inputs_key  TEXT    NOT NULL, -- a hash of the data, plugins and program that answered
    hours_done  INTEGER NOT NULL,
    state       BLOB    NOT NULL  -- private to the version that wrote it
) STRICT;
