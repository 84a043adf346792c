-- One row for each condition: the spellings of its dates.
{% from "intake/expressions.sql" import date_spelling %}
WITH dated AS (
    SELECT condition, {{ date_spelling(parts) | sql }} AS spelt
    FROM {{ cells }}
),

pairs AS (
    SELECT DISTINCT conditions.condition, dated.spelt
    FROM dated
    JOIN {{ conditions }} AS conditions ON conditions.spelt = dated.condition
)

SELECT list(spelt) AS spellings
FROM pairs
GROUP BY condition
