-- One row for each length of period among the counts: where the first and the last of them start.
SELECT period, min(period_start) AS first, max(period_start) AS last
FROM {{ entries }}
GROUP BY period
