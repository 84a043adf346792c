-- Nights look again at periods whose counts have changed, and raise an alert again when it has news.

ALTER TABLE runs ADD COLUMN format_version INTEGER;
ALTER TABLE runs ADD COLUMN late_problems VARCHAR[];
COMMENT ON COLUMN runs.format_version IS 'The format of the store then, which tells a replay what rules were in force. Blank before format 7.';
COMMENT ON COLUMN runs.late_problems IS 'The codes of its problems that came too late for its bulletin. The next one tells of them.';

ALTER TABLE monitor_runs ADD COLUMN compared_as_of DATE;
ALTER TABLE monitor_runs ADD COLUMN compared_load_id INTEGER;
COMMENT ON COLUMN monitor_runs.compared_as_of IS 'A record was new to the run unless it had been reported by this date, and stored by compared_load_id.';
COMMENT ON COLUMN monitor_runs.compared_load_id IS 'The latest load whose records could be old to the run.';

ALTER TABLE alerts ADD COLUMN raised_again_on DATE;
ALTER TABLE alerts ADD COLUMN acknowledged_at_count BIGINT;
COMMENT ON COLUMN alerts.raised_again_on IS 'The latest night on which it was raised again: for late reports, for growing much, or for a new case under a fixed rule.';
COMMENT ON COLUMN alerts.acknowledged_at_count IS 'Its highest count in a period, when it was acknowledged.';

WITH latest_counts AS (
    SELECT alert_id, arg_max(signals.observed, run_id) AS observed
    FROM alerts
    JOIN signals USING (monitor, condition, area)
    WHERE acknowledged_by IS NOT NULL AND period_start BETWEEN first_period AND last_period
    GROUP BY alert_id, period_start
)
UPDATE alerts
SET acknowledged_at_count = greatest(observed, (SELECT max(observed) FROM latest_counts WHERE alert_id = alerts.alert_id))
WHERE acknowledged_by IS NOT NULL;
