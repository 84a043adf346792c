-- window_counts in one unit, with the cases of the last `width` periods; blank unless all of those are known.
CREATE OR REPLACE MACRO moving_counts(unit, width) AS TABLE
SELECT condition, area, period, period_start, period_end, observed,
    min(period_start) OVER recent AS window_start,
    CASE WHEN count(observed) OVER recent = width THEN sum(observed) OVER recent END::BIGINT AS window_observed
FROM window_counts
WHERE period = unit
WINDOW recent AS (PARTITION BY condition, area ORDER BY period_start ROWS BETWEEN width - 1 PRECEDING AND CURRENT ROW)
