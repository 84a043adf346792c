DELETE FROM intake_raw WHERE rowid >= {{ first }}
