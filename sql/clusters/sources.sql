-- One row for each condition and period that has figures: the kind of record that they come from.
SELECT condition, period_start, source
FROM {{ snapshot.window_counts }}
WHERE area = 'all'
    AND period = {{ period }}
    AND period_start BETWEEN {{ first }} AND {{ last }}
    AND condition IN (SELECT unnest({{ conditions }}))
