-- One row for each area and period that a monitor's scan reads, where there is no line list.
SELECT period_start, period_end, period, nullif(area, 'unknown') AS area, observed
FROM {{ snapshot.window_counts }}
WHERE condition = {{ condition }}
    AND period = {{ period }}
    AND period_start BETWEEN {{ first }} AND {{ last }}
    AND area <> 'all'
