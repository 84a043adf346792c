-- One row for each condition, area and period that the records cover, with zeros and the total "all".
-- A period's figures come from one source: counts, else cases, else merged episodes. Blank is unknown.
-- A figure that holds a range, such as <5, is blank too, and lies between at_least and at_most.
SELECT
    condition,
    area,
    period,
    period_start,
    period_end,
    CASE WHEN source = 'counts' THEN observed ELSE coalesce(observed, 0) END AS observed,
    expected,
    source,
    coalesce(areas_unknown, 0) AS areas_unknown,
    period_end < as_of AS complete,
    at_least,
    at_most
FROM period_sources
JOIN periods USING (period, period_start)
CROSS JOIN site_settings
JOIN series USING (condition, source)
LEFT JOIN figures USING (condition, source, area, period, period_start)
