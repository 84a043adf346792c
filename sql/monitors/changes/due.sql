-- One row for each series and stretch of earlier periods that a change calls to be assessed again, earliest first.
SELECT period_start AS first_day, {{ ("rule_until" if for_rule else "period_start") | name }} AS last_day, condition, area
FROM {{ changes }}
WHERE period_start < {{ first_period }}
    {% if for_rule %}
    AND (new_cases > 0 OR (is_recent AND gained < 0))
    {% else %}
    AND is_recent AND gained <> 0
    {% endif %}
ORDER BY first_day
