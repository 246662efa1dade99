-- One row for each file that changed the store.
CREATE TABLE imports (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    file          TEXT    NOT NULL,
    sha256        TEXT    NOT NULL,
    generated     INTEGER NOT NULL, -- 1 for made-up data
    imported_unix INTEGER NOT NULL
) STRICT;

CREATE TABLE series (
    id       INTEGER PRIMARY KEY,
    iso      TEXT NOT NULL,
    market   TEXT NOT NULL,
    series   TEXT NOT NULL,
    location TEXT NOT NULL COLLATE NOCASE, -- '' is system-wide
    UNIQUE (iso, market, series, location)
) STRICT;

-- The imports that a series' current prices came from.
CREATE TABLE series_sources (
    series_id INTEGER NOT NULL REFERENCES series ON DELETE CASCADE,
    import_id INTEGER NOT NULL REFERENCES imports ON DELETE CASCADE,
    PRIMARY KEY (series_id, import_id)
) STRICT, WITHOUT ROWID;

-- Current prices over [start_unix, end_unix). Those of a series never overlap.
CREATE TABLE prices (
    series_id  INTEGER NOT NULL REFERENCES series,
    start_unix INTEGER NOT NULL,
    end_unix   INTEGER NOT NULL,
    value      REAL    NOT NULL,
    import_id  INTEGER NOT NULL,
    PRIMARY KEY (series_id, start_unix)
) STRICT, WITHOUT ROWID;

-- Prices that a later import took the place of. They return if it is removed.
CREATE TABLE superseded_prices (
    series_id  INTEGER NOT NULL REFERENCES series,
    start_unix INTEGER NOT NULL,
    end_unix   INTEGER NOT NULL,
    value      REAL    NOT NULL,
    import_id  INTEGER NOT NULL,
    PRIMARY KEY (series_id, import_id, start_unix)
) STRICT, WITHOUT ROWID;

-- Up to an hour of signal without a gap. Where blocks overlap, the later import holds.
CREATE TABLE signal_blocks (
    id            INTEGER PRIMARY KEY,
    signal        TEXT    NOT NULL COLLATE NOCASE,
    start_unix_ms INTEGER NOT NULL,
    end_unix_ms   INTEGER NOT NULL,
    step_ms       INTEGER NOT NULL,
    import_id     INTEGER NOT NULL REFERENCES imports ON DELETE CASCADE,
    sha256        BLOB    NOT NULL, -- of samples
    samples       BLOB    NOT NULL  -- little-endian float64
) STRICT;

-- It holds all but the samples, so that coverage and digests never read those.
CREATE INDEX signal_blocks_by_time
    ON signal_blocks (signal, start_unix_ms, end_unix_ms, step_ms, import_id, sha256);
