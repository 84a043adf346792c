-- One row: an alert's highest count in any period, as the nights last knew it.
WITH latest_counts AS (
    SELECT arg_max(observed, run_id) AS observed
    FROM signals
    SEMI JOIN (FROM runs WHERE NOT rehearsal) USING (run_id)
    WHERE monitor = {{ alert.monitor }}
        AND condition = {{ alert.condition }}
        AND area = {{ alert.area }}
        AND period_start BETWEEN {{ alert.first_period }} AND {{ alert.last_period }}
    GROUP BY period_start
)

SELECT greatest(max(observed), {{ alert.observed }}) FROM latest_counts
