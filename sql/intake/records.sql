-- One row for each record, in the order of these columns and then of the file.
SELECT * EXCLUDE (_entry)
FROM {{ entries }}
ORDER BY {% for column in order %} {{ column | name }}, {% endfor %} _entry
