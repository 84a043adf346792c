CREATE OR REPLACE TEMP TABLE intake_matches (_entry BIGINT, stored BIGINT, changed VARCHAR);
CREATE TEMP TABLE IF NOT EXISTS intake_confirmed (stored BIGINT)
