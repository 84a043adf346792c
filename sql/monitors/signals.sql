-- The verdicts as signals: with their recurrence intervals, the budget applied, and what the records add to a reason.
INSERT INTO monitor_signals BY NAME
WITH periods AS (
    SELECT unnest({{ starts }}) AS period_start, unnest({{ ends }}) AS period_end, unnest({{ cutoffs }}) AS cutoff
),

misfits AS (
    SELECT unnest({{ misfits.keys() | list }}::VARCHAR[]) AS condition,
        unnest({{ misfits.values() | list }}::VARCHAR[]) AS misfit
),

weighed AS (
    SELECT *, level IN ('alert', 'action') AND chance > cutoff AS held_back
    FROM monitor_verdicts
    JOIN periods USING (period_start)
    {% if only %}
    WHERE [condition, area] IN (SELECT unnest({{ only }}))
    {% endif %}
)

SELECT {{ monitor }} AS monitor, condition, area, method, {{ period }} AS period, period_start, period_end,
    observed, expected, statistic, threshold, p_value,
    if(held_back, 'none', level) AS level,
    nullif(concat_ws('; ',
        if(held_back, 'held back by the budget of alerts by chance', NULL),
        coalesce(misfit, nullif(reason, '')),
        CASE
            WHEN observed IS NULL THEN NULL
            WHEN areas_unknown = 1 THEN 'the total leaves out 1 area whose count is unknown'
            WHEN areas_unknown > 1 THEN 'the total leaves out ' || areas_unknown || ' areas whose counts are unknown'
        END
    ), '') AS reason,
    {{ period_days }} / chance AS recurrence_days
FROM weighed
LEFT JOIN misfits USING (condition)
ORDER BY condition, area, method, period_start
