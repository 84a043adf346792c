-- The table that an assessment fills.
CREATE OR REPLACE TEMP TABLE monitor_signals AS SELECT * EXCLUDE (run_id) FROM signals LIMIT 0
