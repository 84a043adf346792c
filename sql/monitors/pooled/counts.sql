-- One row for each series and period. The rates take a range at its midpoint.
SELECT condition, area, period, period_start, observed, source, areas_unknown,
    coalesce(observed, (at_least + at_most) / 2) AS events
FROM {{ snapshot.window_counts }}
WHERE period = {{ period }}
