-- Results that do not depend on prices. The key is a hash of all that they do depend on.
CREATE TABLE assessments (
    key   TEXT PRIMARY KEY,
    kind  TEXT NOT NULL, -- bid, policy, signal or steady
    value BLOB NOT NULL  -- private to the version that wrote it
) STRICT;

-- One row for each ranking, evaluation, backtest or calibration.
CREATE TABLE runs (
    id              INTEGER PRIMARY KEY AUTOINCREMENT,
    kind            TEXT    NOT NULL,
    created_unix    INTEGER NOT NULL,
    finished        INTEGER NOT NULL, -- 0 until the result is whole
    program_version TEXT    NOT NULL,
    scenario_name   TEXT    NOT NULL,
    seed            INTEGER NOT NULL,
    summary         TEXT    NOT NULL,
    scenario        TEXT    NOT NULL, -- the file's text
    result          TEXT    NOT NULL, -- JSON: what the command printed, with the data and plugins used
    detail          TEXT    NOT NULL  -- JSON: what a report draws besides
) STRICT;

-- A run's bids, best first. A figure is NULL for a bid that could not be assessed.
CREATE TABLE bids (
    run_id               INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position             INTEGER NOT NULL, -- from 1
    hour_unix            INTEGER,          -- NULL when the prices were given
    energy_price         REAL    NOT NULL,
    reserve_price        REAL    NOT NULL,
    energy_kw            REAL    NOT NULL,
    reserve_kw           REAL    NOT NULL,
    eligible             INTEGER NOT NULL,
    reason               TEXT    NOT NULL,
    penalty              REAL,
    expected_cost_usd    REAL,
    net_benefit_usd      REAL,
    breakeven_usd_per_mw REAL,
    score                REAL,
    tracking_error_kw    REAL,
    utility_loss_usd     REAL,
    PRIMARY KEY (run_id, position)
) STRICT, WITHOUT ROWID;
