-- One row for each way in which a date is spelt; at most one more than the limit.
{% from "intake/expressions.sql" import date_spelling %}
SELECT {{ date_spelling(parts) | sql }} AS spelt, min(_row) AS first_row
FROM {{ cells }}
GROUP BY 1
LIMIT {{ most }} + 1
