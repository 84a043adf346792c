WITH reasons AS (
    SELECT _row, string_agg(DISTINCT concat_ws(' ', field, cause, '(see row ' || other_row || ')'), '; ' ORDER BY concat_ws(' ', field, cause, '(see row ' || other_row || ')')) AS reason
    FROM intake_faults
    GROUP BY _row
)

SELECT _row, reason, {% for index in range(width) %} c{{ index }}, {% endfor %}
FROM intake_raw
JOIN reasons ON _row = intake_raw.rowid + {{ offset }}
ORDER BY _row
