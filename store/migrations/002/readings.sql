-- What one import gave to a meter or a weather.
CREATE TABLE reading_sources (
    import_id INTEGER PRIMARY KEY REFERENCES imports ON DELETE CASCADE,
    kind      TEXT    NOT NULL, -- meter or weather
    name      TEXT    NOT NULL COLLATE NOCASE,
    zone      TEXT    NOT NULL, -- the site's clock, or '' if unknown; the latest import that has one holds
    typical   INTEGER NOT NULL  -- 1 for a typical year of weather, which is stored as 2001
) STRICT;

-- A meter's mean kW, or the temperature in °C, over [start_unix, end_unix).
CREATE TABLE readings (
    import_id  INTEGER NOT NULL REFERENCES reading_sources ON DELETE CASCADE,
    start_unix INTEGER NOT NULL,
    end_unix   INTEGER NOT NULL,
    value      REAL    NOT NULL,
    superseded INTEGER NOT NULL DEFAULT 0, -- 1 while a later import of the same name overlaps it
    PRIMARY KEY (import_id, start_unix)
) STRICT, WITHOUT ROWID;
