-- The ISO's number for the place whose prices an import gave to a series. Imports of format 1 have none.
CREATE TABLE series_nodes (
    series_id INTEGER NOT NULL REFERENCES series ON DELETE CASCADE,
    import_id INTEGER NOT NULL REFERENCES imports ON DELETE CASCADE,
    node      TEXT    NOT NULL,
    PRIMARY KEY (series_id, import_id)
) STRICT, WITHOUT ROWID;
