-- No rows. A match is an entry, the rowid of its stored row, and the columns in which they differ: '' for none.
SELECT NULL::BIGINT AS _entry, NULL::BIGINT AS stored, NULL::VARCHAR AS changed
WHERE false
