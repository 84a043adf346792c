-- One row for each condition and period: its total.
SELECT condition, period_start, observed::DOUBLE AS observed
FROM {{ snapshot.window_counts }}
WHERE area = 'all' AND period = {{ period }}
