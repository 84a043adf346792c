-- Each bad row as the file had it, with all its reasons.
WITH worded AS (
    SELECT DISTINCT _row, concat_ws(' ', field, cause, '(see row ' || other_row || ')') AS reason FROM intake_faults
),

reasons AS (
    SELECT _row, string_agg(reason, '; ' ORDER BY reason) AS reason FROM worded GROUP BY _row
)

SELECT _row, reason, {% for index in range(width) %} c{{ index }}, {% endfor %}
FROM intake_raw
JOIN reasons ON _row = intake_raw.rowid + {{ offset }}
ORDER BY _row
