-- The kind of record from which each condition's figures come, in each assessed period.
SELECT condition, period_start, source
FROM {{ snapshot.window_counts }}
WHERE area = 'all' AND period = {{ period }} AND period_start BETWEEN {{ first }} AND {{ last }}
    AND condition IN (SELECT unnest({{ conditions }}))
