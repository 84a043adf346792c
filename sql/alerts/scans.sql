-- One row for each condition that a monitor scanned for clusters, with the last period scanned.
-- A cluster that has gone leaves no signal of its own: a later scan without it is its quiet period.
SELECT monitor, condition, max(period_start) AS last_scanned
FROM {{ signals }}
WHERE method = 'kulldorff' AND level <> 'not_assessed'
GROUP BY ALL
