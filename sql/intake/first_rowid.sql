SELECT coalesce(min(rowid), 0) FROM intake_raw
