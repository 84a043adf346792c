-- One row for each series and period of a chart. A period that has begun has its count so far, and no verdict.
SELECT condition, area, period_start, observed, expected, upper
FROM {{ verdicts }}
UNION ALL
SELECT condition, area, {{ running }}, running, NULL, NULL
FROM {{ series }}
WHERE {{ running }} < {{ snapshot.as_of }}
ORDER BY condition, area, period_start
