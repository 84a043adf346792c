-- One row for each series and stretch of earlier periods that a change calls to be assessed again, earliest first.
SELECT period_start AS first_day, {{ ("rule_until" if rule else "period_start") | name }} AS last_day, condition, area
FROM {{ changes }}
WHERE period_start < {{ first_period }}
    {% if rule and rule.is_any_case %}
    -- A case that has only moved here has been told.
    AND (new_cases > 0 OR (is_recent AND gained < 0))
    {% elif rule %}
    AND (new_cases > 0 OR (is_recent AND gained <> 0))
    {% else %}
    AND is_recent AND gained <> 0
    {% endif %}
ORDER BY first_day
