-- One row for each verdict that a night keeps: on the latest periods, on earlier ones that are due,
-- and on the running period where its count so far signals.
SELECT *
FROM {{ verdicts }} AS verdict
WHERE CASE
    -- A sum such as Cusum's can signal on earlier periods alone, which says nothing of this one.
    WHEN period_start > {{ scope.last_period }} THEN level IN ('alert', 'action') AND observed > coalesce(expected, 0)
    WHEN period_start >= {{ scope.first_period }} THEN true
    {% if scope.due %}
    ELSE EXISTS (
        FROM {{ scope.due }} AS due
        WHERE (due.condition, due.area) = (verdict.condition, verdict.area)
            AND verdict.period_start BETWEEN due.first_day AND due.last_day
    )
    {% endif %}
END
