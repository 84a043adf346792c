-- One row for each series and period.
SELECT condition, area, period, period_start, observed, source, areas_unknown
FROM {{ snapshot.window_counts }}
WHERE period = {{ period }}
