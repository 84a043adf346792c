-- That records were erased is itself kept, though not whose they were.

CREATE TABLE erasures (erased_at TIMESTAMP NOT NULL, kind VARCHAR NOT NULL, rows_erased BIGINT NOT NULL);
COMMENT ON TABLE erasures IS 'One row for each kind of record that a `forget` erased. Earlier runs may no longer replay exactly.';
COMMENT ON COLUMN erasures.erased_at IS 'When, in UTC.';
COMMENT ON COLUMN erasures.kind IS 'The table that held the records.';
COMMENT ON COLUMN erasures.rows_erased IS 'How many rows, replaced ones included.';
