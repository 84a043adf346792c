-- One row for each series and period, with the episodes of those who were at risk.
SELECT condition, area, {{ period }} AS period, period_start, sum(events)::BIGINT AS observed, 0 AS areas_unknown,
    observed AS events
FROM {{ risk }}
GROUP BY condition, area, period_start
