CREATE TABLE IF NOT EXISTS migrations (format_version INTEGER PRIMARY KEY, name VARCHAR NOT NULL, applied_at TIMESTAMP NOT NULL);
COMMENT ON TABLE migrations IS 'One row for each migration applied. The highest number is the format version of this file.';
COMMENT ON COLUMN migrations.format_version IS 'The number of the migration.';
COMMENT ON COLUMN migrations.name IS 'The name of its file.';
COMMENT ON COLUMN migrations.applied_at IS 'When, in UTC.';
