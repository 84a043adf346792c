-- One row for each condition, area and period whose count is known or bounded: given, or a zero that its feed
-- vouches for. "At least 0" says nothing.
SELECT condition, area, period, period_start, period_end, observed, expected, at_least, at_most
FROM given_counts
WHERE at_least > 0 OR at_most IS NOT NULL

UNION ALL

SELECT condition, area, period, period_start, period_end, 0, NULL, 0, 0
FROM vouched_periods
ANTI JOIN given_counts USING (condition, area, period, period_start)
