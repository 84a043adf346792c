-- One row for each bad row, as the file had it, with all its reasons.
WITH worded AS (
    SELECT DISTINCT _row,
        concat_ws(' ', faults.field, words, replace({{ see_row }}, '{row}', other_row::VARCHAR)) AS reason
    FROM {{ faults }} AS faults
    JOIN {{ causes }} AS causes ON causes.cause = faults.cause
        AND causes.field IS NOT DISTINCT FROM faults.field
        AND causes.width IS NOT DISTINCT FROM faults.width
),

reasons AS (
    SELECT _row, string_agg(reason, '; ' ORDER BY reason) AS reason
    FROM worded
    GROUP BY _row
)

SELECT _row, reason, {% for position in range(width) %} c{{ position }}, {% endfor %}
FROM {{ raw }} AS raw
JOIN reasons ON _row = raw.rowid + {{ first_row }}
ORDER BY _row
