-- One row for each period that a monitor reads, the running one included.
CREATE OR REPLACE TEMP TABLE monitor_periods AS
SELECT period_start, period_end, year, period_start <= {{ last }} AS complete
FROM calendar
WHERE period = {{ period }} AND day = period_start
