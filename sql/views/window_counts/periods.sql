-- One row for each period of each length.
SELECT period, period_start, period_end
FROM calendar
WHERE day = period_start
