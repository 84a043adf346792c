-- One row for each field and cause, in the order of the file: the rows that have it, and the first one's value.
SELECT field, cause, width,
    count(DISTINCT _row) AS rows,
    list_sort(list_distinct(min(_row, 50)))[:6] AS first_rows,
    arg_min_null(value, _entry) AS value,
    arg_min_null(other_row, _entry) AS other_row
FROM {{ faults }}
GROUP BY field, cause, width
ORDER BY min(_entry), field
